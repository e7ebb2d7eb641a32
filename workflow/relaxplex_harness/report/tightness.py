"""How tight each bound is, and what a call of it costs: by k, by depth and by kind of graph.

Usage: python -m relaxplex_harness.report.tightness EXPERIMENT_FILE
"""

import math
import sys
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, PercentFormatter

from relaxplex_harness.config.experiment import Experiment, GraphSpec
from relaxplex_harness.phrases import count, some
from relaxplex_harness.processes.process_tree import end_with_snakemake
from relaxplex_harness.records.published import read_rows
from relaxplex_harness.records.samples import Samples
from relaxplex_harness.report import markup, style
from relaxplex_harness.report.collect import INSTANCE
from relaxplex_harness.report.evidence import four_digits
from relaxplex_harness.report.payoff import density_band

_FIGURES = ["nodes", "mean_gap", "pruned_share", "nanoseconds", "mean_value", "unsettled", "unsettled_share", "unsound"]
_FIGURES += ["weight", "effective_nodes"]
_AVERAGES = ["pruned_share", "nanoseconds", "mean_value", "unsettled_share"]
_COLUMNS = ["benchmark", *INSTANCE, "bound", "depth", *_FIGURES]
_COLUMNS += ["host", "source", "reason", "synthetic", "n", "m", "cpu"]
_NUMBERS = ["depth", *_FIGURES, "n", "m"]
_MEASURES = {
    "mean_gap": "mean gap (vertices)",
    "pruned_share": "nodes pruned",
    "nanoseconds": "nanoseconds per call",
}
_AXES = {"k": "k", "depth": "depth, |S|", "kind": "benchmark and density"}
_DEPTHS = (0, 1, 2, 3, 4, 5, 7, 10, 15, 25, 50, 100)
"""The least of each band."""
_OUR_STYLES = {
    "GCB": (style.ORANGE, "v", (0, (2, 2)), 1.4),
    "TISUB": (style.GREEN, "D", (0, (5, 1.2, 1, 1.2)), 1.4),
    "RelaxGCB": (style.BLUE, "^", (0, (4, 1.5)), 1.4),
    "PUB": (style.BLACK, "s", (0, (1, 1.2)), 1.4),
    "DisePUB": (style.SKY, "x", (0, (7, 2)), 1.4),
    "RelaxPUB": (style.VERMILION, "o", "solid", 2.2),
    "GCBPUB": (style.GREY, "|", (0, (3, 2)), 0.7),
    "Norules": (style.GREY, ".", "solid", 0.7),
}
_FEWEST_NODES, _LEAST_SHARE = 5, 0.1
"""A band of depths is drawn if it has so many nodes, and this share of the instances."""
_PANELS_SHARE = 0.86
"""Of the width. The legend has the rest."""


def tightness_table(experiment: Experiment) -> pd.DataFrame:
    """A row for each instance, bound and depth, and one with `depth` empty for all depths."""
    samples = Samples(experiment)
    assert experiment.tightness
    rows = [
        {"benchmark": graph.benchmark, "graph": graph.name, "k": k, "synthetic": graph.synthetic} | row
        for graph in experiment.graphs
        for k in graph.k
        for row in _rows(samples, graph, k)
    ]
    table = pd.DataFrame(rows, columns=_COLUMNS).assign(host=experiment.tightness.host)
    return table.astype(dict.fromkeys(_NUMBERS, float))


def read_table(path: Path) -> pd.DataFrame:
    """What `tightness_table` gave, from its CSV file."""
    table = pd.DataFrame(read_rows(path)).replace("", math.nan)
    return table.astype(dict.fromkeys(_NUMBERS, float) | {"k": int}).assign(synthetic=table.synthetic == "True")


def _rows(samples: Samples, graph: GraphSpec, k: int) -> Iterator[dict[str, Any]]:
    if sample := samples.read(graph, k):
        facts = {"n": sample.n, "m": sample.m, "cpu": sample.cpu}
        for summary in sample.summaries:
            yield from (summary | part | facts for part in [summary, *summary["by_depth"]])
    faults = sample.faults if sample else dict.fromkeys(samples.bounds, "no sample")
    faults |= {name: "fails its check" for name in samples.named_plugins if name not in samples.plugins}
    yield from ({"bound": name, "reason": reason} for name, reason in faults.items())


