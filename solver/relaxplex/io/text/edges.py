"""Collecting edges whose ends are integers, and one number for each, such as its weight."""

import re
from array import array
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from relaxplex.errors import GraphFormatError
from relaxplex.graph import limits
from relaxplex.io.common.builder import GraphBuilder
from relaxplex.io.common.cells import UNSTATED, integer
from relaxplex.io.schema.weights import read_weight
from relaxplex.io.text.input_file import Lines, line_error, shown
from relaxplex.io.text.scan_fields import CELL_BYTES, Cells, scan_values
from relaxplex.io.text.scan_integers import Pairs, scan_pairs
from relaxplex.runtime.arrays import Bytes, Ints
from relaxplex.runtime.memory import require_memory

_TRAILING_COMMENT = re.compile(r"(^|\s+)(#(?![A-Z])|%(\s|$)|//|\{(\}|['\"])).*")
_WRAPPED = re.compile(r"^np\.\w+\((.*)\)$|^'(.*)'$|[;,]$")
_EXACT_DIGITS = 15
Scanner = Callable[[Bytes, int, Any], tuple[int, int, int]]

_SCRATCH_ENDS = 1 << 17
_ENDS_PER_CHECK = 1 << 24
_LOWEST, _HIGHEST = -(2**31), 2**31 - 1


@dataclass
class Values:
    """In the order of the edges."""

    builder: GraphBuilder
    column: int = 0
    key: str = ""
    """What stands before the value, if that is in a dictionary at the end of the line."""
    decimal: str = ""
    absent: float = UNSTATED
    """The value for a row that ends before the column."""
    parse: Callable[[str], float] | None = None
    """For a column that holds no weights."""
    found: array = field(default_factory=lambda: array("d"))

    def add(self, fields: list[str], line: int, text: str = "", delimiter: str = " ") -> None:
        """`text` is the line, which still has the empty cells at its end."""
        if self.key:
            cell = re.split("[,}]", text.partition(self.key)[2])[0].strip() if self.key in text else None
        elif self.column < len(fields):
            cell = fields[self.column]
        else:
            cell = "" if delimiter != " " and re.sub('"[^"]*"', "", text).count(delimiter) >= self.column else None
        self.found.append(self.absent if cell is None else self._value(cell, line))

    def scan(self, text: Bytes, start: int, stop: int, delimiter: int, rows: int, first_line: int) -> None:
        """Add those of the `rows` rows that a scanner has just taken."""
        exact = self.builder.compares_weights or self.builder.options.weight_range
        digits = 0 if self.parse else _EXACT_DIGITS if exact else CELL_BYTES
        layout = Cells(delimiter, self.column, ord(self.decimal or "."), digits, float(self.absent))
        values, cells, places = np.empty(rows), np.zeros(rows, f"S{CELL_BYTES}"), np.empty(2 * rows, np.int64)
        key = np.frombuffer(self.key.encode(), np.uint8)
        count = scan_values(text, start, stop, layout, key, values, cells.view(np.uint8), places)
        if count:
            others, lines = places[: 2 * count].reshape(-1, 2).T
            values[others] = self._others(cells[:count], first_line + lines, delimiter == ord(" "))
        self.found.frombytes(values.data.cast("B"))

    def as_array(self) -> np.ndarray:
        return np.frombuffer(self.found, np.float64)

    def _others(self, cells: np.ndarray, lines: np.ndarray, at_blanks: bool) -> np.ndarray:
        if self.parse is None and self.decimal in ("", "."):
            with suppress(ValueError):
                return cells.astype(np.float64)
        known = {b"": float(self.absent)} if at_blanks else {}
        for cell, line in zip(texts := cells.tolist(), lines.tolist(), strict=True):
            if cell not in known:
                known[cell] = self._value(cell.decode(errors="replace").strip().strip('"').strip(), line)
        return np.array([known[cell] for cell in texts])

    def _value(self, text: str, line: int) -> float:
        if self.parse:
            return self.parse(text)
        if _TRAILING_COMMENT.match(text):
            return UNSTATED
        try:
            return read_weight(self.builder, _WRAPPED.sub(r"\1\2", _TRAILING_COMMENT.sub("", text)), self.decimal)
        except GraphFormatError as error:
            raise line_error(line, str(error)) from None


