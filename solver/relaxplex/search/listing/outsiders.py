"""The vertices that could extend a level's results, and have no lane in it.

There can be far more of them than candidates, so each is only a row: its non-neighbours among the level's vertices.
They are found afresh for every first level. So a branch that goes to another thread is two sets, as in `auto`.
"""

from typing import NamedTuple

from relaxplex.atomics import atomic_load
from relaxplex.bitset.bundle import spans
from relaxplex.bitset.dense import has_bit
from relaxplex.bitset.sets import Rows, table
from relaxplex.bitset.span import Span, shift
from relaxplex.bitset.width import Width
from relaxplex.jit import inline, kernel
from relaxplex.search.auto.sparse import Sparse, flip, mark_members
from relaxplex.search.auto.workspace import BEATEN, ROWS_START, STACK_START, VERTICES, WORDS, WORK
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

_INSIDE = -(1 << 30)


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
    reached = _find_close_vertices(store, n, size)
    # Each level has at most 3/4 of its parent's words, and at most all of its vertices as further outsiders.
    needed = 4 * words * (reached + n + 1)
    if needed > store.state[ROOM]:
        store.state[ROOM] = -needed
        return
    mark_members(graph, n)
    branch, lowest, kept = shift(store.space.arena, header[STACK_START]), graph.n, 0
    for place in range(n):
        lowest = min(lowest, graph.members[place])
    for index in range(reached):
        x, row = graph.touched[index], shift(store.rows, kept * words)
        for word in range(words):
            row[word] = branch[word] | branch[words + word]
        slot, links = graph.offsets[x + 1] - 1, 0
        while slot >= graph.offsets[x] and graph.neighbours[slot] >= lowest:
            mark = graph.marks[graph.neighbours[slot]]
            if mark:
                flip(row, mark - 1)
                links += 1
            slot -= 1
        store.space.state[WORK] += 10 + 2 * (graph.offsets[x + 1] - slot)
        store.allowances[kept], store.order[kept] = graph.k - 1, kept
        kept += links + graph.k > size
    for place in range(n):
        graph.marks[graph.members[place]] = 0
    store.annexes[FRAMES_START], store.annexes[OUTSIDERS_START], store.annexes[OUTSIDERS] = 0, 0, kept
    store.state[GATHERED] = 1


@inline
def _find_close_vertices(store: Store, n: int, size: int) -> int:
    """List in `touched` the other vertices that share enough neighbours with the level, and return their number.

    With a result, x forms a k-plex of more than `size` vertices. So it has size + 3 - 2k neighbours in common with any
    member that it misses, and two fewer with any other. If that says nothing, it still has neighbours in the result.
    """
    graph, header = store.graph, store.space.headers
    anchor, least = n - 1, size + 3 - 2 * graph.k
    anchored = least > 0 and has_bit(shift(store.space.arena, header[STACK_START]), anchor) != 0
    missed = shift(store.space.arena, header[ROWS_START] + anchor * header[WORDS])
    # A root's level holds all the later vertices that can be in a large k-plex with it.
    end = graph.members[anchor] if store.state[ROOT_LEVEL] else graph.n
    for place in range(n):
        graph.marks[graph.members[place]] = _INSIDE
    reached = 0
    for place in range(n):
        if not anchored or not has_bit(missed, place):
            reached = _score_neighbours(store, graph, place, 2 if anchored and place == anchor else 1, end, reached)
    least, kept = least if anchored else size + 1 - graph.k, 0
    for index in range(reached):
        x = graph.touched[index]
        graph.touched[kept] = x
        kept += graph.marks[x] >= least
        graph.marks[x] = 0
    for place in range(n):
        graph.marks[graph.members[place]] = 0
    return kept


@inline
def _score_neighbours(store: Store, graph: Sparse, place: int, score: int, end: int, reached: int) -> int:
    u = graph.members[place]
    slot = graph.offsets[u]
    while slot < graph.offsets[u + 1] and graph.neighbours[slot] < end:
        x = graph.neighbours[slot]
        graph.touched[reached] = x
        reached += graph.marks[x] == 0
        graph.marks[x] += score
        slot += 1
    store.space.state[WORK] += 2 * (slot - graph.offsets[u])
    return reached
