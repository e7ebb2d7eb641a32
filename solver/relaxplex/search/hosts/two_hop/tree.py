"""The depth-first search of one subproblem, and how kPlexS and KPLEX choose the next vertex.

Inclusion comes first. Only a real branching needs a frame, because a last child is never returned to.
"""

from typing import Any, NamedTuple

from numba import int64

from relaxplex.bitset.dense import Matrix, has_bit, row_of
from relaxplex.bitset.node_cells import keep_out_of_line
from relaxplex.bitset.packed import close_keys, rank_among
from relaxplex.bitset.sets import contains, first, last, single, table
from relaxplex.bitset.span import Span, shift, spans
from relaxplex.bitset.width import by_width, words_for
from relaxplex.bounds.covering import cover, dise_bound, orders_by_key, sequential_bound
from relaxplex.bounds.plugged import asks_bound, bound_prunes, has_rule
from relaxplex.bounds.workspace import Workspace, enter_candidate, enter_member
from relaxplex.runtime.control import NODES, stopped
from relaxplex.runtime.jit import inline, inner, kernel, pasted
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
from relaxplex.search.sampling import Hooks, admit, enter, hooked, resume, spend

_NARROWED = -1
"""A frame is a `Cursor` and the trail's length. One that starts with this, then the size and the old width, is instead
a change to a narrower matrix."""
_DELETION_WORK = 20
"""For sampling: the work behind one entry of the trail."""
_NONE = -1
_PLACE = (1 << 32) - 1
"""The low half of a sort key is a place in the array."""


class Search(NamedTuple):
    """Arrays in Python, spans in compiled code."""

    node: Node
    stacks: Stacks
    work: Workspace
    subgraph: Subgraph
    hooks: Hooks


class Cursor(NamedTuple):
    """Where the search stands: |S|, |S| + |C|, and the part of `stacks.pending` that awaits branching at this node."""

    members: int
    size: int
    pending_start: int
    pending_end: int


@kernel
def explore(arrays: Search, n: int, lb: int, pivoting: bool, pairs: bool) -> int:
    """Search the subgraph's n kept vertices for k-plexes that hold the root. Returns the new lb.

    `pairs` keeps the second-order rules on after the root's inclusion.
    """
    search = spans(arrays)
    node, matrix, names = search.node, Matrix(search.stacks.matrices, words_for(n)), search.stacks.names
    node.tallies[LB], node.tallies[TRAIL] = lb, 0
    fill(node, matrix, names, search.subgraph, n)
    if not pivoting:
        peel_by_lowest_id(node, matrix, names, n)
    if search.subgraph.ranks[0] != 0:
        return node.tallies[LB]

    at, top, near_root = Cursor(int64(0), n, int64(0), int64(0)), int64(0), True
    while not stopped(node.control):
        size, least = reduce(node, matrix, at.members, at.size, pairs or near_root, pivoting)
        at = Cursor(at.members, size, at.pending_start, at.pending_end)
        if size != FAILED and should_narrow(matrix.words, size):
            top, matrix, names = _narrow(search, at, top, matrix, names)
            continue

        v, has_sibling, pending_end = int64(_NONE), False, at.pending_end
        if size != FAILED and at.members == 0:
            v = _open_root(node, matrix, names, n, size, least, pivoting)
        elif size != FAILED and _is_open(node, names, size, least, pivoting):
            near_root = False
            v, has_sibling, pending_end = _choose(search, at, matrix, names, pivoting)
            if asks_bound(search.work, v != _NONE) and _plugin_prunes(node, search.work, matrix, at.members, size):
                v = _NONE
        if v != _NONE:
            at, top, admitted = _include(search, at, top, v, has_sibling, pending_end, lb, pivoting)
            if admitted:
                continue

        top, matrix, names = _undo_narrowing(search, top, matrix, names)
        if top == 0:
            break
        at, top = _exclude(search, top, matrix, lb)
    return node.tallies[LB]


@inline
def _include(
    search: Search, at: Cursor, top: int, v: int, has_sibling: bool, pending_end: int, lb: int, pivoting: bool
) -> tuple[Cursor, int, bool]:
    """Go to the child that takes v. Returns it, the top of the frames, and whether sampling lets it be searched."""
    hooks = search.hooks
    # KPLEX's pending vertices go to this child, and kPlexS's to the sibling that excludes v.
    split = at.pending_start if pivoting else pending_end
    if has_sibling:
        top = _push(search, top, at.members, at.size, at.pending_start, split)
    move_to(search.node, v, at.members)
    admitted = not (hooked(hooks) and has_sibling) or admit(hooks, at.members, at.size - lb)
    if admitted and hooked(hooks):
        enter(hooks, at.members + 1, at.size - lb)
    return Cursor(at.members + 1, at.size, split, pending_end), top, admitted


@inline
def _exclude(search: Search, top: int, matrix: Matrix, lb: int) -> tuple[Cursor, int]:
    """Go back to the newest branching, and on to its child that drops the vertex. Returns it, and the frames' top."""
    node, hooks = search.node, search.hooks
    members, size, pending_start, pending_end, trail = _newest_frame(search, top)
    if hooked(hooks):
        spend(hooks, _DELETION_WORK * (node.tallies[TRAIL] - trail))
    restore_edges(node, matrix, trail)
    size -= 1
    node.order[members], node.order[size] = node.order[size], node.order[members]
    if hooked(hooks) and not resume(hooks, members, size - lb):
        size = FAILED
    return Cursor(members, size, pending_start, pending_end), top - FRAME


