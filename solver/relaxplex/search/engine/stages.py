"""The stages of a search are separate kernels, called by address, so that a graph compiles only those that it needs."""

from typing import Any

import numpy as np

from relaxplex.bitset.indirect import GeneralWidth, address_of
from relaxplex.bitset.width import Width
from relaxplex.runtime.arrays import Longs
from relaxplex.search.engine.state.workspace import DEPTH, HEADER_SIZE, WORDS, Workspace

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
        return self._known if self._loop.overloads else self._none

    def call(self, stage: int, function: Any, first: Any, second: Any) -> None:
        """Call a stage from Python, which loads, compiles or interprets it."""
        function(first, second)
        if self._loop.overloads:
            self._known[stage] = address_of(function, first, second)


def width_of(stage: int, space: Workspace) -> Width:
    """The first argument of a dense stage."""
    words = int(space.headers[HEADER_SIZE * (space.state[DEPTH] - 1) + WORDS])
    return GeneralWidth(words) if stage == GENERAL else Width(stage)
