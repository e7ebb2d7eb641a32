"""The loop that passes a worker among the stages of its search: `auto`'s, and the gathering of outsiders."""

from relaxplex.bitset.bundle import spans
from relaxplex.bitset.indirect import call_address
from relaxplex.bitset.span import span
from relaxplex.runtime.arrays import Longs
from relaxplex.runtime.control import NODES
from relaxplex.runtime.intrinsics import atomic_add, atomic_load
from relaxplex.runtime.jit import kernel
from relaxplex.search.engine.roots import has_roots, open_roots
from relaxplex.search.engine.stages import FRONTIER, GENERAL, IDLE, PAUSED, ROOTS, WIDTHS, Addresses, width_of
from relaxplex.search.engine.state.sparse import TRAIL
from relaxplex.search.engine.state.workspace import DEPTH, QUOTA, VISITED, WORDS, WORK, top_header
from relaxplex.search.listing.explore import explore
from relaxplex.search.listing.frontier import search_frontier
from relaxplex.search.listing.outsiders import gather_outsiders
from relaxplex.search.listing.store import GATHERED, ROOM, ROOT_LEVEL, WEIGHT, Store

CRAMPED, GATHERING = IDLE - 1, ROOTS + 1


def drive(store: Store) -> int:
    """Search until the quota of work is used (PAUSED), the work has run out (IDLE), or outsiders need more room."""
    while (outcome := _drive(store, _addresses.table)) > PAUSED:
        run_stage(outcome, store)
    return outcome


def run_stage(stage: int, store: Store) -> None:
    if stage in WIDTHS:
        _addresses.call(stage, explore, width_of(stage, store.space), store)
    elif stage == GATHERING:
        _addresses.call(stage, gather_outsiders, 0, store)
    else:
        _addresses.call(stage, search_frontier if stage == FRONTIER else open_roots, store.space, store.graph)


@kernel
def _drive(arrays: Store, addresses: Longs) -> int:
    """Returns IDLE, CRAMPED, PAUSED, or the stage whose address is missing."""
    store = spans(arrays)
    space, state, outcome = store.space, store.space.state, PAUSED
    while outcome == PAUSED and state[WORK] < atomic_load(state, QUOTA):
        words = top_header(space)[WORDS] if state[DEPTH] else 0
        if words:
            stage = min(words, GENERAL) if store.state[GATHERED] else GATHERING
        else:
            stage = FRONTIER if store.graph.state[TRAIL] else ROOTS
            store.state[GATHERED], store.state[WEIGHT], store.state[ROOT_LEVEL] = 0, 1, 1 if stage == ROOTS else 0
        address = span(addresses)[stage]
        if stage == ROOTS and not has_roots(space, store.graph):
            outcome = IDLE
        elif store.state[ROOM] < 0:
            outcome = CRAMPED
        elif not address:
            outcome = stage
        elif words:
            call_address(address, words, arrays)
        else:
            call_address(address, arrays.space, arrays.graph)
    atomic_add(space.control, NODES, state[VISITED])
    state[VISITED] = 0
    return outcome


_addresses = Addresses(_drive, GATHERING)
