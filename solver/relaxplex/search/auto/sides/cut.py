"""Two sides with few edges inside them, and the bit matrix that keeps each side in words of its own."""

from typing import Any, NamedTuple

import numpy as np

from relaxplex.bitset.dense import new_words
from relaxplex.bitset.width import BLOCK_WORDS
from relaxplex.graph.sparse import Graph
from relaxplex.runtime.arrays import Flags, Ints, Longs

_SPREADS, _FLIPS = 16, 8
SWEEPS = _SPREADS + _FLIPS + 1
"""How often `find_sides` reads the edges."""


def find_sides(graph: Graph) -> tuple[Flags, int]:
    """Each vertex's side in a large cut, and the number of edges that are not cut. Only speed depends on the sides."""
    degrees, random = np.diff(graph.offsets), np.random.default_rng(0)

    def around(values: np.ndarray) -> np.ndarray:
        return np.diff(np.concatenate([[0], np.cumsum(values[graph.neighbours])])[graph.offsets])

    # A sign spreads from one vertex, and turns at each edge. In a bipartite graph no two signs ever clash.
    signs = np.zeros(graph.n)
    signs[np.argmax(degrees)] = 1
    for _ in range(_SPREADS):
        signs -= around(signs) / np.maximum(degrees, 1)
        signs /= max(np.abs(signs).max(), 1e-300)
    sides = signs > 0
    # If all vertices changed sides at once, neighbours would swap for ever.
    for _ in range(_FLIPS):
        sides ^= ((2 * around(sides) > degrees) == sides) & (random.random(graph.n) < 0.5)
    across = int(around(sides)[~sides].sum())
    return sides, graph.m - across


class SidedMatrix(NamedTuple):
    """A vertex's *place* is its bit in a row. Each side keeps the order of the graph, and ends with its last word."""

    rows: Any
    """Flat. A row has the vertex's neighbours, and the vertex itself."""
    starts: Longs
    """The first word of each side, and the words of a row."""
    vertices: Ints
    """By place; -1 in the gaps."""


def sided_matrix(graph: Graph, sides: Flags) -> SidedMatrix:
    members = [np.flatnonzero(~sides), np.flatnonzero(sides)]
    starts = np.cumsum([0, *(BLOCK_WORDS * (1 + len(side) // (64 * BLOCK_WORDS)) for side in members)], dtype=np.int64)
    size, places = 64 * int(starts[2]), np.empty(graph.n, np.int64)
    for side, end in zip(members, 64 * starts[1:], strict=True):
        places[side] = np.arange(end - len(side), end)
    vertices = np.full(size, -1, np.int32)
    vertices[places] = np.arange(graph.n)
    adjacent = np.eye(size, dtype=np.bool_)
    adjacent[np.repeat(places, np.diff(graph.offsets)), places[graph.neighbours]] = True
    rows = new_words(size * size // 64)
    rows[: size * size // 64] = as_words(adjacent)
    return SidedMatrix(rows, starts, vertices)


def as_words(flags: Flags) -> Any:
    return np.packbits(flags, bitorder="little").view("<u8")
