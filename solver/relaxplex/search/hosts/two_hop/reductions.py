"""The reductions of kPlexS and KPLEX, run to their fixed point.

With s(v) the slack of v, a k-plex that holds both u and v has at most
    P(u, v) = |S| + s(u) + s(v) + |N(u) ∩ N(v) ∩ C| - e
vertices, where e is 0 for neighbours, and otherwise the number of the two that are in C. The authors keep a matrix of
the common neighbours up to date. Counting them when asked gives the same fixed point, and leaves nothing to undo but
the deleted edges.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

from numba import int64, typeof

from relaxplex.bitset.dense import Matrix, row_of, set_bit
from relaxplex.bitset.packed import ANY, list_low, pack
from relaxplex.bitset.sets import Bits, Rows, add, assign, below, contains, count, discard, local, single, table
from relaxplex.bitset.span import Span, with_spans
from relaxplex.bitset.width import BLOCK_WORDS, GeneralWidth, Width, word_count, words_for
from relaxplex.bounds.covering import abandoned
from relaxplex.runtime.intrinsics import call_address
from relaxplex.runtime.jit import inline, kernel, load_address
from relaxplex.search.hosts.two_hop.node import LB, LEAST_DEGREE, LEFT, TRAIL, Node, move_to

FAILED = 0


@inline
def should_narrow(words: int, r: int) -> bool:
    """Whether a copy of the matrix for r vertices would be at most half as wide."""
    return 2 * words_for(r) <= words


class _Task(NamedTuple):
    node: Node
    cells: Span
    s: int
    r: int
    pairs: bool
    impatient: bool


def load_reducers(node: Node, widths: Iterable[int]) -> None:
    """Before `reduce` is called. Each width is compiled by itself, so that a graph needs only some."""
    for words in widths:
        if not node.reducers[words]:
            width = GeneralWidth(words) if words == BLOCK_WORDS else Width(words)
            task = with_spans(typeof(_Task(node, node.pool, 0, 0, False, False)))
            node.reducers[words] = load_address(_reduce, (typeof(width), task))


@inline
def reduce(node: Node, matrix: Matrix, s: int, r: int, pairs: bool, impatient: bool) -> tuple[int, int]:
    """Returns the new r, or FAILED, and the least degree in S and C.

    The rules on `pairs` are put off if the matrix should be narrowed first. An `impatient` caller counts no node that
    has lost the root or has too few vertices, and gets FAILED for one.
    """
    task = _Task(node, matrix.rows, s, r, pairs, impatient)
    call_address(node.reducers[min(matrix.words, BLOCK_WORDS)], matrix.words, task)
    return node.tallies[LEFT], node.tallies[LEAST_DEGREE]


@kernel
def _reduce(width: Any, task: _Task) -> None:
    node, cells, s, r, pairs, impatient = task
    rows, pool, root = table(cells, width), local(width), node.order[0]
    r = _drop(node, pool, _list_infeasible(node, rows, pool, s, r, width), r)
    while r > (node.tallies[LB] if impatient else 0) and not abandoned(node.control, width):
        least, doomed = _list_low_degrees(node, rows, pool, s, r)
        if doomed < 0 or (impatient and node.order[0] != root):
            break
        if doomed:
            r = _drop(node, pool, doomed, r)
            continue
        before, deleted = r, node.tallies[TRAIL]
        if pairs and not should_narrow(word_count(width), r):
            members, suspects = _list_suspects(node, s, r, least)
            _pack_suspects(node, rows, pool, members, suspects, width)
            r = _test_members(node, rows, pool, s, r, members, suspects, width)
            if r == before:
                r = _test_edges(node, rows, pool, s, r, members, suspects, width)
        if r == before and node.tallies[TRAIL] == deleted:
            table(node.pool, width)[0] = pool
            node.tallies[LEFT], node.tallies[LEAST_DEGREE] = r, least
            return
    node.tallies[LEFT] = FAILED


@inline
def restore_edges(node: Node, matrix: Matrix, size: int) -> None:
    """Undo the deletions after the first `size` entries of the trail."""
    for i in range(size, node.tallies[TRAIL], 2):
        u, v = int64(node.trail[i]), int64(node.trail[i + 1])
        set_bit(row_of(matrix, u), v)
        set_bit(row_of(matrix, v), u)
    node.tallies[TRAIL] = size


@inline
def _drop(node: Node, pool: Bits, size: int, r: int) -> int:
    """Remove the first `size` listed candidates. Returns the new r."""
    for i in range(size):
        r = _drop_one(node, pool, int64(node.listed[i]), r)
    return r


@inline
def _drop_one(node: Node, pool: Bits, v: int, r: int) -> int:
    move_to(node, v, r - 1)
    discard(pool, v)
    return r - 1


@inline
def _list_infeasible(node: Node, rows: Rows, pool: Bits, s: int, r: int, width: Any) -> int:
    """Fill in `pool`, positions and slacks, and list the candidates that S cannot take."""
    order, chosen, allowed = node.order, local(width), local(width)
    assign(allowed, below(64 * word_count(width), width))
    for i in range(s):
        add(chosen, order[i])
    for i in range(s):
        u = order[i]
        slack = node.k - count(chosen - rows[u])
        node.position[u], node.slack[u] = i, slack
        if slack == 0:
            allowed &= rows[u]
    size = 0
    for i in range(s, r):
        v = order[i]
        add(pool, v)
        slack = node.k - count(chosen - rows[v])
        node.position[v], node.slack[v], node.listed[size] = i, slack, v
        size += (slack <= 0) | (not contains(allowed, v))
    return size


@inline
def _list_low_degrees(node: Node, rows: Rows, pool: Bits, s: int, r: int) -> tuple[int, int]:
    """Fill in the degrees. Returns the least, and how many candidates are listed for too low a one; -1 if S fails."""
    order, least, size = node.order, r, 0
    min_degree, beyond_slack = node.tallies[LB] + 1 - node.k, s - node.k
    for i in range(s):
        u = order[i]
        degree = count(rows[u] & pool) + node.slack[u] + beyond_slack
        node.degree[u], least = degree, min(least, degree)
    if least < min_degree:
        return least, -1
    for i in range(s, r):
        v = order[i]
        degree = count(rows[v] & pool) + node.slack[v] + beyond_slack
        node.degree[v], node.listed[size], least = degree, v, min(least, degree)
        size += degree < min_degree
    return least, size


@inline
def _list_suspects(node: Node, s: int, r: int, least: int) -> tuple[int, int]:
    """List the vertices that may be in a failing pair. Returns how many are members, and how many in all.

    Two rows overlap in all that C cannot keep apart, so P(u, v) >= 2k + degree(u) + degree(v) - r - e.
    """
    most, members, size = node.tallies[LB] + r + 1 - 2 * node.k - least, 0, 0
    for i in range(r):
        v = node.order[i]
        node.suspects[size] = v
        size += node.degree[v] <= most
        members = size if i < s else members
    return members, size


@inline
def _pack_suspects(node: Node, rows: Rows, pool: Bits, members: int, suspects: int, width: Any) -> None:
    """Pack them so that one test serves both kinds of partner of a member u; see `_test_members`."""
    shared = local(width)
    for j in range(members):
        u = node.suspects[j]
        assign(shared, rows[u] & pool)
        pack(node.packed, j, shared, node.slack[u] + 1, width)
    for j in range(members, suspects):
        v = node.suspects[j]
        pack(node.packed, j, rows[v], int64(node.slack[v]), width)


@inline
def _test_members(node: Node, rows: Rows, pool: Bits, s: int, r: int, members: int, suspects: int, width: Any) -> int:
    """Fail if two members have P <= lb, and drop each candidate that has it with a member. Returns the new r."""
    shared = local(width)
    for i in range(members):
        if abandoned(node.control, width):
            return FAILED
        u = node.suspects[i]
        # With u in the set, a candidate's count is one higher if it is adjacent to u, which accounts for e.
        assign(shared, rows[u] & pool | single(u, width))
        most = node.tallies[LB] + 1 - s - node.slack[u]
        for hit in range(list_low(node.packed, i + 1, suspects, shared, most, int64(ANY), node.listed, width)):
            if node.listed[hit] < members:
                return FAILED
            v = int64(node.suspects[node.listed[hit]])
            if node.position[v] < r:
                r = _drop_one(node, pool, v, r)
    return r


@inline
def _test_edges(node: Node, rows: Rows, pool: Bits, s: int, r: int, members: int, suspects: int, width: Any) -> int:
    """Delete each edge of C that has P <= lb, or its end if that leaves it too few. Returns the new r."""
    slack, later, shared = node.slack, local(width), local(width)
    wide = word_count(width) > 4
    for i in range(members, suspects if wide else members):
        add(later, node.suspects[i])
    for i in range(members, suspects):
        if abandoned(node.control, width):
            return FAILED
        u = int64(node.suspects[i])
        assign(shared, rows[u] & pool)
        most, size = node.tallies[LB] - s - slack[u], 0
        if wide:
            # Wide subproblems tend to be sparse, so only their edges are visited, not all their pairs.
            discard(later, u)
            for v in shared & later:
                node.listed[size] = v
                size += count(shared & rows[v]) + slack[v] <= most
        else:
            size = list_low(node.packed, i + 1, suspects, shared, most, u, node.listed, width)
            for hit in range(size):
                node.listed[hit] = node.suspects[node.listed[hit]]
        if count(shared) - size <= most:
            r = _drop_one(node, pool, u, r)
        elif size:
            _delete_edges(node, rows, u, size)
    return r


@inline
def _delete_edges(node: Node, rows: Rows, u: int, size: int) -> None:
    end = node.tallies[TRAIL]
    for i in range(size):
        v = node.listed[i]
        discard(rows[u], v)
        discard(rows[v], u)
        node.trail[end + 2 * i], node.trail[end + 2 * i + 1] = u, v
    node.tallies[TRAIL] = end + 2 * size
