"""Branch and bound on adjacency lists, for subproblems with too many candidates for a matrix.

Below 2k-1 vertices a k-plex may be disconnected, so every later vertex is a candidate. A k-plex of exactly s vertices
is a subgraph of minimum degree s - k; the search serves the members that still lack neighbours, and hands over to the
dense search as soon as only vertices near S can be afforded.
"""

from relaxplex.atomics import atomic_load, atomic_max
from relaxplex.jit import inline, inner
from relaxplex.search.auto.policy import X
from relaxplex.search.auto.sparse import (
    CHOSEN,
    EXCLUDED,
    FREE,
    RETREAT,
    TENTATIVE,
    TRAIL,
    Sparse,
    load_members,
)
from relaxplex.search.auto.workspace import BEATEN, CAPACITY, FOUND, VISITED, WORK, Workspace

_NONE = -1


@inner
def decide(graph: Sparse, v: int, status: int) -> None:
    """Put v on the trail, in S or out of it."""
    state = graph.state
    graph.trail[state[TRAIL]], graph.status[v] = v, status
    state[TRAIL] += 1
    if status != EXCLUDED:
        graph.chosen[state[CHOSEN]] = v
        state[CHOSEN] += 1
        _add_links(graph, v, 1)


@inner
def _add_links(graph: Sparse, v: int, change: int) -> None:
    root, slot = graph.trail[0], graph.offsets[v + 1] - 1
    while slot >= graph.offsets[v] and graph.neighbours[slot] >= root:
        graph.links[graph.neighbours[slot]] += change
        slot -= 1


@inner
def _retreat(graph: Sparse) -> None:
    """Undo the trail up to the last tentative vertex, and exclude that one."""
    state = graph.state
    state[RETREAT] = 0
    while state[TRAIL]:
        state[TRAIL] -= 1
        v = graph.trail[state[TRAIL]]
        status, graph.status[v] = graph.status[v], FREE
        if status != EXCLUDED:
            state[CHOSEN] -= 1
            _add_links(graph, v, -1)
        if status == TENTATIVE:
            decide(graph, v, EXCLUDED)
            return


@inner
def frontier_step(space: Workspace, graph: Sparse) -> None:
    """Visit one node."""
    if graph.state[RETREAT]:
        _retreat(graph)
        return
    space.state[VISITED] += 1
    target, size = atomic_load(space.shared, BEATEN) + 1, graph.state[CHOSEN]
    degree, places = target - graph.k, target - size
    deficit = 0
    for index in range(size):
        lacking = degree - graph.links[graph.chosen[index]]
        if lacking > places:
            graph.state[RETREAT] = 1
            return
        deficit += max(lacking, 0)
    if places <= 0:
        for index in range(size):
            space.best[index] = graph.chosen[index]
        space.state[FOUND] = size
        atomic_max(space.shared, BEATEN, size)
        return
    touched = _mark_gains(space, graph, degree, places)
    least_gain = _least_gain(graph, touched, deficit, places)
    v, candidates = _NONE, 0
    if least_gain <= size:
        v = _next_vertex(graph, degree, least_gain) if deficit else _any_vertex(space, graph, degree, places)
    for index in range(touched):
        w = graph.touched[index]
        graph.members[candidates] = w
        candidates += graph.marks[w] > least_gain
        graph.marks[w] = 0
    if v == _NONE:
        graph.state[RETREAT] = 1
    elif (least_gain > 0 or places <= degree) and candidates + size <= min(space.state[CAPACITY], space.policy[X] or 256):
        for index in range(size):
            graph.members[candidates + index] = graph.chosen[index]
        load_members(space, graph, candidates, candidates + size)
        graph.state[RETREAT] = 1
    else:
        decide(graph, v, TENTATIVE)


@inline
def _mark_gains(space: Workspace, graph: Sparse, degree: int, places: int) -> int:
    """List the candidates next to S in `touched`; mark each with one more than the lacking members that it serves."""
    root, touched = graph.trail[0], 0
    for index in range(graph.state[CHOSEN]):
        u = graph.chosen[index]
        lacking = graph.links[u] < degree
        slot = graph.offsets[u + 1] - 1
        while (lacking or places <= degree) and slot >= graph.offsets[u] and graph.neighbours[slot] > root:
            v = graph.neighbours[slot]
            fits = (graph.status[v] == FREE) & (graph.links[v] > degree - places)
            fresh = fits & (graph.marks[v] == 0)
            graph.touched[touched] = v
            touched += fresh
            graph.marks[v] += fresh + (fits & lacking)
            slot -= 1
        space.state[WORK] += 20 + 5 * (graph.offsets[u + 1] - slot)
    return touched


@inline
def _least_gain(graph: Sparse, touched: int, deficit: int, places: int) -> int:
    """The knapsack: how many lacking members each further vertex must serve. More than |S| if it cannot be filled."""
    size = graph.state[CHOSEN]
    for index in range(touched):
        graph.buckets[graph.marks[graph.touched[index]] - 1] += 1
    others, last_gain = places - 1, 0
    for gain in range(size, -1, -1):
        taken = min(others, graph.buckets[gain])
        others, deficit = others - taken, deficit - taken * gain
        if taken < graph.buckets[gain]:
            last_gain = max(last_gain, gain)
        graph.buckets[gain] = 0
    return max(deficit, 0) if deficit <= last_gain else size + 1


@inline
def _next_vertex(graph: Sparse, degree: int, least_gain: int) -> int:
    """The most useful neighbour of the member with the fewest to spare; _NONE if a member has too few."""
    root, choice, least_spare = graph.trail[0], _NONE, graph.n
    for index in range(graph.state[CHOSEN]):
        u = graph.chosen[index]
        spare, best, best_mark = graph.links[u] - degree, _NONE, 0
        if spare >= 0:
            continue
        slot = graph.offsets[u + 1] - 1
        while slot >= graph.offsets[u] and graph.neighbours[slot] > root and spare < least_spare:
            v = graph.neighbours[slot]
            spare += graph.marks[v] > least_gain
            if graph.marks[v] > best_mark:
                best, best_mark = v, graph.marks[v]
            slot -= 1
        if spare < 0:
            return _NONE
        if spare < least_spare:
            choice, least_spare = best, spare
    return choice


@inline
def _any_vertex(space: Workspace, graph: Sparse, degree: int, places: int) -> int:
    """With no member lacking, any free vertex may start another piece."""
    v = graph.n - 1
    while v > graph.trail[0] and (graph.status[v] != FREE or graph.links[v] <= degree - places):
        v -= 1
    space.state[WORK] += graph.n - v
    return v if v > graph.trail[0] else _NONE
