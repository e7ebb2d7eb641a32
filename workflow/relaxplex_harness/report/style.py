"""One style for all figures: the Okabe-Ito colours, and a marker and a dash for each line, for print in grey."""

import io
import textwrap
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from itertools import cycle, repeat
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator
from PIL import Image

from relaxplex.variants import HOSTS
from relaxplex_harness.report.groups import VARIANTS

BLACK, ORANGE, SKY, GREEN, YELLOW = "#000000", "#E69F00", "#56B4E9", "#009E73", "#F0E442"
BLUE, VERMILION, PURPLE, GREY = "#0072B2", "#D55E00", "#CC79A7", "#777777"

SETTINGS: dict[Any, Any] = {
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "legend.fontsize": 8,
    "legend.frameon": False,
    "legend.handlelength": 3.2,
    "lines.linewidth": 1.4,
    "lines.markersize": 6,
    "pdf.fonttype": 42,
    "text.parse_math": False,  # A $ in a user's name is a dollar sign.
}

# Markers are hollow and differ in size, so that lines which coincide can all be seen.
_BY_PREFIX: dict[str, tuple[Any, ...]] = {
    "": (BLACK, "s", (0, (1, 1.2)), 8),
    "RelaxGCB": (BLUE, "^", (0, (4, 1.5)), 6.5),
    "RelaxPUB": (VERMILION, "o", "solid", 4.5),
    "Norules": (GREEN, "D", (0, (5, 1.2, 1, 1.2)), 5.5),
    "GCBPUB": (ORANGE, "v", (0, (2, 2)), 6.5),
    "Dise": (SKY, "x", (0, (7, 2)), 6),
}
_BY_HOST = dict(zip(HOSTS, ((0, (1, 1.2)), (0, (4, 1.5)), (0, (6, 1.2, 1, 1.2)), "solid"), strict=True))
# Their numbers share no factor, so a style comes again only after 7 x 10 x 3 algorithms.
_OTHER_COLOURS = (PURPLE, "#332288", "#999933", "#882255", "#44AA99", GREY, "#8C510A")
_OTHER_MARKERS = "*P<>hXd+p1"
_OTHER_DASHES = ((0, (4, 1, 1, 1, 1, 1)), (0, (9, 1.5)), (0, (2.5, 1)))


def line_styles(algorithms: list[str], together: Collection[str] | None = None) -> dict[str, dict[str, Any]]:
    """A style for each algorithm of an experiment, unlike that of any other that is drawn `together` with it.

    A bound has one colour and marker on every host. Where hosts share a panel, the dash tells them apart.
    """
    variants = {name: VARIANTS[name] for name in algorithms if name in VARIANTS}
    hosts = {variant.host for name, variant in variants.items() if together is None or name in together}
    styles = {}
    for name, variant in variants.items():
        colour, marker, dash, size = _BY_PREFIX[variant.prefix]
        styles[name] = (colour, marker, _BY_HOST[variant.host] if len(hosts) > 1 else dash, size)
    others = [name for name in algorithms if name not in variants]
    styles |= zip(
        others, zip(cycle(_OTHER_COLOURS), cycle(_OTHER_MARKERS), cycle(_OTHER_DASHES), repeat(8)), strict=False
    )
    keys = ("color", "marker", "linestyle", "markersize")
    return {name: dict(zip(keys, values, strict=True), markerfacecolor="none") for name, values in styles.items()}


def labels(algorithms: list[str]) -> dict[str, str]:
    """Short names. Those that would be the same get their place in the experiment."""
    short = {name: shorten(name, 24) for name in algorithms}
    uses = Counter(short.values())
    return {name: f"{text} ({i})" if uses[text] > 1 else text for i, (name, text) in enumerate(short.items(), 1)}


