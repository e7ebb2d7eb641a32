"""Names for the array types that kernels take."""

from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Flags = NDArray[np.bool_]
Bytes = NDArray[np.uint8]
Ints = NDArray[np.int32]
"""Vertex ids, and anything else that is at most n."""
Longs = NDArray[np.int64]
"""Edge positions and counters, which pass 32 bits."""
Words = NDArray[np.uint64]
"""Storage for vertex sets."""

Array = TypeVar("Array", bound=np.ndarray)


def read_only(array: Array) -> Array:
    """A view that cannot be written. numba compiles once per writability, and mapped graphs are read-only."""
    view = array.view()
    view.flags.writeable = False
    return view
