"""One thread's view of the sparse graph, its trail of decisions, and the step from a part of it to a dense level."""

from typing import Any, NamedTuple

import numpy as np

from relaxplex.bitset.dense import flip_bit, has_bit
from relaxplex.bitset.lanes import as_long
from relaxplex.bitset.span import Span, first_at_least, shift
from relaxplex.runtime.jit import inline, inner
from relaxplex.runtime.memory import require_memory
from relaxplex.search.engine.state.levels import (
    DEPTH,
    ROWS_START,
    STACK_START,
    WORDS,
    WORK,
    Workspace,
    push_level,
    unshared,
)
from relaxplex.search.engine.state.problem import Problem

# Sparse.state: the trail's length, which is 0 between roots; the size of S; whether the next step is to backtrack;
# how many members of S are hubs.
TRAIL, CHOSEN, RETREAT, HUBS = range(4)
# Sparse.status, and the kinds of trail entry. TENTATIVE is in S, with its exclusion still to be searched.
FREE, EXCLUDED, FINAL, TENTATIVE = range(4)


class Sparse(NamedTuple):
    """The graph is numbered in peel order. A root's subproblem holds the k-plexes whose lowest vertex it is."""

    n: int
    k: int
    hub_degree: int
    offsets: Any
    neighbours: Any
    later: Any
    """Where each row passes its own vertex; at most the degeneracy of entries follow."""
    cores: Any
    required: Any
    """Their number, then the problem's required vertices."""
    status: Any
    links: Any
    """With state[HUBS] added: a member's neighbours in S, and no fewer than any other vertex's."""
    trail: Any
    """The root, then the vertices decided since, in order."""
    chosen: Any
    cursors: Any
    """By the size of S: no vertex above this one is free."""
    members: Any
    """The vertices of the next dense level: C, then S."""
    marks: Any
    """Scratch, all zero between steps."""
    touched: Any
    buckets: Any
    """Scratch counters, all zero between steps."""
    ego: Any
    """The adjacency matrix of a root's later neighbours."""
    state: Any


