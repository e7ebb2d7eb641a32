"""Each pair of an algorithm and its baseline: instances solved, and the ratios of their times and of their trees."""

from dataclasses import replace
from typing import Any

import pandas as pd

from relaxplex_harness.report import groups
from relaxplex_harness.report.captions import caption_of_times, how_nodes_differ
from relaxplex_harness.report.collect import MISSING, Results, unsound
from relaxplex_harness.report.evidence import (
    LEAST_FAMILIES,
    LEAST_TREE,
    NOISE_RATIO,
    NOISE_SECONDS,
    PairedRuns,
    geometric_mean,
    median,
)
from relaxplex_harness.report.markup import Bold, Table, to_latex, whole, with_interval

_MEASURES = {"time": "Time", "tree": "Tree"}
_ROWS_ON_A_PAGE = 30
_TEXT = (
    "Ratios are the baseline's over the algorithm's, so above 1 the algorithm is better. Times are compared where only"
    " one side solves the instance, the other counting as twice the cut-off, or where the slower takes"
    f" {NOISE_SECONDS:g} s or more; a win takes a ratio of {NOISE_RATIO:g}. Trees are compared where both solve it and"
    f" the larger has {LEAST_TREE:,} nodes or more. In brackets are 95% intervals from resampling whole families of"
    f" graphs, which need {LEAST_FAMILIES}; bold ones exclude 1."
)


def all_pairs(results: Results) -> list[tuple[str, str]]:
    """The experiment's own, each new bound with its baseline, and any algorithm left over with the best other."""
    papers = groups.bounds_and_baselines(results.algorithms)
    papers.sort(key=lambda pair: not pair[0].startswith("RelaxPUB"))
    found = list(dict.fromkeys(results.experiment.pairs + papers))
    ranking = sorted(results.algorithms, key=lambda name: results.of(name).par2.mean())
    shown = {name for group in groups.in_use(results.experiment, groups.PERFORMANCE) for name in group}
    for name in results.algorithms:
        if name in shown and not any(name in pair for pair in found):
            found += [(name, other) for other in ranking if other != name][:1]
    return found


def numbers(results: Results) -> pd.DataFrame:
    """A row for each pair of the experiment. If it names none, for each of `all_pairs`."""
    return pd.DataFrame([_row(results, *pair) for pair in results.experiment.pairs or all_pairs(results)])


def _row(results: Results, algorithm: str, baseline: str) -> dict[str, Any]:
    a, b, pair = results.of(algorithm), results.of(baseline), PairedRuns(results, algorithm, baseline)
    ran = (a.status != MISSING) & (b.status != MISSING)
    trees = pair.tree_ratios
    return {
        "algorithm": algorithm,
        "baseline": baseline,
        "instances": ran.sum(),
        "solved": a.solved[ran].sum(),
        "baseline_solved": b.solved[ran].sum(),
        **_effects("time", pair.speed_ups, pair.wins, pair.losses),
        **_effects("tree", trees, trees > 1, trees < 1),
        "mixed_cpu_instances": pair.mixed_cpus.sum(),
        "failed_instances": ran.sum() - len(pair.a),
        "unsound": bool(unsound(pd.concat([a, b]))),
        "synthetic_instances": a.synthetic[ran].sum(),
        "missing_runs": (a.status == MISSING).sum() + (b.status == MISSING).sum(),
        "time_limit": results.experiment.time_limit,
    }


def _effects(measure: str, ratios: pd.Series, wins: pd.Series, losses: pd.Series) -> dict[str, Any]:
    mean = geometric_mean(ratios)
    columns: dict[str, Any] = {}
    for name, effect in (("ratio", mean), ("median", median(ratios))):
        columns |= zip((name, f"{name}_low", f"{name}_high"), effect.columns().values(), strict=True)
    columns |= {"wins": wins.sum(), "losses": losses.sum()} if len(ratios) else {"wins": None, "losses": None}
    columns |= {"instances": len(ratios), "graphs": mean.graphs, "families": mean.families}
    return {f"{measure}_{name}": value for name, value in columns.items()}


def layout(results: Results, table: pd.DataFrame) -> Table:
    """`table` is what `numbers` gave. Each pair has a row for times and one for trees."""
    columns = [("", "Algorithm"), ("", "Baseline"), *(("Solved", name) for name in ("by it", "by baseline", "of"))]
    columns += [("", "Measure"), ("Ratio", "geometric mean"), ("Ratio", "median")]
    columns += [("Instances", name) for name in ("won", "lost", "compared")]
    rows = []
    for row in table.to_dict("records"):
        pair = [row["algorithm"], row["baseline"], *(whole(row[n]) for n in ("solved", "baseline_solved", "instances"))]
        rows += [[*pair, *_cells(row, "time")], [*[""] * len(pair), *_cells(row, "tree")]]
    text = _TEXT
    if table.mixed_cpu_instances.any():
        text += " No ratio is taken of times from different CPUs."
    if table.failed_instances.any():
        text += " No ratio is taken where a run failed, or where the two contradict each other."
    text += " " + how_nodes_differ(results.experiment, zip(table.algorithm, table.baseline, strict=True))
    text += caption_of_times(results.experiment, results.runs_of({*table.algorithm, *table.baseline}))
    return Table("Comparisons", text, columns, rows, text_columns=(0, 1, 5, 6, 7))


def _cells(row: dict[str, Any], measure: str) -> list[str]:
    def effect(name: str) -> str:
        value, low, high = (row[f"{measure}_{name}{end}"] for end in ("", "_low", "_high"))
        text = with_interval(value, low, high)
        return Bold(text) if low > 1 or high < 1 else text

    counts = [whole(row[f"{measure}_{name}"]) for name in ("wins", "losses", "instances")]
    return [_MEASURES[measure], effect("ratio") or _why_none(row, measure), effect("median"), *counts]


def _why_none(row: dict[str, Any], measure: str) -> str:
    if row["unsound"]:
        return Bold("UNSOUND")
    if not row["instances"]:
        return "not run"
    return "different CPUs" if measure == "time" and row["mixed_cpu_instances"] else "nothing to compare"


def latex(table: Table) -> str:
    """A float cannot break across pages, so a long table becomes several."""
    starts = range(0, len(table.rows), _ROWS_ON_A_PAGE)
    return "\n".join(to_latex(replace(table, rows=table.rows[start : start + _ROWS_ON_A_PAGE])) for start in starts)
