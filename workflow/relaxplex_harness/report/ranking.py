"""All algorithms in one panel: a cactus plot, and performance profiles after Dolan and Moré (2002)."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, PercentFormatter
from numpy.typing import ArrayLike

from relaxplex_harness.phrases import count, some
from relaxplex_harness.report import style
from relaxplex_harness.report.captions import caption_of_times, cpu_warning, how_nodes_differ, on_another_cpu
from relaxplex_harness.report.collect import INSTANCE, Results, mixed_instances

_MOST_POINTS = 100
_LEAST_SECONDS = 0.01
_LEGEND_COLUMNS, _LEGEND_ROW_INCHES = 3, 0.18


def cactus(results: Results) -> tuple[Figure, pd.DataFrame]:
    """The figure and its numbers."""
    part, limit = results.complete(), results.experiment.time_limit
    least = min(_LEAST_SECONDS / 10, limit / 100)
    text = f"Further right is better. Times under {least:g} s are drawn at it.\n{_caption(results, part)}"
    title = ", ".join(filter(None, ["Instances solved within a time", cpu_warning(part.runs)]))
    figure, [panel] = _new_figure(results, title, text, 1)
    frames, solved, quick = [], {}, []
    for algorithm in results.algorithms:
        runs = part.of(algorithm)
        seconds = np.sort(runs.solve_seconds[runs.solved].fillna(limit))
        points = _thinned(pd.DataFrame({"solved": np.arange(len(seconds)) + 1, "seconds": seconds}))
        _plot(panel, results, algorithm, points.solved, points.seconds.clip(lower=least))
        frames.append(points.assign(algorithm=algorithm)[["algorithm", "solved", "seconds"]])
        solved[algorithm] = len(seconds)
        quick += [np.searchsorted(seconds, 10 * least)] if len(runs) else []
    panel.axhline(limit, color=style.GREY, linestyle="--", linewidth=0.7)
    panel.set(yscale="log", ylim=(least / 1.5, limit * 1.5), ylabel="Time (CPU seconds)")
    # Instances that all solve at once would take the room of those that tell the algorithms apart.
    start, end = 0.9 * min(quick, default=0), max(1, *solved.values())
    panel.set(xlim=(start, end + 0.03 * (end - start)), xlabel=f"Instances solved, of {len(part.instances):,}")
    panel.xaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    style.label_logarithmic(panel.yaxis)
    labels = style.labels(results.algorithms)
    counts = {name: f"{solved[name]:,}" if len(part.of(name)) else "not run" for name in solved}
    _legend(
        panel, results, {name: f"{labels[name]}: {counts[name]}" for name in sorted(solved, key=lambda n: -solved[n])}
    )
    return figure, pd.concat(frames).assign(instances=len(part.instances), time_limit=limit)


def profiles(results: Results) -> tuple[Figure, pd.DataFrame]:
    """The figure and its numbers. The panel of times is left out if no instance was run on one CPU model alone."""
    part = results.complete()
    runs = part.runs.set_index(INSTANCE)
    timed, left_out = _comparable_times(part.runs)
    costs = {
        "time": _costs(results, timed, timed.solve_seconds.clip(lower=_LEAST_SECONDS)),
        "tree": _costs(results, runs, runs.nodes.clip(lower=1)),
    }
    costs = {measure: table for measure, table in costs.items() if len(table)} or {"time": costs["time"]}
    sentences = ["Higher is better."]
    if "time" in costs:
        sentences.append(f"Times under {_LEAST_SECONDS:g} s count as that.")
    if left_out:
        sentences.append(f"The times leave out {left_out}.")
    if "tree" in costs and runs.nodes[runs.solved].isna().any():
        sentences.append("Among the trees, a run that reports no nodes counts as unsolved.")
    nodes = how_nodes_differ(results.experiment, [results.algorithms]) if "tree" in costs else ""
    text = f"{' '.join(sentences)} {nodes}\n{_caption(results, part)}"
    figure, axes = _new_figure(
        results, "Performance profile: instances solved within a factor of the best", text, len(costs)
    )
    frames = [_draw_profile(panel, results, *item) for panel, item in zip(axes, costs.items(), strict=True)]
    _legend(axes[0], results, style.labels(results.algorithms))
    return figure, pd.concat(frames).assign(time_limit=results.experiment.time_limit)


def _comparable_times(runs: pd.DataFrame) -> tuple[pd.DataFrame, str]:
    """Runs that share a CPU model on each instance, and in words what had to go: algorithms, if that keeps more."""
    mixed, apart, runs = mixed_instances(runs), on_another_cpu(runs), runs.set_index(INSTANCE)
    unmixed, others = runs[~runs.index.isin(mixed)], runs[~runs.algorithm.isin(apart)]
    if len(others) > len(unmixed) and others.algorithm.nunique() > 1:
        return others, some(apart)
    return unmixed, f"{count(len(mixed), 'instance')} with mixed CPU models" if len(mixed) else ""


def _costs(results: Results, runs: pd.DataFrame, values: pd.Series) -> pd.DataFrame:
    """A column for each algorithm, empty where it fails, and a row for each instance that any solves."""
    table = runs.assign(cost=values.where(runs.solved)).pivot(columns="algorithm", values="cost")
    return table.reindex(columns=results.algorithms).dropna(how="all")


def _draw_profile(panel: Axes, results: Results, measure: str, costs: pd.DataFrame) -> pd.DataFrame:
    factors = costs.div(costs.min(axis=1), axis=0)
    end = 1.5 * max([2, *factors.max().dropna()])
    frames, lowest = [], []
    for algorithm in results.algorithms:
        within = factors[algorithm].value_counts().sort_index().cumsum()
        points = _thinned(pd.DataFrame({"factor": within.index, "solved": within.to_numpy()}))
        if len(points):
            shares = points.solved / len(costs)
            x, y = [1, *points.factor, end], [shares.iloc[0] * (points.factor.iloc[0] == 1), *shares, shares.iloc[-1]]
            _plot(panel, results, algorithm, x, y, drawstyle="steps-post")
            lowest.append(y[0])
        frames.append(points.assign(measure=measure, algorithm=algorithm)[["measure", "algorithm", "factor", "solved"]])
    panel.set(xscale="log", xlim=(end**-0.02, end), xlabel=f"Factor over the best {measure}")
    panel.set_ylim(min([0.8, *lowest]) - 0.02, 1.02)
    panel.set(title=f"{measure.title()}s", ylabel=f"Share of the {count(len(costs), 'instance')} that any solves")
    style.label_logarithmic(panel.xaxis)
    if end < 30:
        panel.set_xticks([factor for factor in (1, 1.5, 2, 3, 5, 10, 20) if factor <= end])
    panel.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    return pd.concat(frames).assign(instances=len(costs))


def _thinned(points: pd.DataFrame) -> pd.DataFrame:
    """Evenly spaced ones, with the first and the last."""
    return points.iloc[np.linspace(0, len(points) - 1, min(len(points), _MOST_POINTS)).round().astype(int)]


def _caption(results: Results, complete: Results) -> str:
    lacking = len(results.instances) - len(complete.instances)
    left_out = f"Left out for a missing run: {count(lacking, 'instance')}. " if lacking else ""
    return left_out + caption_of_times(results.experiment, results.runs)


def _new_figure(results: Results, title: str, text: str, panels: int) -> tuple[Figure, list[Axes]]:
    rows = -(-len(results.algorithms) // _LEGEND_COLUMNS)
    size = (7.4 if panels == 1 else 4.4, 3.2 + 0.15 * min(rows, 10))
    return style.new_figure(title, text, panels, panels, size, below=0.65 + _LEGEND_ROW_INCHES * rows)


def _plot(panel: Axes, results: Results, algorithm: str, x: ArrayLike, y: ArrayLike, **settings: Any) -> None:
    """Each line has its markers at other places, so that lines which coincide can all be seen."""
    step = max(1, np.size(x) // 7)
    marked = (results.algorithms.index(algorithm) * 3 % step, step)
    panel.plot(x, y, markevery=marked, **style.line_styles(results.algorithms)[algorithm], **settings)


def _legend(panel: Axes, results: Results, labels: dict[str, str]) -> None:
    """Under the middle of the figure, with the algorithms in the order of `labels`."""
    styles, figure = style.line_styles(results.algorithms), panel.figure
    place = (0.5, panel.get_position().y0 - 0.5 * figure.dpi / figure.bbox.height)
    handles = [Line2D([], [], **styles[name]) for name in labels]
    figure.legend(handles, labels.values(), ncols=_LEGEND_COLUMNS, loc="upper center", bbox_to_anchor=place)
