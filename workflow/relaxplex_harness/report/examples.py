"""The paper's two worked examples, drawn with the bounds that our code gives."""

from itertools import combinations

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from relaxplex.bounds import printed
from relaxplex.bounds.printed_examples import FIGURE_1, FIGURE_2A, FIGURE_2B, Example
from relaxplex_harness.report import style

_BOUNDS = {
    "GCB": printed.gcb,
    "TISUB": printed.tisub_bound,
    "RelaxGCB": printed.relax_gcb,
    "PUB": printed.pub,
    "DisePUB": printed.dise_pub,
    "RelaxPUB": printed.relax_pub,
}
_CLASS_STYLES = (("o", style.SKY), ("s", style.YELLOW), ("h", style.ORANGE))

Places = dict[int, tuple[float, float]]
_PANELS: list[tuple[str, Example, Places]] = [
    (
        "Figure 1: the two rules",
        FIGURE_1,
        {1: (0.5, 2), 6: (0, 0), 7: (1, 0), 2: (2, 2), 3: (3.3, 2), 4: (2, 0), 5: (3, 0), 8: (4, 0)},
    ),
    ("Figure 2(a): GCB prevails", FIGURE_2A, {0: (2, 2), 1: (0, 1), 2: (1, 1), 3: (3, 1), 5: (4, 1), 4: (2, 0)}),
    ("Figure 2(b): PUB prevails", FIGURE_2B, {0: (0, 2), 1: (1, 1), 2: (2, 2), 3: (2, 0), 4: (3, 1), 5: (4, 0)}),
]


def worked_examples() -> tuple[Figure, pd.DataFrame]:
    """The figure and its numbers."""
    text = (
        "A vertex i|t is the paper's v_i with slack t. Shapes and colours are the classes of a sequential colouring,"
        " and the black vertex is S. Figure 1 hides S, a triangle, as the paper does. The graphs are reconstructed from"
        " the paper's text. All bounds include |S|; the optimum is the largest k-plex that contains S."
    )
    figure, axes = style.new_figure("The paper's worked examples", text, len(_PANELS), 3, (2.9, 2.0), below=0.8)
    rows = []
    for panel, (title, example, places) in zip(axes, _PANELS, strict=True):
        bounds = {name: bound(*example) for name, bound in _BOUNDS.items()}
        optimum = _optimum(example)
        rows.append({"example": title, "k": example.k, "S_size": len(example.S)} | bounds | {"optimum": optimum})
        _draw_graph(panel, example, places)
        values = [f"{name} {value}" for name, value in bounds.items()]
        lines = [values[:3], values[3:], [f"k = {example.k}", f"|S| = {len(example.S)}", f"optimum {optimum}"]]
        panel.text(0.5, -0.04, "\n".join(map("    ".join, lines)), ha="center", va="top", transform=panel.transAxes)
        panel.set(title=title, xlim=(-0.4, 4.4), ylim=(-0.35, 2.35))
        panel.set_axis_off()
    return figure, pd.DataFrame(rows)


def _draw_graph(panel: Axes, example: Example, places: Places) -> None:
    graph, k, S, _ = example
    N = _neighbours(example)
    for u, v in combinations(places, 2):
        if v in N[u]:
            panel.plot(*zip(places[u], places[v], strict=True), color=style.GREY, linewidth=1)
    classes = printed.colour_classes(*example)
    styles = {v: marker_style for members, marker_style in zip(classes, _CLASS_STYLES, strict=False) for v in members}
    for v, place in places.items():
        marker, colour = styles.get(v, ("o", style.BLACK))
        panel.plot(*place, marker=marker, color=colour, markersize=24, markeredgecolor=style.BLACK)
        label = f"{v}|{printed.slack(graph, k, S, v)}"
        panel.text(*place, label, ha="center", va="center", color="white" if v in S else style.BLACK)


def _optimum(example: Example) -> int:
    """By trying every subset of C."""
    _, k, S, C = example
    N = _neighbours(example)
    plexes = ({*S, *added} for size in range(len(C) + 1) for added in combinations(C, size))
    return max(len(plex) for plex in plexes if all(len(plex - N[v]) <= k for v in plex))


def _neighbours(example: Example) -> dict[int, set[int]]:
    graph = example.graph
    labels = graph.labels_of(np.arange(graph.n, dtype=np.int32))
    return {label: {labels[u] for u in graph.neighbours_of(v)} for v, label in enumerate(labels)}
