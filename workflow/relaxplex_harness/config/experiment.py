"""A validated config: its graphs, algorithms and jobs, where each file belongs, and which runs a forecast may end.

Paths are relative to the workflow folder, which is the working directory of every rule.
"""

import json
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from relaxplex.variants import AUTO
from relaxplex_harness.config.plugins import PluginSpec
from relaxplex_harness.files import digest, file_name

FORMAT_VERSION = 5
"""Version 2 added the settings for forecasts, 3 digests of code, 4 plug-ins, pairs and tightness, and 5 families."""
PUBLISHED_NAME = "measured"
"""The committed tables and figures live under this name, so no run may take it."""
DOWNLOADS_DIR = Path("resources/downloads")
HOPELESS_CUT_OFFS = 10
"""A run is hopeless if it is forecast at this many cut-offs or more."""
LAUNCH_VARIABLE = "RELAXPLEX_LAUNCH"
"""Names a job's launch. Its jobs share what they learn about a mirror, and the next launch starts afresh."""


@dataclass(frozen=True)
class GraphSpec:
    """A graph of the catalogue, a researcher's file (`path`) or a synthetic graph (`generator`)."""

    name: str
    benchmark: str
    """`dimacs2`, `realworld`, or a researcher's own word."""
    k: list[int]
    synthetic: bool = False
    path: str | None = None
    format: str | None = None
    generator: str | None = None
    parameters: dict[str, Any] = field(default_factory=dict)
    version: str = ""
    """A digest of the file or the parameters, so that a changed graph never meets old records."""
    made_by: str | None = None
    """For a researcher's graph, a digest of our reader or generator, so that a misread graph does not outlive it."""
    family: str | None = None
    """As a researcher states it. The catalogue has those of its own graphs."""

    @property
    def in_catalogue(self) -> bool:
        return self.path is None and self.generator is None

    @cached_property
    def key(self) -> str:
        """Its name in paths."""
        return file_name(self.name) + (f"-{self.version}" if self.version else "")

    @property
    def prepared_path(self) -> Path:
        """The graph in the form that loads fastest. All experiments share it."""
        return Path("resources/graphs", self.key, "graph.stored")

    @property
    def facts_path(self) -> Path:
        """A `facts.GraphFacts`, written after the prepared graph."""
        return self.prepared_path.with_name("facts.json")


@dataclass(frozen=True)
class AlgorithmSpec:
    """One of our variants, such a variant with a researcher's plug-ins, or a researcher's program."""

    name: str
    external: dict[str, Any] | None = None
    """For a program, its entry in the config, without the name."""
    digest: str | None = None
    """The `solver_digest` that its records get from the code as it was at the launch."""
    files: dict[str, str | None] | None = None
    """For a program or plug-ins, the `program_files` at the launch."""
    base: str | None = None
    """With plug-ins, the name of the variant that runs them."""
    bound: str | None = None
    """As file.py:function, and so is `rule`."""
    rule: str | None = None
    beside: list[str] | None = None
    """Our groups that the rule competes with. None for those of the base."""
    plugins: list[PluginSpec] = field(default_factory=list)
    """The bound and the rule, as they were at the launch."""

    @property
    def variant(self) -> str:
        """Unless it is a program, the name of our algorithm that runs."""
        return self.base or self.name

    @cached_property
    def key(self) -> str:
        """Its name in paths. An algorithm whose entry in the config has changed never meets old records."""
        entry = [self.base, self.bound, self.rule, self.beside] if self.base else self.external
        return file_name(self.name) + (f"-{digest(entry)}" if entry else "")


class Job(NamedTuple):
    graph: GraphSpec
    k: int
    algorithm: AlgorithmSpec

    @property
    def key(self) -> str:
        """Its name in paths."""
        return f"{self.graph.key}/k{self.k}/{self.algorithm.key}"

    @property
    def record_name(self) -> str:
        return f"{self.key}.json"


@dataclass(frozen=True)
class TightnessSettings:
    host: str
    """The variant whose nodes are sampled."""
    nodes: int = 200
    seconds: float = 4.0
    """For each instance: about the CPU time for sampling its nodes and finding their best completions."""

    @property
    def cpu_limit(self) -> float:
        """For one try at an instance. It leaves room for evaluating the bounds on large nodes."""
        return 4 * self.seconds + self.nodes / 4 + 30

    @property
    def wall_limit(self) -> float:
        return 5 * self.cpu_limit


