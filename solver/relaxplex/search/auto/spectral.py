"""A counting bound from the spectrum of the complement. It is sharp on some very regular graphs."""

import numpy as np

from relaxplex.arrays import Flags

MAX_VERTICES = 1024
_ROUNDING = 1e-6


def spectral_bound(adjacent: Flags, k: int) -> int:
    """A k-plex of s vertices has at most (k-1)s ordered non-edges. With M the matrix of non-edges, J all ones, any
    a > 0 and x the k-plex's indicator, a s^2 - (k-1)s <= x'(aJ - M)x <= s * (the largest eigenvalue of aJ - M).
    """
    n = len(adjacent)
    misses = 1.0 - adjacent - np.eye(n)
    # The best a for a regular graph, for which this is Hoffman's bound.
    a = (misses.sum() / n - np.linalg.eigvalsh(misses)[0]) / n
    if a < _ROUNDING:
        return n
    return min(n, int((np.linalg.eigvalsh(a - misses)[-1] + k - 1 + _ROUNDING) / a))
