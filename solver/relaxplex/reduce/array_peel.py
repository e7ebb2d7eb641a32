"""DiseMKP's peel, which keeps the vertices in one array sorted by degree and stops at the peel solution."""

from dataclasses import dataclass

import numpy as np

from relaxplex.bitset.span import span
from relaxplex.graph.sparse import Graph
from relaxplex.reduce.peel import degrees_of
from relaxplex.reduce.stop import raise_if_stopped
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.control import stopped
from relaxplex.runtime.jit import kernel
from relaxplex.runtime.memory import require_memory


@dataclass(frozen=True)
class ArrayPeeling:
    places: Ints
    """Where each vertex stands in the array. That is DiseMKP's order for the whole run."""
    plex: Ints
    hopeful: Ints
    """Ascending: all but the array's prefix of vertices that had too few neighbours to improve on `plex`."""
    bound: int
    """No k-plex is larger."""


def array_peel(graph: Graph, k: int, control: Longs) -> ArrayPeeling:
    require_memory(25 * graph.n, "peeling the graph")
    degrees = degrees_of(graph)
    order, places = np.empty(graph.n, np.int32), np.empty(graph.n, np.int32)
    starts = np.zeros(int(degrees.max()) + 3, np.int32)
    peeled, hopeless, bound = _peel(graph.offsets, graph.neighbours, k, degrees, starts, order, places, control)
    raise_if_stopped(control)
    return ArrayPeeling(places, order[peeled:], np.flatnonzero(places >= hopeless).astype(np.int32), bound)


@kernel
def _peel(
    offsets: Longs, neighbours: Ints, k: int, degrees: Ints, starts: Ints, array: Ints, places: Ints, control: Longs
) -> tuple[int, int, int]:
    targets, degree, start, order, place = span(neighbours), span(degrees), span(starts), span(array), span(places)
    n = len(array)
    # A counting sort, after which start[d] is the first place of degree d or more.
    for v in range(n):
        start[degree[v] + 2] += 1
    for d in range(1, len(starts)):
        start[d] += start[d - 1]
    for v in range(n):
        place[v] = start[degree[v] + 1]
        order[place[v]] = v
        start[degree[v] + 1] += 1
    peeled = bound = 0
    while degree[order[peeled]] + k < n - peeled and not stopped(control):
        v = order[peeled]
        bound = max(bound, degree[v] + k)
        peeled += 1
        for edge in range(offsets[v], offsets[v + 1]):
            w = targets[edge]
            if place[w] >= peeled:
                front = max(start[degree[w]], peeled)
                other = order[front]
                order[place[w]], place[other] = other, place[w]
                order[front], place[w] = w, front
                start[degree[w]] = front + 1
                degree[w] -= 1
    hopeless = 0
    while hopeless < peeled and degree[order[hopeless]] + k <= n - peeled and not stopped(control):
        hopeless += 1
    return peeled, hopeless, max(bound, n - peeled)
