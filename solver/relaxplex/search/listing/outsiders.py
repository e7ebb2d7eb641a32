"""The vertices that could extend a level's results, and have no lane in it.

There can be far more of them than candidates, so each is only a row: its non-neighbours among the level's vertices.
They are found afresh for every first level. So a branch that goes to another thread is two sets, as in `auto`.
"""

from typing import NamedTuple

import numpy as np

from relaxplex.bitset.bundle import spans
from relaxplex.bitset.lanes import count_bits
from relaxplex.bitset.sets import Rows, table
from relaxplex.bitset.span import Span, shift
from relaxplex.bitset.width import Width
from relaxplex.runtime.intrinsics import atomic_load
from relaxplex.runtime.jit import inline, kernel
from relaxplex.search.engine.state.sparse import ONE, mark_members
from relaxplex.search.engine.state.workspace import BEATEN, STACK_START, VERTICES, WORDS, WORK
from relaxplex.search.listing.store import (
    FRAMES_START,
    GATHERED,
    OUTSIDERS,
    OUTSIDERS_START,
    ROOM,
    ROOT_LEVEL,
    Store,
    top_annex,
)
from relaxplex.search.listing.suspects import find_suspects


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
    n, words, size = header[VERTICES], header[WORDS], atomic_load(store.space.shared, BEATEN) + 1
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
                _clear(shift(store.rows, index * words), graph.marks[graph.neighbours[slot]] - 1)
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
                _clear(shift(store.rows, (graph.marks[graph.neighbours[slot]] - 1) * words), place)
        store.space.state[WORK] += 10 + 2 * (graph.offsets[u + 1] - graph.later[u])
    for index in range(reached):
        graph.marks[graph.touched[index]] = 0


@inline
def _clear(row: Span, v: int) -> None:
    row[v >> 6] &= ~(ONE << np.uint64(v & 63))
