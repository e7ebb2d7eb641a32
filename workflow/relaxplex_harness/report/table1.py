"""The paper's Table 1 from our runs, and our runs beside the paper's numbers."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd

from relaxplex_harness.report import comparisons, groups
from relaxplex_harness.report.captions import caption_of_times, graph_label, sentences
from relaxplex_harness.report.collect import INSTANCE, MISSING, Results
from relaxplex_harness.report.evidence import LEAST_TREE, NOISE_RATIO, NOISE_SECONDS
from relaxplex_harness.report.markup import Bold, Table, number

_MOST_ROWS = 60
_MOST_ACROSS = 9
"""So many algorithms fit across a page: the paper's eight, and one more."""
_TREE_UNIT = 1e5
_LEAST_EXACT_TREE = 0.01
"""The paper prints three decimals, so a smaller tree has one digit at most."""
UNSOLVED_MARKS = {"timeout": "-", "hopeless": "(-)", "small_optimum": "-†", MISSING: "?"}
_MARKS = {
    "-": "A dash is unsolved.",
    "(-)": "In brackets, a forecast says so.",
    "?": "? is not run.",
    "†": "† shows only that no k-plex has 2k-1 vertices.",
    "%": "Percent is the share of colour groups among RelaxPUB's groups.",
}


@cache
def paper_numbers() -> pd.DataFrame:
    return pd.read_csv(Path(__file__).with_name("paper_table1.csv"), comment="#")


def chosen_instances(results: Results) -> pd.DataFrame:
    """The paper's 30 and a researcher's own; without all 30, any. Past the limit, the slowest solved ones of each k."""
    table = results.instances
    published = paper_numbers()[INSTANCE].drop_duplicates()
    table = table.merge(published.assign(place=range(len(published))), on=INSTANCE, how="left")
    if table.place.count() == len(published):
        own = [graph.name for graph in results.experiment.graphs if not graph.in_catalogue]
        table = table[table.place.notna() | table.graph.isin(own)]
    slowest = results.runs[results.runs.solved].groupby(INSTANCE).solve_seconds.max()
    rank = (
        table.join(slowest, on=INSTANCE)
        .groupby("k")
        .solve_seconds.rank(method="first", ascending=False, na_option="bottom")
    )
    kept = rank.where(table.place.isna(), 0).nsmallest(_MOST_ROWS).index
    return table.loc[sorted(kept)].sort_values(["k", "place"], kind="stable")[["k", "graph", "benchmark", "synthetic"]]


def numbers(results: Results) -> pd.DataFrame:
    """A row for each instance, and a run of columns for each algorithm."""
    table = chosen_instances(results).reset_index(drop=True)
    columns = {"time_limit": results.experiment.time_limit}
    for algorithm in (name for group in _groups(results) for name in group):
        runs = table[INSTANCE].join(results.of(algorithm), on=INSTANCE)
        columns[f"{algorithm} status"] = runs.status
        for name, values in _measures(runs).items():
            if name != "percent" or _has_percent(algorithm):
                columns[f"{algorithm} {name}"] = values
    return pd.concat([table, pd.DataFrame(columns)], axis=1)


def layout(results: Results) -> Table:
    table, sets = chosen_instances(results), _groups(results)
    algorithms = [name for group in sets for name in group]
    runs = results.runs_of(algorithms).merge(table[INSTANCE])
    by_job = {(run.graph, run.k, run.algorithm): run for run in runs.assign(**_measures(runs)).itertuples()}
    columns = [("", "k"), ("", "Instance")]
    columns += [(name, measure) for name in algorithms for measure in ("Tree", "Time", "Percent")[: _width(name)]]
    rows = []
    for row in table.itertuples():
        cells = [cell for group in sets for cell in _cells([by_job[row.graph, row.k, name] for name in group])]
        rows.append([str(row.k), graph_label(row.graph, row.synthetic), *cells])
    text = sentences(
        _legend(row[2:] for row in rows),
        "Bold is clearly the best on its host." if any(isinstance(cell, Bold) for row in rows for cell in row) else "",
        f"Chosen from {len(results.instances):,}:" if len(table) < len(results.instances) else "",
        caption_of_times(results.experiment, runs),
    )
    return Table("Table 1: search trees and times", text, columns, rows, text_columns=(0, 1))


def latex(results: Results) -> str:
    """As several tables if one would have to shrink too far, each with the instances and some of the algorithms."""
    table, parts = layout(results), []
    for names in _across_pages(_groups(results)):
        kept = [i for i, (name, _) in enumerate(table.columns) if i in table.text_columns or name in names]
        columns, rows = [table.columns[i] for i in kept], [[row[i] for i in kept] for row in table.rows]
        parts.append(comparisons.latex(replace(table, columns=columns, rows=rows)))
    return "\n".join(parts)


def _across_pages(sets: list[list[str]]) -> Iterator[list[str]]:
    """A host's algorithms stay together, unless they are too many for one page."""
    page: list[str] = []
    for group in sets:
        for start in range(0, len(group), _MOST_ACROSS):
            names = group[start : start + _MOST_ACROSS]
            if len(page) + len(names) > _MOST_ACROSS:
                yield page
                page = []
            page += names
    yield page


