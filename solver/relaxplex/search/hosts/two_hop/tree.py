"""The depth-first search of one subproblem, and how kPlexS and KPLEX choose the next vertex.

Inclusion comes first. Only a real branching needs a frame, because a last child is never returned to.
"""

from typing import Any

from numba import int64

from relaxplex.bitset.dense import Matrix, has_bit, row_of
from relaxplex.bitset.packed import close_keys, rank_among
from relaxplex.bitset.sets import contains, first, last, single, table
from relaxplex.bitset.span import Span, shift, spans
from relaxplex.bitset.width import by_width, words_for
from relaxplex.bounds.covering import cover
from relaxplex.bounds.partition import dise_bound, sequential_bound
from relaxplex.bounds.workspace import Workspace, enter_candidate, enter_member
from relaxplex.runtime.control import NODES, stopped
from relaxplex.runtime.jit import inline, inner, kernel
from relaxplex.search.hosts.two_hop.node import (
    FRAME,
    LB,
    TRAIL,
    Node,
    Stacks,
    fill,
    is_candidate,
    move_to,
    narrow,
    peel_by_lowest_id,
    record,
    sort_by_name,
    widen,
)
from relaxplex.search.hosts.two_hop.reductions import FAILED, reduce, restore_edges, should_narrow
from relaxplex.search.hosts.two_hop.subproblem import Subgraph
from relaxplex.search.sampling import Probe, admit, enter, probed, resume, spend
from relaxplex.variants import Colouring

_NARROWED = -1
"""In place of s, marks the frame of a change to a narrower matrix."""
_HANDED_DOWN = -1
"""In place of the size of a branching set: kPlexS goes on with its parent's, and computes no bound."""
_DELETION_WORK = 20
"""For a probe: the work behind one entry of the trail."""
NONE = -1
_PLACE = (1 << 32) - 1
"""The low half of a sort key is a place in the array."""


@kernel
def explore(
    arrays: tuple[Node, Stacks, Workspace, Subgraph, Probe], size: int, lb: int, pivoting: bool, pairs: bool
) -> int:
    """Search the `size` kept vertices for k-plexes that hold the root. Returns the new lb.

    `pairs` keeps the second-order rules on after the root's inclusion.
    """
    node, stacks, work, sub = spans(arrays[0]), spans(arrays[1]), spans(arrays[2]), spans(arrays[3])
    matrix, names, pending = Matrix(stacks.matrices, words_for(size)), stacks.names, stacks.pending
    node.tallies[LB], node.tallies[TRAIL] = lb, 0
    fill(node, matrix, names, sub, size)
    if not pivoting:
        peel_by_lowest_id(node, matrix, names, size)
    if sub.ranks[0] != 0:
        return node.tallies[LB]
    s, r, begin, end, depth, at_top = int64(0), size, int64(0), int64(0), 0, True
    probe = spans(arrays[4])
    while not stopped(node.control):
        r, least = reduce(matrix.words, node, matrix.rows, s, r, pairs or at_top, pivoting)
        if r != FAILED and should_narrow(matrix.words, r):
            depth = _push(node, stacks.frames, depth, int64(_NARROWED), r, matrix.words, end)
            matrix, names = narrow(node, matrix, names, shift(pending, begin), end - begin, s, r)
            continue
        v, left, branches = NONE, 0, False
        if r != FAILED and s == 0:
            v = _open_root(node, matrix, names, size, r, least, pivoting)
        elif r != FAILED and _is_open(node, names, r, least, pivoting):
            at_top = False
            if begin < end and not pivoting:
                left = _HANDED_DOWN
            else:
                v = (
                    first_forced(matrix.words, node, matrix.rows, s, r)
                    if pivoting
                    else first_near_universal(node, s, r)
                )
                left = _bound(node, work, matrix, names, s, r) if v == NONE else 0
        if left and pivoting:
            v, branches, end = _branch_as_kplex(node, matrix, pending, end, left, s, r)
        elif left:
            v, branches, end = _branch_as_kplexs(node, pending, begin, end, left, s, r)
        if v != NONE:
            if branches:
                depth = _push(node, stacks.frames, depth, s, r, begin, begin if pivoting else end)
            move_to(node, v, s)
            if not (probed(probe) and branches) or admit(probe, s, r - lb):
                s, begin = s + 1, begin if pivoting else end
                if probed(probe):
                    enter(probe, s, r - lb)
                continue
        while depth and stacks.frames[depth - FRAME] == _NARROWED:
            depth -= FRAME
            _, r, words, _, node.tallies[TRAIL] = _read(stacks.frames, depth)
            matrix, names = widen(node, matrix, names, r, words)
        if depth == 0:
            break
        depth -= FRAME
        s, r, begin, end, trail = _read(stacks.frames, depth)
        if probed(probe):
            spend(probe, _DELETION_WORK * (node.tallies[TRAIL] - trail))
        restore_edges(node, matrix, trail)
        r -= 1
        node.order[s], node.order[r] = node.order[r], node.order[s]
        if probed(probe) and not resume(probe, s, r - lb):
            r = FAILED
    return node.tallies[LB]


