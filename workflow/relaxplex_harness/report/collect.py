"""All records of an experiment as one table."""

import json
import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from relaxplex_harness.config.catalogue import catalogue
from relaxplex_harness.config.experiment import Experiment, GraphSpec, Job
from relaxplex_harness.graphs.facts import GraphFacts, read_facts
from relaxplex_harness.phrases import count
from relaxplex_harness.records.index import RecordIndex
from relaxplex_harness.records.published import PublishedRuns, read_rows
from relaxplex_harness.records.record import COLUMNS
from relaxplex_harness.report.markup import as_written
from relaxplex_harness.report.outside_evidence import read_outside_evidence

INSTANCE = ["graph", "k"]
MISSING = "missing"
"""The status of a job that has no record."""
KNOWN = ["known_size", "known_upper_bound", "known_vertices"]
"""What a run found in all, even if that was after this experiment's cut-off."""
CHECK = ["forecast_checks", "forecast_misses"]
"""Of the whole experiment, and so the same in every row: the forecasts that were checked, and those found wrong."""
UNSOUND = "unsound: "
"""How the `reason` begins in every run of an algorithm whose plug-in has pruned a k-plex that another run found."""

_FINISHED = ["optimal", "small_optimum"]
_FIRST = ["benchmark", "graph", "k", "algorithm", "status", "size", "upper_bound", "nodes", "solve_seconds", "solved"]
_COLUMNS = _FIRST + [
    column for column in COLUMNS if column not in (*_FIRST, "vertices", "program_files", "format_version")
]
_COLUMNS += ["recorded_time_limit"]
_NUMBERS = ["size", "upper_bound", "nodes", "solve_seconds", "color_percent", "cpu_seconds", "load", "forecast_seconds"]
_NUMBERS += ["known_size", "known_upper_bound"]
_MEASURES = ["solve_seconds", "color_percent"]
_TEXTS = ["reason", "finished", "known_vertices"]
_TITLES = {"dimacs2": "2nd DIMACS", "realworld": "Real-world"}


@dataclass(frozen=True, eq=False)
class Results:
    """An experiment, or the part of it on some instances. Every algorithm has a row on every instance."""

    experiment: Experiment
    runs: pd.DataFrame
    published_facts: dict[str, GraphFacts] | None = None
    """By the graph's name, if the graphs are not in this folder."""
    outside_evidence: pd.DataFrame | None = None
    """For published results: what their table of best known sizes holds beside the runs."""
    table1_run: "Results | None" = None
    """For the published grid: the run of Table 1's instances at the paper's cut-off, which is published below it."""

    def facts_of(self, graph: GraphSpec) -> GraphFacts | None:
        return read_facts(graph) if self.published_facts is None else self.published_facts.get(graph.name)

    @property
    def algorithms(self) -> list[str]:
        return [algorithm.name for algorithm in self.experiment.algorithms]

    @cached_property
    def instances(self) -> pd.DataFrame:
        return self.runs.drop_duplicates(INSTANCE)[["benchmark", "graph", "k", "synthetic"]]

    @cached_property
    def families(self) -> dict[str, str]:
        """By the graph's name. It is empty for a graph that is a family of its own."""
        listed = {name: entry.family for name, entry in catalogue().items()}
        return {
            graph.name: listed.get(graph.name, "") if graph.in_catalogue else graph.family or ""
            for graph in self.experiment.graphs
        }

    def of(self, algorithm: str) -> pd.DataFrame:
        """Its runs by graph and k, with `par2`: the time if solved, else twice the cut-off."""
        return self._by_algorithm.get(algorithm, self._indexed[:0])

    def runs_of(self, algorithms: Collection[str]) -> pd.DataFrame:
        return self.runs[self.runs.algorithm.isin(algorithms)]

    def on(self, benchmark: str) -> "Results":
        return replace(self, runs=self.runs[self.runs.benchmark == benchmark])

    def complete(self) -> "Results":
        """The part on which every algorithm has run. One that has not begun, or failed its check, has no rows in it."""
        runs = self.runs_of(self.runs.algorithm[self.runs.status != MISSING].unique())
        missing = (runs.status == MISSING).groupby([runs.graph, runs.k]).transform("any")
        return replace(self, runs=runs[~missing])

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
    return Results(experiment, _runs(experiment, RecordIndex(experiment), set(experiment.missing_graphs())))


def collect_published(folder: Path) -> Results:
    """From the tables in a folder, in place of records and graphs."""
    published = PublishedRuns(folder)
    absent = {row["graph"] for row in read_rows(folder / "runs.csv") if row["reason"] == "no graph"}
    facts = {row["graph"]: _facts(row) for row in read_rows(folder / "graphs.csv") if row["degeneracy"]}
    return Results(
        published.experiment,
        _runs(published.experiment, published, absent),
        facts,
        read_outside_evidence(folder / "best_known.csv"),
        collect_published(folder / "table1") if (folder / "table1/runs.csv").exists() else None,
    )


