"""Bit matrices: row v, `words` words long, is the set of v's neighbours."""

from typing import Any, NamedTuple

import numpy as np

from relaxplex.bitset.lanes import LANES, as_long, chunk_words, count_bits, low_bits, occupied_words, pick_columns
from relaxplex.bitset.span import Span, shift, span
from relaxplex.bitset.width import BLOCK_WORDS
from relaxplex.runtime.arrays import Ints, Longs, Words
from relaxplex.runtime.control import stopped
from relaxplex.runtime.intrinsics import trailing_zeros
from relaxplex.runtime.jit import inline, inner, kernel, pasted

ONE: Any = np.uint64(1)
_POLLED_FROM = 64 * BLOCK_WORDS
_SAMPLES = 4
_BAND_WORDS = 1024


class Matrix(NamedTuple):
    """A bit matrix as compiled code sees it."""

    rows: Span
    words: int


def new_words(size: int, allocate: Any = np.zeros) -> Words:
    """Words that start on a cache line, with the spare block at their end that `renumber` may read."""
    words = allocate(size + 2 * BLOCK_WORDS, np.uint64)
    return words[-words.ctypes.data % 64 // 8 :]


@inline
def has_bit(row: Span, v: int) -> int:
    """1 or 0, so that scans can count with it where a branch would be mispredicted."""
    return as_long(row[v >> 6] >> np.uint64(v & 63)) & 1


@inline
def set_bit(row: Span, v: int) -> None:
    row[v >> 6] |= ONE << np.uint64(v & 63)


@inline
def clear_bit(row: Span, v: int) -> None:
    row[v >> 6] &= ~(ONE << np.uint64(v & 63))


@inline
def flip_bit(row: Span, v: int) -> None:
    row[v >> 6] ^= ONE << np.uint64(v & 63)


@inline
def row_of(matrix: Matrix, v: int) -> Span:
    return shift(matrix.rows, v * matrix.words)


@kernel
def fill_matrix(matrix: Words, words: int, offsets: Longs, neighbours: Ints, present: bool, control: Longs) -> None:
    """Enter a sparse graph in an empty matrix; or, if not `present`, take it out again."""
    for v in range(len(offsets) - 1):
        if stopped(control):
            return
        row = shift(span(matrix), v * words)
        for edge in range(offsets[v], offsets[v + 1]):
            w = span(neighbours)[edge]
            row[w >> 6] = row[w >> 6] | ONE << np.uint64(w & 63) if present else np.uint64(0)


@pasted
def renumber(
    source: Matrix, rows: Span, height: int, columns: Span, count: int, target: Matrix, scratch: Span, control: Span
) -> None:
    """Set bit j of the target's row i to bit columns[j] of the source's row rows[i], for i < height and j < count.

    The target's other bits are arbitrary, as all are if the run is stopped and count exceeds 512.
    `columns` has LANES spare entries, and `scratch` an int32, never negative, for each bit of a source row.
    """
    if count <= LANES and source.words <= BLOCK_WORDS:
        for start in range(0, source.words, chunk_words()):
            pick_columns(source.rows, source.words, rows, height, columns, start, target.rows, target.words)
    else:
        _renumber_wide(source, rows, height, columns, count, target, scratch, control)


@inner
def _renumber_wide(
    source: Matrix, rows: Span, height: int, columns: Span, count: int, target: Matrix, scratch: Span, control: Span
) -> None:
    blocks = (count + LANES - 1) // LANES
    shuffles = blocks * min(LANES, source.words // chunk_words())
    # In the time of one shuffle: what it takes to scatter an empty row, and then each of its bits.
    overhead = 16 + source.words // 3
    if height and shuffles > overhead and shuffles > overhead + 3 * _typical_degree(source, rows, height):
        _scatter(source, rows, height, columns, count, target, scratch, control)
        return
    # A band of rows stays in the cache while all its blocks are made.
    band = max(32, _BAND_WORDS // source.words)
    for top in range(0, height, band):
        if count > _POLLED_FROM and stopped(control):
            return
        some_rows, number = shift(rows, top), min(band, height - top)
        for block in range(blocks):
            part, cells = shift(columns, block * LANES), shift(row_of(target, top), block)
            for start in range(0, source.words, chunk_words()):
                pick_columns(source.rows, source.words, some_rows, number, part, start, cells, target.words)


@inline
def _typical_degree(matrix: Matrix, rows: Span, height: int) -> int:
    total = 0
    for sample in range(_SAMPLES):
        row = row_of(matrix, rows[(2 * sample + 1) * height // (2 * _SAMPLES)])
        for index in range(matrix.words):
            total += count_bits(row[index])
    return total // _SAMPLES


@inline
def _scatter(
    source: Matrix, rows: Span, height: int, columns: Span, count: int, target: Matrix, place: Span, control: Span
) -> None:
    """Move the bits one by one, which is quicker when the rows are long and sparse."""
    for j in range(count):
        place[columns[j]] = j
    for i in range(height):
        if count > _POLLED_FROM and stopped(control):
            return
        old, new = row_of(source, rows[i]), row_of(target, i)
        for index in range(target.words):
            new[index] = 0
        for start in range(0, source.words, LANES):
            occupied = _occupied(shift(old, start), min(LANES, source.words - start))
            while occupied:
                index = start + as_long(trailing_zeros(occupied))
                occupied &= occupied - ONE
                bits = old[index]
                while bits:
                    v = 64 * index + as_long(trailing_zeros(bits))
                    bits &= bits - ONE
                    # The place of a vertex that is no column is stale.
                    j = min(place[v], count - 1)
                    new[j >> 6] |= np.uint64(columns[j] == v) << np.uint64(j & 63)


@inline
def _occupied(words: Span, number: int) -> int:
    occupied = np.uint64(0)
    for start in range(0, number, BLOCK_WORDS):
        occupied |= occupied_words(shift(words, start)) << np.uint64(start)
    return occupied & low_bits(number)
