"""Leaving a chain of reductions when the run is stopped."""

from relaxplex.runtime.arrays import Longs
from relaxplex.runtime.control import STOP


class Stopped(Exception):
    """The run was stopped, and the kernel that noticed left its output unfinished."""


def raise_if_stopped(control: Longs) -> None:
    if control[STOP]:
        raise Stopped
