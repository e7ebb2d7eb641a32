"""Maplex's heuristic: growing the peel solution with vertices that were peeled before it."""

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.reduce.peel import Peeling
from relaxplex.runtime.arrays import Flags, Ints, Longs
from relaxplex.runtime.control import stopped
from relaxplex.runtime.jit import kernel
from relaxplex.runtime.memory import require_memory


def extend_plex(graph: Graph, k: int, peeling: Peeling, control: Longs) -> Ints:
    """Add each vertex that keeps the set a k-plex, latest peeled first, while its core number allows a gain."""
    require_memory(5 * graph.n, "extending the first k-plex")
    plex = np.empty(peeling.bound + 1, np.int32)
    inside, friends = np.zeros(graph.n, np.bool_), np.zeros(graph.n, np.int32)
    size = _extend(
        graph.offsets,
        graph.neighbours,
        k,
        peeling.order,
        peeling.cores,
        len(peeling.plex),
        plex,
        inside,
        friends,
        control,
    )
    return plex[:size]


@kernel
def _extend(
    offsets: Longs,
    neighbours: Ints,
    k: int,
    order: Ints,
    cores: Ints,
    given: int,
    plex: Ints,
    inside: Flags,
    friends: Ints,
    control: Longs,
) -> int:
    """The last `given` vertices of `order` are a k-plex. `friends` counts each vertex's neighbours in the set."""
    size = saturated = 0
    for place in range(len(order) - 1, -1, -1):
        v = order[place]
        if stopped(control) or (size >= given and cores[place] + k <= size):
            break
        if size >= given:
            if friends[v] + k <= size:
                continue
            met = 0
            for edge in range(offsets[v], offsets[v + 1]):
                met += inside[neighbours[edge]] and friends[neighbours[edge]] + k == size
            if met < saturated:
                continue
        for edge in range(offsets[v], offsets[v + 1]):
            friends[neighbours[edge]] += 1
        plex[size], inside[v] = v, True
        size, saturated = size + 1, 0
        for index in range(size if size >= given else 0):
            saturated += friends[plex[index]] + k == size
    return size
