"""`auto`'s search of adjacency lists, carried on past the target size until the candidates fit a matrix."""

from relaxplex.bitset.bundle import spans
from relaxplex.runtime.intrinsics import atomic_load
from relaxplex.runtime.jit import inline, kernel
from relaxplex.search.engine.frontier import frontier_step
from relaxplex.search.engine.rules.gains import mark_gains
from relaxplex.search.engine.state.sparse import CHOSEN, RETREAT, TENTATIVE, TRAIL, Sparse, load_members
from relaxplex.search.engine.state.trail import decide
from relaxplex.search.engine.state.workspace import BEATEN, CAPACITY, DEPTH, QUOTA, VISITED, WORK, Workspace


@kernel
def search_frontier(workspace: Workspace, sparse: Sparse) -> None:
    """Go on until the root is finished, or a dense search has been started, or the quota of work is used."""
    space, graph = spans(workspace), spans(sparse)
    while not space.state[DEPTH] and graph.state[TRAIL] and space.state[WORK] < atomic_load(space.state, QUOTA):
        if graph.state[RETREAT] or graph.state[CHOSEN] <= atomic_load(space.shared, BEATEN):
            frontier_step(space, graph)
        else:
            _grow(space, graph)


@inline
def _grow(space: Workspace, graph: Sparse) -> None:
    """Visit a node whose S is large enough. It has k vertices or more, so every candidate is adjacent to it."""
    size, saturated = graph.state[CHOSEN], 0
    space.state[VISITED] += 1
    graph.state[RETREAT] = 1
    for index in range(size):
        if graph.links[graph.chosen[index]] + graph.k < size:
            return
        saturated += graph.links[graph.chosen[index]] + graph.k == size
    # For one vertex more, the members that lack a neighbour are the saturated ones.
    candidates = 0
    for index in range(mark_gains(space, graph, size + 1 - graph.k, 1)):
        v = graph.touched[index]
        graph.members[candidates] = v
        candidates += graph.marks[v] > saturated
        graph.marks[v] = 0
    for gain in range(size + 1):
        graph.buckets[gain] = 0
    if candidates + size > space.state[CAPACITY]:
        graph.state[RETREAT] = 0
        decide(graph, graph.members[0], TENTATIVE)
        return
    for index in range(size):
        graph.members[candidates + index] = graph.chosen[index]
    load_members(space, graph, candidates, candidates + size)
