"""Each instance's speed-up as a dot, so that a reader sees what a mean and a median rest on."""

import math
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from relaxplex_harness.report import groups, style
from relaxplex_harness.report.captions import caption_of_times
from relaxplex_harness.report.collect import Results
from relaxplex_harness.report.evidence import (
    LEAST_FAMILIES,
    NOISE_SECONDS,
    PairedRuns,
    geometric_mean,
    without_each_family,
)
from relaxplex_harness.report.payoff import density

_ROW = ["benchmark", "algorithm", "baseline"]
_WIDTH, _ROW_INCHES, _DOT_INCHES, _NUMBERS_INCHES = 7.9, 0.5, 0.055, 2.58
_FAMILY_COLOURS, _PLAIN = (style.VERMILION, style.BLUE, style.GREEN), "#8A8A8A"
_LEAST_PULL = 1.25
"""A family gets a colour only if some row's mean would change by this factor without it."""
_MARKERS = {(True, True): "o", (True, False): ">", (False, True): "<"}
"""By whether the algorithm and its baseline have solved the instance."""
_MEDIAN: dict[str, Any] = {"marker": "|", "markersize": 24, "markeredgewidth": 2.2}
_MEAN: dict[str, Any] = {"marker": "D", "markersize": 6.5, "markeredgewidth": 1.3, "markerfacecolor": "white"}


def by_instance(results: Results) -> tuple[Figure, pd.DataFrame] | None:
    """The figure and its numbers, with a row for each benchmark and pair that some instance tells apart."""
    pairs = _pairs(results)
    frames = [_points(results, *pair) for pair in pairs]
    if not any(map(len, frames)):
        return None
    points = pd.concat(frames, ignore_index=True).assign(time_limit=results.experiment.time_limit)
    pairs = [pair for pair, frame in zip(pairs, frames, strict=True) if len(frame)]
    parts = {name: points[points.benchmark == name] for name in results.experiment.benchmarks}
    parts = {name: part for name, part in parts.items() if len(part)}

    of_paper = all(algorithm == f"RelaxPUB-{baseline}" for algorithm, baseline in pairs)
    names = style.labels(results.algorithms)
    labels = {pair: pair[1] if of_paper else f"{names[pair[0]]}\nover {names[pair[1]]}" for pair in pairs}
    new, old = ("RelaxPUB", "the original") if of_paper else ("the algorithm", "its baseline")
    text = (
        f"A mark is a graph at one k. Left out: those that neither side solves, or both within {NOISE_SECONDS:g} s."
        " An unsolved run counts as twice the cut-off.\n"
        + caption_of_times(results.experiment, results.runs_of({name for pair in pairs for name in pair}))
    )
    title = "How much RelaxPUB speeds up each solver" if of_paper else "Speed-up over the baseline on each instance"
    heights = [_ROW_INCHES * part.groupby(_ROW).ngroups for part in parts.values()]
    figure, axes = style.new_figure(title, text, len(parts), 1, (_WIDTH, heights), below=0.3, legend=0.72)
    colours = dict(zip(_pulling_families(points), _FAMILY_COLOURS, strict=False))
    limits = min(points.speed_up.min() / 1.5, 0.4), max(points.speed_up.max() * 1.5, 2.5)
    left = 0.1 if of_paper else 1.3
    for (benchmark, part), panel in zip(parts.items(), axes, strict=True):
        style.indent(panel, left / _WIDTH, _NUMBERS_INCHES / _WIDTH)
        panel.set(xscale="log", xlim=limits)
        panel.set_title(
            _heading(results, benchmark), loc="left", x=-left / (_WIDTH - left - _NUMBERS_INCHES), fontweight="bold"
        )
        _draw(panel, results.on(benchmark), part, labels, colours)
    axes[-1].set_xlabel(f"Speed-up: above 1, {new} is faster")
    _legend(figure, points, colours, new, old)
    return figure, points


def _pairs(results: Results) -> list[tuple[str, str]]:
    """The experiment's own and RelaxPUB's; without any, RelaxGCB's."""
    papers = groups.bounds_and_baselines(results.algorithms)
    chosen = results.experiment.pairs + [pair for pair in papers if pair[0].startswith("RelaxPUB")]
    return list(dict.fromkeys(chosen or papers))


def _points(results: Results, algorithm: str, baseline: str) -> pd.DataFrame:
    pair = PairedRuns(results, algorithm, baseline)
    runs = pair.a.assign(baseline=baseline, baseline_solved=pair.b.solved, speed_up=pair.speed_ups).reset_index()
    columns = [*_ROW, "graph", "family", "synthetic", "k", "solved", "baseline_solved", "speed_up"]
    return runs.dropna(subset="speed_up")[columns]


