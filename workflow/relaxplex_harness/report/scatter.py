"""Two algorithms against each other, with a point for each instance."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from relaxplex_harness.phrases import count
from relaxplex_harness.report import style
from relaxplex_harness.report.captions import caption, caption_of_times, how_nodes_differ
from relaxplex_harness.report.collect import MISSING, Results, unsound
from relaxplex_harness.report.comparisons import all_pairs
from relaxplex_harness.report.evidence import on_different_cpus

_COLOURS = (style.BLUE, style.VERMILION, style.GREEN, style.PURPLE, style.ORANGE)
_MARKERS = "o^sDv<>"
_LEAST_SECONDS = 1e-3
_SIDE = 2.3


def times(results: Results) -> tuple[Figure, pd.DataFrame]:
    """The figure and its numbers."""
    limit = results.experiment.time_limit
    low = min(_LEAST_SECONDS, limit / 100)
    points = _points(results, "solve_seconds")
    points = points[points.x_solved | points.y_solved]
    drawn = points.assign(
        x=points.x.where(points.x_solved, 2 * limit).clip(lower=low),
        y=points.y.where(points.y_solved, 2 * limit).clip(lower=low),
    )
    text = (
        "Below the diagonal, the algorithm on the vertical axis is faster. Beyond the dashed cut-off are unsolved runs."
        f" Times under {low:g} s are drawn at it. Left out: instances that neither solves.\n"
        f"{caption_of_times(results.experiment, _shown_runs(results))}"
    )
    figure, axes = _draw(results, "Time of each instance (CPU seconds)", text, drawn, (low / 2, 4 * limit))
    for panel in axes:
        panel.plot([low / 2, limit, limit], [limit, limit, low / 2], color=style.GREY, linestyle="--", linewidth=0.7)
    return figure, points


def nodes(results: Results) -> tuple[Figure, pd.DataFrame]:
    """The figure and its numbers."""
    points = _points(results, "nodes")
    points = points[points.x_solved & points.y_solved].dropna(subset=["x", "y"])
    drawn = points.assign(x=points.x.clip(lower=1), y=points.y.clip(lower=1))
    text = (
        "Instances that both solve. Below the diagonal, the algorithm on the vertical axis has the smaller tree. An"
        f" empty tree is drawn at 1. {how_nodes_differ(results.experiment, all_pairs(results))}\n"
        f"{caption(results.experiment, _shown_runs(results))}"
    )
    limits = (0.5, 3 * max([100, *drawn.x, *drawn.y]))
    return _draw(results, "Search tree of each instance (nodes)", text, drawn, limits)[0], points


def _shown_runs(results: Results) -> pd.DataFrame:
    return results.runs_of({name for pair in all_pairs(results) for name in pair})


def _points(results: Results, measure: str) -> pd.DataFrame:
    frames = []
    for y_name, x_name in all_pairs(results):
        x, y = results.of(x_name), results.of(y_name)
        frame = x[["benchmark", "synthetic"]].assign(
            x_algorithm=x_name, y_algorithm=y_name, x=x[measure], y=y[measure], x_solved=x.solved, y_solved=y.solved
        )
        if measure == "solve_seconds":
            frame["mixed_cpus"] = on_different_cpus(x, y)
        frames.append(frame[(x.status != MISSING) & (y.status != MISSING)].reset_index())
    return pd.concat(frames, ignore_index=True).assign(time_limit=results.experiment.time_limit)


def _draw(
    results: Results, title: str, text: str, points: pd.DataFrame, limits: tuple[float, float]
) -> tuple[Figure, list[Axes]]:
    shown, kinds, labels = all_pairs(results), _kinds(results), style.labels(results.algorithms)
    columns, struck = 4 if len(shown) <= 16 else 6, unsound(results.runs).keys()
    legend = 0.1 + 0.2 * -(-len(kinds) // 2)
    figure, axes = style.new_figure(title, text, len(shown), columns, (_SIDE, _SIDE), below=0.5, legend=legend)
    handles: dict[str, Line2D] = {}
    for (y_name, x_name), panel in zip(shown, axes, strict=True):
        here = points[(points.x_algorithm == x_name) & (points.y_algorithm == y_name)]
        panel.plot(limits, limits, color=style.GREY, linewidth=0.7)
        for i, ((benchmark, synthetic), label) in enumerate(kinds.items()):
            kind = here[(here.benchmark == benchmark) & (here.synthetic == synthetic)]
            marks: dict[str, Any] = {"color": _COLOURS[i % len(_COLOURS)], "markersize": 3.5, "markeredgewidth": 0.7}
            marks["zorder"] = 3 - len(kind) / (len(here) + 1)  # The fewer points go on top.
            [handles[label]] = panel.plot(kind.x, kind.y, _MARKERS[i % len(_MARKERS)], markerfacecolor="none", **marks)
        panel.set(xscale="log", yscale="log", xlim=limits, ylim=limits)
        panel.set(xlabel=labels[x_name], ylabel=labels[y_name], title=count(len(here), "instance"))
        if struck & {x_name, y_name}:
            panel.set_title("UNSOUND", color=style.VERMILION)
        elif mixed := sum(here.get("mixed_cpus", ())):
            panel.set_title(f"{mixed:,} of {len(here):,} on DIFFERENT CPUs", color=style.VERMILION)
        panel.tick_params(labelsize=7.5)
        style.label_logarithmic(panel.xaxis, most_ticks=7)
        style.label_logarithmic(panel.yaxis, most_ticks=7)
    style.legend_at_foot(figure, handles, columns=2)
    return figure, axes


def _kinds(results: Results) -> dict[tuple[str, bool], str]:
    """The legend: each benchmark's real graphs and its synthetic ones."""
    kinds = dict.fromkeys((graph.benchmark, graph.synthetic) for graph in results.experiment.graphs)
    return {(name, synthetic): style.shorten(name) + (" (synthetic)" if synthetic else "") for name, synthetic in kinds}
