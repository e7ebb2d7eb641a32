"""For the config's `tightness`: what the bounds gave on a sample of each instance's nodes, as one JSON file.

A file is named by a digest of all that it depends on. So a stale one is never read, and undoing an edit brings it back.
"""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

from relaxplex.variants import GCB_PUB, TISUB_PUB, VARIANTS
from relaxplex_harness.config.digests import has_passed, module_digest, solver_digest
from relaxplex_harness.config.experiment import Experiment, GraphSpec, launches_dir
from relaxplex_harness.config.plugins import PluginSpec
from relaxplex_harness.files import digest, write_atomically

FORMAT_VERSION = 1
_SIX_BOUNDS = ("GCB", "TISUB", "RelaxGCB", "PUB", "DisePUB", "RelaxPUB")
_ABLATIONS = {"GCBPUB": GCB_PUB, "Norules": TISUB_PUB}


@dataclass(frozen=True)
class Sample:
    n: int
    m: int
    cpu: str
    summaries: list[dict[str, Any]] = field(default_factory=list)
    """One for each bound, as `relaxplex tightness --json` prints them."""
    faults: dict[str, str] = field(default_factory=dict)
    """Why each other bound has none."""


class Samples:
    """Those of an experiment. The plug-ins are those that have passed their check when it is first asked."""

    def __init__(self, experiment: Experiment) -> None:
        self._experiment = experiment
        self.table = experiment.results_dir / "tightness.csv"
        self.figures = [experiment.figures_dir / f"tightness.{suffix}" for suffix in ("png", "pdf", "csv")]
        self.stamp = launches_dir(experiment) / "tightness"
        """Newer than the table and the figures whenever they are out of date."""

    @cached_property
    def ablations(self) -> list[str]:
        """The bounds of the experiment's variants that are not among the six."""
        used = {VARIANTS[spec.variant].bound for spec in self._experiment.algorithms if not spec.external}
        return [name for name, bound in _ABLATIONS.items() if bound in used]

    @cached_property
    def named_plugins(self) -> dict[str, PluginSpec]:
        """Each once, by its function's name, or by its entry if that name is not its own."""
        plugins = {plugin.entry: plugin for spec in self._experiment.algorithms for plugin in spec.plugins}.values()
        taken = [*_SIX_BOUNDS, *self.ablations, *(plugin.function for plugin in plugins)]
        return {plugin.entry if taken.count(plugin.function) > 1 else plugin.function: plugin for plugin in plugins}

    @cached_property
    def plugins(self) -> dict[str, PluginSpec]:
        return {name: plugin for name, plugin in self.named_plugins.items() if has_passed(plugin)}

    @property
    def bounds(self) -> list[str]:
        return [*_SIX_BOUNDS, *self.ablations, *self.plugins]

    @cached_property
    def _method(self) -> str:
        settings = self._experiment.tightness
        assert settings
        code = solver_digest(settings.host), module_digest("relaxplex.workbench.tightness")
        return digest([FORMAT_VERSION, asdict(settings), self.ablations, code])

    def path(self, graph: GraphSpec, k: int) -> Path:
        sources = [[name, plugin.entry, plugin.files] for name, plugin in self.plugins.items()]
        name = f"k{k}-{digest([self._method, graph.made_by, sources])}.json"
        return self._experiment.results_dir / "tightness" / graph.key / name

    def read(self, graph: GraphSpec, k: int) -> Sample | None:
        """None if it is absent or damaged."""
        with suppress(FileNotFoundError, ValueError, TypeError, KeyError):
            return Sample(**json.loads(self.path(graph, k).read_bytes())["sample"])
        return None

    def write(self, graph: GraphSpec, k: int, sample: Sample) -> None:
        write_atomically(self.path(graph, k), json.dumps({"format_version": FORMAT_VERSION, "sample": asdict(sample)}))

    def graphs_left(self) -> list[GraphSpec]:
        return [graph for graph in self._experiment.graphs if not all(self.read(graph, k) for k in graph.k)]

    def update_stamp(self, launch: str) -> None:
        """Snakemake does not remake a file because an input is absent, only because one is newer and has changed."""
        wanted = digest([self._method, self._experiment.dumps()])
        is_known = self.stamp.exists() and self.stamp.read_text().startswith(wanted)
        if not is_known or self.plugins != self.named_plugins or self.graphs_left():
            write_atomically(self.stamp, f"{wanted} {launch}")

    def remove_stale_figures(self) -> None:
        """And the table. The launch may fail, or have another target, before it has made them again."""
        for path in filter(Path.exists, [self.table, *self.figures]):
            if not self._experiment.tightness or (
                self.stamp.exists() and path.stat().st_mtime < self.stamp.stat().st_mtime
            ):
                path.unlink()