def new_sparse(problem: Problem) -> Sparse:
    graph, n, k, degeneracy = problem.graph, problem.graph.n, problem.k, problem.degeneracy
    require_memory(21 * n + degeneracy**2 // 8, "the search of the sparse graph")
    return Sparse(
        n=n,
        k=k,
        hub_degree=problem.hub_degree,
        offsets=graph.offsets,
        neighbours=graph.neighbours,
        later=problem.later,
        cores=problem.cores,
        required=np.array([len(problem.required), *problem.required], np.int32),
        status=np.zeros(n, np.int8),
        links=np.zeros(n, np.int32),
        trail=np.empty(n, np.int32),
        chosen=unshared(degeneracy + k + 1, np.int32),
        cursors=unshared(degeneracy + k + 2, np.int32),
        members=np.empty(n + 1, np.int32),
        marks=np.zeros(n, np.int32),
        touched=np.empty(n + 1, np.int32),
        buckets=unshared(2 * (degeneracy + k + 3), np.int32),
        ego=np.empty(degeneracy * (degeneracy // 64 + 1), np.uint64),
        state=unshared(HUBS + 1, np.int64),
    )


@inline
def degree_of(graph: Sparse, v: int) -> int:
    return graph.offsets[v + 1] - graph.offsets[v]


@inline
def is_hub(graph: Sparse, v: int) -> bool:
    return degree_of(graph, v) > graph.hub_degree


@inner
def adjacent(graph: Sparse, u: int, v: int) -> bool:
    """It bisects the later neighbours of the earlier one, which are few."""
    first, last = min(u, v), max(u, v)
    slot = first_at_least(graph.neighbours, graph.later[first], graph.offsets[first + 1], last)
    return slot < graph.offsets[first + 1] and graph.neighbours[slot] == last


@inline
def mark_members(graph: Sparse, n: int) -> None:
    for place in range(n):
        graph.marks[graph.members[place]] = place + 1


@inline
def marked_neighbours(space: Workspace, graph: Sparse, v: int) -> int:
    """List in `touched` the places of v's later neighbours among the marked members, and return their number."""
    hits = 0
    for slot in range(graph.later[v], graph.offsets[v + 1]):
        mark = graph.marks[graph.neighbours[slot]]
        graph.touched[hits] = mark - 1
        hits += mark != 0
    space.state[WORK] += 20 + graph.offsets[v + 1] - graph.later[v] + 2 * hits
    return hits


@inner
def flip_edges(space: Workspace, graph: Sparse, n: int, rows: Span, words: int) -> None:
    """Flip the bits of the edges among the first n `members` in a matrix."""
    mark_members(graph, n)
    for place in range(n):
        for index in range(marked_neighbours(space, graph, graph.members[place])):
            flip_bit(shift(rows, place * words), graph.touched[index])
            flip_bit(shift(rows, graph.touched[index] * words), place)
    for place in range(n):
        graph.marks[graph.members[place]] = 0


@inner
def load_members(space: Workspace, graph: Sparse, candidates: int, n: int) -> None:
    """Start a dense search of the first n `members`, unless those after the candidates are no k-plex."""
    header = push_level(space, n, as_long(0))
    words, rows = header[WORDS], shift(space.arena, header[ROWS_START])
    S, C = shift(space.arena, header[STACK_START]), shift(space.arena, header[STACK_START] + words)
    for v in range(n):
        flip_bit(C if v < candidates else S, v)
    for v in range(n):
        for index in range(words):
            rows[v * words + index] = S[index] | C[index]
        flip_bit(shift(rows, v * words), v)
        space.ids[v], space.slacks[v] = graph.members[v], min(graph.k - 1, n)
    flip_edges(space, graph, n, rows, words)
    space.state[WORK] += n * (n - candidates + words)
    for u in range(candidates, n):
        for v in range(n):
            space.slacks[v] -= has_bit(shift(rows, u * words), v)
    for v in range(n):
        if v >= candidates and space.slacks[v] == 0:
            for index in range(words):
                C[index] &= ~rows[v * words + index]
        elif space.slacks[v] < 0:
            if v >= candidates:
                space.state[DEPTH] = 0
                return
            flip_bit(C, v)


@inner
def decide(graph: Sparse, v: int, status: int) -> None:
    """Put v on the trail, in S or out of it."""
    state = graph.state
    graph.trail[state[TRAIL]], graph.status[v] = v, status
    state[TRAIL] += 1
    if status != EXCLUDED:
        graph.chosen[state[CHOSEN]] = v
        _add_links(graph, as_long(v), as_long(1))
        state[CHOSEN] += 1
        graph.cursors[state[CHOSEN]] = graph.n - 1


@inner
def _add_links(graph: Sparse, v: int, change: int) -> None:
    """As v joins or leaves the first state[CHOSEN] members. A hub's row is not read."""
    hub = is_hub(graph, v)
    for index in range(graph.state[CHOSEN] if hub or graph.state[HUBS] else 0):
        u = as_long(graph.chosen[index])
        if (hub or is_hub(graph, u)) and not adjacent(graph, u, v):
            graph.links[u] -= change * hub
            graph.links[v] -= change * is_hub(graph, u)
    if hub:
        graph.state[HUBS] += change
        graph.links[v] -= change
        return
    root, slot = graph.trail[0], graph.offsets[v + 1] - 1
    while slot >= graph.offsets[v] and graph.neighbours[slot] >= root:
        graph.links[graph.neighbours[slot]] += change
        slot -= 1


@inner
def retreat(graph: Sparse) -> None:
    """Undo the trail up to the last tentative vertex, and exclude that one."""
    state = graph.state
    state[RETREAT] = 0
    while state[TRAIL]:
        state[TRAIL] -= 1
        v = graph.trail[state[TRAIL]]
        status, graph.status[v] = graph.status[v], FREE
        if status != EXCLUDED:
            state[CHOSEN] -= 1
            _add_links(graph, as_long(v), as_long(-1))
        if status == TENTATIVE:
            decide(graph, v, EXCLUDED)
            return