def banded(table: pd.DataFrame) -> pd.DataFrame:
    """Small enough to publish: a row for each band of depths, with the same `means` to four digits."""
    keys, parts = [*INSTANCE, "bound", "band"], table.dropna(subset="depth")
    parts = parts.assign(band=np.digitize(parts.depth, _DEPTHS))
    weight, settled = parts.weight, parts.weight * (1 - parts.unsettled_share)
    weights = dict.fromkeys(_AVERAGES, weight) | {"mean_gap": settled.where(parts.mean_gap.notna())}

    def total(values: pd.Series) -> pd.Series:
        return values.groupby([parts[key] for key in keys]).transform("sum")

    merged = parts.assign(
        **{column: total(parts[column] * share) / total(share) for column, share in weights.items()},
        **{column: total(parts[column]) for column in ("nodes", "unsettled", "unsound", "weight")},
        effective_nodes=total(weight) ** 2 / total(weight**2 / parts.effective_nodes),
        last_depth=parts.groupby(keys).depth.transform("max"),
        # The instance's row for all depths has them.
        host=None,
        cpu=None,
    )
    rows = pd.concat([table[table.depth.isna()], merged.drop_duplicates(keys)]).sort_index()
    for column in [*weights, "weight", "effective_nodes"]:
        rows[column] = rows[column].map(four_digits)
    after = _COLUMNS.index("depth") + 1
    return rows[[*_COLUMNS[:after], "last_depth", *_COLUMNS[after:]]]


def means(table: pd.DataFrame) -> pd.DataFrame:
    """The points of the figure, in its order. An instance counts once in each, however large its tree."""
    rows = table[table.nodes > 0]
    whole, parts = rows[rows.depth.isna()], rows.dropna(subset="depth")
    bands = [f"{low}" if high == low + 1 else f"{low}–{high - 1}" for low, high in pairwise(_DEPTHS)]
    kinds = [pd.Categorical(whole.benchmark, table.benchmark.unique()), density_band(whole)]
    groups = {
        "all": whole.groupby(lambda _: ""),
        "depth": parts.groupby(
            pd.cut(parts.depth, [*_DEPTHS, math.inf], right=False, labels=[*bands, f"{_DEPTHS[-1]}+"]), observed=True
        ),
        "k": whole.groupby("k"),
        "kind": whole.groupby(kinds, observed=True),
    }
    points = [
        {"by": by, "group": ", ".join(key) if by == "kind" else str(key), "bound": bound} | _point(of_bound)
        for by, grouped in groups.items()
        for key, group in grouped
        for bound, of_bound in group.groupby("bound", sort=False)
    ]
    return pd.DataFrame(points, columns=["by", "group", "bound", "instances", "nodes", "unsettled", *_MEASURES])


def _point(rows: pd.DataFrame) -> dict[str, float]:
    def by_instance(column: str, weights: pd.Series) -> pd.Series:
        sums = rows.assign(total=rows[column] * weights, weight=weights).dropna(subset=column).groupby(INSTANCE)
        return sums.total.sum() / sums.weight.sum()

    return {
        "instances": len(rows.drop_duplicates(INSTANCE)),
        "nodes": rows.nodes.sum(),
        "unsettled": rows.unsettled.sum(),
        "mean_gap": by_instance("mean_gap", rows.weight * (1 - rows.unsettled_share)).mean(),
        "pruned_share": by_instance("pruned_share", rows.weight).mean(),
        "nanoseconds": math.exp(np.log(by_instance("nanoseconds", rows.weight).clip(lower=1)).mean()),
    }


def caption(table: pd.DataFrame) -> str:
    whole = table[table.depth.isna()]
    instances = whole.dropna(subset="nodes").drop_duplicates(INSTANCE)
    sampled = instances[instances.nodes > 0]
    sentences = [
        f"All bounds on the same {count(int(sampled.nodes.sum()), 'node')} of {table.host.iloc[0]}, from"
        f" {count(len(sampled), 'instance')}; each instance counts once.",
        "Gap: the bound less the true answer.",
    ]
    if number := int(sampled.unsettled.sum()):
        sentences.append(f"Too hard to settle: {number:,} of the nodes. These have no gap, so the gaps err low.")
    if number := int((sampled.source == "start").sum()):
        sentences.append(f"On {count(number, 'instance')} the nodes are only from the start of the search.")
    if number := len(instances) - len(sampled):
        sentences.append(f"On {count(number, 'further instance')} the host reached no node to measure.")
    if number := int(sampled.synthetic.sum()):
        sentences.append(f"Synthetic graphs: {number:,} of the instances.")
    if len(cpus := sampled.cpu.unique()):
        sentences.append(f"CPU{'s, one for each instance' * (len(cpus) > 1)}: {some(cpus)}.")
    if unsound := list(whole.bound[whole.unsound > 0].unique()):
        sentences.append(f"UNSOUND on some of these nodes: {some(map(style.shorten, unsound))}.")
    if len(failed := whole.dropna(subset="reason")):
        names = some(map(style.shorten, failed.bound.unique()), 7)
        number = len(failed.drop_duplicates(INSTANCE))
        sentences.append(f"MISSING on {count(number, 'instance')}: {names}; see `reason` in tightness.csv.")
    return " ".join(sentences)


