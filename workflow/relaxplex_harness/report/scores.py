"""Solved counts, PAR2 scores and the best known sizes."""

import pandas as pd

from relaxplex_harness.records.record import STATUSES
from relaxplex_harness.report.collect import INSTANCE, MISSING, Results
from relaxplex_harness.report.groups import VARIANTS
from relaxplex_harness.report.outside_evidence import with_outside_evidence


def solved(results: Results) -> pd.DataFrame:
    """A row for each benchmark, k and algorithm."""
    runs = results.runs
    counts = {"instances": 1, "solved": runs.solved}
    counts |= {status: runs.status == status for status in (*STATUSES, MISSING)}
    counts["synthetic_instances"] = runs.synthetic
    table = runs.assign(**counts).groupby(["benchmark", "k", "algorithm"], sort=False)[list(counts)].sum()
    return table.reset_index().assign(time_limit=results.experiment.time_limit)


def par2(results: Results) -> pd.DataFrame:
    """A row for each benchmark and algorithm; where there are several benchmarks, also with `benchmark` empty for all.

    Only instances on which every algorithm has run are scored, so that the scores of a partial run can be compared.
    """
    benchmarks = results.experiment.benchmarks
    parts = {benchmark: results.on(benchmark) for benchmark in benchmarks} | ({"": results} if benchmarks[1:] else {})
    rows = []
    for benchmark, part in parts.items():
        complete = part.complete()
        for algorithm in results.algorithms:
            runs = complete.of(algorithm)
            rows.append(
                {
                    "benchmark": benchmark,
                    "algorithm": algorithm,
                    "par2_seconds": runs.par2.mean(),
                    "solved": runs.solved.sum(),
                    "instances": len(runs),
                    "incomplete_instances": len(part.instances) - len(runs),
                    "synthetic_instances": runs.synthetic.sum(),
                    "time_limit": results.experiment.time_limit,
                }
            )
    return pd.DataFrame(rows)


def best_known(results: Results) -> pd.DataFrame:
    """For each instance, the largest size and the least bound that any run gave, with the quickest run to give each.

    Among the runs of that size, one that has kept its vertices goes first. Published results add their separate proofs.
    """
    runs = results.runs
    known = runs.assign(size=runs.known_size, upper_bound=runs.known_upper_bound)
    known = known.sort_values("solve_seconds", kind="stable")
    table = results.instances
    for column, source, ascending in (("size", "found_by", False), ("upper_bound", "bounded_by", True)):
        witness = ["known_vertices"] if column == "size" else []
        best = known.dropna(subset=column).sort_values(witness, key=pd.isna, kind="stable")
        best = best.sort_values(column, ascending=ascending, kind="stable")
        best = best.drop_duplicates(INSTANCE)[[*INSTANCE, column, "algorithm", *witness]]
        table = table.merge(best.rename(columns={"algorithm": source}), on=INSTANCE, how="left")
    table["state"] = _state(table)
    missing = (runs.status == MISSING).groupby([runs.graph, runs.k]).sum().rename("missing_runs")
    vertices = table.pop("known_vertices")
    table = table.join(missing, on=INSTANCE).assign(time_limit=results.experiment.time_limit, vertices=vertices)
    if results.outside_evidence is None:
        return table
    proofs = (runs.algorithm.isin(VARIANTS) & (runs.status == "optimal")).groupby([runs.graph, runs.k]).sum()
    table = with_outside_evidence(table.join(proofs.rename("variant_proofs"), on=INSTANCE), results.outside_evidence)
    return table.assign(state=_state)


def _state(table: pd.DataFrame) -> pd.Series:
    gap = table.upper_bound - table["size"]
    states = [(gap < 0, "conflict"), (gap == 0, "optimal"), (table["size"].notna(), "open")]
    return pd.Series("unknown", table.index).case_when(states)