def beside_paper(results: Results) -> pd.DataFrame:
    """A row for each run of this experiment that the paper's table has too. Ratios are ours over the paper's."""
    keys = [*INSTANCE, "algorithm"]
    published = [graph.name for graph in results.experiment.graphs if not graph.path and not graph.synthetic]
    both = paper_numbers().merge(results.runs[results.runs.graph.isin(published)], on=keys)
    ours = _measures(both)
    return both[[*keys, "status", "solved"]].assign(
        paper_solved=both.seconds.notna(),
        tree_1e5=ours["tree_1e5"],
        paper_tree_1e5=both.tree_1e5,
        tree_ratio=ours["tree_1e5"] / both.tree_1e5.where(both.tree_1e5 >= _LEAST_EXACT_TREE),
        seconds=ours["seconds"],
        paper_seconds=both.seconds,
        time_ratio=ours["seconds"] / both.seconds.where(both.seconds >= 0.01),
        percent=ours["percent"],
        paper_percent=both.percent,
        percent_difference=ours["percent"] - both.percent,
        time_limit=results.experiment.time_limit,
    )


def beside_paper_layout(results: Results) -> Table:
    table = beside_paper(results)
    columns = [("", "k"), ("", "Instance"), ("", "Algorithm")]
    columns += [(measure, name) for measure in ("Tree", "Time") for name in ("ours", "paper", "ratio")]
    columns += [("Percent", "ours"), ("Percent", "paper")]
    rows = []
    for row in table.itertuples():
        tree, time = _tree_and_time(row)
        paper_tree, paper_time = number(row.paper_tree_1e5) or "-", number(row.paper_seconds) or "-"
        measures = [tree, paper_tree, number(row.tree_ratio, 3), time, paper_time, number(row.time_ratio, 3)]
        rows.append([str(row.k), row.graph, row.algorithm, *measures, *map(_percent, (row.percent, row.paper_percent))])
    text = (
        f"This experiment has {len(table)} of the {len(paper_numbers())} runs in Table 1 of Zheng, Jin and He. Their"
        " times are of C++ on an AMD EPYC 7H12 with a cut-off of 1,800 s, so a ratio of times compares machines too."
        f" Ratios are ours over theirs, and left out where their number has one digit."
        f" {_legend(row[3:] for row in rows)}"
        f" {caption_of_times(results.experiment, results.runs.merge(table[[*INSTANCE, 'algorithm']]))}"
    )
    return Table("Table 1 beside the paper's", text, columns, rows, text_columns=(0, 1, 2))


def _legend(rows: Iterable[list[str]]) -> str:
    """Of the marks that these cells have."""
    cells = " ".join(cell for row in rows for cell in row)
    marks = [meaning for mark, meaning in _MARKS.items() if mark in cells]
    return " ".join(["Tree is in 100,000 nodes and Time in CPU seconds.", *marks])


def _groups(results: Results) -> list[list[str]]:
    return groups.in_use(results.experiment, groups.TABLE_1)


def _has_percent(algorithm: str) -> bool:
    return algorithm in groups.VARIANTS and groups.VARIANTS[algorithm].prefix == "RelaxPUB"


def _width(algorithm: str) -> int:
    return 3 if _has_percent(algorithm) else 2


def _measures(runs: pd.DataFrame) -> dict[str, pd.Series]:
    measures = {"tree_1e5": runs.nodes / _TREE_UNIT, "seconds": runs.solve_seconds, "percent": runs.color_percent}
    return {name: values.where(runs.solved) for name, values in measures.items()}


def _cells(compared: list[Any]) -> list[str]:
    """The cells of one host's runs on one instance. Nothing is called best while another has not run.

    Nor is a time, if another comes from another CPU. An unfinished tree may be of any size, so none beats it.
    """
    ran = [run for run in compared if run.status != "error"] if all(run.status != MISSING for run in compared) else []
    trees = {run.algorithm: run.tree_1e5 for run in ran if pd.notna(run.tree_1e5)}
    times = {run.algorithm: run.seconds if run.solved else math.inf for run in ran}
    one_cpu = len({run.cpu for run in ran if pd.notna(run.cpu)}) < 2
    smallest = _clearly_least(trees, LEAST_TREE / _TREE_UNIT)
    quickest = _clearly_least(times, NOISE_SECONDS) if one_cpu else None
    cells = []
    for run in compared:
        tree, time = _tree_and_time(run)
        tree = Bold(tree) if run.algorithm == smallest else tree
        time = Bold(time) if run.algorithm == quickest else time
        cells += [tree, time, _percent(run.percent)][: _width(run.algorithm)]
    return cells


def _clearly_least(values: dict[str, float], noise: float) -> str | None:
    """The one whose lead over the next is more than noise, and shows in print."""
    if len(values) < 2:
        return None
    (name, least), (_, second) = sorted(values.items(), key=lambda item: item[1])[:2]
    return name if second >= max(noise, NOISE_RATIO * least) and number(least) != number(second) else None


def _tree_and_time(run: Any) -> tuple[str, str]:
    if not run.solved:
        return (UNSOLVED_MARKS.get(run.status, run.status),) * 2
    return number(run.tree_1e5), number(run.seconds) + ("†" if run.status == "small_optimum" else "")


def _percent(value: float) -> str:
    return "" if pd.isna(value) else f"{value:.1f}%"
