"""The authors' quicksort of a node's candidates, move for move but with few branches.

Ties among keys are common and shape the tree, so they have to fall as in that sort. It lifts out the first key as the
pivot, then fills the hole by turns with the rightmost key below the pivot and the leftmost key that is not. Which keys
those are can be read from one vector comparison.
"""

import numpy as np

from relaxplex.bitset.dense import ONE
from relaxplex.bitset.lanes import FEW_LANES, LANES, as_long, count_bits, few_at_least, lanes_at_least, low_bits
from relaxplex.bitset.span import Span, shift
from relaxplex.runtime.intrinsics import leading_zeros, trailing_zeros
from relaxplex.runtime.jit import inline, inner

_ABOVE_ALL = 2**31 - 1


@inner
def sort_by_key(key: Span, position: Span, count: int, scratch: Span) -> None:
    """Fill `position` with 0..count-1 by ascending key. The keys are used up, and `scratch` has 4 * count + 4 cells."""
    for i in range(count):
        position[i] = i
    key[count] = _ABOVE_ALL
    # Ranges wait in a queue, so that the next is seldom the one just written. Those of two or three keys wait apart.
    queue, tiny, strays = scratch, shift(scratch, 2 * count + 2), shift(scratch, 3 * count + 4)
    head = zero = as_long(0)
    tail, tinies = _put_off(queue, zero, tiny, zero, zero, count)
    while head < tail:
        low, size = as_long(queue[head]), as_long(queue[head + 1])
        head += 2
        place, rest = _split(shift(key, low), shift(position, low), size, strays)
        tail, tinies = _put_off(queue, tail, tiny, tinies, low, place)
        tail, tinies = _put_off(queue, tail, tiny, tinies, low + size - rest, rest)
    for index in range(tinies):
        _sort_three(shift(key, tiny[index]), shift(position, tiny[index]))


@inline
def _put_off(queue: Span, tail: int, tiny: Span, tinies: int, low: int, size: int) -> tuple[int, int]:
    queue[tail], queue[tail + 1], tiny[tinies] = low, size, low
    return tail + 2 * (size > 3), tinies + (size >> 1 == 1)


@inline
def _sort_three(keys: Span, positions: Span) -> None:
    """A range of two is followed by a larger key, which stays. Only two ties below the first key change order."""
    a, b, c = keys[0], keys[1], keys[2]
    first, second, third = positions[0], positions[1], positions[2]
    crossed = c < b + (b < a)
    positions[as_long(b < a) + (c < a)] = first
    positions[as_long(a <= b) + crossed] = second
    positions[as_long(a <= c) + 1 - crossed] = third


@inline
def _split(keys: Span, positions: Span, size: int, strays: Span) -> tuple[int, int]:
    """Put the first key in its place. Returns that place, and how many keys at the end are still to be sorted."""
    pivot, lifted = as_long(keys[0]), positions[0]
    if size <= LANES:
        if size <= FEW_LANES:
            not_smaller, larger = few_at_least(keys, pivot), few_at_least(keys, pivot + 1)
        else:
            not_smaller, larger = lanes_at_least(keys, pivot), lanes_at_least(keys, pivot + 1)
        place, hole = _exchange_by_mask(keys, positions, low_bits(size) & ~not_smaller)
        rest = (size - place - 1) * (low_bits(size) & larger != 0)
    else:
        place, hole = _exchange_by_list(keys, positions, size, strays)
        rest = size - place - 1
        # Leading ties would each be a pivot that moves nothing.
        while rest and keys[size - rest] == pivot:
            rest -= 1
    keys[hole], positions[hole] = keys[place], positions[place]
    keys[place], positions[place] = pivot, lifted
    return place, rest


@inline
def _exchange_by_mask(keys: Span, positions: Span, smaller: int) -> tuple[int, int]:
    """Exchange the keys that are on the wrong side of the pivot's place. Returns that place, and the last hole."""
    place = count_bits(smaller)
    front = low_bits(place + 1)
    rights, lefts, hole = smaller & ~front, (front & ~smaller) - ONE, 0
    # With nothing to exchange, the one round moves key 0 onto itself, which is cheaper than a branch.
    while True:
        right, left = 63 - as_long(leading_zeros(rights | ONE)), as_long(trailing_zeros(lefts)) & 63
        _rotate(keys, positions, hole, right, left)
        rights, lefts, hole = rights ^ (ONE << np.uint64(right)), lefts & (lefts - ONE), left
        if lefts == 0:
            return place, hole


@inline
def _exchange_by_list(keys: Span, positions: Span, size: int, strays: Span) -> tuple[int, int]:
    """The same for a range that is longer than a mask."""
    pivot, place = as_long(keys[0]), 0
    for start in range(0, size, LANES):
        place += count_bits(low_bits(min(LANES, size - start)) & ~lanes_at_least(shift(keys, start), pivot))
    lefts = 0
    for i in range(1, place + 1):
        strays[lefts] = i
        lefts += keys[i] >= pivot
    end = lefts
    for i in range(place + 1, size):
        strays[end] = i
        end += keys[i] < pivot
    hole = 0
    for turn in range(lefts):
        right, left = as_long(strays[end - 1 - turn]), as_long(strays[turn])
        _rotate(keys, positions, hole, right, left)
        hole = left
    return place, hole


@inline
def _rotate(keys: Span, positions: Span, hole: int, right: int, left: int) -> None:
    keys[hole], positions[hole] = keys[right], positions[right]
    keys[right], positions[right] = keys[left], positions[left]
