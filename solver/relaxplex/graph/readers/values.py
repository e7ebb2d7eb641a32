"""Collecting one number for each edge, such as its weight, from a column of the rows."""

import re
from array import array
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from relaxplex.graph.readers.lines import line_error, shown
from relaxplex.graph.readers.scan_text import CELL_BYTES, copy_column
from relaxplex.graph.tabular.cells import weight_value
from relaxplex.runtime.arrays import Bytes

_REMARK = re.compile(r"(^|\s+)(#(?![A-Z])|%\s|//).*|[;,]$")


class Values:
    """In the order of the edges, with NaN where a row has none."""

    def __init__(self, column: int, parse: Callable[[str], float | None] = weight_value) -> None:
        self.column = column
        self._parse = parse
        self._values = array("d")

    def add(self, fields: list[str], line: int) -> None:
        self._values.append(self._value(fields[self.column] if self.column < len(fields) else "", line))

    def scan(self, text: Bytes, start: int, stop: int, delimiter: int, rows: int, first_line: int) -> None:
        """Add those of the `rows` rows that a scanner has just taken."""
        cells, lines = np.zeros(rows, f"S{CELL_BYTES}"), np.empty(rows, np.int64)
        copy_column(text, start, stop, delimiter, self.column, cells.view(np.uint8), lines)
        if self._parse is weight_value:
            with suppress(ValueError):
                return self._values.frombytes(cells.astype(np.float64).tobytes())
        known: dict[bytes, float] = {}
        for cell, line in zip(cells.tolist(), lines.tolist(), strict=True):
            if cell not in known:
                known[cell] = self._value(cell.decode(errors="replace").strip(), first_line + line)
            self._values.append(known[cell])

    def clear(self) -> None:
        del self._values[:]

    def as_array(self) -> np.ndarray:
        return np.frombuffer(self._values, np.float64)

    def _value(self, text: str, line: int) -> float:
        if (value := self._parse(text)) is None and (value := self._parse(_REMARK.sub("", text).strip("'"))) is None:
            raise line_error(line, f"{shown(text)} is not a number, so it is no weight; see --weight")
        return value
