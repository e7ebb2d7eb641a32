"""A picture of a k-plex: its members on a circle, and its closest neighbours on a wider one; fonts for labels."""

import io
import logging
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib import font_manager, rcParams
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from relaxplex.graph.components import arcs_from, places_in
from relaxplex.graph.labels import ids_of
from relaxplex.graph.sparse import Graph
from relaxplex.io.common.escaping import printable
from relaxplex.result import Result, Status
from relaxplex.runtime.arrays import Ints, Longs

_MAX_NEIGHBOURS = 40
_MAX_NAMED_MEMBERS = 80
_LONGEST_NAME = 18
_MAX_LINES = 5000
_MAX_DOTS = 2000
"""So many form a solid ring."""
_OUTER_RADIUS = 1.9
_MEMBER, _MISSING, _OUTSIDE = "#0b5394", "#d55e00", "#8c8c8c"
Weight = Literal["normal", "bold"]

# Matplotlib reports each font that has no bold face, and many have none.
logging.getLogger("matplotlib.font_manager").setLevel(logging.ERROR)


class Names(NamedTuple):
    """What is written beside the vertices of one circle."""

    texts: list[str]
    families: list[str]
    weight: Weight
    numbered: dict[str, str]
    """The label behind each number that stands in for one."""


def draw_plex(graph: Graph, result: Result, format: str) -> tuple[bytes, str | None]:
    """The picture, and a remark for the user if some labels could not be drawn."""
    members = ids_of(graph, result.vertices)
    places = places_in(graph, members)
    later_edges, edges_into = _count_edges(graph, members, places)
    reached = np.flatnonzero(edges_into).astype(np.int32)
    neighbours = reached[np.argsort(-edges_into[reached], kind="stable")[:_MAX_NEIGHBOURS]]

    def adjacent(v: int) -> np.ndarray:
        """The places of the members that v is joined to."""
        found = places[graph.neighbours_of(v)]
        return found[found >= 0]

    def later(place: int, joined: bool) -> np.ndarray:
        row = np.zeros(len(members), np.bool_)
        row[adjacent(members[place])] = True
        return place + 1 + np.flatnonzero(row[place + 1 :] == joined)

    inner = 1j * np.exp(-2j * np.pi * np.arange(len(members)) / max(len(members), 1))
    outer = _outer_places(np.array([inner[adjacent(v)].sum() for v in neighbours], complex))

    figure = Figure(figsize=(9, 9.6), layout="constrained")
    axes = figure.subplots()
    axes.set(xlim=(-2.5, 2.5), ylim=(-2.5, 2.5), aspect="equal")
    axes.set_axis_off()
    outside = _lines(outer, inner, edges_into[neighbours], lambda place: adjacent(neighbours[place]))
    inside = _lines(inner, inner, later_edges, partial(later, joined=True))
    missing = _lines(inner, inner, np.arange(len(members))[::-1] - later_edges, partial(later, joined=False))
    _join(axes, *outside, color=_OUTSIDE, opacity=0.35, label="edge to a neighbour")
    _join(axes, *inside, color=_MEMBER, opacity=0.8, label="edge in the k-plex")
    _join(axes, *missing, color=_MISSING, opacity=3, linestyle="--", label="missing edge")
    shown = f"{len(neighbours)} closest of {len(reached):,}" if len(reached) > len(neighbours) else len(neighbours)
    member_names = drawable_names(result.vertices if len(members) <= _MAX_NAMED_MEMBERS else [], "bold", 1)
    neighbour_names = drawable_names(graph.labels_of(neighbours), "normal", len(members) + 1)
    _mark(axes, inner, member_names, _MEMBER, f"members ({len(members):,})")
    _mark(axes, outer, neighbour_names, _OUTSIDE, f"neighbours ({shown})")
    numbered = member_names.numbered | neighbour_names.numbered
    proof = "a largest one" if result.status == Status.OPTIMAL else f"upper bound {result.upper_bound:,}"
    parts = f"\nIt is not connected: it has {result.components:,} separate parts" * (result.components > 1)
    axes.set_title(f"A {result.k}-plex of {result.size:,} vertices ({proof}) in a graph of {graph.n:,}{parts}")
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
    full = [printable(label) for label in labels]
    texts = [text if len(text) <= _LONGEST_NAME else text[: _LONGEST_NAME - 1] + "…" for text in full]
    families, missing = families_for(set("".join(texts)), weight)
    numbered = {}
    for place, text in enumerate(texts):
        if not missing.isdisjoint(text):
            texts[place] = f"#{first_number + place}"
            numbered[texts[place]] = full[place]
    return Names(texts, families, weight, numbered)