@inline
def _push(node: Node, frames: Span, depth: int, s: int, r: int, begin: int, end: int) -> int:
    frame = shift(frames, depth)
    frame[0], frame[1], frame[2], frame[3], frame[4] = s, r, begin, end, node.tallies[TRAIL]
    return depth + FRAME


@inline
def _read(frames: Span, depth: int) -> tuple[int, int, int, int, int]:
    frame = shift(frames, depth)
    return frame[0], frame[1], frame[2], frame[3], frame[4]


@inline
def _is_open(node: Node, names: Span, r: int, least: int, pivoting: bool) -> bool:
    """Settle a node that needs no children, and count it if its host does: KPLEX counts only the others."""
    is_plex, lb = least + node.k >= r, node.tallies[LB]
    if is_plex and r > lb:
        record(node, names, node.order, r)
    is_open = r > lb + 1 and not is_plex
    node.control[NODES] += is_open or not pivoting
    return is_open


@inline
def _open_root(node: Node, matrix: Matrix, names: Span, size: int, r: int, least: int, pivoting: bool) -> int:
    """The root if it is to be included, else NONE. For kPlexS this is a node; KPLEX peels what is left instead."""
    if names[node.order[0]] != 0:
        node.control[NODES] += 1
        return NONE
    if pivoting:
        sort_by_name(node, names, r, size)
        peel_by_lowest_id(node, matrix, names, r)
    return int64(node.order[0]) if pivoting or _is_open(node, names, r, least, pivoting) else NONE


@inline
def _branch_as_kplexs(
    node: Node, pending: Span, begin: int, end: int, left: int, s: int, r: int
) -> tuple[int, bool, int]:
    """Stack the bound's branching set, unless one was handed down. Returns (vertex, whether to exclude it too, end)."""
    for i in range(r - left, r):
        pending[end] = node.order[i]
        end += 1
    v, end = pop_candidate(node, pending, begin, end, s, r)
    return v, end > begin, end


@inline
def _branch_as_kplex(
    node: Node, matrix: Matrix, pending: Span, end: int, left: int, s: int, r: int
) -> tuple[int, bool, int]:
    """KPLEX uses the branching set only if it is a single vertex. Its stack starts at 0."""
    if left == 1:
        return int64(node.order[r - 1]), False, end
    if end == 0 or not is_candidate(node, int64(pending[end - 1]), s, r):
        end = stack_around_pivot(node, matrix, pending, s, r)
    return int64(pending[end - 1]), True, end - 1


@inline
def _bound(node: Node, work: Workspace, matrix: Matrix, names: Span, s: int, r: int) -> int:
    """Move the branching set to the right end of the array, and return its size."""
    order, budget = node.order, max(0, node.tallies[LB] - s)
    colouring = work.colouring != Colouring.OFF.value
    members = _enter_members(node, work, names, s, r) if work.partition or not colouring else 0
    if colouring:
        # A candidate misses r - degree vertices: itself, k - slack members, and the rest in C.
        for i in range(s, r):
            v = int64(order[i])
            slack = int64(node.slack[v])
            enter_candidate(work, i - s, v, slack, r - node.degree[v] - 1 - node.k + slack)
        left = cover(work, matrix, r - s, members, budget)
        for i in range(left):
            move_to(node, int64(work.vertex[work.branching[left - 1 - i]]), r - 1 - i)
        return left
    if work.partition:
        left = dise_bound(work, matrix, shift(order, s), 1, r - s, members, budget)
    else:
        left = sequential_bound(work, matrix, shift(order, s), 1, r - s, members, budget, False)
    for i in range(s, r if left else s):
        node.position[order[i]] = i
    return left


@inline
def _enter_members(node: Node, work: Workspace, names: Span, s: int, r: int) -> int:
    """Enter the members that miss a candidate: by (slack, id) for the hosts' own bound, else in order of entry."""
    listed, slack, size = node.listed, node.slack, 0
    for i in range(s):
        u = node.order[i]
        listed[size] = u
        size += r - node.degree[u] > node.k - slack[u]
    keys = node.packed
    for i in range(size):
        keys[i] = int64(slack[listed[i]]) << 32 | names[listed[i]]
    close_keys(keys, size)
    for i in range(size):
        place = i if work.partition else rank_among(keys, size, int64(keys[i]))
        enter_member(work, place, int64(listed[i]), int64(slack[listed[i]]))
    return size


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
