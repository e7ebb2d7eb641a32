"""Finding a table's title and its header."""

import re
from collections import Counter

from relaxplex.graph.numbers import integer_label, number
from relaxplex.graph.readers.lines import line_error, shown
from relaxplex.graph.readers.source import Source
from relaxplex.graph.readers.table.layout import HEADER_FLAGS, Layout
from relaxplex.graph.readers.table.rows import BLANKS, Dialect, Row
from relaxplex.graph.tabular import names as naming
from relaxplex.graph.tabular.cells import MISSING, weight_value
from relaxplex.graph.tabular.ends import starts_with_index

_MAX_PREAMBLE_ROWS = 30
_ENOUGH_ROWS = 3
_NOT_AN_END = re.compile(r"|<?-+>?|<?=+>")


def find_header(source: Source, dialect: Dialect, rows: list[Row]) -> Layout:
    table = _Table(rows)
    commented = _commented_names(source, dialect, table)
    settled = commented and not naming.directed_pair(rows[0].fields) and (not source.options.header or table.is_edge(0))
    header, start = (None, 0) if settled else _find_header(source, dialect, table)
    body = rows[start:]
    if not body:
        raise line_error(rows[-1].number, f"no edge is listed up to this last row, {_shown(rows[-1])}")
    if titles := rows[: start - (header is not None)]:
        skipped = "is skipped as a title" if len(titles) == 1 else f"and {len(titles) - 1} more are skipped as a title"
        source.note(titles[0].number, f"{_shown(titles[0])} {skipped}")
    names = _align(header.fields, body) if header else commented
    in_doubt = source.options.header is None and not names and len(body) > 1 and not table.is_edge(start)
    return Layout(dialect, body, names, (header or body[0]).number, in_doubt)