@pasted
def _narrow(search: Search, at: Cursor, top: int, matrix: Matrix, names: Span) -> tuple[int, Matrix, Span]:
    top = _push(search, top, int64(_NARROWED), at.size, matrix.words, int64(0))
    pending, waiting = shift(search.stacks.pending, at.pending_start), at.pending_end - at.pending_start
    matrix, names = narrow(search.node, matrix, names, pending, waiting, at.members, at.size)
    return top, matrix, names


@inline
def _undo_narrowing(search: Search, top: int, matrix: Matrix, names: Span) -> tuple[int, Matrix, Span]:
    """Go back to the matrix of the newest branching."""
    while top and search.stacks.frames[top - FRAME] == _NARROWED:
        _, size, words, _, search.node.tallies[TRAIL] = _newest_frame(search, top)
        matrix, names = widen(search.node, matrix, names, size, words)
        top -= FRAME
    return top, matrix, names


@inline
def _push(search: Search, top: int, members: int, size: int, start: int, end: int) -> int:
    frame = shift(search.stacks.frames, top)
    frame[0], frame[1], frame[2], frame[3], frame[4] = members, size, start, end, search.node.tallies[TRAIL]
    return top + FRAME


@inline
def _newest_frame(search: Search, top: int) -> tuple[int, int, int, int, int]:
    frame = shift(search.stacks.frames, top - FRAME)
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


@pasted
def _open_root(node: Node, matrix: Matrix, names: Span, size: int, r: int, least: int, pivoting: bool) -> int:
    """The root if it is to be included, else _NONE. For kPlexS this is a node; KPLEX peels what is left instead."""
    if names[node.order[0]] != 0:
        node.control[NODES] += 1
        return _NONE
    if pivoting:
        sort_by_name(node, names, r, size)
        peel_by_lowest_id(node, matrix, names, r)
    return int64(node.order[0]) if pivoting or _is_open(node, names, r, least, pivoting) else _NONE


@pasted
def _choose(search: Search, at: Cursor, matrix: Matrix, names: Span, pivoting: bool) -> tuple[int, bool, int]:
    """The vertex to include, or _NONE to prune; whether its exclusion is a branch too; and the new `pending_end`."""
    node, pending, s, r, end = search.node, search.stacks.pending, at.members, at.size, at.pending_end
    # kPlexS goes on with its parent's branching set while that lasts, and computes no bound.
    if pivoting or at.pending_start == end:
        v = (
            _first_forced_by_width(matrix.words, (node, matrix.rows, s, r))
            if pivoting
            else _first_near_universal(node, s, r)
        )
        left = _bound(node, search.work, matrix, names, s, r) if v == _NONE else 0
        if left == 0:
            return v, False, end
        if pivoting:
            return _branch_as_kplex(node, matrix, pending, end, left, s, r)
        for i in range(r - left, r):
            pending[end] = node.order[i]
            end += 1
    while end > at.pending_start:
        end -= 1
        if is_candidate(node, int64(pending[end]), s, r):
            return int64(pending[end]), end > at.pending_start, end
    return int64(_NONE), False, end


@inline
def _branch_as_kplex(
    node: Node, matrix: Matrix, pending: Span, end: int, left: int, s: int, r: int
) -> tuple[int, bool, int]:
    """KPLEX uses the branching set only if it is a single vertex. Its stack starts at 0."""
    if left == 1:
        return int64(node.order[r - 1]), False, end
    if end == 0 or not is_candidate(node, int64(pending[end - 1]), s, r):
        end = _stack_around_pivot(node, matrix, pending, s, r)
    return int64(pending[end - 1]), True, end - 1


@pasted
def _bound(node: Node, work: Workspace, matrix: Matrix, names: Span, s: int, r: int) -> int:
    """Move the branching set to the right end of the array, and return its size."""
    order, budget = node.order, max(0, node.tallies[LB] - s)
    by_key, members = orders_by_key(work), 0
    if has_rule(work):
        members = _enter_all_members(node, work, s)
    elif work.partition or not by_key:
        members = _enter_members(node, work, names, s, r)
    if by_key:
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


@pasted
def _plugin_prunes(node: Node, work: Workspace, matrix: Matrix, s: int, r: int) -> bool:
    _enter_whole_node(node, work, s, r)
    # S itself may be larger than the best k-plex, which is only recorded at a leaf.
    need = node.tallies[LB] + 1 - s
    return need > 0 and bound_prunes(work, matrix, r - s, s, need)


@inner
def _enter_whole_node(node: Node, work: Workspace, s: int, r: int) -> None:
    keep_out_of_line()
    _enter_all_members(node, work, s)
    for i in range(s, r):
        work.vertex[i - s], work.slack[i - s] = node.order[i], node.slack[node.order[i]]


@inner
def _enter_all_members(node: Node, work: Workspace, s: int) -> int:
    keep_out_of_line()
    for i in range(s):
        enter_member(work, i, int64(node.order[i]), int64(node.slack[node.order[i]]))
    return s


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
def _first_near_universal(node: Node, s: int, r: int) -> int:
    """kPlexS's forced vertex: the first candidate that misses at most one other vertex."""
    for i in range(s, r):
        if node.degree[node.order[i]] >= r - 2:
            return int64(node.order[i])
    return _NONE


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
    return _NONE


_first_forced_by_width = by_width(_first_forced)


@inline
def _stack_around_pivot(node: Node, matrix: Matrix, pending: Span, s: int, r: int) -> int:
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
