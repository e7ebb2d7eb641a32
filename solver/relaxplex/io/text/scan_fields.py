"""The compiled scanners for fields of any text, and for weights. What is not plain is left to Python."""

from typing import NamedTuple

import numpy as np

from relaxplex.io.text.scan_integers import FAILED, byte_at, ends_field, is_blank, skip_blanks
from relaxplex.runtime.arrays import Bytes, Longs
from relaxplex.runtime.jit import inline, kernel

STOPS_FIELD, STARTS_COMMENT, MAY_START_COMMENT, IN_NUMBERS = 1, 2, 4, 8
"""The flags of a byte. One that MAY_START_COMMENT does so only before another mark, as in // and ---."""
SPAN = 3
"""Each end is written as its start, its length * 2 + 1 if it is quoted, and its line, from 0."""
_NEWLINE, _SPACE, _QUOTE, _APOSTROPHE, _HASH, _PERCENT, _SLASH, _PARENTHESIS, _OPEN, _CLOSE = b"\n \"'#%/({}"
_COMMA, _MINUS, _ZERO = b",-0"
_LOWER_CASE = 0x20
CELL_BYTES = 40


class Fields(NamedTuple):
    delimiter: int
    """A space stands for any run of spaces and tabs."""
    quote: int
    first: int
    second: int
    most: int
    """A line with more fields is not plain."""


@kernel
def scan_spans(
    text: Bytes, position: int, layout: Fields, flags: Bytes, header: Bytes, spans: Longs
) -> tuple[int, int, int]:
    """Returns the new position, the number of lines taken and the number of ends.

    A line whose first end is `header`, which has the lower-case bit set in every byte, may repeat the header.
    """
    lines = count = 0
    while position < len(text) and SPAN * (count + 2) <= len(spans):
        at = skip_blanks(text, position, layout.delimiter)
        if byte_at(text, at) != _NEWLINE:
            if _may_be_comment(text, at, layout.quote, flags):
                break
            at = _split(text, at, layout, flags, spans, SPAN * count)
            if at == FAILED or _equals(text, spans[SPAN * count], spans[SPAN * count + 1] >> 1, header):
                break
            spans[SPAN * count + 2] = spans[SPAN * count + SPAN + 2] = lines
            count += 2
        position = at + 1
        lines += 1
    return position, lines, count


@inline
def _may_be_comment(text: Bytes, at: int, quote: int, flags: Bytes) -> bool:
    """Whether the line may be a comment or a rule, or be numbers that end in a comment."""
    start = at
    while byte_at(text, start) == quote or is_blank(byte_at(text, start), _SPACE):
        start += 1
    first = flags[byte_at(text, start)]
    if first & STARTS_COMMENT:
        return True
    if first & MAY_START_COMMENT:
        following = byte_at(text, start + 1)
        if following == _NEWLINE or is_blank(following, _SPACE) or flags[following] & MAY_START_COMMENT:
            return True
    start = at
    while flags[byte_at(text, at)] & IN_NUMBERS:
        at += 1
    byte = byte_at(text, at)
    return at > start and (byte == _HASH or byte == _PERCENT or (byte == _SLASH and byte_at(text, at + 1) == _SLASH))  # noqa: SIM109


@inline
def _split(text: Bytes, at: int, layout: Fields, flags: Bytes, spans: Longs, span: int) -> int:
    """Write the spans of the two ends, and return the end of the line."""
    delimiter, field = layout.delimiter, 0
    while True:
        first = byte_at(text, at)
        if delimiter == _SPACE and (first == _PARENTHESIS or first == _OPEN or first == _HASH):  # noqa: SIM109
            if first == _OPEN and field > layout.second:
                return _after_attributes(text, at)
            if first != _HASH or field > 1 or byte_at(text, at + 1) <= _SPACE:
                return FAILED
        quoted = first == layout.quote
        start = end = at + quoted
        if quoted:
            while byte_at(text, end) != layout.quote and byte_at(text, end) >= _SPACE:
                end += 1
            if byte_at(text, end) != layout.quote:
                return FAILED
            at = end + 1
        else:
            while not flags[byte_at(text, end)] & STOPS_FIELD:
                end += 1
            at = end
            while end > start and byte_at(text, end - 1) == _SPACE:
                end -= 1
        if field == layout.first or field == layout.second:
            if end == start or byte_at(text, start) == _SPACE or byte_at(text, end - 1) == _SPACE:
                return FAILED
            spans[span], spans[span + 1] = start, 2 * (end - start) + quoted
            span += SPAN
        if (field >= layout.most and end > start) or not ends_field(byte_at(text, at), delimiter):
            return FAILED
        field += 1
        if byte_at(text, at) != _NEWLINE:
            at = skip_blanks(text, at + 1, delimiter)
        if byte_at(text, at) == _NEWLINE:
            return at if field > layout.second and (end == start or byte_at(text, end - 1) != _CLOSE) else FAILED


@inline
def _after_attributes(text: Bytes, at: int) -> int:
    """NetworkX ends each line with {} or {'weight': 2}."""
    following = byte_at(text, at + 1)
    if following != _CLOSE and following != _APOSTROPHE:
        return FAILED
    while byte_at(text, at) >= _SPACE:
        at += 1
    return at if byte_at(text, at) == _NEWLINE and byte_at(text, at - 1) == _CLOSE else FAILED


@inline
def _equals(text: Bytes, start: int, length: int, word: Bytes) -> bool:
    if length != len(word):
        return False
    for place in range(length):
        if byte_at(text, start + place) | _LOWER_CASE != word[place]:
            return False
    return True


def byte_flags(delimiter: str, quote: str, comment_marks: str) -> Bytes:
    flags = np.zeros(256, np.uint8)
    flags[:_SPACE] = STOPS_FIELD
    for flag, marks in (
        (STOPS_FIELD, delimiter + quote),
        (STARTS_COMMENT, comment_marks),
        (MAY_START_COMMENT, "#%/-=+|:`,;"),
        (IN_NUMBERS, "0123456789-.,;| \t"),
    ):
        flags[[mark.encode()[0] for mark in marks]] |= flag
    return flags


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
