"""One thread's memory beside the engine's, and the gathering of its outsiders.

docs/internals/listing-search.md has the proofs.

*Outsiders* are the vertices that could extend a level's results, and have no lane in it. There can be far more of them
than candidates, so each is only a row: its non-neighbours among the level's vertices. They are found afresh for every
first level. So a branch that goes to another thread is two sets, as in the engine.

The few *suspects* pass a test. It names some of the level's vertices, the *witnesses*, and how many must be neighbours.
A witness can be dropped if that number is lowered by one, which saves reading a hub's list for each root next to it.
"""

from typing import Any, NamedTuple

import numpy as np

from relaxplex.bitset.dense import clear_bit, has_bit, new_words
from relaxplex.bitset.lanes import count_bits
from relaxplex.bitset.sets import Rows, table
from relaxplex.bitset.span import Span, shift, spans
from relaxplex.bitset.width import Width
from relaxplex.runtime.jit import inline, kernel
from relaxplex.runtime.memory import require_memory
from relaxplex.search.engine.state.levels import (
    DEPTH,
    MAX_LEVELS,
    ROWS_START,
    STACK_START,
    VERTICES,
    WORDS,
    WORK,
    Workspace,
    target_size,
    unshared,
)
from relaxplex.search.engine.state.problem import Problem
from relaxplex.search.engine.state.sparse import Sparse, degree_of, mark_members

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
_SHARED, _SATURATED, _MEMBERS, _EVERYONE = range(4)
_INSIDE = -(1 << 30)
_HUB_DEGREE = 128
_SUSPECT_COST = 12
"""Making a suspect's row takes as long as reading about this many entries."""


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
    size = (largest + MAX_LEVELS) * frame_size(-(-problem.capacity // 512) * 8)
    require_memory(8 * size, f"a subproblem of {problem.capacity:,} vertices")
    state = unshared(ROOT_LEVEL + 1, np.int64)
    state[WRITING] = writing
    return Store(
        space=space,
        graph=graph,
        frames=new_words(size, np.empty),
        annexes=unshared(ANNEX_SIZE * MAX_LEVELS, np.int64),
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


class Outsiders(NamedTuple):
    misses: Rows
    allowances: Span
    order: Span


@inline
def top_outsiders(store: Store, width: Width) -> Outsiders:
    start = top_annex(store)[OUTSIDERS_START]
    return Outsiders(table(shift(store.rows, start), width), shift(store.allowances, start), shift(store.order, start))


@kernel
def gather_outsiders(_: int, arrays: Store) -> None:
    """For the first level, which has just been loaded from `members`. If they do not fit, ROOM turns negative.

    The first argument is where a dense stage has its width, so that one call serves both.
    """
    store = spans(arrays)
    graph, header = store.graph, store.space.headers
    n, words, size = header[VERTICES], header[WORDS], target_size(store.space)
    reached = find_suspects(store, n, size)
    # Each level has at most 3/4 of its parent's words, and at most all of its vertices as further outsiders.
    needed = 4 * words * (reached + n + 1)
    if needed > store.state[ROOM]:
        store.state[ROOM] = -needed
        return
    branch, kept = shift(store.space.arena, header[STACK_START]), 0
    for index in range(reached):
        for word in range(words):
            store.rows[index * words + word] = branch[word] | branch[words + word]
    _clear_edges(store, n, reached, words)
    inside = 0
    for word in range(words):
        inside += count_bits(branch[word] | branch[words + word])
    for index in range(reached):
        links = inside
        for word in range(words):
            links -= count_bits(store.rows[index * words + word])
            store.rows[kept * words + word] = store.rows[index * words + word]
        store.allowances[kept], store.order[kept] = graph.k - 1, kept
        kept += links + graph.k > size
    store.annexes[FRAMES_START], store.annexes[OUTSIDERS_START], store.annexes[OUTSIDERS] = 0, 0, kept
    store.state[GATHERED] = 1


@inline
def _clear_edges(store: Store, n: int, reached: int, words: int) -> None:
    """Each edge between a suspect and the level is read at its earlier end, so that no hub's whole list is."""
    graph, lowest = store.graph, store.graph.n
    mark_members(graph, n)
    for place in range(n):
        lowest = min(lowest, graph.members[place])
    for index in range(reached):
        x = graph.touched[index]
        slot, first = graph.offsets[x + 1] - 1, max(lowest, x)
        while slot >= graph.offsets[x] and graph.neighbours[slot] >= first:
            if graph.marks[graph.neighbours[slot]]:
                clear_bit(shift(store.rows, index * words), graph.marks[graph.neighbours[slot]] - 1)
            slot -= 1
        store.space.state[WORK] += 10 + 2 * (graph.offsets[x + 1] - slot)
    for place in range(n):
        graph.marks[graph.members[place]] = 0
    if store.state[ROOT_LEVEL]:
        return
    for index in range(reached):
        graph.marks[graph.touched[index]] = index + 1
    for place in range(n):
        u = graph.members[place]
        for slot in range(graph.later[u], graph.offsets[u + 1]):
            if graph.marks[graph.neighbours[slot]]:
                clear_bit(shift(store.rows, (graph.marks[graph.neighbours[slot]] - 1) * words), place)
        store.space.state[WORK] += 10 + 2 * (graph.offsets[u + 1] - graph.later[u])
    for index in range(reached):
        graph.marks[graph.touched[index]] = 0


@inline
def find_suspects(store: Store, n: int, size: int) -> int:
    """List in `touched` the vertices outside the level that pass the cheapest test, and return their number."""
    graph, chosen, trial = store.graph, store.witnesses, shift(store.witnesses, n + 2)
    number = least = cost = 0
    for test in range(_EVERYONE + 1):
        if test == _EVERYONE and least:
            break
        listed, needed = _list_witnesses(store, test, n, size, trial)
        if needed > 0:
            dropped, trial_cost = _drop_hubs(graph, trial, listed, needed)
            if not least or trial_cost < cost:
                number, least, cost, chosen, trial = listed - dropped, needed - dropped, trial_cost, trial, chosen
    # A root's level holds all the later vertices that can be in a large k-plex with it.
    end, reached, kept = graph.members[n - 1] if store.state[ROOT_LEVEL] else graph.n, 0, 0
    for place in range(n):
        graph.marks[graph.members[place]] = _INSIDE
    for index in range(number):
        slot, stop = graph.offsets[chosen[index]], graph.offsets[chosen[index] + 1]
        while slot < stop and graph.neighbours[slot] < end:
            x = graph.neighbours[slot]
            graph.touched[reached] = x
            reached += graph.marks[x] == 0
            graph.marks[x] += 1
            slot += 1
        store.space.state[WORK] += 2 * (slot - graph.offsets[chosen[index]])
    for index in range(reached):
        x = graph.touched[index]
        graph.touched[kept] = x
        kept += graph.marks[x] >= least
        graph.marks[x] = 0
    for place in range(n):
        graph.marks[graph.members[place]] = 0
    return kept


@inline
def _list_witnesses(store: Store, test: int, n: int, size: int, witnesses: Span) -> tuple[int, int]:
    """Returns their number, and how many are needed. The test says nothing unless that is positive."""
    graph, header, number, anchor = store.graph, store.space.headers, 0, -1
    S, place = shift(store.space.arena, header[STACK_START]), n - 1
    # The members come last.
    while place >= 0 and (test == _EVERYONE or has_bit(S, place)):
        if test != _SATURATED or store.space.slacks[place] == 0:
            witnesses[number] = graph.members[place]
            number += 1
        if anchor < 0 or degree_of(graph, graph.members[place]) < degree_of(graph, graph.members[anchor]):
            anchor = place
        place -= 1
    if test != _SHARED:
        return number, number if test == _SATURATED else (number if test == _MEMBERS else size) + 1 - graph.k
    if anchor < 0:
        return 0, 0
    # The neighbours of one member, and that member twice: a vertex adjacent to it needs two common neighbours fewer.
    missed = shift(store.space.arena, header[ROWS_START] + anchor * header[WORDS])
    witnesses[0], number = graph.members[anchor], 1
    for place in range(n):
        witnesses[number] = graph.members[place]
        number += not has_bit(missed, place)
    return number, size + 3 - 2 * graph.k


@inline
def _drop_hubs(graph: Sparse, witnesses: Span, number: int, needed: int) -> tuple[int, int]:
    """Move the largest hubs to the end. Returns how many are best dropped, and an estimate of the test's cost then."""
    entries = 0
    for index in range(number):
        entries += degree_of(graph, witnesses[index])
    best, cost = 0, _cost(entries, needed)
    for dropped in range(1, min(needed, number + 1)):
        last = largest = number - dropped
        for index in range(last):
            if degree_of(graph, witnesses[index]) > degree_of(graph, witnesses[largest]):
                largest = index
        if degree_of(graph, witnesses[largest]) < _HUB_DEGREE or dropped > best + 4:
            break
        witnesses[last], witnesses[largest] = witnesses[largest], witnesses[last]
        entries -= degree_of(graph, witnesses[last])
        if 5 * _cost(entries, needed - dropped) < 4 * cost:
            best, cost = dropped, _cost(entries, needed - dropped)
    return best, cost


@inline
def _cost(entries: int, needed: int) -> int:
    """If one witness suffices, each entry is a suspect. Few are on several lists."""
    return entries + _SUSPECT_COST * entries // (needed * needed)
