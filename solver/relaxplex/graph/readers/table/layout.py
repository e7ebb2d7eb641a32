"""Finding a table's title, its header, and the two columns that hold the ends of the edges."""

import re
from collections import Counter
from dataclasses import dataclass

from relaxplex.errors import ArgumentError
from relaxplex.graph.numbers import integer_label, number
from relaxplex.graph.readers.lines import line_error, shown
from relaxplex.graph.readers.source import Source
from relaxplex.graph.readers.table.rows import Dialect, Row
from relaxplex.graph.tabular import names as naming

HEADER_FLAGS = "pass --header or --no-header"
_MAX_PREAMBLE_ROWS = 30
_NOT_AN_END = re.compile(r"|<?-+>?|<?=+>")


@dataclass(frozen=True)
class Layout:
    dialect: Dialect
    body: list[Row]
    """The first rows that hold edges."""
    names: list[str]
    """Empty if there is no header."""
    columns: tuple[int, int]
    """From 0, ascending."""
    first_row_in_doubt: bool
    """It could be a header, unless the rest of the file has one of its labels."""


def find_layout(source: Source, dialect: Dialect, rows: list[Row]) -> Layout:
    table = _Table(rows)
    commented = _commented_names(source, dialect, rows[0], table.width)
    settled = commented and source.options.header is None and not naming.directed_pair(rows[0].fields)
    header, start = (None, 0) if settled else _find_header(source, table)
    body = rows[start:]
    if not body:
        raise line_error(rows[-1].number, f"no edge is listed up to this last row, {_shown(rows[-1])}")
    if titles := rows[: start - (header is not None)]:
        skipped = "is skipped as a title" if len(titles) == 1 else f"and {len(titles) - 1} more are skipped as a title"
        source.note(titles[0].number, f"{_shown(titles[0])} {skipped}")
    names = _align(header.fields, body) if header else commented
    columns = _find_columns(source, names, _Table(body), (header or body[0]).number)
    in_doubt = source.options.header is None and not names and len(body) > 1 and not table.is_edge(start)
    return Layout(dialect, body, names, columns, in_doubt)


