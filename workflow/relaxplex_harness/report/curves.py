"""The paper's three figures: instances solved for each k on each benchmark, and against time for the ablations."""

from string import ascii_lowercase

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from relaxplex_harness.phrases import count
from relaxplex_harness.report import groups, scores, style
from relaxplex_harness.report.captions import caption_of_times, title_of_times
from relaxplex_harness.report.collect import MISSING, Results

_TIME_STEPS = 120


def solved_per_k(results: Results, benchmark: str) -> tuple[Figure, pd.DataFrame]:
    """Figures 3 and 4, and their numbers."""
    part, panels = results.on(benchmark), _panels(results, groups.PERFORMANCE)
    shown = _shown(panels)
    numbers = scores.solved(part)
    numbers = numbers[numbers.algorithm.isin(shown)].sort_values("k", kind="stable")
    title = title_of_times(f"{results.title(benchmark)}: instances solved for each k", part.runs_of(shown))
    # A panel that stands alone has room for a wider legend.
    columns, width = (1, 2.5) if len(panels) > 1 or len(shown) < 7 else (3, 6.4)
    below = 0.8 + 0.18 * -(-_most_lines(panels) // columns)
    figure, axes = style.new_figure(title, _caption(part, shown), len(panels), 4, (width, 2.3), below)
    labels = style.labels(results.algorithms)
    sizes = numbers.groupby("k").instances.first()
    for letter, (host, algorithms), panel in zip(ascii_lowercase, panels.items(), axes, strict=False):
        styles = style.line_styles(results.algorithms, algorithms)
        for algorithm in algorithms:
            counts = numbers[numbers.algorithm == algorithm]
            panel.plot(range(len(sizes)), counts.solved.where(counts.missing < counts.instances), **styles[algorithm])
        _label_k(panel, sizes)
        heading = f"({letter}) Comparison with {host}" if len(panels) > 1 else ""
        _finish(panel, heading, [labels[name] for name in algorithms], columns, drop=0.62 / 2.3)
    _share_counts(axes, numbers.solved)
    return figure, numbers


def solved_over_time(results: Results) -> tuple[Figure, pd.DataFrame]:
    """Figure 5, and its numbers: the counts at times that are evenly spaced on the logarithmic axis."""
    hosts, limit = groups.compared_hosts(results.experiment), results.experiment.time_limit
    panels = {host: names for host, names in _panels(results, groups.ABLATION).items() if host in hosts}
    shown = _shown(panels)
    times = np.geomspace(min(limit / 100, 0.1), limit, _TIME_STEPS + 1)
    numbers = pd.concat([_counts_over_time(results, algorithm, times) for algorithm in shown])

    below = 0.7 + 0.18 * -(-_most_lines(panels) // 2)
    title = title_of_times("Ablation: instances solved within a time, over all benchmarks", results.runs_of(shown))
    figure, axes = style.new_figure(title, _caption(results, shown), len(panels), 2, (4.4, 2.7), below)
    labels = style.labels(results.algorithms)
    for letter, (host, algorithms), panel in zip(ascii_lowercase, panels.items(), axes, strict=False):
        styles = style.line_styles(results.algorithms, algorithms)
        for place, algorithm in enumerate(algorithms):
            counts = numbers[numbers.algorithm == algorithm]
            solved = counts.solved.where(counts.missing < counts.instances)
            panel.plot(times, solved, drawstyle="steps-post", markevery=((2 + 3 * place) % 20, 20), **styles[algorithm])
        panel.set(xscale="log", xlim=(times[0], limit), xlabel="Time (CPU seconds)")
        style.label_logarithmic(panel.xaxis)
        _finish(panel, f"({letter}) On {host}", [labels[name] for name in algorithms], columns=2, drop=0.48 / 2.7)
        # A host's ablations differ by far less than the hosts do, so each panel has its own scale.
        _share_counts([panel], numbers.solved[numbers.algorithm.isin(algorithms)])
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


def _panels(results: Results, prefixes: groups.Prefixes) -> dict[str, list[str]]:
    """A panel for each host, with the other algorithms in all of them."""
    hosts = groups.by_host(results.experiment, prefixes) or {"": []}
    return {host: variants + groups.without_host(results.experiment) for host, variants in hosts.items()}


def _shown(panels: dict[str, list[str]]) -> list[str]:
    return list(dict.fromkeys(name for algorithms in panels.values() for name in algorithms))


def _most_lines(panels: dict[str, list[str]]) -> int:
    return max(map(len, panels.values()))


def _caption(results: Results, shown: list[str]) -> str:
    runs = results.runs_of(shown)
    warning = " A missing run counts as unsolved, so a line may lie too low." if (runs.status == MISSING).any() else ""
    return caption_of_times(results.experiment, runs) + warning


def _finish(panel: Axes, title: str, labels: list[str], columns: int, drop: float) -> None:
    """The legend goes `drop` panel heights below the panel, where it hides no line."""
    panel.set(title=title, ylabel="Instances solved")
    panel.yaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
    panel.legend(panel.lines, labels, ncols=columns, loc="upper center", bbox_to_anchor=(0.5, -drop), borderaxespad=0)


def _share_counts(axes: list[Axes], counts: pd.Series) -> None:
    """One scale for all these panels, so that they can be compared."""
    low, high = counts.min(), max(counts.max(), 1)
    low = 0 if low < high / 3 or high <= 10 else min(low, high - 4)
    margin = (high - low) * 0.06
    for panel in axes:
        panel.set_ylim(low - margin, high + margin)