def _pulling_families(points: pd.DataFrame) -> list[str]:
    """Those that move the means, the one that moves them most first. Among few families, every one would."""
    rows = (row.set_index(["graph", "family"]).speed_up for _, row in points.groupby(_ROW))
    changes = [without_each_family(row) / geometric_mean(row).value for row in rows]
    if not (changes := [change for change in changes if len(change) >= LEAST_FAMILIES]):
        return []
    pulls = np.log(pd.concat(changes)).abs()
    by_family = pulls[pulls.index.isin(points.family)].groupby(level=0)
    return list(by_family.sum()[by_family.max() >= math.log(_LEAST_PULL)].sort_values(ascending=False).index)


def _heading(results: Results, benchmark: str) -> str:
    graphs = results.on(benchmark).runs.dropna(subset="n").drop_duplicates("graph")
    usual = density(graphs).median()
    kind = ", mostly dense" if usual >= 0.5 else ", mostly sparse" if usual < 0.05 else ""
    return style.shorten(results.title(benchmark), 34) + kind


def _draw(
    panel: Axes, results: Results, points: pd.DataFrame, labels: dict[tuple[str, str], str], colours: dict[str, str]
) -> None:
    rows = dict(iter(points.groupby(["algorithm", "baseline"], sort=False)))
    dots_across = panel.bbox.width / panel.figure.dpi / _DOT_INCHES
    bin_width = np.ptp(np.log(panel.get_xlim())) / dots_across
    for y, (pair, row) in enumerate(rows.items()):
        logs = np.log(row.speed_up)
        placed = row.assign(y=y + _stacked(logs / bin_width), colour=[colours.get(name, _PLAIN) for name in row.family])
        for (*solved, colour), marks in placed.groupby(["solved", "baseline_solved", "colour"]):
            look = _look(_MARKERS[tuple(solved)], colour)
            panel.plot(marks.speed_up, marks.y, zorder=2 + (colour != _PLAIN), **look)
        median, mean = row.speed_up.median(), math.exp(logs.mean())
        panel.plot(median, y, color=style.BLACK, zorder=4, **_MEDIAN)
        panel.plot(mean, y, color=style.BLACK, zorder=5, **_MEAN)
        paired = PairedRuns(results, *pair)
        solves = f"{paired.b.solved.sum():,} → {paired.a.solved.sum():,}"
        _write_beside(panel, y, [f"{style.ratio(median)}×", f"{style.ratio(mean)}×", f"{len(row):,}", solves], "bold")
    _write_beside(panel, -0.7, ["median", "mean", "marks", f"solved of {len(results.instances):,}"], "normal")
    panel.axvline(1, color=style.BLACK, linewidth=0.8, zorder=1)
    panel.set_ylim(len(rows) - 0.5, -0.5)
    panel.set_yticks(range(len(rows)), [labels[pair] for pair in rows], fontsize=9.5)
    panel.tick_params(axis="y", length=0)
    panel.spines.left.set_visible(False)
    panel.grid(axis="y", visible=False)
    style.label_logarithmic(panel.xaxis)


def _stacked(places: pd.Series) -> pd.Series:
    """Offsets within a row. Dots that would overlap stand above each other, and closer where the row is too low."""
    bins = places.groupby(places.round())
    sizes = bins.transform("size")
    return (bins.cumcount() - (sizes - 1) / 2) * np.minimum(_DOT_INCHES / _ROW_INCHES, 0.85 / sizes)


def _look(marker: str, colour: str) -> dict[str, Any]:
    filled = colour if marker == "o" else "none"
    size = 3.4 if marker == "o" else 4.2
    return {"marker": marker, "linestyle": "", "color": colour, "mfc": filled, "markersize": size, "mew": 0.8}


def _write_beside(panel: Axes, y: float, cells: list[str], first_weight: str) -> None:
    place: dict[str, Any] = {"xycoords": ("axes fraction", "data"), "textcoords": "offset points", "va": "center"}
    for points, cell, weight in zip((44, 84, 118, 190), cells, (first_weight, *["normal"] * 3), strict=True):
        panel.annotate(cell, (1, y), (points, 0), ha="right", fontweight=weight, annotation_clip=False, **place)


def _legend(figure: Figure, points: pd.DataFrame, colours: dict[str, str], new: str, old: str) -> None:
    meanings = {"o": "both finished", ">": f"only {new} finished", "<": f"only {old} finished"}
    drawn = {_MARKERS[solved] for solved in zip(points.solved, points.baseline_solved, strict=True)}
    entries: dict[str, Any] = {
        text: Line2D([], [], **_look(marker, style.GREY)) for marker, text in meanings.items() if marker in drawn
    }
    entries["median"] = Line2D([], [], color=style.BLACK, linestyle="", **_MEDIAN)
    entries["median"].set_markersize(10)
    entries["geometric mean"] = Line2D([], [], color=style.BLACK, linestyle="", **_MEAN)
    style.legend_at_foot(figure, entries, rows_below=bool(colours))
    if colours:
        families: dict[str, Any] = {"Families that move the means most:": Patch(visible=False)}
        families |= {style.shorten(name, 16): Patch(color=colour) for name, colour in colours.items()}
        style.legend_at_foot(figure, families)
