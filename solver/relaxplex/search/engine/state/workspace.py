"""One thread's memory for the dense search: a stack of levels, each a renumbered part of the one before.

A level is a matrix of non-edges, an allowance of non-neighbours per vertex, and a stack of open branches (S, C).
Members of S that can no longer be violated are left out of the next level and kept in `settled`.
"""

from typing import Any, NamedTuple

import numpy as np

from relaxplex.bitset.dense import new_words
from relaxplex.bitset.sets import Rows, table, word_count
from relaxplex.bitset.span import Span, shift
from relaxplex.bitset.width import Width
from relaxplex.runtime.arrays import Longs
from relaxplex.runtime.intrinsics import atomic_load
from relaxplex.runtime.jit import inline
from relaxplex.runtime.memory import require_memory
from relaxplex.search.engine.state.problem import Problem
from relaxplex.search.engine.state.settings import Technique

# Workspace.state. Work is a deterministic estimate of time, of the order of nanoseconds.
DEPTH, WORK, QUOTA, VISITED, FOUND, CAPACITY, SWITCHED_OFF = range(7)
# Workspace.shared, a cache line apart: the size to beat, and how many roots have been taken.
BEATEN, ROOTS_TAKEN = 0, 8
# A level's header. OPEN counts its open branches.
WORDS, VERTICES, SETTLED, OPEN, PREPARED, ROWS_START, STACK_START, ID_START = range(8)
HEADER_SIZE = 8

_MAX_LEVELS = 64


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
        headers=unshared(HEADER_SIZE * _MAX_LEVELS, np.int64),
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
