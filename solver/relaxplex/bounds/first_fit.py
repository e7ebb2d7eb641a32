"""The colouring bound of a whole graph. It limits the depth of a search, and is the answer of one that is stopped."""

import numpy as np

from relaxplex.bitset.span import span
from relaxplex.graph.sparse import Graph
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.control import raise_if_stopped, stopped
from relaxplex.runtime.jit import kernel


def colouring_bound(graph: Graph, k: int, order: Ints, control: Longs) -> int:
    """GCB over a first-fit colouring in that order: an independent set gives at most k vertices to a k-plex."""
    return int(np.minimum(np.bincount(first_fit(graph, order, control)), k).sum())


def first_fit(graph: Graph, order: np.ndarray, control: Longs) -> Ints:
    """Each vertex in turn gets the least colour that none of its neighbours has."""
    colours, taken = np.zeros(graph.n, np.int32), np.zeros(graph.n + 2, np.int32)
    _first_fit(graph.offsets, graph.neighbours, np.array(order, np.int32), colours, taken, control)
    raise_if_stopped(control)
    return colours


@kernel
def _first_fit(offsets: Longs, neighbours: Ints, order: Ints, colours: Ints, taken: Ints, control: Longs) -> None:
    """Colours count from 1. `taken[c]` is v + 1 if a neighbour of v has colour c."""
    targets, colour_of, taken_for = span(neighbours), span(colours), span(taken)
    for v in order:
        if stopped(control):
            return
        for edge in range(offsets[v], offsets[v + 1]):
            taken_for[colour_of[targets[edge]]] = v + 1
        colour = 1
        while taken_for[colour] == v + 1:
            colour += 1
        colour_of[v] = colour
