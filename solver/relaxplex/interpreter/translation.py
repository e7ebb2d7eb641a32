"""A kernel as a Python function: its own bytecode, with Python in place of the intrinsics among its globals.

A span becomes a memoryview, which is indexed faster than an array and gives plain ints.

The sets and lanes of `relaxplex.bitset` have the same layout in memory and the same saturation as in compiled code. But
expressions are evaluated at once, where compiled ones are lazy. So an interpreted kernel must not change an operand
between naming an expression and using it.
"""

from collections.abc import Iterator
from functools import cache
from operator import getitem
from types import FunctionType
from typing import Any

import numpy as np
from numba.extending import is_jitted

from relaxplex.bitset import counters, sets
from relaxplex.bitset.counters import slice_rows, tally
from relaxplex.bitset.lanes import as_long, count_bits
from relaxplex.bitset.sets import squeeze
from relaxplex.bitset.span import shift, span, spans
from relaxplex.bitset.width import Width, word_count
from relaxplex.runtime.intrinsics import atomic_add, atomic_load, atomic_max


def interpret(kernel: Any, *arguments: Any) -> Any:
    # Hashes and random numbers count on NumPy's integers wrapping around, as those of compiled code do.
    with np.errstate(over="ignore"):
        return _translate(kernel)(*map(as_spans, arguments))


@cache
def _translate(compiled: Any) -> FunctionType:
    function = compiled.py_func
    used = {name: function.__globals__[name] for name in function.__code__.co_names if name in function.__globals__}
    return FunctionType(function.__code__, {name: _plain(value) for name, value in used.items()})


def _plain(value: Any) -> Any:
    if id(value) in _BY_ID:
        return _BY_ID[id(value)]
    return _translate(value) if is_jitted(value) else value


def as_spans(value: Any) -> Any:
    """A kernel's argument with a span in place of each array, in named tuples too."""
    if isinstance(value, np.ndarray):
        return value.reshape(-1).data
    return value._make(map(as_spans, value)) if hasattr(value, "_make") else value


def _add(cells: memoryview, index: int, value: int) -> int:
    old = cells[index]
    cells[index] = old + value
    return old


def _raise_to(cells: memoryview, index: int, value: int) -> int:
    old = cells[index]
    cells[index] = max(old, value)
    return old


