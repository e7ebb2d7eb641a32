"""One thread's memory for the dense search: a stack of levels, each a renumbered part of the one before, and a node.

A level is a matrix of non-edges, an allowance of non-neighbours per vertex, and a stack of open branches (S, C).
Members of S that can no longer be violated are left out of the next level and kept in `settled`.
"""

from typing import Any, NamedTuple

import numpy as np

from relaxplex.bitset.counters import Lanes, lane, lanes_at, put, tally, where
from relaxplex.bitset.dense import new_words
from relaxplex.bitset.sets import Bits, Rows, add, assign, count, discard, single, squeeze, table
from relaxplex.bitset.span import Span, shift
from relaxplex.bitset.width import Width, word_count
from relaxplex.runtime.arrays import Longs
from relaxplex.runtime.intrinsics import atomic_load, atomic_max
from relaxplex.runtime.jit import inline
from relaxplex.runtime.memory import require_memory
from relaxplex.search.engine.state.problem import Problem, Technique

# Workspace.state. Work is a deterministic estimate of time, of the order of nanoseconds.
DEPTH, WORK, QUOTA, VISITED, FOUND, CAPACITY, SWITCHED_OFF = range(7)
# Workspace.shared: the size to beat, the last root to take, and a cache line apart how many roots have been taken.
BEATEN, LOWEST_ROOT, ROOTS_TAKEN = 0, 1, 8
# A level's header. OPEN counts its open branches.
WORDS, VERTICES, SETTLED, OPEN, PREPARED, ROWS_START, STACK_START, ID_START = range(8)
HEADER_SIZE = 8

MAX_LEVELS = 64


class Workspace(NamedTuple):
    """Arrays in Python, and spans inside the kernels."""

    arena: Any
    """Each level's matrix, sliced matrix, allowances and stack."""
    ids: Any
    """Each level's vertices, as the searched graph numbers them."""
    slacks: Any
    """Beside `ids`: each vertex's slack at its level's first node."""
    headers: Any
    settled: Any
    best: Any
    """The last k-plex that this thread found; it has state[FOUND] vertices."""
    policy: Any
    state: Any
    shared: Any
    control: Any


class Level(NamedTuple):
    misses: Rows
    """misses[v] is the set of v's non-neighbours, without v."""
    slices: Span
    """`misses` as `tally` reads it."""
    allowance: Span
    stack: Rows
    ids: Span
    header: Span


def unshared(size: int, dtype: type) -> np.ndarray:
    """Zeros on cache lines of their own. Small arrays lie side by side, and threads would slow each other down."""
    margin = 128 // np.dtype(dtype).itemsize
    return np.zeros(size + 2 * margin, dtype)[margin:-margin]


