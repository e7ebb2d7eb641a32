"""The loop that passes a worker among the stages of its search: the roots, the frontier and each dense width."""

from relaxplex.bitset.bundle import spans
from relaxplex.bitset.indirect import call_address
from relaxplex.bitset.span import span
from relaxplex.runtime.arrays import Longs
from relaxplex.runtime.control import NODES
from relaxplex.runtime.intrinsics import atomic_add, atomic_load
from relaxplex.runtime.jit import kernel
from relaxplex.search.engine.cliques import explore_cliques
from relaxplex.search.engine.explore import explore
from relaxplex.search.engine.frontier import search_frontier
from relaxplex.search.engine.roots import has_roots, open_roots
from relaxplex.search.engine.stages import FRONTIER, GENERAL, IDLE, PAUSED, ROOTS, WIDTHS, Addresses, width_of
from relaxplex.search.engine.state.sparse import TRAIL, Sparse
from relaxplex.search.engine.state.workspace import DEPTH, QUOTA, VISITED, WORDS, WORK, Workspace, top_header


def drive(space: Workspace, sparse: Sparse) -> bool:
    """Search until the quota of work is used. Returns whether the work ran out first."""
    while (outcome := _drive(space, sparse, _addresses[sparse.k == 1].table)) > PAUSED:
        run_stage(outcome, space, sparse)
    return outcome == IDLE


def run_stage(stage: int, space: Workspace, sparse: Sparse) -> None:
    addresses = _addresses[sparse.k == 1]
    if stage in WIDTHS:
        addresses.call(stage, explore_cliques if sparse.k == 1 else explore, width_of(stage, space), space)
    else:
        addresses.call(stage, search_frontier if stage == FRONTIER else open_roots, space, sparse)


@kernel
def _drive(workspace: Workspace, sparse: Sparse, addresses: Longs) -> int:
    """Returns IDLE, PAUSED, or the stage whose address is missing."""
    space, graph = spans(workspace), spans(sparse)
    state, outcome = space.state, PAUSED
    while outcome == PAUSED and state[WORK] < atomic_load(state, QUOTA):
        words = top_header(space)[WORDS] if state[DEPTH] else 0
        stage = min(words, GENERAL) if words else FRONTIER if graph.state[TRAIL] else ROOTS
        address = span(addresses)[stage]
        if stage == ROOTS and not has_roots(space, graph):
            outcome = IDLE
        elif not address:
            outcome = stage
        elif words:
            call_address(address, words, workspace)
        else:
            call_address(address, workspace, sparse)
    atomic_add(space.control, NODES, state[VISITED])
    state[VISITED] = 0
    return outcome


_addresses = {cliques: Addresses(_drive, ROOTS) for cliques in (False, True)}
"""At k = 1 the dense stages are other kernels."""
