"""The compiled scanners. Each takes clean lines for as long as there are any, and stops before the first other one.

That line is left to Python, which knows the format's rarer forms and can say what is wrong. The text always ends with
a line feed, and no loop passes one, which is what keeps every index in bounds.
"""

from typing import NamedTuple

import numpy as np

from relaxplex.runtime.arrays import Bytes, Longs
from relaxplex.runtime.intrinsics import trailing_zeros
from relaxplex.runtime.jit import inline, inner, kernel

_MAX_DIGITS = 18
"""So that a number fits 64 bits."""
_TAB, _NEWLINE, _SPACE, _QUOTE, _PLUS, _MINUS, _POINT, _ZERO, _E = b'\t\n "+-.0e'
_LOWER_CASE = 0x20
_EACH_BYTE = 0x0101010101010101
FAILED = -1


class Pairs(NamedTuple):
    """Where the two ends stand on a line, and the values that they may have."""

    low: int = -(10**_MAX_DIGITS)
    high: int = 10**_MAX_DIGITS
    tag: int = 0
    """A lower-case letter that starts each line, or 0."""
    delimiter: int = _SPACE
    """A space stands for any run of spaces and tabs."""
    first: int = 0
    second: int = 1


@kernel
def scan_pairs(text: Bytes, position: int, layout: Pairs, ends: Longs) -> tuple[int, int, int]:
    """Returns the new position, the number of lines taken and the number of ends written."""
    lines = count = 0
    delimiter = layout.delimiter
    while position < len(text) and count + 2 <= len(ends):
        at = skip_blanks(text, position, delimiter)
        if byte_at(text, at) != _NEWLINE:
            if layout.tag:
                if byte_at(text, at) | _LOWER_CASE != layout.tag or not is_blank(byte_at(text, at + 1), delimiter):
                    break
                at = skip_blanks(text, at + 1, delimiter)
            u, at = _field(text, at, layout.first, delimiter)
            if at == FAILED:
                break
            v, at = _field(text, at, layout.second - layout.first - 1, delimiter)
            if at == FAILED or min(u, v) < layout.low or max(u, v) > layout.high:
                break
            at = _line_end(text, at)
            if at == FAILED:
                break
            ends[np.uint64(count)], ends[np.uint64(count + 1)] = u, v
            count += 2
        position = at + 1
        lines += 1
    return position, lines, count


@kernel
def scan_rows(
    text: Bytes, position: int, vertex: int, n: int, skip: int, step: int, ends: Longs
) -> tuple[int, int, int]:
    """METIS rows, from that of `vertex`: `skip` numbers, then a neighbour every `step`. Returns the same."""
    lines = count = 0
    while position < len(text) and vertex + lines <= n:
        at, written, wait = skip_blanks(text, position, _SPACE), count, skip
        while byte_at(text, at) != _NEWLINE:
            number, at = _field(text, at, 0, _SPACE)
            if at == FAILED:
                return position, lines, count
            if wait == 0:
                if not 1 <= number <= n or written + 2 > len(ends):
                    return position, lines, count
                ends[np.uint64(written)], ends[np.uint64(written + 1)] = vertex + lines, number
                written += 2
                wait = step
            wait -= 1
        if wait:
            break
        position, count = at + 1, written
        lines += 1
    return position, lines, count


@inline
def byte_at(text: Bytes, at: int) -> int:
    return np.int64(text[np.uint64(at)])  # type: ignore[return-value]


@inline
def _is_digit(byte: int) -> bool:
    return (byte >= _ZERO) & (byte <= _ZERO + 9)


@inline
def is_blank(byte: int, delimiter: int) -> bool:
    return byte == _SPACE or (byte == _TAB and delimiter != _TAB)


@inline
def ends_field(byte: int, delimiter: int) -> bool:
    return (byte == delimiter) | (byte == _NEWLINE) | ((byte == _TAB) & (delimiter == _SPACE))


@inline
def skip_blanks(text: Bytes, at: int, delimiter: int) -> int:
    while is_blank(byte_at(text, at), delimiter):
        at += 1
    return at


@inline
def word_at(text: Bytes, at: int) -> int:
    """Eight bytes, the first one lowest. LLVM makes this one load."""
    word = 0
    for place in range(8):
        word |= byte_at(text, at + place) << 8 * place
    return word