class _Set:
    """Vertex v is bit v of an integer."""

    __slots__ = ("bits",)

    def __init__(self, bits: int) -> None:
        self.bits = bits

    def __and__(self, other: "_Set") -> "_Set":
        return _Set(self.bits & other.bits)

    def __or__(self, other: "_Set") -> "_Set":
        return _Set(self.bits | other.bits)

    def __sub__(self, other: "_Set") -> "_Set":
        return _Set(self.bits & ~other.bits)

    def __iand__(self, other: "_Set") -> "_Set":
        self.bits &= other.bits
        return self

    def __ior__(self, other: "_Set") -> "_Set":
        self.bits |= other.bits
        return self

    def __isub__(self, other: "_Set") -> "_Set":
        self.bits &= ~other.bits
        return self

    def __iter__(self) -> Iterator[int]:
        rest = self.bits
        while rest:
            yield (rest & -rest).bit_length() - 1
            rest &= rest - 1

    def assign(self, source: "_Set") -> None:
        self.bits = source.bits

    def add(self, v: int) -> None:
        self.bits |= 1 << v

    def discard(self, v: int) -> None:
        self.bits &= ~(1 << v)

    def flags(self, length: int) -> np.ndarray:
        packed = np.frombuffer(self.bits.to_bytes(length // 8, "little"), np.uint8)
        return np.unpackbits(packed, bitorder="little").view(np.bool_)


def _set_of(flags: np.ndarray) -> _Set:
    return _Set(int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little"))


class _Table:
    def __init__(self, words: memoryview, width: Width) -> None:
        self.memory, self.row_bytes = words.cast("B"), 8 * width.words

    def __getitem__(self, row: int) -> _Set:
        return _Set(int.from_bytes(self.memory[row * self.row_bytes : (row + 1) * self.row_bytes], "little"))

    def __setitem__(self, row: int, source: _Set) -> None:
        self.memory[row * self.row_bytes : (row + 1) * self.row_bytes] = source.bits.to_bytes(self.row_bytes, "little")


class _Format:
    """How the lanes of one width are stored."""

    def __init__(self, words: int) -> None:
        size = 1 if words <= 2 else 2 if words == 4 else 4
        self.length, self.signed, self.unsigned = 64 * words, np.dtype(f"i{size}"), np.dtype(f"u{size}")
        self.top = (1 << 8 * size - 1) - 1
        self.saturated: np.ndarray | None = None
        """Indexed by a sum or difference of two lanes. The widest lanes do not saturate."""
        if size < 4:
            reach = 2 * (self.top + 1)
            self.saturated = np.roll(np.arange(-reach, reach), reach).clip(-self.top - 1, self.top)


_format = cache(_Format)


class _Lanes:
    __slots__ = ("format", "values")

    def __init__(self, values: np.ndarray, format: _Format) -> None:
        self.values, self.format = values, format

    def operand(self, other: "_Lanes | int") -> Any:
        if isinstance(other, _Lanes):
            return other.values
        top = self.format.top
        return top if other > top else other if other >= -top else -top - 1

    def _saturate(self, values: np.ndarray) -> "_Lanes":
        table = self.format.saturated
        return _Lanes(values if table is None else table[values], self.format)

    def __add__(self, other: "_Lanes | int") -> "_Lanes":
        return self._saturate(np.add(self.values, self.operand(other), dtype=np.int64))

    def __sub__(self, other: "_Lanes | int") -> "_Lanes":
        return self._saturate(np.subtract(self.values, self.operand(other), dtype=np.int64))

    def __gt__(self, other: "_Lanes | int") -> _Set:
        return _set_of(self.values > self.operand(other))

    def __le__(self, other: "_Lanes | int") -> _Set:
        return _set_of(self.values <= self.operand(other))

    def __eq__(self, other: "_Lanes | int") -> _Set:  # type: ignore[override]
        return _set_of(self.values == self.operand(other))

    def put(self, source: "_Lanes") -> None:
        self.values[...] = source.values

    def set_lane(self, v: int, value: int) -> None:
        self.values[v] = value


def _lanes_at(words: memoryview, width: Width) -> _Lanes:
    format = _format(width.words)
    return _Lanes(np.frombuffer(words, format.signed, format.length), format)


def _where(members: _Set, inside: _Lanes, outside: _Lanes | int) -> _Lanes:
    return _Lanes(np.where(members.flags(inside.format.length), inside.values, inside.operand(outside)), inside.format)


def _slices(words: memoryview, format: _Format) -> np.ndarray:
    pieces = format.length // (8 * format.unsigned.itemsize)
    return np.ndarray((pieces, format.length), format.unsigned, words)


def _slice_rows(slices: memoryview, rows: _Table) -> None:
    format = _format(rows.row_bytes // 8)
    target = _slices(slices, format)
    target[...] = np.ndarray(target.shape[::-1], format.unsigned, rows.memory).T


def _tally(target: _Lanes, slices: memoryview, among: _Set, wanted: _Set) -> None:
    format = target.format
    pieces = np.frombuffer(among.bits.to_bytes(format.length // 8, "little"), format.unsigned)
    target.values[...] = np.add.reduce(np.bitwise_count(_slices(slices, format) & pieces[:, None]), 0, format.unsigned)


def _squeeze(target: memoryview, members: _Set, kept: _Set, width: Width) -> None:
    flags = members.flags(width.capacity)[kept.flags(width.capacity)]
    _Table(target, Width(len(flags) // 64 + 1))[0] = _set_of(flags)


_EQUIVALENTS: dict[Any, Any] = {
    span: lambda cells: cells,
    spans: lambda bundle: bundle,
    shift: lambda cells, offset: cells[offset:],
    atomic_load: getitem,
    atomic_add: _add,
    atomic_max: _raise_to,
    as_long: int,
    count_bits: lambda word: int(word).bit_count(),
    word_count: lambda width: width.words,
    sets.table: _Table,
    sets.local: lambda width: _Set(0),
    sets.single: lambda v, width: _Set(1 << v),
    sets.assign: _Set.assign,
    sets.add: _Set.add,
    sets.discard: _Set.discard,
    sets.count: lambda members: members.bits.bit_count(),
    sets.some: lambda members: members.bits != 0,
    sets.first: lambda members: (members.bits & -members.bits).bit_length() - 1,
    sets.last: lambda members: members.bits.bit_length() - 1,
    sets.contains: lambda members, v: members.bits >> v & 1 == 1,
    counters.lanes: lambda width: _Lanes(np.zeros(64 * width.words, np.int64), _format(width.words)),
    counters.lanes_at: _lanes_at,
    counters.put: _Lanes.put,
    counters.lane: lambda lanes, v: lanes.values.item(v),
    counters.set_lane: _Lanes.set_lane,
    counters.where: _where,
    counters.larger: lambda lanes, other: _Lanes(np.maximum(lanes.values, lanes.operand(other)), lanes.format),
    counters.highest: lambda lanes: lanes.values.item(lanes.values.argmax()),
    counters.total: lambda lanes: int(np.add.reduce(lanes.values)),
    slice_rows: _slice_rows,
    tally: _tally,
    squeeze: _squeeze,
}
"""What exists in compiled code only, and the Python that does the same."""
_BY_ID = {id(compiled): plain for compiled, plain in _EQUIVALENTS.items()}
