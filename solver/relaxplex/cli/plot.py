"""A picture of a k-plex: its members on a circle, and its closest neighbours on a wider one."""

import io
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from relaxplex.arrays import Ints
from relaxplex.cli.fonts import Weight, families_for, quiet_substitutions
from relaxplex.graph.answers import ids_of
from relaxplex.graph.escaping import printable
from relaxplex.graph.sparse import Graph
from relaxplex.result import Result, Status

_MAX_NEIGHBOURS = 40
_MAX_NAMED_MEMBERS = 80
_LONGEST_NAME = 18
_MAX_LINES = 5000
_OUTER_RADIUS = 1.9
_MEMBER, _MISSING, _OUTSIDE = "#0b5394", "#d55e00", "#8c8c8c"


class Names(NamedTuple):
    """What is written beside the vertices of one circle."""

    texts: list[str]
    families: list[str]
    weight: Weight
    numbered: dict[str, str]
    """The label behind each number that stands in for one."""


@quiet_substitutions()
def draw_plex(graph: Graph, result: Result, format: str) -> tuple[bytes, str | None]:
    """The picture, and a remark for the user if some labels could not be drawn."""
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
    member_names = drawable_names(result.vertices if len(members) <= _MAX_NAMED_MEMBERS else [], "bold", 1)
    neighbour_names = drawable_names(graph.labels_of(neighbours), "normal", len(members) + 1)
    _mark(axes, inner, member_names, _MEMBER, f"members ({len(members):,})")
    _mark(axes, outer, neighbour_names, _OUTSIDE, f"neighbours ({shown})")
    numbered = member_names.numbered | neighbour_names.numbered
    proof = "a largest one" if result.status == Status.OPTIMAL else f"upper bound {result.upper_bound:,}"
    axes.set_title(f"A {result.k}-plex of {result.size:,} vertices ({proof}) in a graph of {graph.n:,}")
    legend = figure.legend(loc="outside lower center", ncols=2, frameon=False)
    if numbered:
        legend.set_title("Labels that no installed font can draw are numbered (#), members in the order of the answer")
    for line in legend.get_lines():
        line.set_alpha(1)

    picture = io.BytesIO()
    figure.savefig(picture, format=format, dpi=130)
    key = ", ".join(f"{number} {label}" for number, label in numbered.items())
    return picture.getvalue(), f"no installed font can draw these labels, so they are numbered: {key}" if key else None


def drawable_names(labels: list[Any], weight: Weight, first_number: int) -> Names:
    whole = [printable(label) for label in labels]
    texts = [text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…" for text in whole]
    families, missing = families_for(set("".join(texts)), weight)
    numbered = {}
    for place, text in enumerate(texts):
        if not missing.isdisjoint(text):
            texts[place] = f"#{first_number + place}"
            numbered[texts[place]] = whole[place]
    return Names(texts, families, weight, numbered)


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


def _mark(axes: Axes, places: np.ndarray, names: Names, color: str, legend: str) -> None:
    size = 60 if len(places) <= _MAX_NAMED_MEMBERS else 8
    axes.scatter(places.real, places.imag, s=size, color=color, zorder=3, label=legend)
    for place, text in zip(places, names.texts, strict=False):
        spot, left = place + 0.06 * place / abs(place), place.real < -1e-9
        axes.text(
            spot.real,
            spot.imag,
            text,
            rotation=np.degrees(np.angle(place)) + 180 * left,
            rotation_mode="anchor",
            ha="right" if left else "left",
            va="center",
            fontsize=9 if len(places) <= _MAX_NEIGHBOURS else 7,
            fontfamily=names.families,
            fontweight=names.weight,
            bbox={"facecolor": "white", "alpha": 0.7, "linewidth": 0, "pad": 1},
            parse_math=False,
        )
