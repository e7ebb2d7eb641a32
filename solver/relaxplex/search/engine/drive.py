"""The loop that passes a worker among the stages of its search: the roots, the frontier and each dense width.

The stages are separate kernels, called by address, so that a graph compiles only those that it needs.
"""

from typing import Any

import numpy as np

from relaxplex.bitset.span import span, spans
from relaxplex.bitset.width import GeneralWidth, Width
from relaxplex.runtime.arrays import Longs
from relaxplex.runtime.control import NODES
from relaxplex.runtime.intrinsics import address_of, atomic_add, call_address
from relaxplex.runtime.jit import is_loaded, kernel
from relaxplex.search.engine.cliques import explore_cliques
from relaxplex.search.engine.explore import explore
from relaxplex.search.engine.frontier import search_frontier
from relaxplex.search.engine.roots import has_roots, open_roots
from relaxplex.search.engine.state.sparse import TRAIL, Sparse
from relaxplex.search.engine.state.workspace import (
    DEPTH,
    HEADER_SIZE,
    VISITED,
    WORDS,
    Workspace,
    has_quota,
    top_header,
)

# What a loop over the stages returns, unless it returns the stage whose address it lacks.
IDLE, PAUSED = -1, 0
# A dense stage is known by its word count.
GENERAL, FRONTIER, ROOTS = 8, 9, 10
WIDTHS = (GENERAL, 4, 2, 1)


class Addresses:
    """Where the code of each stage is, for the kernel `loop`."""

    def __init__(self, loop: Any, last_stage: int) -> None:
        self._loop = loop
        self._known, self._none = np.zeros(last_stage + 1, np.int64), np.zeros(last_stage + 1, np.int64)

    @property
    def table(self) -> Longs:
        """0 for code that is not loaded. An interpreted loop cannot call an address, and so is given none."""
        return self._known if is_loaded(self._loop) else self._none

    def call(self, stage: int, function: Any, first: Any, second: Any) -> None:
        """Call a stage from Python, which loads, compiles or interprets it."""
        function(first, second)
        if is_loaded(self._loop):
            self._known[stage] = address_of(function, first, second)


def width_of(stage: int, space: Workspace) -> Width:
    """The first argument of a dense stage."""
    words = int(space.headers[HEADER_SIZE * (space.state[DEPTH] - 1) + WORDS])
    return GeneralWidth(words) if stage == GENERAL else Width(stage)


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
    while outcome == PAUSED and has_quota(state):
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