class _Table:
    """The first rows of a file, and the evidence that they give about each other."""

    def __init__(self, rows: list[Row]) -> None:
        self.rows = rows
        self._tail = rows[len(rows) // 2 :]
        self.width = Counter(len(row.fields) for row in reversed(self._tail)).most_common(1)[0][0]
        self.filled = [
            column
            for column in range(min(max(len(row.fields) for row in self._tail), 100))
            if not all(_NOT_AN_END.fullmatch(_cell(row, column)) for row in self._tail)
        ]
        self._ends = self.filled[:2] if len(self.filled) > 1 else [0, 1]

    def ends(self, index: int) -> list[str]:
        return [_cell(self.rows[index], column) for column in self._ends]

    def fits(self, index: int) -> bool:
        return len(self.rows[index].fields) == self.width

    def integer_ends(self, index: int) -> int:
        return sum(integer_label(end) is not None for end in self.ends(index))

    def is_edge(self, index: int) -> bool:
        """Whether a row is like those after it: in its labels, in their pattern, or in having a weight."""
        ends, later = self.ends(index), range(index + 1, len(self.rows))
        if not all(ends):
            return False
        if all(number(end) is not None for end in ends):
            return True
        if self.fits(index) and any(number(_cell(self.rows[index], column)) is not None for column in self.filled[2:]):
            return True
        others = {end for other in later if self.ends(other) != ends for end in self.ends(other)}
        if any(end in others for end in ends if self.fits(index) or integer_label(end) is None):
            return self.fits(index) or all(end in others or end.isalpha() for end in ends)
        patterns = {_pattern(end) for end in others}
        return [end.lower() for end in ends] != ["u", "v"] and all(_pattern(end) in patterns for end in ends)

    def is_sentence(self, index: int) -> bool:
        """Whether a row is longer than the others, and has no field in common with them."""
        fields = self.rows[index].fields
        return len(fields) > self.width and all(set(fields).isdisjoint(row.fields) for row in self.rows[index + 1 :])

    def names_a_number_column(self, index: int) -> bool:
        later = self.rows[index + 1 :]
        return any(
            (name := _cell(self.rows[index], column))
            and number(name) is None
            and all(number(_cell(row, column)) is not None for row in later)
            for column in self.filled[0 if len(later) > 1 else 2 :]
        )


def _find_header(source: Source, table: _Table) -> tuple[Row | None, int]:
    """The header, if there is one, and the index of the first edge."""
    rows, wanted = table.rows, source.options.header
    first = next((index for index, row in enumerate(rows) if not _is_title(row)), len(rows))
    if wanted is False or first == len(rows):
        return None, first
    named = {column.casefold() for column in source.options.columns or () if isinstance(column, str)}
    preamble = first
    for index, row in enumerate(rows[:_MAX_PREAMBLE_ROWS]):
        if named <= {name.casefold() for name in row.fields} if named else naming.directed_pair(row.fields):
            return row, index + 1
        if _heads_an_index(rows, index):
            return row, index + 1
        if index >= first and not named:
            if table.is_edge(index):
                break
            preamble = index + 1
    if wanted:
        index = preamble - 1 if first < preamble < len(rows) and table.integer_ends(preamble) == 2 else first
        return rows[index], index + 1
    return _guess_header(source, table, first, preamble)


def _guess_header(source: Source, table: _Table, first: int, preamble: int) -> tuple[Row | None, int]:
    """Decide about rows `first` to `preamble`, which neither have known names nor are like the edges below."""
    rows = table.rows
    if len(rows[first].fields) == 1:
        raise line_error(rows[first].number, f"{_shown(rows[first])} stands alone; if it is a count, --header skips it")
    if preamble == first:
        return None, first
    numeric = sum(table.integer_ends(index) == 2 for index in range(preamble, len(rows)))
    if numeric >= max(0.9 * (len(rows) - preamble), preamble - first - 1, 1):
        last = rows[preamble - 1]
        if table.fits(preamble - 1) and table.integer_ends(preamble - 1):
            raise line_error(last.number, f"{_shown(last)} could be a heading or an edge; {HEADER_FLAGS}")
        if not 2 <= len(last.fields) <= table.width:
            return None, preamble
        return _take_header(source, last), preamble
    for index in reversed(range(first, min(preamble, first + 3, len(rows) - 1))):
        known = sum(map(naming.sounds_like_a_column, table.ends(index)))
        if table.fits(index) and (table.names_a_number_column(index) or known >= 1 + (index > first)):
            return _take_header(source, rows[index]), index + 1
    while first < min(preamble, len(rows) - 2) and table.is_sentence(first):
        first += 1
    return None, first


def _take_header(source: Source, row: Row) -> Row:
    if not naming.numbered_pair(row.fields):
        source.note(row.number, f"{_shown(row)} is taken as a header; --no-header reads it as an edge")
    return row


def _is_title(row: Row) -> bool:
    filled = [field for field in row.fields if field]
    return len(filled) < 2 and not any(field.isdigit() for field in filled)


def _heads_an_index(rows: list[Row], index: int) -> bool:
    """pandas and R write a column of row numbers under an empty name."""
    names, later = rows[index].fields, rows[index + 1 :]
    numbers = [row.fields[0] for row in later]
    return len(names) > 2 and not names[0] and all(names[1:]) and bool(later) and all(map(str.isdigit, numbers))


def _align(names: list[str], body: list[Row]) -> list[str]:
    """R's write.table numbers the rows, and leaves that column out of the header."""
    numbered = all(row.fields[0] == str(count) for count, row in enumerate(body, 1))
    return ["", *names] if numbered and all(len(row.fields) == len(names) + 1 for row in body) else names


def _commented_names(source: Source, dialect: Dialect, first: Row, width: int) -> list[str]:
    """SNAP and NumPy put the header in the last comment."""
    above = [line.text for line in source.head.lines[: first.number - 1] if line.text.strip()]
    names = dialect.split(above[-1].strip().lstrip("#%/ ")) if above and source.comment.match(above[-1]) else []
    pair = naming.directed_pair(names)
    others = [name for column, name in enumerate(names) if column not in (pair or ())]
    known = all(naming.is_attribute(name) or naming.is_index(name) for name in others)
    return names if pair and known and len(names) == width else []


def _find_columns(source: Source, names: list[str], body: _Table, line: int) -> tuple[int, int]:
    if source.options.columns is not None:
        first, second = sorted(_chosen_column(column, names) for column in source.options.columns)
        if first == second:
            raise ArgumentError("the two columns must differ")
        return first, second
    usual = body.filled if len(body.filled) > 1 else [0, 1]
    if len([name for name in names if name]) < 2:
        return usual[0], usual[1]
    candidates, pair = naming.possible_ends(names), naming.named_ends(names)
    if pair is None and (naming.directed_pair(names) or (len(candidates) < 2 and _names_a_vertex(names))):
        raise line_error(line, f"cannot tell which two of {shown(', '.join(names))} hold the edges; pass --columns")
    first, second = pair or (candidates if len(candidates) > 1 else usual)[:2]
    if pair is None and len(candidates) > 2:
        source.note(line, f"the edges are read from {names[first]!r} and {names[second]!r}; --columns picks others")
    return first, second


def _names_a_vertex(names: list[str]) -> bool:
    return any(map(naming.sounds_like_a_column, names))


def _chosen_column(column: str | int, names: list[str]) -> int:
    if isinstance(column, int):
        return column - 1
    folded = [name.casefold() for name in names]
    if column.casefold() not in folded:
        raise ArgumentError(f"the file has no header with both columns; {column!r} was not found")
    return names.index(column) if column in names else folded.index(column.casefold())


def _cell(row: Row, column: int) -> str:
    return row.fields[column] if column < len(row.fields) else ""


def _pattern(label: str) -> str:
    """What the labels v1 and v27, or a and b, have in common."""
    if len(label) == 1 and label.isalpha():
        return "A" if label.isupper() else "a"
    return re.sub(r"\d+", "0", label)


def _shown(row: Row) -> str:
    return shown(" ".join(row.fields))