def new_workspace(problem: Problem, policy: Longs, shared: Longs) -> Workspace:
    """A level has at most 3/4 of its parent's words, so all levels fit in a few times the room of the first."""
    capacity = problem.capacity
    words = -(-capacity // 512) * 8
    size = 3 * _level_size.py_func(words)  # type: ignore[attr-defined]
    require_memory(8 * size, f"a subproblem of {capacity:,} vertices")
    state = unshared(SWITCHED_OFF + 1, np.int64)
    state[CAPACITY], state[SWITCHED_OFF] = capacity, problem.switched_off
    return Workspace(
        arena=new_words(size, np.empty),
        ids=np.empty(5 * 64 * words, np.int32),
        slacks=np.empty(5 * 64 * words, np.int32),
        headers=unshared(HEADER_SIZE * MAX_LEVELS, np.int64),
        settled=unshared(capacity, np.int32),
        best=np.empty(problem.degeneracy + problem.k, np.int32),
        policy=policy,
        state=state,
        shared=shared,
        control=problem.control,
    )


@inline
def is_on(state: Span, technique: Technique) -> bool:
    return not state[SWITCHED_OFF] & technique.value


@inline
def has_quota(state: Span) -> bool:
    """Another thread may take the quota away at any time."""
    return state[WORK] < atomic_load(state, QUOTA)


@inline
def target_size(space: Workspace) -> int:
    """The size sought, which any thread may raise."""
    return atomic_load(space.shared, BEATEN) + 1


@inline
def _level_size(words: int) -> int:
    return 256 * words * words + 64 * words


@inline
def words_to_hold(n: int) -> int:
    """Two words hold 127 vertices, so that a set's size fits in a signed byte."""
    if n < 128:
        return 1 if n <= 64 else 2
    return 4 if n <= 256 else (n + 511) // 512 * 8


@inline
def top_header(space: Workspace) -> Span:
    return shift(space.headers, HEADER_SIZE * (space.state[DEPTH] - 1))


@inline
def push_level(space: Workspace, n: int, settled: int) -> Span:
    """Add a level with a zeroed matrix and one empty branch, for the caller to fill with `ids` and `slacks`."""
    start = first_id = 0
    if space.state[DEPTH]:
        parent = top_header(space)
        start, first_id = parent[ROWS_START] + _level_size(parent[WORDS]), parent[ID_START] + 64 * parent[WORDS]
    space.state[DEPTH] += 1
    header, words = top_header(space), words_to_hold(n)
    header[WORDS], header[VERTICES], header[SETTLED], header[OPEN], header[PREPARED] = words, n, settled, 1, 0
    header[ROWS_START], header[ID_START] = start, first_id
    header[STACK_START] = start + 128 * words * words + 32 * words
    rows, branch = shift(space.arena, start), shift(space.arena, header[STACK_START])
    for index in range(64 * words * words):
        rows[index] = 0
    for index in range(2 * words):
        branch[index] = 0
    return header


@inline
def top_level(space: Workspace, width: Width) -> Level:
    header = top_header(space)
    rows, square = shift(space.arena, header[ROWS_START]), 64 * word_count(width) * word_count(width)
    stack, ids = table(shift(space.arena, header[STACK_START]), width), shift(space.ids, header[ID_START])
    return Level(table(rows, width), shift(rows, square), shift(rows, 2 * square), stack, ids, header)


class Node(NamedTuple):
    level: Level
    width: Width
    state: Span
    S: Bits
    """A k-plex."""
    C: Bits
    """Vertices that can each be added to S."""
    slack: Lanes
    """How many more non-neighbours a vertex can bear, once it is in S."""
    excess: Lanes
    """Its non-neighbours in C, less its slack. A vertex with no excess is safe: it cannot be violated."""
    cost: Lanes
    """What the knapsack has to spend on top of its lightest filling if the vertex is taken."""


@inline
def count_misses(node: Node, target: Lanes, among: Bits) -> None:
    """The non-neighbours in one set of every vertex of S and C. Nearly all of the search's time is spent here."""
    words = word_count(node.width)
    node.state[WORK] += 16 + 5 * words * words
    tally(target, node.level.slices, among, node.S | node.C)


@inline
def count_excess(node: Node) -> None:
    count_misses(node, node.excess, node.C)
    put(node.excess, node.excess - node.slack)


@inline
def make_child(child: Node, parent: Node, v: int) -> None:
    """Give `child` the sets and slacks that the parent would have with v taken."""
    assign(child.S, parent.S)
    assign(child.C, parent.C)
    put(child.slack, parent.slack)
    include(child, v)


@inline
def include(node: Node, v: int) -> None:
    """Move v from C to S, and drop the candidates that no longer fit."""
    misses, S, C, slack = node.level.misses, node.S, node.C, node.slack
    add(S, v)
    discard(C, v)
    put(slack, where(misses[v], slack - 1, slack))
    C &= slack > -1
    for u in S & (slack == 0) & (misses[v] | single(v, node.width)):
        C -= misses[u]


@inline
def free_row(node: Node) -> int:
    """The stack has two spare rows for each candidate from this one on, since each open branch took a vertex away."""
    return 2 * node.level.header[OPEN]


@inline
def push_branch(node: Node) -> None:
    stack, header = node.level.stack, node.level.header
    stack[2 * header[OPEN]] = node.S
    stack[2 * header[OPEN] + 1] = node.C
    header[OPEN] += 1


@inline
def pop_branch(node: Node) -> None:
    """A branch is two sets and nothing else, so there is nothing to undo and any thread can take it."""
    stack, header = node.level.stack, node.level.header
    header[OPEN] -= 1
    assign(node.S, stack[2 * header[OPEN]])
    assign(node.C, stack[2 * header[OPEN] + 1])
    count_misses(node, node.slack, node.S)
    put(node.slack, lanes_at(node.level.allowance, node.width) - node.slack)


@inline
def is_worth_narrowing(node: Node, live: Bits) -> bool:
    return 4 * words_to_hold(count(live)) <= 3 * word_count(node.width) and is_on(node.state, Technique.RENUMBERING)


@inline
def narrow(space: Workspace, node: Node, live: Bits) -> None:
    """Carry the node over to a new level that holds only its `live` vertices."""
    level, width = node.level, node.width
    settled = level.header[SETTLED]
    for u in node.S - live:
        space.settled[settled] = level.ids[u]
        settled += 1
    header = push_level(space, count(live), settled)
    row, place = shift(space.arena, header[ROWS_START]), header[ID_START]
    for v in live:
        squeeze(row, level.misses[v], live, width)
        space.ids[place], space.slacks[place] = level.ids[v], lane(node.slack, v)
        row, place = shift(row, header[WORDS]), place + 1
    squeeze(shift(space.arena, header[STACK_START]), node.S, live, width)
    squeeze(shift(space.arena, header[STACK_START] + header[WORDS]), node.C, live, width)


@inline
def record(space: Workspace, node: Node) -> None:
    size = node.level.header[SETTLED]
    for index in range(size):
        space.best[index] = space.settled[index]
    for v in node.S | node.C:
        space.best[size] = node.level.ids[v]
        size += 1
    space.state[FOUND] = size
    atomic_max(space.shared, BEATEN, size)
