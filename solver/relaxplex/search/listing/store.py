"""One thread's memory: the engine's levels and sparse graph, and what listing keeps beside them."""

from typing import Any, NamedTuple

import numpy as np

from relaxplex.bitset.dense import new_words
from relaxplex.bitset.span import Span, shift
from relaxplex.runtime.jit import inline
from relaxplex.runtime.memory import require_memory
from relaxplex.search.engine.state.problem import Problem
from relaxplex.search.engine.state.sparse import Sparse
from relaxplex.search.engine.state.workspace import DEPTH, Workspace, unshared

# Store.state. Whether results are written to `found` or only counted, and the entries of `found` in use. The node in
# hand has ALIVE outsiders, and each of its results stands for WEIGHT. GATHERED says that the first level has its
# outsiders, ROOM how many words their rows may take, and ROOT_LEVEL that the first level is all of one root.
# A node that has just been taken from a frame may be in a sweep: SWEPT is then a member of slack 1, and the first
# ADJACENT outsiders are those adjacent to it.
WRITING, WRITTEN, ALIVE, WEIGHT, SWEPT, ADJACENT, GATHERED, ROOM, ROOT_LEVEL = range(9)
NO_SWEEP = -1
# A level's annex: where its frames and its outsiders start, and how many outsiders it has.
FRAMES_START, OUTSIDERS_START, OUTSIDERS = range(3)
ANNEX_SIZE = 4
FRAME_PARTS, FRAME_SETS = 3, 4
"""An open branch is a frame of three parts, each of `lane_words`, so that all start on a cache line. The first has the
sets S, C, X and `counted`, then ALIVE, WEIGHT, SWEPT and ADJACENT. The others are `slack` and `excess`."""
WORK_PER_ENTRY = 4
"""Charged for each entry of `found`, so that a quota of work bounds the output."""
LONGEST_QUOTA = 2_000_000
"""Between two quotas `found` and `counts` are emptied."""

_MAX_LEVELS = 64


class Store(NamedTuple):
    """Arrays in Python, and spans inside the kernels."""

    space: Workspace
    graph: Sparse
    frames: Any
    annexes: Any
    rows: Any
    """Each outsider's non-neighbours in its level. A level's rows start at its OUTSIDERS_START."""
    allowances: Any
    """From the same start: how many of those an outsider can bear."""
    order: Any
    """From the same start: the outsiders' numbers. Those that are alive at a node come first."""
    witnesses: Any
    """Scratch for two lists of the first level's vertices."""
    found: Any
    """For each result its size, then its vertices."""
    counts: Any
    """Of results, by size."""
    state: Any


def new_store(problem: Problem, space: Workspace, graph: Sparse, writing: bool) -> Store:
    # A frame is pushed only as a vertex joins S, or as a level starts.
    largest = problem.degeneracy + problem.k
    size = (largest + _MAX_LEVELS) * frame_size(-(-problem.capacity // 512) * 8)
    require_memory(8 * size, f"a subproblem of {problem.capacity:,} vertices")
    state = unshared(ROOT_LEVEL + 1, np.int64)
    state[WRITING] = writing
    return Store(
        space=space,
        graph=graph,
        frames=new_words(size, np.empty),
        annexes=unshared(ANNEX_SIZE * _MAX_LEVELS, np.int64),
        rows=np.empty(0, np.uint64),
        allowances=np.empty(0, np.int32),
        order=np.empty(0, np.int32),
        witnesses=np.empty(2 * problem.capacity + 4, np.int32),
        found=np.empty(LONGEST_QUOTA // WORK_PER_ENTRY + largest + 2 if writing else 0, np.int32),
        counts=unshared(largest + 1, np.int64),
        state=state,
    )


def with_more_room(store: Store) -> Store:
    """For a first level whose outsiders did not fit, and which has set ROOM to minus what it needs."""
    room = -2 * int(store.state[ROOM])
    require_memory(16 * room, "the vertices around a subproblem")
    store.state[ROOM] = room
    return store._replace(
        rows=np.empty(room, np.uint64), allowances=np.empty(room, np.int32), order=np.empty(room, np.int32)
    )


@inline
def lane_words(words: int) -> int:
    return words * (8 if words <= 2 else 16 if words == 4 else 32)


def frame_size(words: int) -> int:
    return FRAME_PARTS * lane_words.py_func(words)  # type: ignore[attr-defined]


@inline
def top_annex(store: Store) -> Span:
    return shift(store.annexes, ANNEX_SIZE * (store.space.state[DEPTH] - 1))