@dataclass(frozen=True)
class Experiment:
    name: str
    graphs: list[GraphSpec]
    algorithms: list[AlgorithmSpec]
    time_limit: float
    """The cut-off, in CPU seconds."""
    wall_time_limit: float
    memory_limit_mb: int
    count_only_proofs: bool = False
    """Whether `small_optimum` counts as unsolved."""
    graph_dirs: list[str] = field(default_factory=list)
    download: dict[str, Any] = field(default_factory=dict)
    """The config's settings for downloads."""
    forecast: bool = False
    """Whether a run that is forecast far beyond the cut-off ends early."""
    forecast_check: float = 0.02
    """The least share of those runs that go on all the same."""
    forecast_seed: int = 0
    tightness: TightnessSettings | None = None
    compare: list[list[str]] = field(default_factory=list)
    """The config's pairs of an algorithm and its baseline."""

    @property
    def pairs(self) -> list[tuple[str, str]]:
        """Those of `compare`, and then each algorithm that has a base with that base."""
        with_bases = [(algorithm.name, algorithm.base) for algorithm in self.algorithms if algorithm.base]
        return list(dict.fromkeys([*((name, baseline) for name, baseline in self.compare), *with_bases]))

    @property
    def k(self) -> list[int]:
        """Every k that some graph is run with, ascending."""
        return sorted({k for graph in self.graphs for k in graph.k})

    @property
    def benchmarks(self) -> list[str]:
        return list(dict.fromkeys(graph.benchmark for graph in self.graphs))

    @cached_property
    def jobs(self) -> list[Job]:
        return [Job(graph, k, algorithm) for graph in self.graphs for k in graph.k for algorithm in self.algorithms]

    @cached_property
    def _graphs_by_key(self) -> dict[str, GraphSpec]:
        return {graph.key: graph for graph in self.graphs}

    def graph(self, key: str) -> GraphSpec:
        return self._graphs_by_key[key]

    def job(self, graph_key: str, k: int, algorithm_key: str) -> Job:
        return Job(self.graph(graph_key), k, {algorithm.key: algorithm for algorithm in self.algorithms}[algorithm_key])

    @property
    def results_dir(self) -> Path:
        return Path("results", self.name)

    @property
    def figures_dir(self) -> Path:
        return Path("figures", self.name)

    @property
    def logs_dir(self) -> Path:
        return Path("logs", self.name)

    @cached_property
    def records_dir(self) -> Path:
        """Each cut-off has a folder of its own."""
        return self.results_dir / "records" / f"{self.time_limit:.12g}s"

    def record_path(self, job: Job) -> Path:
        """Where a run at this cut-off leaves its record. One at another cut-off may cover the job too."""
        return self.records_dir / job.record_name

    def missing_path(self, graph: GraphSpec) -> Path:
        """Exists while the graph cannot be had: plain text with what was tried, and where to put the file by hand."""
        return self.results_dir / "missing" / f"{graph.key}.txt"

    def missing_graphs(self) -> dict[str, str]:
        """The reason for each graph that could not be had, by its name."""
        paths = {graph.name: self.missing_path(graph) for graph in self.graphs}
        return {name: path.read_text(encoding="utf-8") for name, path in paths.items() if path.exists()}

    def horizon(self, job: Job) -> float | None:
        """The forecast, in seconds, from which the job is hopeless. None if it is never forecast."""
        if not self.forecast or job.algorithm.external or job.algorithm.name == AUTO.name:
            return None
        return HOPELESS_CUT_OFFS * self.time_limit

    def check_share(self, forecast_seconds: float) -> float:
        """The chance of going on to the cut-off: ten times the usual at the horizon, where an error is likeliest."""
        nearness = HOPELESS_CUT_OFFS * self.time_limit / forecast_seconds
        return min(1.0, self.forecast_check * max(1.0, 10 * nearness))

    def ends_early(self, job: Job, forecast_seconds: float) -> bool:
        """The draw depends on the job and the seed alone, so that no repeat can talk a run out of its check."""
        least = self.horizon(job)
        if least is None or forecast_seconds < least:
            return False
        return self._draw(job, "check") >= self.check_share(forecast_seconds)

    def sampling_seed(self, job: Job) -> int:
        return int(self._draw(job, "sample") * 2**31)

    def _draw(self, job: Job, purpose: str) -> float:
        """Uniform on [0, 1)."""
        digits = digest([purpose, self.forecast_seed, job.graph.key, job.k, job.algorithm.key])
        return int(digits, 16) / 16 ** len(digits)

    def dumps(self) -> str:
        return json.dumps({"format_version": FORMAT_VERSION} | asdict(self), indent=1) + "\n"

    @classmethod
    def load(cls, path: str | Path) -> "Experiment":
        """Read a file that holds what `dumps` gave."""
        fields = json.loads(Path(path).read_text(encoding="utf-8"))
        if fields.pop("format_version") > FORMAT_VERSION:
            raise ValueError(f"{path} was written by a newer version of relaxplex")
        graphs = [GraphSpec(**graph) for graph in fields.pop("graphs")]
        algorithms = [
            AlgorithmSpec(**algorithm | {"plugins": [PluginSpec(**plugin) for plugin in algorithm.get("plugins", ())]})
            for algorithm in fields.pop("algorithms")
        ]
        if fields.get("tightness"):
            fields["tightness"] = TightnessSettings(**fields["tightness"])
        return cls(graphs=graphs, algorithms=algorithms, **fields)


def launches_dir(experiment: Experiment) -> Path:
    """Has the experiment's locks, and a folder for each start of Snakemake that has not ended in good order."""
    return Path(".snakemake/relaxplex", experiment.name)
