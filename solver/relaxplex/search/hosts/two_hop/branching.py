"""How kPlexS and KPLEX choose the next vertex. Each choice reads a node as `reduce` left it."""

from typing import Any

from numba import int64

from relaxplex.bitset.dense import Matrix, has_bit, row_of
from relaxplex.bitset.dispatch import by_width
from relaxplex.bitset.packed import close_keys, rank_among
from relaxplex.bitset.sets import contains, first, last, single, table
from relaxplex.bitset.span import Span
from relaxplex.runtime.jit import inline, inner
from relaxplex.search.hosts.two_hop.node import LB, Node, is_candidate

NONE = -1
_PLACE = (1 << 32) - 1
"""The low half of a sort key is a place in the array."""


@inline
def first_near_universal(node: Node, s: int, r: int) -> int:
    """kPlexS's forced vertex: the first candidate that misses at most one other vertex."""
    for i in range(s, r):
        if node.degree[node.order[i]] >= r - 2:
            return int64(node.order[i])
    return NONE


@inline
def pop_candidate(node: Node, pending: Span, begin: int, end: int, s: int, r: int) -> tuple[int, int]:
    """Pop until a vertex that is still in C comes out. Returns it and the new end."""
    while end > begin:
        end -= 1
        v = int64(pending[end])
        if is_candidate(node, v, s, r):
            return v, end
    return NONE, end


@inner
def _first_forced(width: Any, node: Node, cells: Span, s: int, r: int) -> int:
    """KPLEX's forced vertex: the first candidate that some largest k-plex of the node is sure to hold."""
    rows, pool, k = table(cells, width), table(node.pool, width)[0], node.k
    for i in range(s, r):
        v = int64(node.order[i])
        missed = r - node.degree[v]
        if missed > max(3, k + 1):
            continue
        if missed <= 2:
            return v
        if node.slack[v] < k:
            continue
        others = pool - rows[v] - single(v, width)
        if missed == 3 and not contains(rows[first(others)], last(others)):
            return v
        if missed <= k + 1:
            unsafe = 0
            for w in others:
                unsafe += r - node.degree[w] > k
            if unsafe <= 1:
                return v
    return NONE


first_forced = by_width(_first_forced)


@inline
def stack_around_pivot(node: Node, matrix: Matrix, pending: Span, s: int, r: int) -> int:
    """Refill KPLEX's stack, and return its height.

    It gets the first non-neighbour of the root that is nearly decided, if there is one. Otherwise it gets the first
    candidate of least degree with all that it misses, least degree on top.
    """
    order, degree, root = node.order, node.degree, int64(node.order[0])
    lowest = r if node.slack[root] == 1 else node.tallies[LB] + 1 - node.k
    near, best = row_of(matrix, root), r << 32
    for i in range(s, r):
        v = int64(order[i])
        if ((degree[v] <= lowest) | (node.slack[v] == 1)) > has_bit(near, v):
            pending[0] = v
            return 1
        best = min(best, int64(degree[v]) << 32 | i)
    row, keys, size = row_of(matrix, int64(order[best & _PLACE])), node.packed, 0
    for i in range(s, r):
        keys[size] = (r - degree[order[i]]) << 32 | i
        size += 1 - has_bit(row, int64(order[i]))
    close_keys(keys, size)
    for i in range(size):
        key = int64(keys[i])
        pending[rank_among(keys, size, key)] = order[key & _PLACE]
    return size
