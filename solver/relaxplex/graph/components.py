"""The edges at a set of vertices, and the connected parts that they make of it. Memory does not grow with the edges."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.runtime.arrays import Ints, Longs

_ARCS_AT_ONCE = 1 << 18


def arcs_from(graph: Graph, members: Ints) -> Iterator[tuple[Longs, Ints]]:
    """In chunks, each arc that leaves a member: that member's place in `members`, and the vertex at the other end."""
    starts = graph.offsets[members]
    degrees = graph.offsets[members + 1] - starts
    before = np.cumsum(degrees) - degrees
    cuts = np.flatnonzero(np.diff(before // _ARCS_AT_ONCE, prepend=-1))
    for first, end in pairwise([*cuts.tolist(), len(members)]):
        owners = np.repeat(np.arange(first, end), degrees[first:end])
        yield owners, graph.neighbours[starts[owners] - before[owners] + before[first] + np.arange(len(owners))]


def places_in(graph: Graph, members: Ints) -> Ints:
    """For each vertex its place in `members`, or -1."""
    places = np.full(graph.n, -1, np.int32)
    places[members] = np.arange(len(members))
    return places


def count_components(graph: Graph, k: int, plex: Ints) -> int:
    """The number of connected parts of a k-plex."""
    # Two members that miss each other then share a neighbour.
    if len(plex) >= 2 * k - 1:
        return 1
    places, roots = places_in(graph, plex), np.arange(len(plex))
    for owners, ends in arcs_from(graph, plex):
        later = places[ends] > owners
        u, v = roots[owners[later]], roots[places[ends[later]]]
        while (apart := u != v).any():
            u, v = u[apart], v[apart]
            # A root is only ever hung under a lower one, so no cycle forms.
            np.minimum.at(roots, np.maximum(u, v), np.minimum(u, v))
            while not np.array_equal(higher := roots[roots], roots):
                roots = higher
            u, v = roots[u], roots[v]
        if not roots.any():
            break
    return int(np.count_nonzero(roots == np.arange(len(plex))))
