"""The few numbers that compiled code and the thread that supervises it both see, and the way out after a stop."""

import numpy as np

from relaxplex.runtime.arrays import Longs
from relaxplex.runtime.intrinsics import atomic_load
from relaxplex.runtime.jit import inline

STOP = 0
"""Set by the supervisor. Every loop that can run for more than a moment polls it with `stopped`."""
SIZE = 1
"""The size of the best k-plex that a kernel holds, for the progress display."""
NODES = 2
COLOUR_GROUPS = 3
"""Colour groups accepted by the covering loop; with ALL_GROUPS it gives Table 1's Percent."""
ALL_GROUPS = 4


def new_control() -> Longs:
    return np.zeros(ALL_GROUPS + 1, np.int64)


@inline
def stopped(control: Longs) -> bool:
    return atomic_load(control, STOP) != 0


class Stopped(Exception):
    """The run was stopped, and the kernel that noticed left its output unfinished."""


def raise_if_stopped(control: Longs) -> None:
    if control[STOP]:
        raise Stopped
