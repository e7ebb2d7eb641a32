"""A greedy k-plex, for a search that was stopped before its first node.

It reads only the rows of its members, and uses no kernel, since the search may have been waiting for the compiler.
"""

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.runtime.arrays import Ints

_MOST_MEMBERS, _MOST_CANDIDATES = 1000, 2000
"""These keep it brief, since the time is already up."""


def grow_plex(graph: Graph, k: int, required: Ints) -> Ints:
    """From the `required` vertices, which are a k-plex, or else from a vertex of highest degree.

    It adds the neighbour that fits and has the most links to the members, and of those the highest degree.
    """
    degrees = np.diff(graph.offsets)
    seeds = required if len(required) else [np.argmax(degrees)]
    members, pool, links = np.empty(0, np.int32), np.empty(0, np.int32), np.zeros(graph.n, np.int32)
    while len(members) < _MOST_MEMBERS and (len(members) < len(seeds) or len(pool)):
        v = int(seeds[len(members)] if len(members) < len(seeds) else pool[0])
        members, row = np.append(members, np.int32(v)), graph.neighbours_of(v)
        links[row] += 1
        # Whatever fits later is adjacent to one of the first k members.
        pool = np.setdiff1d(np.concatenate([pool, row]), members) if len(members) <= k else pool[pool != v]
        pool = pool[links[pool] + k > len(members)]
        # A member that has just been saturated is v, or misses v.
        for u in members[(links[members] + k == len(members)) & ~_are_adjacent(graph, v, members)]:
            pool = pool[_are_adjacent(graph, u, pool)]
        pool = pool[np.argsort(-(links[pool] * np.int64(graph.n) + degrees[pool]), kind="stable")[:_MOST_CANDIDATES]]
    return members


def _are_adjacent(graph: Graph, v: int, others: Ints) -> np.ndarray:
    row = graph.neighbours_of(v)
    return np.searchsorted(row, others, "right") > np.searchsorted(row, others)
