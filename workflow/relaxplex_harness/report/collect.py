"""All records of an experiment as one table."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import pandas as pd

from relaxplex_harness.describing.experiment import Experiment, Job
from relaxplex_harness.records.record import COLUMNS, RecordError, read_record

INSTANCE = ["graph", "k"]
MISSING = "missing"
"""The status of a job that has no record."""

_FIRST = ["benchmark", "graph", "k", "algorithm", "status", "size", "upper_bound", "nodes", "solve_seconds", "solved"]
_COLUMNS = _FIRST + [column for column in COLUMNS if column not in (*_FIRST, "vertices", "format_version")]
_NUMBERS = ["size", "upper_bound", "nodes", "solve_seconds", "color_percent", "cpu_seconds", "load"]
_TITLES = {"dimacs2": "2nd DIMACS", "realworld": "Real-world"}


@dataclass(frozen=True)
class Results:
    """An experiment, or the part of it on some instances. Every algorithm has a row on every instance."""

    experiment: Experiment
    runs: pd.DataFrame

    @property
    def algorithms(self) -> list[str]:
        return [algorithm.name for algorithm in self.experiment.algorithms]

    @cached_property
    def instances(self) -> pd.DataFrame:
        return self.runs.drop_duplicates(INSTANCE)[["benchmark", "graph", "k", "synthetic"]]

    def of(self, algorithm: str) -> pd.DataFrame:
        """Its runs by graph and k, with `par2`: the time if solved, else twice the cut-off."""
        return self._by_algorithm.get(algorithm, self._indexed[:0])

    def on(self, benchmark: str) -> "Results":
        return Results(self.experiment, self.runs[self.runs.benchmark == benchmark])

    @cached_property
    def _indexed(self) -> pd.DataFrame:
        par2 = self.runs.solve_seconds.where(self.runs.solved, 2 * self.experiment.time_limit)
        return self.runs.assign(par2=par2).set_index(INSTANCE)

    @cached_property
    def _by_algorithm(self) -> dict[str, pd.DataFrame]:
        return dict(iter(self._indexed.groupby("algorithm", sort=False)))

    def title(self, benchmark: str) -> str:
        """A benchmark's name for a heading, which does not pass synthetic graphs off as real ones."""
        title = _TITLES.get(benchmark, benchmark)
        synthetic = [graph.synthetic for graph in self.experiment.graphs if graph.benchmark == benchmark]
        if not any(synthetic):
            return title
        if not all(synthetic):
            return f"{title} ({sum(synthetic)} of {len(synthetic)} graphs synthetic)"
        return f"Synthetic stand-ins for {title}" if benchmark in _TITLES else f"{title} (synthetic)"


def collect(experiment: Experiment) -> Results:
    absent = set(experiment.missing_graphs())
    runs = pd.DataFrame([_row(experiment, job, absent) for job in experiment.jobs], columns=_COLUMNS)
    runs = runs.astype(dict.fromkeys(_NUMBERS, float) | {"reason": object, "finished": object})
    runs["solved"] = runs.status.isin(["optimal"] if experiment.count_only_proofs else ["optimal", "small_optimum"])
    return Results(experiment, runs)


def _row(experiment: Experiment, job: Job, absent_graphs: set[str]) -> dict[str, Any]:
    graph = job.graph
    try:
        outcome = vars(read_record(experiment.record_path(job)))
    except FileNotFoundError:
        outcome = {"status": MISSING, "reason": "no graph" if graph.name in absent_graphs else "not run yet"}
    except RecordError as fault:
        outcome = {"status": "error", "reason": str(fault)}
    return outcome | {
        "benchmark": graph.benchmark,
        "graph": graph.name,
        "synthetic": graph.synthetic,
        "k": job.k,
        "algorithm": job.algorithm.name,
        "time_limit": experiment.time_limit,
    }