def new_figure(
    title: str,
    caption: str,
    panels: int,
    columns: int,
    size: tuple[float, float | Sequence[float]],
    below: float = 0.6,
    legend: float = 0,
) -> tuple[Figure, list[Axes]]:
    """A heading, a grid of panels, `legend` free inches, and the caption.

    `size` is a panel's in inches, with one height or one for each row. `below` inches are free under each panel.
    The places are worked out here because matplotlib's layout engines draw everything several times over.
    """
    columns = max(1, min(columns, panels))
    heights = np.broadcast_to(size[1], -(-panels // columns))
    left, above, right = 0.75, 0.35, 0.2
    cell_width, bottoms = left + size[0] + right, np.cumsum(above + heights + below) - below
    width = max(columns * cell_width, 7.0)
    title = textwrap.fill(title, int(width * 9.5))
    caption = "\n".join(textwrap.fill(line, int((width - 0.3) * 16.5)) for line in caption.split("\n"))
    head, foot = 0.2 + 0.22 * len(title.splitlines()), 0.2 + 0.14 * len(caption.splitlines())
    height = head + sum(above + heights + below) + legend + foot
    figure = Figure(figsize=(width, height))
    figure.text(0.5, 1 - 0.12 / height, title, ha="center", va="top", fontsize=12, fontweight="bold")
    figure.text(0.15 / width, (foot - 0.1) / height, caption, va="top", fontsize=8, color="#333333")
    axes = []
    for panel in range(panels):
        row, column = divmod(panel, columns)
        x = (width - columns * cell_width) / 2 + column * cell_width + left
        y = height - head - bottoms[row]
        axes.append(figure.add_axes((x / width, y / height, size[0] / width, heights[row] / height)))
    return figure, axes


def above_caption(figure: Figure, inches: float) -> float:
    """That height over the caption, as a share of the figure's."""
    return figure.texts[1].get_position()[1] + inches / figure.get_figheight()


def legend_at_foot(figure: Figure, entries: Mapping[str, Artist], rows_below: int = 0, columns: int = 6) -> None:
    """In the room that `new_figure` has left for it."""
    place = (0.5, above_caption(figure, 0.1 + 0.21 * rows_below))
    settings: dict[str, Any] = {"fontsize": 9, "handlelength": 1.2, "handletextpad": 0.5, "columnspacing": 1.6}
    figure.legend(
        entries.values(), entries, ncols=columns, loc="lower center", bbox_to_anchor=place, borderaxespad=0, **settings
    )


def indent(panel: Axes, left: float, right: float = 0) -> None:
    """Give those shares of the panel's width to long labels beside it."""
    x, y, width, height = panel.get_position().bounds
    panel.set_position((x + left * width, y, (1 - left - right) * width, height))


def ratio(value: float) -> str:
    """A plain number with two significant digits, however large or small."""
    rounded = float(f"{value:.2g}")
    return f"{rounded:,.{max(0, 1 - int(np.floor(np.log10(rounded))))}f}"


def label_logarithmic(axis: Axis, most_ticks: int = 9) -> None:
    """Call it when the limits are set: a short axis has ticks between the powers of ten."""
    decades = np.ptp(np.log10(axis.get_view_interval()))
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if decades < 1.8 else (1,), numticks=most_ticks))
    axis.set_minor_locator(NullLocator())
    axis.set_major_formatter(FuncFormatter(lambda x, _: _tick(x, plain=max(axis.get_view_interval()) < 1e6)))


def _tick(value: float, plain: bool) -> str:
    return f"{value:,g}" if plain or value < 1e4 else f"{value:.0e}".replace("e+0", "e")


def shorten(name: str, most: int = 30) -> str:
    return name if len(name) <= most else f"{name[: most // 2]}…{name[-(most // 2 - 1) :]}"


def save(figure: Figure, folder: Path, name: str) -> None:
    """With no date in the PDF, the same records give the same files."""
    figure.savefig(folder / f"{name}.pdf", metadata={"CreationDate": None})
    figure.savefig(picture := io.BytesIO(), format="png", dpi=130, pil_kwargs={"compress_level": 0})
    # A palette makes the file a third as large, and so the page that holds it.
    reduced = Image.open(picture).convert("RGB").quantize(method=Image.Quantize.MEDIANCUT, dither=Image.Dither.NONE)
    reduced.save(folder / f"{name}.png")
