"""Finding a table's header: a first row of names that occur nowhere below it. Rows above it are a title."""

import re
from collections import Counter

from relaxplex.io.common.cells import integer_label, number
from relaxplex.io.delimited.dialect import BLANKS, HEADER_FLAGS, Dialect, Layout, Row
from relaxplex.io.schema import column_names as naming
from relaxplex.io.text.input_file import InputFile, line_error, shown

_MAX_TITLE_ROWS = 30
_NOT_AN_END = re.compile(r"|<?-+>?|<?=+>")
_CODE = re.compile(r"[\d@/]")
"""What ids, addresses and links hold, and the name of a column seldom does."""
_NUMBER_AS_NAME = re.compile(r"0|(19|20)\d\d")


def find_header(infile: InputFile, dialect: Dialect, rows: list[Row]) -> Layout:
    table = _Table(infile, dialect, rows)
    commented = _commented_names(infile, dialect, table)
    settled = naming.known_pair(commented) and not naming.names_source_and_target(rows[0].fields)
    start, headed = (0, False) if settled and not infile.options.header else table.find_first_row()
    body = rows[start + headed :]
    if not body:
        raise line_error(rows[-1].number, f"no edge is listed up to this last row, {_shown(rows[-1])}")
    note_title(infile, rows[:start])
    if not headed:
        return Layout(dialect, body, commented, rows[start].number - bool(commented))
    return Layout(dialect, body, _align(infile, rows[start], body), rows[start].number, table.header_is_like_an_edge)


def note_title(infile: InputFile, rows: list[Row]) -> None:
    if rows:
        skipped = "is" if len(rows) == 1 else f"and {len(rows) - 1} more are"
        infile.note(rows[0].number, f"{_shown(rows[0])} {skipped} skipped as a title")


