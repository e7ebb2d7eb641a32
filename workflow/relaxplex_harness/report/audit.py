"""What a reader must know before trusting the numbers: contradictions, failures, gaps and mixtures."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, Literal, NamedTuple

import pandas as pd

from relaxplex_harness.config.experiment import GraphSpec
from relaxplex_harness.graphs.facts import is_renumbered
from relaxplex_harness.phrases import count, some
from relaxplex_harness.report.captions import caption, graph_label, how_cpus_differ, what_is_missing
from relaxplex_harness.report.collect import MISSING, Results, unsound, wrong_forecasts
from relaxplex_harness.report.groups import VARIANTS

_MOST_LISTED = 20
_OVERLOAD = 1.5


class Notice(NamedTuple):
    level: Literal["CONFLICT", "FAILURE", "WARNING", "NOTE"]
    """A CONFLICT makes the workflow fail, once the tables and figures are written."""
    text: str

    def __str__(self) -> str:
        return f"{self.level}: {' '.join(self.text.split())}"


def notices(results: Results, best_known: pd.DataFrame) -> list[Notice]:
    """The gravest first."""
    return [
        *_unsound_algorithms(results.runs),
        *_conflicts(best_known),
        *_wrong_forecasts(results.runs),
        *_failures(results.runs),
        *(Notice("WARNING", text) for text in (*_gaps(results), *_mixtures(results))),
        *_older_than_their_code(results),
        Notice("NOTE", caption(results.experiment, results.runs)),
    ]


def provenance(results: Results) -> pd.DataFrame:
    """A row for each combination of algorithm, build, CPU and memory limit that occurs in the records."""
    keys = ["algorithm", "solver_version", "solver_digest", "cpu", "memory_limit_mb"]
    runs = results.runs[results.runs.status != MISSING].fillna({"finished": ""})
    groups = runs.groupby(keys, sort=False, dropna=False)
    return groups.agg(
        runs=("status", "size"),
        hosts=("host", lambda hosts: some(hosts.dropna().unique())),
        first_finished=("finished", "min"),
        last_finished=("finished", "max"),
    ).reset_index()


def graphs(results: Results) -> pd.DataFrame:
    """A row for each graph, as its runs had it."""
    columns = ["benchmark", "graph", "synthetic", "n", "m", "degeneracy", "renumbered", "fingerprint", "source"]
    copies = results.runs.dropna(subset="fingerprint").drop_duplicates(["graph", "fingerprint"])
    rows = [
        {"benchmark": graph.benchmark, "graph": graph.name, "synthetic": graph.synthetic}
        | _describe(graph, copies[copies.graph == graph.name], results)
        for graph in results.experiment.graphs
    ]
    return pd.DataFrame(rows, columns=columns).assign(family=list(results.families.values()))


def _describe(graph: GraphSpec, copies: pd.DataFrame, results: Results) -> dict[str, Any]:
    """`copies` has a run on each file. Merged runs may have had one that this folder lacks, or holds another of."""
    facts = results.facts_of(graph)
    if facts and (copies.empty or facts.fingerprint in set(copies.fingerprint)):
        return vars(facts) | {"source": _portable(facts.source, results)}
    if copies.empty:
        return {}
    run = copies.iloc[0]
    return {"n": run.n, "m": run.m, "fingerprint": run.fingerprint, "renumbered": is_renumbered(graph, run.fingerprint)}


def _portable(source: str, results: Results) -> str:
    """Where a machine keeps its copies of the benchmarks is of no use to a reader elsewhere."""
    for folder in (Path(folder).expanduser() for folder in results.experiment.graph_dirs):
        if Path(source).is_relative_to(folder):
            return f"{Path(source).relative_to(folder)} in graph_dirs"
    return source


def _unsound_algorithms(runs: pd.DataFrame) -> Iterator[Notice]:
    for name, evidence in unsound(runs).items():
        yield Notice(
            "CONFLICT",
            f"{name} is UNSOUND: {evidence}. All its runs count as errors, and none of its bounds is used."
            " `relaxplex check-bound` looks for a small node on which it fails.",
        )


def _conflicts(best_known: pd.DataFrame) -> Iterator[Notice]:
    conflicts = best_known[best_known.state == "conflict"]
    for row in conflicts.head(_MOST_LISTED).itertuples():
        yield Notice(
            "CONFLICT",
            f"Runs disagree on {graph_label(row.graph, row.synthetic)} at k = {row.k}: {row.found_by} reports a k-plex"
            f" of {row.size:.0f} vertices, but {row.bounded_by} that none has more than {row.upper_bound:.0f}.",
        )
    if len(conflicts) > _MOST_LISTED:
        yield Notice("CONFLICT", f"best_known.csv has all {len(conflicts):,} instances on which runs disagree.")


def _wrong_forecasts(runs: pd.DataFrame) -> Iterator[Notice]:
    wrong = wrong_forecasts(runs)
    for row in wrong.head(_MOST_LISTED).itertuples():
        yield Notice(
            "FAILURE",
            f"A forecast was wrong: {row.algorithm} on {graph_label(row.graph, row.synthetic)} at k = {row.k} was"
            f" forecast at {row.forecast_seconds:.3g} s, went on as a check, and finished in {row.solve_seconds:.3g} s."
            " Runs that ended as hopeless might have finished too; `forecast: false` runs them.",
        )
    if len(wrong) > _MOST_LISTED:
        yield Notice("FAILURE", f"runs.csv has all {len(wrong):,} solved runs with a forecast.")


def _failures(runs: pd.DataFrame) -> Iterator[Notice]:
    failures = runs[(runs.status == "error") & ~runs.algorithm.isin(list(unsound(runs)))]
    failures = failures.fillna({"reason": "no reason was recorded"})
    for row in failures.head(_MOST_LISTED).itertuples():
        place = f"{graph_label(row.graph, row.synthetic)} at k = {row.k}"
        yield Notice("FAILURE", f"{row.algorithm} failed on {place}: {row.reason[:400]}")
    if len(failures) > _MOST_LISTED:
        yield Notice("FAILURE", f"runs.csv has all {len(failures):,} runs with the status error.")


def _older_than_their_code(results: Results) -> Iterator[Notice]:
    made = results.runs[results.runs.status != MISSING].groupby("algorithm").solver_digest.agg(set)
    ours = (spec for spec in results.experiment.algorithms if spec.digest and not spec.external)
    older = [spec.name for spec in ours if spec.name in made and spec.digest not in made[spec.name]]
    if VARIANTS.keys() <= set(older):
        older = [f"the paper's {len(VARIANTS)} variants", *(name for name in older if name not in VARIANTS)]
    if older:
        yield Notice(
            "WARNING",
            f"All records of {some(older, 25)} are older than the code. The search trees are the same on the test"
            " instances, but times may differ. `--config rerun=NAME` runs an algorithm again.",
        )


def _gaps(results: Results) -> Iterator[str]:
    if (results.runs.status == MISSING).any():
        yield f"These results are partial. {what_is_missing(results.runs)}"
    if memouts := int((results.runs.status == "memout").sum()):
        yield f"{count(memouts, 'run')} ran out of memory."
    if stalled := int((results.runs.reason == "passed the wall limit").sum()):
        yield f"{count(stalled, 'run')} met the wall limit before the cut-off, by waiting or on an overloaded host."


def _mixtures(results: Results) -> Iterator[str]:
    runs = results.runs
    builds = runs.groupby("algorithm", sort=False).solver_digest.nunique()
    if names := list(builds.index[builds > 1]):
        yield f"The runs of {some(names)} come from different builds; see provenance.csv."
    if cpus := how_cpus_differ(runs):
        yield f"{cpus} The models are {some(runs.cpu.dropna().unique())}."
    if (limits := runs.memory_limit_mb.nunique()) > 1:
        yield f"The runs had {limits} different memory limits; see provenance.csv."
    if overloaded := int((runs.load > _OVERLOAD).sum()):
        yield f"{count(overloaded, 'run')} ended on a host with a load above {_OVERLOAD} per CPU, which inflates times."
    fingerprints = runs.groupby("graph", sort=False).fingerprint.nunique()
    if mixed := list(fingerprints.index[fingerprints > 1]):
        yield f"The runs on one graph have different fingerprints, so they had different files: {some(mixed)}."
    facts = graphs(results)
    if renumbered := list(facts.graph[facts.renumbered.eq(True)]):
        yield f"Numbered otherwise than the catalogue's copy, so trees may differ from the paper's: {some(renumbered)}."
