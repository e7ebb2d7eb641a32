"""A picture of a k-plex: its members on a circle, and its closest neighbours on a wider one."""

import io
import warnings
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from relaxplex.arrays import Ints
from relaxplex.graph.answers import ids_of
from relaxplex.graph.sparse import Graph
from relaxplex.result import Result, Status

_MAX_NEIGHBOURS = 40
_MAX_NAMED_MEMBERS = 80
_MAX_LINES = 5000
_OUTER_RADIUS = 1.9
_MEMBER, _MISSING, _OUTSIDE = "#0b5394", "#d55e00", "#8c8c8c"


def draw_plex(graph: Graph, result: Result, format: str) -> bytes:
    members = ids_of(graph, result.vertices)
    neighbours, neighbour_count = _closest_neighbours(graph, members)
    inside, outside = _adjacency(graph, members, members), _adjacency(graph, neighbours, members)
    inner = 1j * np.exp(-2j * np.pi * np.arange(len(members)) / max(len(members), 1))
    outer = _outer_places(inner, outside)

    figure = Figure(figsize=(9, 9.6), layout="constrained")
    axes = figure.subplots()
    axes.set(xlim=(-2.5, 2.5), ylim=(-2.5, 2.5), aspect="equal")
    axes.set_axis_off()
    _join(axes, outer, inner, outside, color=_OUTSIDE, opacity=0.35, label="edge to a neighbour")
    _join(axes, inner, inner, np.triu(inside), color=_MEMBER, opacity=0.8, label="edge in the k-plex")
    _join(axes, inner, inner, np.triu(~inside, 1), color=_MISSING, opacity=3, linestyle="--", label="missing edge")
    shown = (
        f"{len(neighbours)} closest of {neighbour_count:,}" if neighbour_count > len(neighbours) else len(neighbours)
    )
    _mark(axes, inner, result.vertices, _MEMBER, f"members ({len(members):,})")
    _mark(axes, outer, graph.labels_of(neighbours), _OUTSIDE, f"neighbours ({shown})")
    proof = "a largest one" if result.status == Status.OPTIMAL else f"upper bound {result.upper_bound:,}"
    axes.set_title(f"A {result.k}-plex of {result.size:,} vertices ({proof}) in a graph of {graph.n:,}")
    legend = figure.legend(loc="outside lower center", ncols=2, frameon=False)
    for line in legend.get_lines():
        line.set_alpha(1)

    picture = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure.savefig(picture, format=format, dpi=130)
    return picture.getvalue()


def _closest_neighbours(graph: Graph, members: Ints) -> tuple[Ints, int]:
    """The outside vertices with most edges into the k-plex, and how many have any."""
    reached = np.concatenate([members[:0], *map(graph.neighbours_of, members)])
    vertices, counts = np.unique(reached[~np.isin(reached, members)], return_counts=True)
    return vertices[np.argsort(-counts, kind="stable")[:_MAX_NEIGHBOURS]], len(vertices)


def _adjacency(graph: Graph, rows: Ints, columns: Ints) -> np.ndarray:
    return np.array([np.isin(columns, graph.neighbours_of(v)) for v in rows], bool).reshape(len(rows), len(columns))


def _outer_places(inner: np.ndarray, adjacent: np.ndarray) -> np.ndarray:
    """Evenly spaced points, as complex numbers, each turned towards the members that it is joined to."""
    wanted = np.angle(adjacent @ inner)
    even = np.exp(2j * np.pi * np.argsort(np.argsort(wanted)) / max(len(wanted), 1))
    return _OUTER_RADIUS * even * np.exp(1j * np.angle(np.sum(np.exp(1j * wanted) / even)))


def _join(axes: Axes, starts: np.ndarray, ends: np.ndarray, joined: np.ndarray, opacity: float, **style: Any) -> None:
    """Lines fade as they multiply, and past _MAX_LINES only an even sample is drawn."""
    pairs = np.argwhere(joined)
    if len(pairs) > _MAX_LINES:
        style["label"] += f" ({_MAX_LINES:,} of {len(pairs):,})"
        pairs = pairs[np.linspace(0, len(pairs) - 1, _MAX_LINES).astype(int)]
    if len(pairs):
        points = np.column_stack([starts[pairs[:, 0]], ends[pairs[:, 1]]])
        alpha = min(1.0, opacity * min(1.0, (100 / len(pairs)) ** 0.75))
        axes.add_collection(
            LineCollection(list(np.dstack([points.real, points.imag])), alpha=alpha, linewidth=1, **style)
        )


def _mark(axes: Axes, places: np.ndarray, labels: list[Any], color: str, legend: str) -> None:
    named = len(labels) <= _MAX_NAMED_MEMBERS
    axes.scatter(places.real, places.imag, s=60 if named else 8, color=color, zorder=3, label=legend)
    for place, label in zip(places, labels if named else (), strict=False):
        text, spot, left = str(label), place + 0.06 * place / abs(place), place.real < -1e-9
        axes.text(
            spot.real,
            spot.imag,
            text if len(text) <= 18 else text[:17] + "…",
            rotation=np.degrees(np.angle(place)) + 180 * left,
            rotation_mode="anchor",
            ha="right" if left else "left",
            va="center",
            fontsize=9 if len(labels) <= _MAX_NEIGHBOURS else 7,
            fontweight="bold" if color == _MEMBER else "normal",
            bbox={"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1},
            parse_math=False,
        )