def filled_columns(rows: list[Row]) -> list[int]:
    """Those that hold more than arrows and empty cells, below any title."""
    tail = rows[len(rows) // 2 :]
    width = min(max(len(row.fields) for row in tail), 100)
    return [column for column in range(width) if not all(_NOT_AN_END.fullmatch(_cell(row, column)) for row in tail)]


class _Table:
    """The first rows of a file."""

    def __init__(self, infile: InputFile, dialect: Dialect, rows: list[Row]) -> None:
        self._source, self._dialect, self.rows = infile, dialect, rows
        self.width = Counter(len(row.fields) for row in reversed(rows[len(rows) // 2 :])).most_common(1)[0][0]
        self._columns = filled[:2] if len(filled := filled_columns(rows)) > 1 else [0, 1]
        self.header_is_like_an_edge = False

    def find_first_row(self) -> tuple[int, bool]:
        """The index of the first row after any title, and whether that is a header."""
        rows, options = self.rows, self._source.options
        cells = (list(filter(None, row.fields)) for row in rows)
        first = next((index for index, row in enumerate(cells) if len(row) > 1 or row[0].isdigit()), len(rows))
        if options.header is False or first == len(rows):
            return first, False
        wanted = {column.casefold() for column in options.columns or () if isinstance(column, str)}
        if self._dialect.delimiter != BLANKS and not wanted and self._numbers_the_columns(first):
            return first, self._remark(first)
        for index, row in enumerate(rows[first : first + _MAX_TITLE_ROWS], first):
            names = {name.casefold() for name in _names(row)}
            if (wanted <= names if wanted else naming.names_source_and_target(row.fields)) or self._heads_index(index):
                return index, True
            if not wanted and (self._recurs(index) or None not in map(number, self._ends(row))):
                break
        if len(rows[first].fields) == 1 and not options.header:
            raise line_error(rows[first].number, f"{_shown(rows[first])} stands alone; if it is a count, pass --header")
        while first < min(len(rows) - 1, _MAX_TITLE_ROWS) and self._is_title(first):
            first += 1
        return first, options.header or (self._is_header(first) and self._remark(first))

    def _is_title(self, index: int) -> bool:
        row, following = self.rows[index : index + 2]
        if not self._holds_names(index):
            return False
        if len(row.fields) > self.width and self._dialect.delimiter == BLANKS:
            return not self._source.options.header or self._holds_names(index + 1)
        set_off = following.number > row.number + 1 and self.rows[index + 1 :][:2][-1].number == following.number + 1
        prose = row.fields[0].endswith(":") or (len(row.fields) != self.width and " " in row.fields[0])
        return self._holds_names(index + 1) and (set_off or prose or self._stands_out(index + 1))

    def _is_header(self, index: int) -> bool:
        row, later = self.rows[index], self.rows[index + 1 :]
        if self._has_integers_below(index) and sum(integer_label(end) is None for end in self._ends(row)) == 1:
            raise line_error(row.number, f"{_shown(row)} could be a heading or an edge; {HEADER_FLAGS}")
        if later and any(naming.is_weight(name) and self._heads_numbers(index, name) for name in row.fields[2:]):
            return True
        if not later or not self._holds_names(index):
            return False
        self.header_is_like_an_edge = not naming.known_pair(row.fields) and not self._stands_out(index)
        return self._has_integers_below(index) or not self._occurs_further_down(row)

    def _holds_names(self, index: int) -> bool:
        """Whether no cell is like those below it, as a label, a weight, a date or a category would be."""
        row, later = self.rows[index], self._others(index)
        if None not in map(number, self._ends(row)) or self._recurs(index):
            return False
        if len(row.fields) > self.width or self._has_integers_below(index):
            return True
        if naming.known_pair(row.fields) or self._stands_out(index):
            row = Row(row.number, [_NUMBER_AS_NAME.sub("", name) if name.isdigit() else name for name in row.fields])
        if any(number(name) is not None for column, name in enumerate(row.fields) if column not in self._columns):
            return False
        for column, name in enumerate(row.fields[:100]):
            if name and column not in self._columns and _pattern(name) in {_pattern(_cell(r, column)) for r in later}:
                return len(name) == 1 and all(name != _cell(other, column) for other in later)
        ends, labels = self._ends(row), {end for other in later for end in self._ends(other)}
        if set(map(_pattern, labels)).issuperset(map(_pattern, ends)):
            return ends in (["u", "v"], ["i", "j"])
        coded = any(map(_CODE.search, ends)) and not _are_numbered(*ends) and not naming.known_pair(ends)
        return not (coded and set(map(_style, labels)).issuperset(map(_style, ends)))

    def _recurs(self, index: int) -> bool:
        row = self.rows[index]
        labels = {end for other in self._others(index) for end in self._ends(other) if number(end) is None}
        return not labels.isdisjoint(filter(None, self._ends(row)))

    def _occurs_further_down(self, row: Row) -> bool:
        lines = self._source.lines(self.rows[-1].number + 1)
        while lines.fill():
            chunk, start, lines.position = lines.chunk, lines.position, len(lines.chunk)
            for name in (end.encode() for end in self._ends(row) if end and end.encode() in chunk):
                for match in re.compile(rb"%b(?<!\w%b)(?!\w)" % ((re.escape(name),) * 2)).finditer(chunk, start):
                    text = chunk[chunk.rfind(b"\n", 0, match.start()) + 1 : chunk.index(b"\n", match.start())]
                    other = Row(0, self._dialect.split(text.decode()))
                    if other.fields != row.fields and name.decode() in self._ends(other):
                        return True
        return False

    def _stands_out(self, index: int) -> bool:
        """Whether a row has a word above numbers, or ends that are spelt like none of the labels."""
        row, later = self.rows[index], self._others(index)
        styles = {_style(end) for other in later for end in self._ends(other)}
        unlike = len(later) > 2 and styles.isdisjoint(map(_style, self._ends(row)))
        return (
            unlike
            or _are_numbered(*self._ends(row))
            or any(self._heads_numbers(index, name) for name in row.fields[:100])
        )

    def _heads_numbers(self, index: int, name: str) -> bool:
        cells = [cell for row in self._others(index) if (cell := _cell(row, self.rows[index].fields.index(name)))]
        numbers = sum(number(cell) is not None for cell in cells)
        return bool(re.search(r"[^\W\d]", name)) and number(name) is None and numbers > 0.75 * len(cells)

    def _has_integers_below(self, index: int) -> bool:
        """Below any further rows of a title."""
        later = self.rows[max(index + 1, len(self.rows) // 2) :]
        return bool(later) and all(integer_label(end) is not None for row in later for end in self._ends(row))

    def _heads_index(self, index: int) -> bool:
        """pandas and R write a column of row labels under an empty name."""
        names, labels = self.rows[index].fields, [row.fields[0] for row in self.rows[index + 1 :]]
        if len(names) < 3 or names[0] or not all(names[1:]) or not labels:
            return False
        return all(map(str.isdigit, labels)) or (all(labels) and len(set(labels)) == len(labels))

    def _numbers_the_columns(self, index: int) -> bool:
        """pandas calls columns without names 0, 1, 2. Above integers that is also an edge, and as a rule it is one."""
        infile, row, later = self._source, self.rows[index], self.rows[index + 1 :]
        if row.fields != list(map(str, range(self.width))) or self.width < 2 or not later:
            return False
        for column in range(self.width):
            cells = [cell for other in later if (cell := _cell(other, column))]
            if cells and not any(cell.lstrip("-").isdigit() for cell in cells):
                return True
        ends = {_cell(other, column) for other in later for column in (0, 1)}
        if infile.options.header is None and infile.head_is_all and len(later) > 2 and "0" not in ends:
            if self.width > 2 or ends.isdisjoint("12"):
                raise line_error(row.number, f"{_shown(row)} could number the columns, or be an edge; {HEADER_FLAGS}")
            infile.note(row.number, f"{_shown(row)} is read as an edge; if it numbers the columns, pass --header")
        return False

    def _remark(self, index: int) -> bool:
        if not naming.known_pair((row := self.rows[index]).fields) and not self._source.options.header:
            self._source.note(row.number, f"{_shown(row)} is taken as a header; --no-header reads it as an edge")
        return True

    def _others(self, index: int) -> list[Row]:
        """The rows below, but for repeats: files that were joined end to end repeat their header."""
        return [row for row in self.rows[index + 1 :] if row.fields != self.rows[index].fields]

    def _ends(self, row: Row) -> list[str]:
        return [_cell(row, column) for column in self._columns]


def _align(infile: InputFile, header: Row, body: list[Row]) -> list[str]:
    """R's write.table and pandas' to_string number the rows, and leave that column out of the header."""
    names, firsts = _names(header), [row.fields[0] for row in body]
    if any(len(row.fields) != len(names) + 1 or not row.fields[0].isdigit() for row in body):
        return names
    if len(set(firsts)) < len(firsts):
        return names
    counts = any(firsts == [str(count + start) for count in range(len(body))] for start in (0, 1))
    if counts or not any(row.fields[1].isdigit() for row in body):
        return ["", *names]
    if infile.infers_layout and len(body) > 4:
        problem = "the rows have one field more than the header; pass --columns 2,3 if the first numbers the rows"
        raise line_error(header.number, f"{problem}, or else --columns 1,2")
    return names


def _commented_names(infile: InputFile, dialect: Dialect, table: _Table) -> list[str]:
    """SNAP, NumPy and BioGRID put the header in the last comment."""
    above = [line.text for line in infile.head[: table.rows[0].number - 1] if line.text.strip()]
    if not above or not infile.comment.match(above[-1]) or infile.format == "konect":
        return []
    names, widest = dialect.split(above[-1].strip(" ").lstrip("#%/ ")), max(len(row.fields) for row in table.rows)
    if len(names) != table.width and (dialect.delimiter == BLANKS or len(names) < max(widest, 3)):
        return []
    cells = {field for row in table.rows for field in row.fields if field}
    if not naming.names_source_and_target(names) and (cells & set(names) or any(map(number, names))):
        return []
    wanted = {str(name).casefold() for name in (*(infile.options.columns or ()), infile.options.weight)}
    # Between blanks, any comment has some number of words.
    others = [name for column, name in enumerate(names) if column not in (naming.known_pair(names) or ())]
    plain = all(len(name) == 1 or naming.is_weight(name) or naming.is_no_weight(name) for name in others)
    asked = not wanted.isdisjoint(map(str.casefold, names))
    return names if asked or plain or (dialect.delimiter != BLANKS and len(names) > 2) else []


def _names(row: Row) -> list[str]:
    return [row.fields[0].lstrip("#% "), *row.fields[1:]]


def _cell(row: Row, column: int) -> str:
    return row.fields[column] if column < len(row.fields) else ""


def _pattern(label: str) -> str:
    """What the labels v1 and v27, or a and b, have in common."""
    if len(label) == 1 and label.isalpha():
        return "A" if label.isupper() else "a"
    return re.sub(r"\d+", "0", label)


def _style(label: str) -> tuple[bool, ...]:
    return label.isupper(), label.islower(), bool(_CODE.search(label))


def _are_numbered(first: str, second: str) -> bool:
    return first[:-1] == second[:-1] and {first[-1:], second[-1:]} == {"1", "2"} and not first.isupper()


def _shown(row: Row) -> str:
    return shown(" ".join(row.fields))
