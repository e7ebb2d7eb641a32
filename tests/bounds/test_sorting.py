"""The key sort must leave ties exactly as the plain quicksort does."""

from itertools import product

import numpy as np

from relaxplex.bitset.lanes import LANES
from relaxplex.bitset.span import span
from relaxplex.bounds.sorting import sort_by_key
from relaxplex.runtime.jit import kernel


@kernel
def run_sort(keys, positions, count, scratch):
    sort_by_key(span(keys), span(positions), count, span(scratch))


def fast_order(keys):
    padded = np.array([*keys, *[0] * (LANES + 1)], np.int32)
    positions, scratch = np.zeros_like(padded), np.full(4 * len(keys) + 5, -7, np.int32)
    run_sort(padded, positions, len(keys), scratch)
    assert scratch[-1] == -7
    return positions[: len(keys)].tolist()


def plain_order(keys):
    order, ranges = list(range(len(keys))), [(0, len(keys) - 1)]
    while ranges:
        low, high = left, right = ranges.pop()
        if low < high:
            lifted = order[low]
            while left < right:
                while left < right and keys[order[right]] >= keys[lifted]:
                    right -= 1
                order[left] = order[right]
                while left < right and keys[order[left]] < keys[lifted]:
                    left += 1
                order[right] = order[left]
            order[left] = lifted
            ranges += [(low, left - 1), (left + 1, high)]
    return order


def test_every_short_list():
    for count in range(6):
        for keys in product(range(count), repeat=count):
            assert fast_order(keys) == plain_order(keys)


def test_long_lists_with_few_and_many_ties():
    rng = np.random.default_rng(0)
    for count, values in product([15, 16, 17, 63, 64, 65, 66, 128, 129, 500], [1, 2, 5, 40, 10**6]):
        keys = rng.integers(0, values, count).tolist()
        for arranged in (keys, sorted(keys), sorted(keys, reverse=True)):
            assert fast_order(arranged) == plain_order(arranged)