def _count_edges(graph: Graph, members: Ints, places: Ints) -> tuple[Longs, Longs]:
    """For each member its edges to later members, and for each outside vertex its edges into the k-plex."""
    later, into = np.zeros(len(members), np.int64), np.zeros(graph.n, np.int64)
    for owners, ends in arcs_from(graph, members):
        np.add.at(later, owners[places[ends] > owners], 1)
        np.add.at(into, ends[places[ends] < 0], 1)
    return later, into


def _outer_places(towards: np.ndarray) -> np.ndarray:
    """Evenly spaced points, as complex numbers, each turned as far as it can be to the direction that it wants."""
    wanted = np.angle(towards)
    even = np.exp(2j * np.pi * np.argsort(np.argsort(wanted)) / max(len(wanted), 1))
    return _OUTER_RADIUS * even * np.exp(1j * np.angle(np.sum(np.exp(1j * wanted) / even)))


def _lines(
    starts: np.ndarray, ends: np.ndarray, counts: Longs, ends_of: Callable[[int], np.ndarray]
) -> tuple[np.ndarray, int]:
    """The end points of an even sample of at most _MAX_LINES lines, and how many there are in all.

    `counts[i]` lines leave `starts[i]`, for the places `ends_of(i)` in `ends`. Only sampled rows are looked at.
    """
    total, after = int(counts.sum()), np.cumsum(counts)
    ranks = np.linspace(0, total - 1, min(total, _MAX_LINES)).round().astype(np.int64)
    rows, columns = np.searchsorted(after, ranks, side="right"), np.empty(len(ranks), np.int64)
    for row in np.unique(rows).tolist():
        columns[rows == row] = ends_of(row)[ranks[rows == row] - after[row] + counts[row]]
    return np.column_stack([starts[rows], ends[columns]]), total


def _join(axes: Axes, points: np.ndarray, total: int, opacity: float, **style: Any) -> None:
    """Lines fade as they multiply."""
    if total > len(points):
        style["label"] += f" ({len(points):,} of {total:,})"
    if len(points):
        alpha = min(1.0, opacity * min(1.0, (100 / len(points)) ** 0.75))
        axes.add_collection(
            LineCollection(list(np.dstack([points.real, points.imag])), alpha=alpha, linewidth=1, **style)
        )


def _mark(axes: Axes, places: np.ndarray, names: Names, color: str, legend: str) -> None:
    size = 60 if len(places) <= _MAX_NAMED_MEMBERS else 8
    dots = places[:: 1 + len(places) // _MAX_DOTS]
    axes.scatter(dots.real, dots.imag, s=size, color=color, zorder=3, label=legend)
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


def families_for(characters: set[str], weight: Weight) -> tuple[list[str], set[str]]:
    """Font families for Matplotlib to try in turn, and those of the characters that no font has."""
    families = list(rcParams["font.family"])
    missing = characters.difference(*(_covered(family, weight, characters) for family in families))
    if not missing:
        return families, missing
    offers = {family: _covered(family, weight, missing) for family in _installed_families()}
    # The font that has most comes first, so that one script is not pieced together from several.
    while gained := offers[best := max(offers, key=lambda family: len(offers[family] & missing))] & missing:
        families.append(best)
        missing -= gained
    return families, missing


def _installed_families() -> list[str]:
    manager = font_manager.fontManager
    # Matplotlib lists the fonts once, and would miss one that was installed on our advice.
    for path in sorted(set(font_manager.findSystemFonts()) - {font.fname for font in manager.ttflist}):
        with suppress(OSError, RuntimeError, ValueError):
            manager.addfont(path)
    # The font of last resort has a box for every character.
    names = {font.name for font in manager.ttflist if "lastresort" not in font.name.lower().replace(" ", "")}
    return sorted(names, key=lambda name: ("Sans" not in name, name))


def _covered(family: str, weight: Weight, characters: set[str]) -> set[str]:
    """Judged by the very face that would be drawn: a bold one often has fewer characters."""
    try:
        wanted = font_manager.FontProperties(family=[family], weight=weight)
        face = font_manager.get_font(font_manager.findfont(wanted, fallback_to_default=False))
    except (OSError, RuntimeError, ValueError):
        return set()
    return {character for character in characters if face.get_char_index(ord(character))}
