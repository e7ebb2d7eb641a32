"""A picture of the co-membership table: a heat map, under the tree that orders it."""

import io
import textwrap
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from scipy.cluster.hierarchy import dendrogram, linkage
from scipy.spatial.distance import squareform

from relaxplex.cli.plot import drawable_names, families_for
from relaxplex.runtime.arrays import Longs

_MAX_WITH_NUMBERS = 24
_WIDEST_LINEAR_RANGE = 100


def draw_heat_map(shared: Longs, labels: list[Any], title: str, format: str) -> tuple[bytes, str | None]:
    """The picture, and a remark for the user if some labels could not be drawn."""
    order, links = cluster(shared)
    shared, names, n = shared[np.ix_(order, order)], drawable_names([labels[v] for v in order], "normal", 1), len(order)
    side, most = float(np.clip(3 + 0.2 * n, 6, 12)), int(shared.max())
    figure = Figure(figsize=(side + 0.8, 1.15 * side), layout="constrained")
    tree, axes = figure.subplots(2, sharex=True, height_ratios=(1, 7))
    _draw_tree(tree, links)

    linear = most <= _WIDEST_LINEAR_RANGE * shared[shared > 0].min()
    scale = Normalize(0, most) if linear else LogNorm(shared[shared > 0].min(), most)
    colours = colormaps["YlGnBu"].with_extremes(bad="white")
    image = axes.imshow(np.ma.masked_equal(shared, 0), colours, scale, aspect="auto", interpolation="nearest")
    ticks = MaxNLocator(integer=True) if linear else None
    figure.colorbar(image, ax=axes, ticks=ticks, aspect=30, label="k-plexes that hold both; white for none")
    style = {"fontfamily": names.families, "fontsize": 9 if n <= 45 else 7, "parse_math": False}
    axes.set_xticks(range(n), names.texts, rotation=90, **style)
    axes.set_yticks(range(n), names.texts, **style)
    if n <= _MAX_WITH_NUMBERS and most < 1000:
        for row, column in np.argwhere(shared):
            ink = "white" if scale(shared[row, column]) > 0.55 else "black"
            axes.text(column, row, str(shared[row, column]), color=ink, fontsize=8, ha="center", va="center")

    families, missing = families_for(set(title) - {"\n"}, "normal")
    lines = f"Co-membership in {title}".translate(dict.fromkeys(map(ord, missing), "?")).splitlines()
    heading = "\n".join(textwrap.fill(line, int(10 * side), max_lines=2) for line in lines)
    figure.suptitle(heading, fontfamily=families, parse_math=False)
    picture = io.BytesIO()
    figure.savefig(picture, format=format, dpi=110)
    key = ", ".join(f"{number} {label}" for number, label in names.numbered.items())
    return picture.getvalue(), f"no installed font can draw these labels, so they are numbered: {key}" if key else None


def cluster(shared: Longs) -> tuple[list[int], list[Any]]:
    """Average linkage. Returns the order of the vertices, and the x and y of the line that draws each merge.

    The distance of two vertices is Jaccard's: of the results that hold either, the share that do not hold both. On the
    counts themselves, the most frequent vertices would attract all others.
    """
    if len(shared) == 1:
        return [0], []
    own = np.diag(shared)
    apart = squareform(1 - shared / (own[:, None] + own - shared))
    tree = dendrogram(linkage(apart, "average", optimal_ordering=True), no_plot=True)
    # SciPy puts the leaves at 5, 15, 25 and so on.
    return tree["leaves"], list(zip((np.array(tree["icoord"]) - 5) / 10, tree["dcoord"], strict=True))


def _draw_tree(axes: Axes, links: list[Any]) -> None:
    for x, y in links:
        axes.plot(x, y, color="#555555", linewidth=0.9, clip_on=False)
    axes.set_ylim(0, 1)
    axes.set_axis_off()
