"""Branch and bound on adjacency lists, for subproblems with too many candidates for a matrix.

Below 2k-1 vertices a k-plex may be disconnected, so every later vertex is a candidate. A k-plex of exactly s vertices
is a subgraph of minimum degree s - k; the search serves the members that still lack neighbours, and hands over to the
dense search as soon as only vertices near S can be afforded.

Its rule is the slack knapsack. `degree` is how many neighbours each member needs, `places` how many vertices are still
to come, and `deficit` how many neighbours the members lack in all. A candidate's gain is the number of lacking members
that it is adjacent to, and the gains of the vertices to come must add up to the deficit.
"""

from relaxplex.bitset.span import shift, spans
from relaxplex.runtime.intrinsics import atomic_max
from relaxplex.runtime.jit import inline, kernel
from relaxplex.search.engine.state.settings import Technique
from relaxplex.search.engine.state.sparse import (
    CHOSEN,
    EXCLUDED,
    FREE,
    RETREAT,
    TENTATIVE,
    TRAIL,
    Sparse,
    decide,
    load_members,
    retreat,
)
from relaxplex.search.engine.state.workspace import (
    BEATEN,
    CAPACITY,
    DEPTH,
    FOUND,
    VISITED,
    WORK,
    Workspace,
    has_quota,
    is_on,
    target_size,
)

_NONE = -1
_DENSE_LIMIT = 256


@kernel
def search_frontier(workspace: Workspace, sparse: Sparse) -> None:
    """Go on until the root is finished, or a dense search has been started, or the quota of work is used."""
    space, graph = spans(workspace), spans(sparse)
    while not space.state[DEPTH] and graph.state[TRAIL] and has_quota(space.state):
        frontier_step(space, graph)


@inline
def frontier_step(space: Workspace, graph: Sparse) -> None:
    """Visit one node, or go back from one."""
    if graph.state[RETREAT]:
        retreat(graph)
        return
    space.state[VISITED] += 1
    target, size = target_size(space), graph.state[CHOSEN]
    degree, places, deficit = target - graph.k, target - size, 0
    for index in range(size):
        lacking = degree - graph.links[graph.chosen[index]]
        if lacking > places:
            graph.state[RETREAT] = 1
            return
        deficit += max(lacking, 0)
    if places > 0:
        _expand(space, graph, degree, places, deficit)
        return
    for index in range(size):
        space.best[index] = graph.chosen[index]
    space.state[FOUND] = size
    atomic_max(space.shared, BEATEN, size)


@inline
def _expand(space: Workspace, graph: Sparse, degree: int, places: int, deficit: int) -> None:
    size, touched = graph.state[CHOSEN], mark_gains(space, graph, degree, places)
    if least_gain(graph, deficit, places) <= size and is_on(space.state, Technique.SUPPORT):
        exclude_unsupported(space, graph, touched, degree, places, deficit)
    least, v, candidates = least_gain(graph, deficit, places), _NONE, 0
    if least <= size:
        v = _next_vertex(graph, degree, least) if deficit else _any_vertex(space, graph, degree, places)
    for index in range(touched):
        w = graph.touched[index]
        graph.members[candidates] = w
        candidates += graph.marks[w] > least
        graph.marks[w] = 0
    for gain in range(size + 1):
        graph.buckets[gain] = 0
    all_listed = least > 0 or places <= degree
    if v != _NONE and not (all_listed and candidates + size <= min(space.state[CAPACITY], _DENSE_LIMIT)):
        decide(graph, v, TENTATIVE)
        return
    if v != _NONE:
        for index in range(size):
            graph.members[candidates + index] = graph.chosen[index]
        load_members(space, graph, candidates, candidates + size)
    graph.state[RETREAT] = 1


@inline
def _next_vertex(graph: Sparse, degree: int, least: int) -> int:
    """The lowest neighbour of highest gain of the member with the fewest to spare; _NONE if a member has too few."""
    root, choice, least_spare = graph.trail[0], _NONE, graph.n
    for index in range(graph.state[CHOSEN]):
        u = graph.chosen[index]
        spare, best, best_mark = graph.links[u] - degree, _NONE, 1
        if spare >= 0:
            continue
        slot = graph.offsets[u + 1] - 1
        while slot >= graph.offsets[u] and graph.neighbours[slot] > root and spare < least_spare:
            v = graph.neighbours[slot]
            spare += graph.marks[v] > least
            if graph.marks[v] >= best_mark:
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


@inline
def mark_gains(space: Workspace, graph: Sparse, degree: int, places: int) -> int:
    """List the candidates next to S in `touched`; mark each with its gain plus one, and count them in `buckets`."""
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
    for index in range(touched):
        graph.buckets[graph.marks[graph.touched[index]] - 1] += 1
    return touched


@inline
def exclude_unsupported(space: Workspace, graph: Sparse, touched: int, degree: int, places: int, deficit: int) -> None:
    """Exclude candidates of high gain whose own neighbours, which would have to come too, gain too little."""
    size, passed = graph.state[CHOSEN], 0
    for gain in range(size, 0, -1):
        for index in range(touched if graph.buckets[gain] else 0):
            v = graph.touched[index]
            if graph.marks[v] == gain + 1:
                graph.buckets[gain] -= 1
                if gain + _best_with(space, graph, v, degree, places) < deficit:
                    graph.marks[v] = 0
                    decide(graph, v, EXCLUDED)
                    if least_gain(graph, deficit, places) > size:
                        return
                else:
                    graph.buckets[gain] += 1
                    passed += 1
                    if passed == places:
                        return


@inline
def _best_with(space: Workspace, graph: Sparse, v: int, degree: int, places: int) -> int:
    """The most that the other vertices to come can gain, given that enough of them must be adjacent to v."""
    size, root, slot = graph.state[CHOSEN], graph.trail[0], graph.offsets[v + 1] - 1
    near = shift(graph.buckets, size + 1)
    while slot >= graph.offsets[v] and graph.neighbours[slot] > root:
        near[graph.marks[graph.neighbours[slot]]] += 1
        slot -= 1
    space.state[WORK] += 30 + 3 * (graph.offsets[v + 1] - slot)
    others, total = places - 1, 0
    non_neighbours = others - (degree - graph.links[v])
    for gain in range(size, 0, -1):
        far = min(non_neighbours, graph.buckets[gain] - near[gain + 1])
        taken = min(others, near[gain + 1] + far)
        others, non_neighbours, total = others - taken, non_neighbours - far, total + taken * gain
    for mark in range(size + 2):
        near[mark] = 0
    return total


@inline
def least_gain(graph: Sparse, deficit: int, places: int) -> int:
    """The gain that each vertex to come must have; more than |S| if the deficit cannot be made up."""
    size, others, next_gain = graph.state[CHOSEN], places - 1, 0
    for gain in range(size, 0, -1):
        taken = min(others, graph.buckets[gain])
        others, deficit = others - taken, deficit - taken * gain
        if taken < graph.buckets[gain]:
            next_gain = max(next_gain, gain)
    return max(deficit, 0) if deficit <= next_gain else size + 1
