"""Where each new bound or other paired algorithm pays: its speed-up over the baseline, by kind of graph and by k."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from matplotlib.figure import Figure

from relaxplex_harness.report import groups, style
from relaxplex_harness.report.captions import caption_of_times
from relaxplex_harness.report.collect import Results
from relaxplex_harness.report.evidence import PairedRuns, geometric_mean

_DENSITIES = {"under 0.6": 0, "0.6 to 0.8": 0.6, "0.8 or more": 0.8}
"""Each band with its least density. The ends fall between the DIMACS families, most of which have 0.5, 0.7 or 0.9."""
_KIND = ["benchmark", "density"]
_COLUMNS = ["algorithm", "baseline", *_KIND, "k", "instances", "synthetic_instances", "solved", "baseline_solved"]
_COLUMNS += ["telling", "graphs", "effect", "low", "high"]

_TITLE = "Where each bound pays: speed-up over the baseline"
_TEXT = (
    "The geometric mean over the discriminating instances, with their number below: those that only one side solves, or"
    " that take one a measurable time. Bold: the 95% interval excludes 1. An unsolved run counts as twice the cut-off."
)
_SHADES = LinearSegmentedColormap.from_list("payoff", ["#EE9A5C", "white", "#6FB1DC"]).with_extremes(bad="white")
_FULL_SHADE = 30
_CELL_INCHES = 0.46


def speed_ups(results: Results) -> pd.DataFrame:
    """A row for each bound, host, kind of graph and k, and one with `k` empty for all k.

    The column `telling` counts the discriminating instances.
    """
    rows = [row for pair in _pairs(results) for row in _rows(results, *pair)]
    return pd.DataFrame(rows, columns=_COLUMNS).assign(time_limit=results.experiment.time_limit)


def _pairs(results: Results) -> list[tuple[str, str]]:
    return list(dict.fromkeys(results.experiment.pairs + groups.bounds_and_baselines(results.algorithms)))


def _rows(results: Results, algorithm: str, baseline: str) -> Iterator[dict[str, Any]]:
    pair = PairedRuns(results, algorithm, baseline)
    runs = pair.a.assign(density=density_band(pair.a), baseline_solved=pair.b.solved, speed_up=pair.speed_ups)
    for (benchmark, density), kind in runs.groupby(_KIND, observed=True):
        for k, cell in (*kind.groupby("k"), (math.nan, kind)):
            effect = geometric_mean(cell.speed_up.dropna())
            yield {
                "algorithm": algorithm,
                "baseline": baseline,
                "benchmark": benchmark,
                "density": density,
                "k": k,
                "instances": len(cell),
                "synthetic_instances": cell.synthetic.sum(),
                "solved": cell.solved.sum(),
                "baseline_solved": cell.baseline_solved.sum(),
                "telling": cell.speed_up.count(),
                "graphs": effect.graphs,
                **effect.columns(),
            }


def density_band(runs: pd.DataFrame) -> pd.Series:
    n, m = runs.n.astype(float), runs.m.astype(float)
    # Rounded, so that a graph made at one of the ends does not fall on either side by chance.
    density = (2 * m / (n * (n - 1)).clip(lower=1)).round(2)
    return pd.cut(density, [*_DENSITIES.values(), math.inf], right=False, labels=list(_DENSITIES))


def by_kind_and_k(results: Results) -> tuple[Figure, pd.DataFrame] | None:
    """The figure and its numbers, with a panel for each pair that some instance tells apart."""
    table = speed_ups(results)
    kinds = list(table[table.telling > 0].groupby(_KIND, sort=False).groups)
    kinds.sort(key=lambda kind: (results.experiment.benchmarks.index(kind[0]), _DENSITIES[kind[1]]))
    if not kinds:
        return None

    pairs = {pair: rows for pair, rows in table.groupby(["algorithm", "baseline"], sort=False) if rows.telling.any()}
    ks, names = [*sorted(table.k.dropna().unique()), math.nan], style.labels(results.algorithms)
    runs = results.runs_of({name for pair in pairs for name in pair})
    size = (_CELL_INCHES * max(len(ks) + 1, 8), _CELL_INCHES * 0.85 * len(kinds))
    text = f"{_TEXT} {caption_of_times(results.experiment, runs)}"
    figure, axes = style.new_figure(_TITLE, text, len(pairs), 2 if len(pairs) <= 12 else 4, size, below=0.4)
    labels = [f"{style.shorten(benchmark, 16)}, density\n{density}" for benchmark, density in kinds]
    for ((algorithm, baseline), rows), panel in zip(pairs.items(), axes, strict=True):
        style.indent(panel, _CELL_INCHES / size[0])
        cells = rows.set_index([*_KIND, "k"])
        _draw(panel, cells.reindex([(*kind, k) for kind in kinds for k in ks]), len(ks))
        panel.set_title(f"{names[algorithm]} over {names[baseline]}", fontsize=9, loc="right")
        panel.set_xticks(range(len(ks)), [*(f"{k:g}" for k in ks[:-1]), "all k"])
        panel.set_yticks(range(len(kinds)), labels, fontsize=7.5)
    return figure, table


def _draw(panel: Axes, cells: pd.DataFrame, columns: int) -> None:
    shades = np.reshape(cells.effect.to_numpy(float), (-1, columns))
    panel.imshow(shades, _SHADES, LogNorm(1 / _FULL_SHADE, _FULL_SHADE), aspect="auto", interpolation="none")
    for place, cell in enumerate(cells.itertuples()):
        y, x = divmod(place, columns)
        if cell.telling > 0:
            weight = "bold" if cell.low > 1 or cell.high < 1 else "normal"
            panel.text(x, y + 0.05, _ratio(cell.effect), ha="center", va="baseline", fontsize=8, fontweight=weight)
            panel.text(x, y + 0.15, f"{cell.telling:.0f}", ha="center", va="top", fontsize=6.5, color="#444444")
    panel.axvline(columns - 1.5, color=style.BLACK, linewidth=0.7)
    panel.grid(visible=False)
    panel.tick_params(length=0)


def _ratio(value: float) -> str:
    """To two digits. A large slow-down is a fraction, which decimals would round to nothing."""
    if value < 0.1:
        return f"1/{_ratio(1 / value)}"
    rounded = float(f"{value:.2g}")
    return f"{rounded:.0f}" if rounded >= 10 else f"{rounded:#.2g}"
