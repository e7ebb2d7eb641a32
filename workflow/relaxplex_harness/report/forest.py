"""One picture of every claim: its effect, the interval, and what the claim needs."""

import textwrap
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from relaxplex.variants import HOSTS
from relaxplex_harness.report import style
from relaxplex_harness.report.captions import caption_of_claims
from relaxplex_harness.report.claims import OTHER, claims
from relaxplex_harness.report.collect import Results
from relaxplex_harness.report.evidence import DOES_NOT_HOLD, HOLDS, LEAST_FAMILIES, RATIOS, TOO_LITTLE_DATA

_TITLE = "The paper's claims: effects with 95% intervals"
_STYLES = {HOLDS: (style.GREEN, "o"), DOES_NOT_HOLD: (style.VERMILION, "X"), TOO_LITTLE_DATA: (style.GREY, "s")}
_MEDIAN: dict[str, Any] = {"color": style.BLACK, "marker": "|", "markersize": 9, "markeredgewidth": 1.5, "ls": ""}
_SLOWED: dict[str, Any] = {"color": style.BLUE, "linewidth": 0.7, "markersize": 3.5}
_PALE = 0.45
_COLUMNS, _ROW_INCHES, _LABEL_INCHES, _WIDTH, _TITLE_INCHES = 3, 0.21, 0.55, 2.7, 0.1
_TEXT = (
    "A claim holds if its whole interval is in the shaded part, and does not hold if none of it is. Ratios are"
    f" geometric means. Intervals resample families of graphs, and need {LEAST_FAMILIES}."
)


def effects_of_claims(results: Results) -> tuple[Figure, pd.DataFrame] | None:
    """The figure and its numbers, if any claim has an effect."""
    table = claims(results)
    panels = [rows for _, rows in table.dropna(subset="effect").groupby("claim", sort=False)]
    if not panels:
        return None
    # Panels of a like height go side by side.
    panels.sort(key=lambda rows: -_lines(rows))
    heights = [_ROW_INCHES * _lines(rows) + _TITLE_INCHES for rows in panels[::_COLUMNS]]
    text = f"{_TEXT}\n{caption_of_claims(results)}"
    if run := results.table1_run:
        text += f"\nTable 1 has a run of its own: {caption_of_claims(run)}"
    figure, axes = style.new_figure(_TITLE, text, len(panels), _COLUMNS, (_WIDTH, heights), below=0.45, legend=0.4)
    for rows, panel in zip(panels, axes, strict=True):
        x, y, width, height = panel.get_position().bounds
        inch = 1 / figure.get_figheight()
        needed = _ROW_INCHES * _lines(rows) * inch
        panel.set_position((x, y + height - _TITLE_INCHES * inch - needed, width, needed))
        style.indent(panel, _LABEL_INCHES / _WIDTH)
        _draw_scale(panel, rows)
        _draw_rows(panel, rows, results.experiment.time_limit)
    entries = {name: Line2D([], [], color=colour, marker=marker) for name, (colour, marker) in _STYLES.items()}
    if table["median"].notna().any():
        entries["median"] = Line2D([], [], **_MEDIAN)
    if table.slowed_effect.notna().any():
        entries["at the speed of the authors' C++"] = Line2D([], [], marker=".", **_SLOWED)
    style.legend_at_foot(figure, entries)
    return figure, table


def _lines(rows: pd.DataFrame) -> int:
    """Each population has a heading."""
    return len(rows) + rows.population.nunique()


def _draw_rows(panel: Axes, rows: pd.DataFrame, time_limit: float) -> None:
    y, labels = 0, {}
    for population, part in rows.groupby("population", sort=False):
        limit = part.time_limit.iloc[0]
        heading = "On all instances: not the paper's claim" if population == OTHER else f"On {population}"
        heading += f", at {limit:,g} s" if limit != time_limit else ""
        panel.text(0.02, y, heading, va="center", fontsize=7.5, style="italic", transform=panel.get_yaxis_transform())
        alpha = _PALE if population == OTHER else 1
        for row in part.itertuples():
            y += 1
            colour, marker = _STYLES[row.verdict]
            panel.plot([row.low, row.high], [y, y], color=colour, linewidth=2, solid_capstyle="butt", alpha=alpha)
            panel.plot(row.effect, y, marker, color=colour, markersize=6, clip_on=False, alpha=alpha)
            panel.plot(row.median, y, alpha=alpha, **_MEDIAN)
            slowed = [row.slowed_low, row.slowed_effect, row.slowed_high]
            panel.plot(slowed, [y + 0.36] * 3, marker=".", markevery=[1], alpha=alpha, **_SLOWED)
            labels[y] = _label(row)
        y += 1
    panel.set_ylim(y - 0.35, -0.6)
    panel.set_yticks(list(labels), list(labels.values()), fontsize=8)
    panel.tick_params(axis="y", length=0)


def _draw_scale(panel: Axes, rows: pd.DataFrame) -> None:
    first = rows.iloc[0]
    drawn = rows[["effect", "low", "high", "median", "slowed_effect", "slowed_low", "slowed_high", "threshold"]]
    least, most = drawn.min().min(), drawn.max().max()
    if first.measure in RATIOS:
        limits, unit = (min(least / 1.3, 0.5), max(most * 1.3, 2)), ""
        panel.set(xscale="log", xlim=limits)
        style.label_logarithmic(panel.xaxis, most_ticks=6)
    else:
        limits, unit = (min(least, 0), 50 if first.claim == "relaxgcb_complements_pub" else 100), "%"
        panel.set(xlim=limits)
    panel.axvspan(first.threshold, limits[first.needs == "at least"], color=style.GREEN, alpha=0.1, linewidth=0)
    panel.set_xlabel(f"{first.measure}; needs {first.needs} {first.threshold:g}{unit}", fontsize=8, labelpad=2)
    panel.set_title(textwrap.fill(rows.statement.iloc[-1], 42), fontsize=9, fontweight="bold", loc="right", pad=4)
    panel.tick_params(axis="x", labelsize=8)
    panel.grid(axis="y", visible=False)


def _label(row: Any) -> str:
    host = next((host for host in HOSTS if row.algorithms.endswith(host)), "")
    graphs = {"dimacs2": "DIMACS", "realworld": "Real-world"}.get(row.benchmark, style.shorten(row.benchmark, 10))
    return ", ".join(filter(None, [host, graphs]))
