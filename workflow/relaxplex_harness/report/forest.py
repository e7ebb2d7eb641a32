"""One picture of every claim: its effect, the interval, and what the claim needs."""

import math
import textwrap
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from relaxplex.variants import HOSTS
from relaxplex_harness.report import style
from relaxplex_harness.report.captions import caption_of_claims
from relaxplex_harness.report.claims import OTHER, TABLE_1, claims
from relaxplex_harness.report.collect import Results
from relaxplex_harness.report.evidence import DOES_NOT_HOLD, HOLDS, RATIOS, TOO_LITTLE_DATA

_TITLE = "The paper's claims: effects with 95% intervals"
_STYLES = {HOLDS: (style.GREEN, "o"), DOES_NOT_HOLD: (style.VERMILION, "X"), TOO_LITTLE_DATA: (style.GREY, "s")}
_COLUMNS, _ROW_INCHES, _LABEL_INCHES, _WIDTH = 4, 0.2, 0.95, 2.75
_TEXT = (
    "A claim holds if its whole interval is in the shaded part, and does not hold if none of it is. Intervals resample"
    " whole families, and need five. A thin line is the same with each variant slowed to the speed of the authors' C++."
    " A star marks other instances than the paper makes the claim of."
)


def effects_of_claims(results: Results) -> tuple[Figure, pd.DataFrame] | None:
    """The figure and its numbers, if any claim has an effect."""
    table = claims(results)
    panels = [rows for _, rows in table.groupby("claim", sort=False) if rows.effect.notna().any()]
    if not panels:
        return None
    text = f"{_TEXT} {caption_of_claims(results)}"
    if results.table1_run:
        text += f" The rows on Table 1 are from its own run, at {results.table1_run.experiment.time_limit:,g} s."
    height = _ROW_INCHES * (max(map(len, panels)) + 1)
    # One more panel holds the legend.
    figure, axes = style.new_figure(_TITLE, text, len(panels) + 1, _COLUMNS, (_WIDTH, height))
    for rows, panel in zip(panels, axes, strict=False):
        style.indent(panel, _LABEL_INCHES / 2 / _WIDTH)
        _draw(panel, rows)
    handles = [Line2D([], [], color=colour, marker=marker) for colour, marker in _STYLES.values()]
    handles.append(Line2D([], [], color=style.BLACK, marker="|", linewidth=0.6, markersize=4))
    axes[-1].legend(handles, [*_STYLES, "at the speed of the C++"], loc="center", fontsize=9)
    axes[-1].set_axis_off()
    return figure, table


def _draw(panel: Axes, rows: pd.DataFrame) -> None:
    first = rows.iloc[0]
    for place, row in enumerate(rows.itertuples()):
        colour, marker = _STYLES[row.verdict]
        panel.plot([row.low, row.high], [place, place], color=colour, linewidth=2, solid_capstyle="butt")
        panel.plot(row.effect, place, marker, color=colour, markersize=5.5, clip_on=False)
        thin: dict[str, Any] = {"color": style.BLACK, "linewidth": 0.6, "markersize": 3}
        panel.plot([row.slowed_low, row.slowed_high], [place + 0.32] * 2, **thin)
        panel.plot(row.slowed_effect, place + 0.32, "|", **thin)
    drawn = rows[["effect", "low", "high", "slowed_effect", "slowed_low", "slowed_high", "threshold"]]
    least, most = drawn.min().min(), drawn.max().max()
    if first.measure in RATIOS:
        limits = min(least / 1.3, 0.5), max(most * 1.3, 2)
        panel.set_xscale("log")
        style.label_logarithmic(panel.xaxis)
        if math.log10(limits[1] / limits[0]) < 1.6:
            panel.set_xticks([0.1, 0.2, 0.5, 1, 2, 5, 10, 20])
    else:
        limits = min(least, 0), 50 if first.claim == "relaxgcb_complements_pub" else 100
    panel.axvspan(first.threshold, limits[first.needs == "at least"], color=style.GREEN, alpha=0.1, linewidth=0)
    unit = "" if first.measure in RATIOS else "%"
    panel.set(
        xlim=limits, ylim=(len(rows) - 0.3, -0.7), xlabel=f"{first.measure}; {first.needs} {first.threshold:g}{unit}"
    )
    panel.set_yticks(range(len(rows)), [_label(row) for row in rows.itertuples()], fontsize=7.5)
    panel.set_title(textwrap.fill(rows.statement.iloc[-1], 44), fontsize=8.5, loc="right")
    panel.tick_params(axis="x", labelsize=7.5)
    panel.xaxis.label.set_fontsize(8)
    panel.grid(axis="y", visible=False)


def _label(row: Any) -> str:
    host = next((host for host in HOSTS if row.algorithms.endswith(host)), "")
    graphs = {"dimacs2": "DIMACS", "realworld": "Real-world"}.get(row.benchmark, style.shorten(row.benchmark, 12))
    if row.population == TABLE_1:
        graphs = "Table 1"
    return ", ".join(filter(None, [host, graphs])) + "*" * (row.population == OTHER)
