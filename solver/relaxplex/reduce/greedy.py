"""The hosts' heuristics: the cliques of kPlexS and KPLEX, Maplex's extended peel solution, and DiseMKP's peel."""

from dataclasses import dataclass

import numpy as np

from relaxplex.bitset.span import Span, span, spans
from relaxplex.graph.sparse import Graph
from relaxplex.reduce.peel import REMOVED, Adjacency, Peeling, degrees_of, rows_of
from relaxplex.runtime.arrays import Bytes, Flags, Ints, Longs
from relaxplex.runtime.control import raise_if_stopped, stopped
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
        size = _grow(rows_of(graph), degrees, pool, inside, within, clique, len(best), control)
        raise_if_stopped(control)
        if size > len(best):
            best = clique[:size]
    return best


@kernel
def _grow(
    rows: Adjacency,
    degrees: Ints,
    candidates: Ints,
    flags: Bytes,
    counts: Ints,
    clique: Ints,
    best: int,
    control: Longs,
) -> int:
    """Add the pool vertex with most neighbours in the pool, then of highest degree, while `best` can be beaten."""
    (starts, targets), pool = spans(rows), span(candidates)
    inside, within = span(flags), span(counts)
    size, left, before = 1, len(candidates), 2 * len(candidates) + 1
    for i in range(left):
        inside[pool[i]] = 1
    while left and size + left > best and not stopped(control):
        _recount(spans(rows), pool, left, before, inside, within, control)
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
def _recount(rows: Adjacency, pool: Span, left: int, before: int, inside: Span, within: Span, control: Longs) -> None:
    """Update `within` after `pool[left:before]` went, from their rows or the others', whichever are fewer."""
    starts, targets = rows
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


def extend_plex(graph: Graph, k: int, peeling: Peeling, control: Longs) -> Ints:
    """Add each vertex that keeps the set a k-plex, latest peeled first, while its core number allows a gain."""
    require_memory(5 * graph.n, "extending the first k-plex")
    plex = np.empty(peeling.bound + 1, np.int32)
    inside, links = np.zeros(graph.n, np.bool_), np.zeros(graph.n, np.int32)
    size = _extend(rows_of(graph), k, peeling.order, peeling.cores, len(peeling.plex), plex, inside, links, control)
    return plex[:size]


@kernel
def _extend(
    rows: Adjacency,
    k: int,
    order: Ints,
    cores: Ints,
    given: int,
    plex: Ints,
    inside: Flags,
    links: Ints,
    control: Longs,
) -> int:
    """The last `given` vertices of `order` are a k-plex. `links` counts each vertex's neighbours in the set."""
    offsets, neighbours = rows
    size = saturated = 0
    for place in range(len(order) - 1, -1, -1):
        v = order[place]
        if stopped(control) or (size >= given and cores[place] + k <= size):
            break
        if size >= given:
            if links[v] + k <= size:
                continue
            met = 0
            for edge in range(offsets[v], offsets[v + 1]):
                met += inside[neighbours[edge]] and links[neighbours[edge]] + k == size
            if met < saturated:
                continue
        for edge in range(offsets[v], offsets[v + 1]):
            links[neighbours[edge]] += 1
        plex[size], inside[v] = v, True
        size, saturated = size + 1, 0
        for index in range(size if size >= given else 0):
            saturated += links[plex[index]] + k == size
    return size


@dataclass(frozen=True)
class ArrayPeeling:
    places: Ints
    """Where each vertex stands in the array. That is DiseMKP's order for the whole run."""
    plex: Ints
    survivors: Ints
    """Ascending: all but the array's prefix of vertices that had too few neighbours to improve on `plex`."""
    bound: int
    """No k-plex is larger."""


def array_peel(graph: Graph, k: int, control: Longs) -> ArrayPeeling:
    """DiseMKP's peel, which keeps the vertices in one array sorted by degree and stops at the peel solution."""
    require_memory(25 * graph.n, "peeling the graph")
    degrees = degrees_of(graph)
    order, places = np.empty(graph.n, np.int32), np.empty(graph.n, np.int32)
    starts = np.zeros(int(degrees.max()) + 3, np.int32)
    peeled, dropped, bound = _peel(rows_of(graph), k, degrees, starts, order, places, control)
    raise_if_stopped(control)
    return ArrayPeeling(places, order[peeled:], np.flatnonzero(places >= dropped).astype(np.int32), bound)


@kernel
def _peel(
    rows: Adjacency, k: int, degrees: Ints, starts: Ints, array: Ints, places: Ints, control: Longs
) -> tuple[int, int, int]:
    degree, start, order, place = span(degrees), span(starts), span(array), span(places)
    (offsets, targets), n = spans(rows), len(array)
    # A counting sort, after which start[d] is the first place of degree d or more.
    for v in range(n):
        start[degree[v] + 2] += 1
    for d in range(1, len(starts)):
        start[d] += start[d - 1]
    for v in range(n):
        place[v] = start[degree[v] + 1]
        order[place[v]] = v
        start[degree[v] + 1] += 1
    peeled = bound = 0
    while degree[order[peeled]] + k < n - peeled and not stopped(control):
        v = order[peeled]
        bound = max(bound, degree[v] + k)
        peeled += 1
        for edge in range(offsets[v], offsets[v + 1]):
            w = targets[edge]
            if place[w] >= peeled:
                front = max(start[degree[w]], peeled)
                other = order[front]
                order[place[w]], place[other] = other, place[w]
                order[front], place[w] = w, front
                start[degree[w]] = front + 1
                degree[w] -= 1
    dropped = 0
    while dropped < peeled and degree[order[dropped]] + k <= n - peeled and not stopped(control):
        dropped += 1
    return peeled, dropped, max(bound, n - peeled)
