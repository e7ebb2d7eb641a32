"""The colouring bound of a whole graph. It limits the depth of a search, and is the answer of one that is stopped."""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from relaxplex.arrays import Longs, Words
from relaxplex.bitset.span import shift, span
from relaxplex.control import stopped
from relaxplex.jit import kernel


def colouring_bound(matrix: Words, words: int, n: int, k: int, control: Longs) -> int:
    """GCB over a first-fit colouring: an independent set gives at most k vertices to a k-plex."""
    uncoloured = np.packbits(np.arange(64 * words) < n, bitorder="little").view(np.uint64)
    return _colour(matrix, uncoloured, np.empty(words, np.uint64), n, k, control)


@kernel
def _colour(matrix: Words, uncoloured: Words, scratch: Words, left: int, k: int, control: Longs) -> int:
    pool, free, words, total = span(uncoloured), span(scratch), len(scratch), 0
    while left and not stopped(control):
        size = 0
        for index in range(words):
            free[index] = pool[index]
        for index in range(words):
            while free[index]:
                bit = np.int64(trailing_zeros(free[index]))
                pool[index] ^= np.uint64(1) << np.uint64(bit)
                free[index] ^= np.uint64(1) << np.uint64(bit)
                row = shift(span(matrix), (64 * index + bit) * words)
                for later in range(index, words):
                    free[later] &= ~row[later]
                size += 1
        total, left = total + min(size, k), left - size
    return total + left
