"""The loop that passes a worker among the stages of its search: the roots, the frontier and each dense width.

The stages are separate kernels, called by address, so that a graph compiles only those that it needs.
"""

from typing import Any

import numpy as np

from relaxplex.arrays import Longs
from relaxplex.atomics import atomic_add, atomic_load
from relaxplex.bitset.bundle import spans
from relaxplex.bitset.indirect import GeneralWidth, address_of, call_address
from relaxplex.bitset.span import span
from relaxplex.bitset.width import Width
from relaxplex.control import NODES
from relaxplex.jit import kernel
from relaxplex.search.auto.explore import explore
from relaxplex.search.auto.frontier import search_frontier
from relaxplex.search.auto.roots import has_roots, open_roots
from relaxplex.search.auto.sparse import TRAIL, Sparse
from relaxplex.search.auto.workspace import (
    DEPTH,
    HEADER_SIZE,
    QUOTA,
    VISITED,
    WORDS,
    WORK,
    Workspace,
    top_header,
)

_IDLE, _PAUSED = -1, 0
# A dense stage is known by its word count.
_GENERAL, FRONTIER, ROOTS = 8, 9, 10
WIDTHS = (_GENERAL, 4, 2, 1)

_addresses = np.zeros(ROOTS + 1, np.int64)
"""By stage; 0 until its code is loaded."""
_NO_ADDRESSES = np.zeros_like(_addresses)


def drive(space: Workspace, sparse: Sparse) -> bool:
    """Search until the quota of work is used. Returns whether the work ran out first."""
    # While the loop is only interpreted it cannot call an address, and leaves every stage to Python.
    while (outcome := _drive(space, sparse, _addresses if _loop_is_loaded() else _NO_ADDRESSES)) > _PAUSED:
        run_stage(outcome, space, sparse)
    return outcome == _IDLE


def run_stage(stage: int, space: Workspace, sparse: Sparse) -> None:
    """Call a stage from Python, which loads, compiles or interprets it."""
    function: Any
    arguments: tuple[Any, Any]
    if stage in WIDTHS:
        words = int(space.headers[HEADER_SIZE * (space.state[DEPTH] - 1) + WORDS])
        function, arguments = explore, (GeneralWidth(words) if stage == _GENERAL else Width(stage), space)
    else:
        function, arguments = search_frontier if stage == FRONTIER else open_roots, (space, sparse)
    function(*arguments)
    if _loop_is_loaded():
        _addresses[stage] = address_of(function, *arguments)


def _loop_is_loaded() -> bool:
    return bool(_drive.overloads)  # type: ignore[attr-defined]


@kernel
def _drive(workspace: Workspace, sparse: Sparse, addresses: Longs) -> int:
    """Returns _IDLE, _PAUSED, or the stage whose address is missing."""
    space, graph = spans(workspace), spans(sparse)
    state, outcome = space.state, _PAUSED
    while outcome == _PAUSED and state[WORK] < atomic_load(state, QUOTA):
        words = top_header(space)[WORDS] if state[DEPTH] else 0
        stage = min(words, _GENERAL) if words else FRONTIER if graph.state[TRAIL] else ROOTS
        address = span(addresses)[stage]
        if stage == ROOTS and not has_roots(space, graph):
            outcome = _IDLE
        elif not address:
            outcome = stage
        elif words:
            call_address(address, words, workspace)
        else:
            call_address(address, workspace, sparse)
    atomic_add(space.control, NODES, state[VISITED])
    state[VISITED] = 0
    return outcome