@inline
def _leading_digits(word: int) -> tuple[int, int]:
    """The value and the number of the digits that start a word, with no branch on their number to mispredict."""
    word ^= _ZERO * _EACH_BYTE
    count = trailing_zeros(((word + 0x76 * _EACH_BYTE) | word) >> 7 & _EACH_BYTE) >> 3
    if count == 0:
        return 0, 0
    word <<= 64 - 8 * count
    word = (10 * word + (word >> 8)) & 0x00FF00FF00FF00FF
    word = (100 * word + (word >> 16)) & 0x0000FFFF0000FFFF
    return (10000 * word + (word >> 32)) & 0xFFFFFFFF, count


@inline
def _digits(text: Bytes, at: int) -> tuple[int, int]:
    value = 0
    if at + 8 <= len(text):
        value, count = _leading_digits(word_at(text, at))
        at += count
        if count < 8:
            return value, at
    while _is_digit(byte_at(text, at)):
        value = 10 * value + byte_at(text, at) - _ZERO
        at += 1
    return value, at


@inline
def _field(text: Bytes, at: int, skip: int, delimiter: int) -> tuple[int, int]:
    """The integer that follows `skip` other fields, and the start of the next field."""
    if skip:
        at = _skip_fields(text, at, skip, delimiter)
        if at == FAILED:
            return 0, FAILED
    start, negative, quoted = at, False, False
    if not _is_digit(byte_at(text, at)):
        quoted = byte_at(text, at) == _QUOTE
        at += quoted
        negative = byte_at(text, at) == _MINUS
        start = at + negative
    value, end = _digits(text, start)
    # 007 and -0 are not numbers here, since they would not come back as they were written.
    if not 0 < end - start <= _MAX_DIGITS or (byte_at(text, start) == _ZERO and end - at > 1):
        return 0, FAILED
    if byte_at(text, end) == _POINT:
        value, end = _integral_float(text, value, end - start, end + 1)
        if end == FAILED:
            return 0, FAILED
    if quoted:
        if byte_at(text, end) != _QUOTE:
            return 0, FAILED
        end += 1
    at = skip_blanks(text, end, delimiter)
    if byte_at(text, at) == delimiter:
        at = skip_blanks(text, at + 1, delimiter)
    elif byte_at(text, at) != _NEWLINE and (delimiter != _SPACE or at == end):
        return 0, FAILED
    return -value if negative else value, at


@inner
def _integral_float(text: Bytes, value: int, digits: int, fraction: int) -> tuple[int, int]:
    """The rest of a whole number written as 12.0, or as NumPy's 1.200000000000000000e+01."""
    fraction_end = end = _digits(text, fraction)[1]
    exponent = 0
    if byte_at(text, end) | _LOWER_CASE == _E and byte_at(text, end + 1) == _PLUS:
        exponent, end = _digits(text, end + 2)
        if end != fraction_end + 4:
            return 0, FAILED
    if fraction_end - fraction < max(exponent, 1) or digits + exponent > _MAX_DIGITS:
        return 0, FAILED
    for at in range(fraction, fraction_end):
        if at < fraction + exponent:
            value = 10 * value + byte_at(text, at) - _ZERO
        elif byte_at(text, at) != _ZERO:
            return 0, FAILED
    return value, end


@inner
def _skip_fields(text: Bytes, at: int, fields: int, delimiter: int) -> int:
    """Only fields that start with a digit: any other may be quoted, or start a comment."""
    for _ in range(fields):
        if not _is_digit(byte_at(text, at)):
            return FAILED
        while not ends_field(byte_at(text, at), delimiter):
            at += 1
        if byte_at(text, at) == _NEWLINE:
            return FAILED
        at = skip_blanks(text, at + 1, delimiter)
    return at


@inline
def _line_end(text: Bytes, at: int) -> int:
    """Fails on an open quote, whose field may go on in the next line, and on a NUL, which marks damage."""
    quoted = False
    while byte_at(text, at) != _NEWLINE and byte_at(text, at) != 0:
        quoted ^= byte_at(text, at) == _QUOTE
        at += 1
    return FAILED if quoted or byte_at(text, at) == 0 else at