def _facts(row: dict[str, str]) -> GraphFacts:
    n, m, degeneracy = (int(row[column]) for column in ("n", "m", "degeneracy"))
    return GraphFacts(n, m, degeneracy, row["fingerprint"], row["source"], row["renumbered"] == "True")


def _runs(experiment: Experiment, index: RecordIndex | PublishedRuns, absent: set[str]) -> pd.DataFrame:
    runs = pd.DataFrame([_row(experiment, job, index, absent) for job in experiment.jobs], columns=_COLUMNS + KNOWN)
    runs = runs.astype(dict.fromkeys(_NUMBERS, float) | dict.fromkeys(_TEXTS, object))
    # Every table must come out the same from runs.csv as from the records.
    runs[_MEASURES] = runs[_MEASURES].map(as_written)
    _strike_unsound(experiment, runs)
    runs["solved"] = runs.status.isin(["optimal"] if experiment.count_only_proofs else _FINISHED)
    runs[CHECK] = len(checks(runs)), len(wrong_forecasts(runs))
    return runs


def _strike_unsound(experiment: Experiment, runs: pd.DataFrame) -> None:
    """All runs of such an algorithm become errors: its other proofs and its speed may come from the same fault."""
    programs = [spec.name for spec in experiment.algorithms if spec.external]
    checked = runs[~runs.algorithm.isin(programs) | runs.known_vertices.notna()].dropna(subset="known_size")
    largest = checked.sort_values("known_size", ascending=False, kind="stable").drop_duplicates(INSTANCE)
    plugged = runs[runs.algorithm.isin([spec.name for spec in experiment.algorithms if spec.base])]
    both = plugged.merge(largest, on=INSTANCE, suffixes=("", "_best"))
    for name, refuted in both[both.known_upper_bound < both.known_size_best].groupby("algorithm"):
        run = refuted.iloc[0]
        reason = (
            f"{UNSOUND}on {run.graph} at k = {run.k} it reports that no k-plex has more than"
            f" {run.known_upper_bound:.0f} vertices, but {run.algorithm_best} found one of {run.known_size_best:.0f}"
            f" (wrong on {count(len(refuted), 'instance')} in all)"
        )
        struck = (runs.algorithm == name) & (runs.status != MISSING)
        runs.loc[struck, ["status", "reason"]] = "error", reason
        runs.loc[struck, ["upper_bound", "known_upper_bound"]] = math.nan


def unsound(runs: pd.DataFrame) -> dict[str, str]:
    """The algorithms among these runs that are shown to be unsound, each with the evidence."""
    errors = runs[runs.status == "error"].dropna(subset="reason")
    reasons = zip(errors.algorithm, errors.reason, strict=True)
    return {name: reason.removeprefix(UNSOUND) for name, reason in reasons if reason.startswith(UNSOUND)}


def mixed_instances(runs: pd.DataFrame) -> pd.MultiIndex:
    """Those whose runs were not all made on one CPU model."""
    models = runs.groupby(INSTANCE).cpu.nunique()
    return models.index[models > 1]


def checks(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs that were forecast as hopeless, and went on all the same."""
    return runs[runs.forecast_seconds.notna() & runs.status.isin([*_FINISHED, "timeout"])]


def wrong_forecasts(runs: pd.DataFrame) -> pd.DataFrame:
    return checks(runs[runs.status != "timeout"])


def _row(
    experiment: Experiment, job: Job, index: RecordIndex | PublishedRuns, absent_graphs: set[str]
) -> dict[str, Any]:
    graph = job.graph
    outcome: dict[str, Any]
    if covering := index.covering(job):
        source = covering.source
        bound = source.size if source.upper_bound is None and source.status == "optimal" else source.upper_bound
        outcome = vars(covering.record) | {"recorded_time_limit": source.time_limit}
        if source.status != "error":
            vertices = None if source.vertices is None else json.dumps(source.vertices, separators=(",", ":"))
            outcome |= {"known_size": source.size, "known_upper_bound": bound, "known_vertices": vertices}
    else:
        outcome = {"status": MISSING, "reason": "no graph" if graph.name in absent_graphs else "not run yet"}
    return outcome | {
        "benchmark": graph.benchmark,
        "graph": graph.name,
        "synthetic": graph.synthetic,
        "k": job.k,
        "algorithm": job.algorithm.name,
        "time_limit": experiment.time_limit,
    }
