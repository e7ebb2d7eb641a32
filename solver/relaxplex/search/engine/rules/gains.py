"""The slack knapsack on adjacency lists. A candidate's gain is the number of lacking members that it is adjacent to.

`degree` is how many neighbours each member needs, `places` how many vertices are still to come, and `deficit` how
many neighbours the members lack in all: the gains of the vertices to come must add up to it.
"""

from relaxplex.bitset.span import shift
from relaxplex.runtime.jit import inline
from relaxplex.search.engine.state.sparse import CHOSEN, EXCLUDED, FREE, Sparse
from relaxplex.search.engine.state.trail import decide
from relaxplex.search.engine.state.workspace import WORK, Workspace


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
    strangers = others - (degree - graph.links[v])
    for gain in range(size, 0, -1):
        far = min(strangers, graph.buckets[gain] - near[gain + 1])
        taken = min(others, near[gain + 1] + far)
        others, strangers, total = others - taken, strangers - far, total + taken * gain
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
