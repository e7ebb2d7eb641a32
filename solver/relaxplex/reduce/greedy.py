"""Greedy cliques around the vertices of highest degree: the first heuristic of kPlexS and KPLEX."""

import numpy as np

from relaxplex.bitset.span import Span, span
from relaxplex.graph.sparse import Graph
from relaxplex.reduce.peel import REMOVED, degrees_of
from relaxplex.reduce.stop import raise_if_stopped
from relaxplex.runtime.arrays import Bytes, Ints, Longs
from relaxplex.runtime.control import stopped
from relaxplex.runtime.jit import inline, kernel
from relaxplex.runtime.memory import require_memory

SEEDS = 10


def greedy_clique(graph: Graph, control: Longs) -> Ints:
    """The largest of up to SEEDS cliques. Each grows from the unused vertex that has most unused neighbours."""
    require_memory(9 * graph.n, "the greedy heuristic")
    degrees, best = degrees_of(graph), np.empty(0, np.int32)
    inside, within = np.zeros(graph.n, np.uint8), np.zeros(graph.n, np.int32)
    for _ in range(min(SEEDS, graph.n)):
        seed = int(np.flatnonzero(degrees == degrees.max())[-1])
        if degrees[seed] < len(best):
            break
        degrees[seed] = REMOVED
        pool = graph.neighbours_of(seed)[degrees[graph.neighbours_of(seed)] != REMOVED]
        degrees[pool] -= 1
        clique = np.full(len(pool) + 1, seed, np.int32)
        size = _grow(graph.offsets, graph.neighbours, degrees, pool, inside, within, clique, len(best), control)
        raise_if_stopped(control)
        if size > len(best):
            best = clique[:size]
    return best


@kernel
def _grow(
    offsets: Longs,
    neighbours: Ints,
    degrees: Ints,
    candidates: Ints,
    flags: Bytes,
    counts: Ints,
    clique: Ints,
    best: int,
    control: Longs,
) -> int:
    """Add the pool vertex with most neighbours in the pool, then of highest degree, while `best` can be beaten."""
    starts, targets, pool = span(offsets), span(neighbours), span(candidates)
    inside, within = span(flags), span(counts)
    size, left, before = 1, len(candidates), 2 * len(candidates) + 1
    for i in range(left):
        inside[pool[i]] = 1
    while left and size + left > best and not stopped(control):
        _recount((starts, targets), pool, left, before, inside, within, control)
        chosen = pool[0]
        for i in range(left):
            if (within[pool[i]], degrees[pool[i]]) > (within[chosen], degrees[chosen]):
                chosen = pool[i]
        clique[size] = chosen
        size += 1
        for slot in range(starts[chosen], starts[chosen + 1]):
            inside[targets[slot]] *= 2
        before, left = left, 0
        for i in range(before):
            v = pool[i]
            inside[v] >>= 1
            if inside[v]:
                pool[i], pool[left] = pool[left], v
                left += 1
    for i in range(left):
        inside[pool[i]] = 0
    return size


@inline
def _recount(
    graph: tuple[Span, Span], pool: Span, left: int, before: int, inside: Span, within: Span, control: Longs
) -> None:
    """Update `within` after `pool[left:before]` went, from their rows or the others', whichever are fewer."""
    starts, targets = graph
    afresh = 2 * left < before
    for i in range(0 if afresh else left, left if afresh else before):
        if stopped(control):
            return
        v, found = pool[i], 0
        if afresh:
            for slot in range(starts[v], starts[v + 1]):
                found += inside[targets[slot]]
            within[v] = found
        else:
            for slot in range(starts[v], starts[v + 1]):
                within[targets[slot]] -= 1