def filled_columns(rows: list[Row]) -> list[int]:
    """Those that hold more than arrows and empty cells, below any title."""
    tail = rows[len(rows) // 2 :]
    width = min(max(len(row.fields) for row in tail), 100)
    return [column for column in range(width) if not all(_NOT_AN_END.fullmatch(_cell(row, column)) for row in tail)]


class _Table:
    """The first rows of a file, and the evidence that they give about each other."""

    def __init__(self, rows: list[Row]) -> None:
        self.rows = rows
        self.width = Counter(len(row.fields) for row in reversed(rows[len(rows) // 2 :])).most_common(1)[0][0]
        self.filled = filled_columns(rows)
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
        if self.has_stock_names(index):
            return False
        if self.fits(index) and any(number(_cell(self.rows[index], column)) is not None for column in self.filled[2:]):
            return True
        if len(self.filled) > 2 and len(later) > 2 and self.is_all_words(index) and self.names_a_number_column(index):
            return False
        others = {end for other in later if self.ends(other) != ends for end in self.ends(other)}
        if any(end in others for end in ends if self.fits(index) or integer_label(end) is None):
            return self.fits(index) or all(end in others or end.isalpha() for end in ends)
        patterns = {_pattern(end) for end in others}
        return [end.lower() for end in ends] != ["u", "v"] and all(_pattern(end) in patterns for end in ends)

    def has_stock_names(self, index: int) -> bool:
        """Whether a row starts like V1, V2 or i, j, and no label below has that pattern."""
        ends, later = self.ends(index), range(index + 1, len(self.rows))
        if not later or not naming.are_stock_names(*ends):
            return False
        return {_pattern(end) for other in later for end in self.ends(other)}.isdisjoint(map(_pattern, ends))

    def stands_out(self, index: int) -> bool:
        """Whether a row's words differ in kind from all that is below them: in having no digit, or no capital."""
        fields, later = self.rows[index].fields, self.rows[index + 1 :]
        if len(later) < _ENOUGH_ROWS or not self.is_all_words(index):
            return False
        contrasts = 0
        for column, name in enumerate(fields[:100]):
            cells = [cell for row in later if not MISSING.fullmatch(cell := _cell(row, column))]
            if name and cells and not re.search(r"\d", name):
                digits = all(re.search(r"\d", cell) for cell in cells)
                contrasts += digits or (name.islower() and all(cell[0].isupper() for cell in cells))
        return contrasts >= 2

    def is_all_words(self, index: int) -> bool:
        return all(weight_value(field) is None for field in self.rows[index].fields if field)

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


def _find_header(source: Source, dialect: Dialect, table: _Table) -> tuple[Row | None, int]:
    """The header, if there is one, and the index of the first edge."""
    rows, wanted = table.rows, source.options.header
    first = next((index for index, row in enumerate(rows) if not _is_title(row)), len(rows))
    if wanted is False or first == len(rows):
        return None, first
    named = {column.casefold() for column in source.options.columns or () if isinstance(column, str)}
    if dialect.delimiter != BLANKS and not named and _numbers_the_columns(source, table, first):
        return _take_header(source, rows[first]), first + 1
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
        if table.is_all_words(index):
            known += sum(map(naming.sounds_like_a_column, rows[index].fields[2:]))
        unlike = table.names_a_number_column(index) or table.has_stock_names(index) or table.stands_out(index)
        if table.fits(index) and (unlike or known >= 1 + (index > first)):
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
    """pandas and R write a column of row labels under an empty name."""
    names, later = rows[index].fields, rows[index + 1 :]
    numbers = [row.fields[0] for row in later]
    if len(names) < 3 or names[0] or not all(names[1:]) or not later:
        return False
    return all(map(str.isdigit, numbers)) or (all(numbers) and len(set(numbers)) == len(numbers))


def _numbers_the_columns(source: Source, table: _Table, index: int) -> bool:
    """pandas calls columns without names 0, 1, 2. Above integers that is also an edge, and as a rule it is one."""
    row, later = table.rows[index], table.rows[index + 1 :]
    if row.fields != list(map(str, range(table.width))) or table.width < 2 or not later:
        return False
    for column in range(table.width):
        cells = [cell for other in later if (cell := _cell(other, column))]
        if cells and not any(cell.lstrip("-").isdigit() for cell in cells):
            return True
    ends = {_cell(other, column) for other in later for column in (0, 1)}
    if source.options.header is None and source.head.complete and len(later) > 2 and "0" not in ends:
        if table.width > 2 or ends.isdisjoint("12"):
            raise line_error(row.number, f"{_shown(row)} could number the columns, or be an edge; {HEADER_FLAGS}")
        source.note(row.number, f"{_shown(row)} is read as an edge; if it numbers the columns, pass --header")
    return False


def _align(names: list[str], body: list[Row]) -> list[str]:
    """R's write.table and pandas' to_string number the rows, and leave that column out of the header."""
    if any(len(row.fields) != len(names) + 1 for row in body):
        return names
    numbered = all(row.fields[0] == str(count) for count, row in enumerate(body, 1))
    return ["", *names] if numbered or starts_with_index([row.fields for row in body]) else names


def _commented_names(source: Source, dialect: Dialect, table: _Table) -> list[str]:
    """SNAP, NumPy and BioGRID put the header in the last comment."""
    above = [line.text for line in source.head.lines[: table.rows[0].number - 1] if line.text.strip()]
    if not above or not source.comment.match(above[-1]) or source.format == "konect":
        return []
    names = dialect.split(above[-1].strip(" ").lstrip("#%/ "))
    widest = max(len(row.fields) for row in table.rows)
    if len(names) != table.width and (dialect.delimiter == BLANKS or len(names) < max(widest, 3)):
        return []
    pair = naming.directed_pair(names)
    others = [name for column, name in enumerate(names) if column not in (pair or ())]
    if pair and all(naming.is_attribute(name) or naming.is_index(name) for name in others):
        return names
    folded = {name.casefold() for name in names}
    if not folded.isdisjoint(field.casefold() for row in table.rows for field in row.fields if field):
        return []
    wanted = [*(source.options.columns or ()), source.options.weight]
    if any(isinstance(name, str) and name.casefold() in folded for name in wanted):
        return names
    # Between blanks, any remark has some number of words.
    plausible = dialect.delimiter != BLANKS or naming.numbered_pair(names) or all(len(name) == 1 for name in names)
    words = all(number(name) is None for name in names)
    return names if plausible and words and len(names) > 2 and _has_no_header(table) else []


def _has_no_header(table: _Table) -> bool:
    return table.is_edge(0) or not (table.is_all_words(0) and table.names_a_number_column(0))


def _cell(row: Row, column: int) -> str:
    return row.fields[column] if column < len(row.fields) else ""


def _pattern(label: str) -> str:
    """What the labels v1 and v27, or a and b, have in common."""
    if len(label) == 1 and label.isalpha():
        return "A" if label.isupper() else "a"
    return re.sub(r"\d+", "0", label)


def _shown(row: Row) -> str:
    return shown(" ".join(row.fields))
