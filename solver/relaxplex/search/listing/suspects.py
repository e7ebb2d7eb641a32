"""Finding the few vertices of the graph that might extend a result of the first level.

docs/internals/listing-search.md has the proofs.

Each test names some of the level's vertices, the *witnesses*, and how many of them such a vertex must be adjacent to.
A witness can be dropped if that number is lowered by one, which saves reading a hub's list for each root next to it.
"""

from relaxplex.bitset.dense import has_bit
from relaxplex.bitset.span import Span, shift
from relaxplex.runtime.jit import inline
from relaxplex.search.engine.state.sparse import Sparse
from relaxplex.search.engine.state.workspace import ROWS_START, STACK_START, WORDS, WORK
from relaxplex.search.listing.store import ROOT_LEVEL, Store

_SHARED, _SATURATED, _MEMBERS, _EVERYONE = range(4)
_INSIDE = -(1 << 30)
_HUB_DEGREE = 128
_SUSPECT_COST = 12
"""Making a suspect's row takes as long as reading about this many entries."""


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
            dropped, price = _drop_hubs(graph, trial, listed, needed)
            if not least or price < cost:
                number, least, cost, chosen, trial = listed - dropped, needed - dropped, price, trial, chosen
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
        if anchor < 0 or _degree(graph, graph.members[place]) < _degree(graph, graph.members[anchor]):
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
        entries += _degree(graph, witnesses[index])
    best, cost = 0, _cost(entries, needed)
    for dropped in range(1, min(needed, number + 1)):
        last = largest = number - dropped
        for index in range(last):
            if _degree(graph, witnesses[index]) > _degree(graph, witnesses[largest]):
                largest = index
        if _degree(graph, witnesses[largest]) < _HUB_DEGREE or dropped > best + 4:
            break
        witnesses[last], witnesses[largest] = witnesses[largest], witnesses[last]
        entries -= _degree(graph, witnesses[last])
        if 5 * _cost(entries, needed - dropped) < 4 * cost:
            best, cost = dropped, _cost(entries, needed - dropped)
    return best, cost


@inline
def _cost(entries: int, needed: int) -> int:
    """If one witness suffices, each entry is a suspect. Few are on several lists."""
    return entries + _SUSPECT_COST * entries // (needed * needed)


@inline
def _degree(graph: Sparse, v: int) -> int:
    return graph.offsets[v + 1] - graph.offsets[v]
