"""Where each new bound or other paired algorithm pays: its speed-up over the baseline, by kind of graph and by k."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, LogNorm
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from relaxplex_harness.report import groups, style
from relaxplex_harness.report.captions import caption_of_times
from relaxplex_harness.report.collect import Results
from relaxplex_harness.report.evidence import NOISE_SECONDS, PairedRuns, geometric_mean

_DENSITIES = {"under 0.6": 0, "0.6 to 0.8": 0.6, "0.8 or more": 0.8}
"""Each band with its least density. The ends fall between the DIMACS families, most of which have 0.5, 0.7 or 0.9."""
_KIND = ["benchmark", "density"]
_COLUMNS = ["algorithm", "baseline", *_KIND, "k", "instances", "synthetic_instances", "solved", "baseline_solved"]
_COLUMNS += ["telling", "graphs", "effect", "low", "high"]

_TITLE = "Where each bound pays: speed-up over the baseline"
_FEW = 5
_TEXT = (
    "A cell has the geometric mean over n instances, without those that neither side solves, or both within"
    f" {NOISE_SECONDS:g} s. An unsolved run counts as twice the cut-off. Only framed: n is under {_FEW}. Bold: the 95%"
    " interval excludes 1."
)
_SHADES = LinearSegmentedColormap.from_list("payoff", ["#EB8E47", "#F0F0F0", "#5CA7DA"])
_SCALE = LogNorm(0.01, 100)
_CELL_INCHES = 0.53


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
    for (benchmark, band), kind in runs.groupby(_KIND, observed=True):
        for k, cell in (*kind.groupby("k"), (math.nan, kind)):
            effect = geometric_mean(cell.speed_up.dropna())
            yield {
                "algorithm": algorithm,
                "baseline": baseline,
                "benchmark": benchmark,
                "density": band,
                "k": k,
                "instances": len(cell),
                "synthetic_instances": cell.synthetic.sum(),
                "solved": cell.solved.sum(),
                "baseline_solved": cell.baseline_solved.sum(),
                "telling": cell.speed_up.count(),
                "graphs": effect.graphs,
                **effect.columns(),
            }


def density(runs: pd.DataFrame) -> pd.Series:
    n, m = runs.n.astype(float), runs.m.astype(float)
    return 2 * m / (n * (n - 1)).clip(lower=1)


def density_band(runs: pd.DataFrame) -> pd.Series:
    # Rounded, so that a graph made at one of the ends does not fall on either side by chance.
    return pd.cut(density(runs).round(2), [*_DENSITIES.values(), math.inf], right=False, labels=list(_DENSITIES))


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
    size = (_CELL_INCHES * max(len(ks) + 1, 8), _CELL_INCHES * 0.75 * len(kinds))
    text = f"{_TEXT}\n{caption_of_times(results.experiment, runs)}"
    figure, axes = style.new_figure(
        _TITLE, text, len(pairs), 2 if len(pairs) <= 12 else 4, size, below=0.25, legend=0.65
    )
    labels = [f"{style.shorten(benchmark, 16)}\ndensity {band}" for benchmark, band in kinds]
    for ((algorithm, baseline), rows), panel in zip(pairs.items(), axes, strict=True):
        style.indent(panel, _CELL_INCHES / size[0])
        cells = rows.set_index([*_KIND, "k"])
        _draw(panel, cells.reindex([(*kind, k) for kind in kinds for k in ks]), len(ks))
        panel.set_title(f"{names[algorithm]} over {names[baseline]}", fontsize=9.5, loc="right")
        panel.set_xticks(range(len(ks)), [f"k = {ks[0]:g}", *(f"{k:g}" for k in ks[1:-1]), "all k"])
        panel.set_yticks(range(len(kinds)), labels, fontsize=7.5)
    _draw_scale(figure)
    return figure, table


def _draw(panel: Axes, cells: pd.DataFrame, columns: int) -> None:
    for place, cell in enumerate(cells.itertuples()):
        y, x = divmod(place, columns)
        if cell.telling > 0:
            shade = _SHADES(_SCALE(cell.effect))
            fill = shade if cell.telling >= _FEW else "white"
            panel.add_artist(
                Rectangle((x - 0.465, y - 0.45), 0.93, 0.9, facecolor=fill, edgecolor=shade, linewidth=1.8)
            )
            weight = "bold" if cell.low > 1 or cell.high < 1 else "normal"
            panel.text(x, y - 0.02, style.ratio(cell.effect), ha="center", va="baseline", fontsize=8, fontweight=weight)
            panel.text(x, y + 0.1, f"n = {cell.telling:.0f}", ha="center", va="top", fontsize=6.5, color="#333333")
    panel.set(xlim=(-0.5, columns - 0.5), ylim=(len(cells) / columns - 0.5, -0.5))
    panel.axvline(columns - 1.5, color=style.BLACK, linewidth=0.7)
    panel.grid(visible=False)
    panel.tick_params(length=0)
    panel.spines[:].set_visible(False)


def _draw_scale(figure: Figure) -> None:
    width, height = 3.5 / figure.get_figwidth(), 0.13 / figure.get_figheight()
    bar = figure.add_axes((0.5 - width / 2, style.above_caption(figure, 0.35), width, height))
    figure.colorbar(ScalarMappable(_SCALE, _SHADES), bar, orientation="horizontal", extend="both")
    style.label_logarithmic(bar.xaxis)
    bar.text(-0.08, 0.5, "slower", ha="right", va="center", transform=bar.transAxes)
    bar.text(1.08, 0.5, "faster", ha="left", va="center", transform=bar.transAxes)
