"""The paper's three figures: instances solved for each k on each benchmark, and against time for the ablations."""

from string import ascii_lowercase
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from relaxplex_harness.phrases import count
from relaxplex_harness.report import groups, scores, style
from relaxplex_harness.report.captions import caption_of_times, cpu_warning, sentences
from relaxplex_harness.report.collect import MISSING, Results

_TIME_STEPS = 120
_LEAST_RANGE = 4
"""A narrower scale would make much of one instance."""


def solved_per_k(results: Results, benchmark: str) -> tuple[Figure, pd.DataFrame]:
    """Figures 3 and 4, and their numbers."""
    part = results.on(benchmark)
    numbers = scores.solved(part).sort_values("k", kind="stable")
    panels = groups.by_host(results.experiment, groups.PERFORMANCE)
    # On a host's scale, an algorithm that is far ahead or behind would squeeze the variants together.
    if others := groups.without_host(results.experiment):
        totals = numbers.groupby("algorithm").solved.sum()[_shown(panels)]
        panels["Others, and the best variant"] = [*totals.nlargest(1).index, *others]
    shown = _shown(panels)
    numbers = numbers[numbers.algorithm.isin(shown)]

    # Many lines need a wide legend, and so wide panels.
    crowded = _most_lines(panels) > 6
    columns = 1 if crowded else 2 if len(panels) == 4 else 3
    width, legend_columns = (6.4, 3) if crowded else (3.4 if len(panels) in (1, 2, 4) else 2.5, 1)
    below = 0.7 + 0.18 * -(-_most_lines(panels) // legend_columns)
    title = f"{results.title(benchmark)}: instances solved for each k"
    figure, axes = style.new_figure(title, _caption(part, panels), len(panels), columns, (width, 2.3), below)
    sizes = numbers.groupby("k").instances.first()
    for letter, (heading, algorithms), panel in zip(ascii_lowercase, panels.items(), axes, strict=False):
        styles = style.line_styles(results.algorithms, algorithms)
        for algorithm in algorithms:
            counts = numbers[numbers.algorithm == algorithm]
            panel.plot(range(len(sizes)), counts.solved.where(counts.missing < counts.instances), **styles[algorithm])
        _label_k(panel, sizes)
        counts = numbers[numbers.algorithm.isin(algorithms)]
        if (counts.solved == counts.instances).all():
            panel.text(0.5, 0.12, "Every instance is solved", ha="center", color=style.GREY, transform=panel.transAxes)
        panel.set_title(f"({letter}) {heading}" if len(panels) > 1 else "")
        _finish(
            panel, part, algorithms, counts.solved, legend_columns, drop=(0.46 if sizes.nunique() == 1 else 0.58) / 2.3
        )
    return figure, numbers


def solved_over_time(results: Results) -> tuple[Figure, pd.DataFrame]:
    """Figure 5, and its numbers: the counts at times that are evenly spaced on the logarithmic axis."""
    hosts, limit = groups.compared_hosts(results.experiment), results.experiment.time_limit
    panels = {
        host: names for host, names in groups.by_host(results.experiment, groups.ABLATION).items() if host in hosts
    }
    times = np.geomspace(min(limit / 100, 0.1), limit, _TIME_STEPS + 1)
    numbers = pd.concat([_counts_over_time(results, algorithm, times) for algorithm in _shown(panels)])

    below = 0.6 + 0.18 * -(-_most_lines(panels) // 2)
    title = "Ablation: instances solved within a time, over all benchmarks"
    figure, axes = style.new_figure(title, _caption(results, panels), len(panels), 2, (4.1, 2.9), below)
    for letter, (host, algorithms), panel in zip(ascii_lowercase, panels.items(), axes, strict=False):
        styles = style.line_styles(results.algorithms, algorithms)
        for place, algorithm in enumerate(algorithms):
            counts = numbers[numbers.algorithm == algorithm]
            solved = counts.solved.where(counts.missing < counts.instances)
            panel.plot(times, solved, drawstyle="steps-post", markevery=((2 + 3 * place) % 20, 20), **styles[algorithm])
        panel.set(xscale="log", xlim=(times[0], limit), xlabel="Time (CPU seconds)", title=f"({letter}) {host}")
        style.label_logarithmic(panel.xaxis)
        _finish(panel, results, algorithms, numbers.solved[numbers.algorithm.isin(algorithms)], 2, drop=0.48 / 2.9)
    return figure, numbers


def _label_k(panel: Axes, sizes: pd.Series) -> None:
    """`sizes` is the number of instances by k, which differs only where graphs have their own k."""
    if sizes.nunique() == 1:
        panel.set_xticks(range(len(sizes)), [str(k) for k in sizes.index])
        panel.set_xlabel(f"k ({count(sizes.iloc[0], 'instance')} each)")
    else:
        panel.set_xticks(range(len(sizes)), [f"{k}\n({size})" for k, size in sizes.items()], fontsize=7.5)
        panel.set_xlabel("k (instances)")
    panel.set_xlim(-0.4, len(sizes) - 0.6)


def _counts_over_time(results: Results, algorithm: str, times: np.ndarray) -> pd.DataFrame:
    runs = results.of(algorithm)
    finishes = np.sort(runs.solve_seconds[runs.solved].fillna(times[-1]).clip(upper=times[-1]))
    return pd.DataFrame(
        {
            "algorithm": algorithm,
            "seconds": times,
            "solved": np.searchsorted(finishes, times, side="right"),
            "instances": len(runs),
            "missing": (runs.status == MISSING).sum(),
            "synthetic_instances": runs.synthetic.sum(),
            "time_limit": results.experiment.time_limit,
        }
    )


def _shown(panels: dict[str, list[str]]) -> list[str]:
    return list(dict.fromkeys(name for algorithms in panels.values() for name in algorithms))


def _most_lines(panels: dict[str, list[str]]) -> int:
    return max(map(len, panels.values()))


def _caption(results: Results, panels: dict[str, list[str]]) -> str:
    runs = results.runs_of(_shown(panels))
    return sentences(
        "Each panel has its own scale." if len(panels) > 1 else "",
        caption_of_times(results.experiment, runs),
        "A missing run counts as unsolved, so a line may lie too low." if (runs.status == MISSING).any() else "",
    )


def _finish(panel: Axes, results: Results, algorithms: list[str], counts: pd.Series, columns: int, drop: float) -> None:
    """The scale fits the counts. The legend goes `drop` panel heights below the panel, where it hides no line."""
    high = max(counts.max(), 1)
    low = max(0, min(counts.min(), high - _LEAST_RANGE))
    margin = (high - low) * 0.06
    panel.set(ylim=(low - margin, high + margin), ylabel="Instances solved")
    panel.yaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 5, 10]))
    if warning := cpu_warning(results.runs_of(algorithms)):
        panel.set_title(f"{panel.get_title()}\n{warning}".strip(), color=style.VERMILION)
    labels = style.labels(results.algorithms)
    place: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -drop), "borderaxespad": 0}
    panel.legend(panel.lines, [labels[name] for name in algorithms], ncols=columns, **place)