def tightness_figure(table: pd.DataFrame) -> tuple[Figure, pd.DataFrame]:
    """The figure and its numbers, from `tightness_table`."""
    points, title = means(table), "How tight each bound is, and what it costs"
    if points.empty:
        return style.new_figure(title, caption(table), 0, 1, (0, 0))[0], points
    bounds = [name for name in table.bound.unique() if name in set(points.bound)]
    styles, labels = _styles(bounds), style.labels(bounds)
    text = caption(table)
    rare = (points.nodes < _FEWEST_NODES) | (points.instances < _LEAST_SHARE * points.instances.max())
    rare &= points.by == "depth"
    drawn = points[~rare] if (points[~rare].by == "depth").any() else points
    if len(drawn) < len(points):
        text += " Rare depths are left out."
    figure, axes = style.new_figure(title, text, 9, 3, (3.3, 2.1), below=0.6)
    for panel, (measure, by) in zip(axes, ((measure, by) for measure in _MEASURES for by in _AXES), strict=True):
        _draw(panel, drawn[drawn.by == by], measure, styles, joined=by != "kind")
        _scale(panel, measure, drawn[measure])
        panel.set(xlabel=_AXES[by], ylabel=_MEASURES[measure])
        x, y, width, height = panel.get_position().bounds
        panel.set_position((0.01 + x * _PANELS_SHARE, y, width * _PANELS_SHARE, height))
    corner = 0.005 + _PANELS_SHARE, axes[0].get_position().y1
    figure.legend(axes[0].lines, [labels[name] for name in bounds], loc="upper left", bbox_to_anchor=corner)
    return figure, points


def _styles(bounds: list[str]) -> dict[str, dict[str, Any]]:
    # A function may have the name of a variant.
    users = style.line_styles([f"{name}()" for name in bounds if name not in _OUR_STYLES])
    keys = ("color", "marker", "linestyle", "linewidth")
    return {
        name: users.get(f"{name}()") or dict(zip(keys, _OUR_STYLES[name], strict=True), markerfacecolor="none")
        for name in bounds
    }


def _draw(panel: Axes, points: pd.DataFrame, measure: str, styles: dict[str, dict[str, Any]], joined: bool) -> None:
    groups = list(points.group.unique())
    for place, (bound, line) in enumerate(styles.items()):
        values = points[points.bound == bound].set_index("group")[measure].reindex(groups)
        shift = 0 if joined else 0.7 * ((place + 0.5) / len(styles) - 0.5)
        look: dict[str, Any] = line if joined else line | {"linestyle": ""}
        panel.plot(np.arange(len(groups)) + shift, values, clip_on=False, **look)
    names = groups if joined else [_kind_label(group) for group in groups]
    crowded = len(groups) > (7 if joined else 4)
    panel.set_xticks(range(len(groups)), names, fontsize=7 if crowded or not joined else 8, rotation=40 * crowded)
    panel.set_xlim(-0.5, len(groups) - 0.5)
    if not joined:
        panel.grid(visible=False, axis="x")
        panel.vlines(np.arange(1, len(groups)) - 0.5, 0, 1, "#cccccc", lw=0.8, transform=panel.get_xaxis_transform())


def _kind_label(group: str) -> str:
    benchmark, _, density = group.rpartition(", ")
    return f"{style.shorten(benchmark, 12)}\n{density}"


def _scale(panel: Axes, measure: str, values: pd.Series) -> None:
    """The panels of a row share it."""
    if measure == "pruned_share":
        panel.set_ylim(0, 1)
        panel.yaxis.set_major_formatter(PercentFormatter(1))
    elif measure == "nanoseconds":
        panel.set(ylim=(values.min() / 1.5, 1.5 * values.max()), yscale="log")
        style.label_logarithmic(panel.yaxis)
        panel.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if values.max() < 300 * values.min() else (1,)))
    else:
        least, high = values.min() if values.count() else 0, 1.2 * max(1, values.fillna(0).max())
        low = least / 1.3 if least > 2 else min(0, least)
        ticks = [tick for tick in (0, 1, 2, 5, 10, 20, 50, 100, 200, 500, 1000, 2000) if tick <= high]
        ticks += [3, 30] * bool(low > 0 and high < 100)
        panel.set_yscale("symlog", linthresh=2, linscale=0.6)
        panel.set_yticks(ticks, map(str, ticks))
        panel.set_ylim(low, high)


def write_figure(table: pd.DataFrame, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    with matplotlib.style.context(["default", style.SETTINGS]):
        figure, points = tightness_figure(table)
        style.save(figure, folder, "tightness")
    markup.write_csv(folder / "tightness.csv", points)


def main(experiment_file: str) -> None:
    end_with_snakemake()
    experiment = Experiment.load(experiment_file)
    table = tightness_table(experiment)
    experiment.results_dir.mkdir(parents=True, exist_ok=True)
    markup.write_csv(Samples(experiment).table, table)
    write_figure(table, experiment.figures_dir)
    print(f"Tightness: {experiment.figures_dir / 'tightness.png'}".ljust(79))


if __name__ == "__main__":
    main(*sys.argv[1:])
