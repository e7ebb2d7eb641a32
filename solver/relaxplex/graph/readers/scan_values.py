"""The compiled scanner for one number in each of the rows that another scanner has taken."""

from typing import NamedTuple

import numpy as np

from relaxplex.arrays import Bytes, Longs
from relaxplex.graph.readers.scan import FAILED, byte_at, ends_field, skip_blanks
from relaxplex.jit import inline, kernel

CELL_BYTES = 40
_NEWLINE, _QUOTE, _COMMA, _MINUS, _ZERO, _OPEN, _CLOSE = b'\n",-0{}'


class Cells(NamedTuple):
    delimiter: int
    column: int
    point: int
    """The decimal mark."""
    digits: int
    """A number with more is not plain."""
    absent: float
    """The value for a row that has no such cell."""


@kernel
def scan_values(
    text: Bytes, position: int, stop: int, layout: Cells, key: Bytes, values: np.ndarray, cells: Bytes, places: Longs
) -> int:
    """Write the value of each row: that of a column, or the one after a `key` in a dictionary.

    A cell that is no plain number is copied to `cells`, which are zeros, and its row and line go to `places`.
    Returns how many those are.
    """
    row = line = others = 0
    while position < stop:
        at = skip_blanks(text, position, layout.delimiter)
        if byte_at(text, at) != _NEWLINE:
            start, at = _after_key(text, at, key) if len(key) else _column(text, at, layout.column, layout.delimiter)
            values[row] = layout.absent if start == FAILED else _number(text, start, at, layout)
            if start != FAILED and np.isnan(values[row]):
                for place in range(min(at - start, CELL_BYTES)):
                    # A cell that is too long must not pass for a shorter number.
                    byte = byte_at(text, start + place) if place < CELL_BYTES - 1 else _OPEN
                    cells[CELL_BYTES * others + place] = byte
                places[2 * others], places[2 * others + 1] = row, line
                others += 1
            while byte_at(text, at) != _NEWLINE:
                at += 1
            row += 1
        position = at + 1
        line += 1
    return others


@inline
def _column(text: Bytes, at: int, column: int, delimiter: int) -> tuple[int, int]:
    """The start and the end of a field, or FAILED and the end of the line."""
    while True:
        start = at
        if byte_at(text, at) == _QUOTE:
            quoted = False
            while byte_at(text, at) != _NEWLINE and (quoted or not ends_field(byte_at(text, at), delimiter)):
                quoted ^= byte_at(text, at) == _QUOTE
                at += 1
        while not ends_field(byte_at(text, at), delimiter):
            at += 1
        if column == 0:
            return start, at
        if byte_at(text, at) == _NEWLINE:
            return FAILED, at
        at = skip_blanks(text, at + 1, delimiter)
        column -= 1


@inline
def _after_key(text: Bytes, at: int, key: Bytes) -> tuple[int, int]:
    while byte_at(text, at) != _NEWLINE:
        size = 0
        while size < len(key) and byte_at(text, at + size) == key[size]:
            size += 1
        if size == len(key):
            start = at = skip_blanks(text, at + size, _COMMA)
            while not ends_field(byte_at(text, at), _COMMA) and byte_at(text, at) != _CLOSE:
                at += 1
            return start, at
        at += 1
    return FAILED, at


@inline
def _number(text: Bytes, start: int, end: int, layout: Cells) -> float:
    """NaN unless it is plain. Up to 15 digits, the quotient is the nearest float."""
    negative = byte_at(text, start) == _MINUS
    value, scale, digits, fraction = 0.0, 1.0, 0, False
    for at in range(start + negative, end):
        byte = byte_at(text, at)
        if _ZERO <= byte <= _ZERO + 9:
            value, scale, digits = 10 * value + (byte - _ZERO), scale * 10 if fraction else scale, digits + 1
        elif byte == layout.point and not fraction:
            fraction = True
        else:
            return np.nan
    return (-value if negative else value) / scale if 0 < digits <= layout.digits else np.nan
