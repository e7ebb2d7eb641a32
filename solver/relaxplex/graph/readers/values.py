"""Collecting one number for each edge, such as its weight, from a column of the rows."""

import re
from array import array
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from relaxplex.arrays import Bytes
from relaxplex.errors import GraphFormatError
from relaxplex.graph.intake import Intake
from relaxplex.graph.readers.lines import line_error
from relaxplex.graph.readers.scan_values import CELL_BYTES, Cells, scan_values
from relaxplex.graph.tabular.cells import UNSTATED
from relaxplex.graph.tabular.weights import read_weight

_REMARK = re.compile(r"(^|\s+)(#(?![A-Z])|%(\s|$)|//|\{(\}|['\"])).*")
_WRAPPED = re.compile(r"^np\.\w+\((.*)\)$|^'(.*)'$|[;,]$")
_EXACT_DIGITS = 15


@dataclass
class Values:
    """In the order of the edges."""

    intake: Intake
    column: int = 0
    key: str = ""
    """What stands before the value, if that is in a dictionary at the end of the line."""
    decimal: str = ""
    absent: float = UNSTATED
    """The value for a row that ends before the column."""
    parse: Callable[[str], float] | None = None
    """For a column that holds no weights."""
    _values: array = field(default_factory=lambda: array("d"))

    def add(self, fields: list[str], line: int, text: str = "", delimiter: str = " ") -> None:
        """`text` is the line, which still has the empty cells at its end."""
        if self.key:
            cell = re.split("[,}]", text.partition(self.key)[2])[0].strip() if self.key in text else None
        elif self.column < len(fields):
            cell = fields[self.column]
        else:
            cell = "" if delimiter != " " and re.sub('"[^"]*"', "", text).count(delimiter) >= self.column else None
        self._values.append(self.absent if cell is None else self._value(cell, line))

    def scan(self, text: Bytes, start: int, stop: int, delimiter: int, rows: int, first_line: int) -> None:
        """Add those of the `rows` rows that a scanner has just taken."""
        exact = self.intake.compares_weights or self.intake.options.weight_range
        digits = 0 if self.parse else _EXACT_DIGITS if exact else CELL_BYTES
        layout = Cells(delimiter, self.column, ord(self.decimal or "."), digits, float(self.absent))
        values, cells, places = np.empty(rows), np.zeros(rows, f"S{CELL_BYTES}"), np.empty(2 * rows, np.int64)
        key = np.frombuffer(self.key.encode(), np.uint8)
        count = scan_values(text, start, stop, layout, key, values, cells.view(np.uint8), places)
        if count:
            others, lines = places[: 2 * count].reshape(-1, 2).T
            values[others] = self._others(cells[:count], first_line + lines, delimiter == ord(" "))
        self._values.frombytes(values.data.cast("B"))

    def clear(self) -> None:
        del self._values[:]

    def as_array(self) -> np.ndarray:
        return np.frombuffer(self._values, np.float64)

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
        if _REMARK.match(text):
            return UNSTATED
        try:
            return read_weight(self.intake, _WRAPPED.sub(r"\1\2", _REMARK.sub("", text)), self.decimal)
        except GraphFormatError as error:
            raise line_error(line, str(error)) from None
