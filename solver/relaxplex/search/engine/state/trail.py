"""The frontier search's decisions, and their undoing."""

from relaxplex.runtime.jit import inner
from relaxplex.search.engine.state.sparse import CHOSEN, EXCLUDED, FREE, RETREAT, TENTATIVE, TRAIL, Sparse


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
            _add_links(graph, v, -1)
        if status == TENTATIVE:
            decide(graph, v, EXCLUDED)
            return
