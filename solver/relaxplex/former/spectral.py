"""The eigenvalue bound of release 0.1.0. `auto` has a stronger one in `bounding`."""

import threading

import numpy as np
from threadpoolctl import threadpool_limits

from relaxplex.arrays import Flags

MAX_VERTICES = 1024
_ROUNDING = 1e-6
_blas_setting = threading.Lock()


def spectral_bound(adjacent: Flags, k: int) -> int:
    """A k-plex of s vertices has at most (k-1)s ordered non-edges. With M the matrix of non-edges, J all ones, any
    a > 0 and x the k-plex's indicator, a s^2 - (k-1)s <= x'(aJ - M)x <= s * (the largest eigenvalue of aJ - M).
    """
    n = len(adjacent)
    misses = 1.0 - adjacent - np.eye(n)
    # The best a for a regular graph, for which this is Hoffman's bound.
    a = (misses.sum() / n - _spectrum(misses)[0]) / n
    if a < _ROUNDING:
        return n
    return min(n, int((_spectrum(a - misses)[-1] + k - 1 + _ROUNDING) / a))


def _spectrum(matrix: np.ndarray) -> np.ndarray:
    # BLAS would use every core, whatever number of threads the caller allowed.
    with _blas_setting, threadpool_limits(1, "blas"):
        return np.linalg.eigvalsh(matrix)