class Edges:
    """A list of edges in the order of the file. It grows in place, and takes 8 bytes an edge while the ends fit."""

    def __init__(self, values: Values | None = None) -> None:
        """The scanners add to `values` too. For each edge that the caller adds, it has to."""
        self._values = values
        if values is not None:
            del values.found[:]
        self._ends = array("i")
        self._scratch = np.empty(_SCRATCH_ENDS, np.int64)
        self._next_check = 0

    def __len__(self) -> int:
        return len(self._ends) // 2

    def add(self, u: int, v: int) -> None:
        if not (_LOWEST <= u <= _HIGHEST and _LOWEST <= v <= _HIGHEST and len(self._ends) < self._next_check):
            self._make_room(min(u, v), max(u, v))
        self._ends.extend((u, v))

    def extend(self, ends: np.ndarray) -> None:
        """Add an m x 2 array, or the same flattened."""
        if ends.size:
            self._make_room(ends.min(), ends.max())
            self._ends.frombytes(ends.astype(self._ends.typecode).tobytes())

    def scan(self, lines: Lines, layout: Pairs) -> Iterator[str]:
        """Add the edges of all clean lines, and yield the other lines."""
        return self.scan_with(
            lines, lambda text, position, ends: scan_pairs(text, position, layout, ends), layout.delimiter
        )

    def scan_with(self, lines: Lines, scanner: Scanner, delimiter: int = ord(" ")) -> Iterator[str]:
        if lines.short:
            yield from lines
        while lines.fill():
            text, start = np.frombuffer(lines.chunk, np.uint8), lines.position
            lines.position, taken, count = scanner(text, start, self._scratch)
            if count and self._values is not None:
                self._values.scan(text, start, lines.position, delimiter, count // 2, lines.number + 1)
            lines.number += taken
            if taken:
                self.extend(self._scratch[:count])
            else:
                yield next(lines)

    def as_array(self) -> np.ndarray:
        return np.frombuffer(self._ends, self._ends.typecode).reshape(-1, 2)

    def from_one(self) -> Ints:
        """The ids of ends that are numbered from 1. It uses up the list."""
        ids = self.as_array()
        ids -= 1
        return ids

    def _make_room(self, low: int, high: int) -> None:
        if self._ends.typecode == "i" and (low < _LOWEST or high > _HIGHEST):
            self._ends = array("q", self.as_array().astype(np.int64).tobytes())
        if len(self._ends) >= self._next_check:
            if len(self) > limits.MAX_EDGES:
                raise GraphFormatError(f"the file lists more than the limit of {limits.MAX_EDGES:,} edges")
            require_memory(len(self._ends) * 4, f"a graph of over {len(self):,} edges")
            self._next_check = min(len(self._ends) + _ENDS_PER_CHECK, 2 * limits.MAX_EDGES + 2)


def vertex_ids(lines: Lines, fields: list[str], n: int) -> list[int]:
    """The ids in 1..n that these fields of the current line give."""
    ids = []
    for text in fields:
        vertex = integer(text)
        if vertex is None:
            raise lines.error(f"{shown(text)} is not a vertex number")
        if not 1 <= vertex <= n:
            raise lines.error(f"vertex {vertex} is outside the declared range, 1 to {n}")
        ids.append(vertex)
    return ids


def edge_ids(lines: Lines, fields: list[str], n: int) -> list[int]:
    """The same for an edge, which is the first two fields."""
    if len(fields) < 2:
        raise lines.error("an edge needs two vertices; the file may be cut short")
    if "\0" in "".join(fields):
        raise lines.error("there is binary data here; the file is damaged")
    return vertex_ids(lines, fields[:2], n)
