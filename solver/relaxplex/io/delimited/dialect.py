"""Splitting lines into fields, and where the parts of an edge stand among those."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import dropwhile, islice, takewhile
from operator import not_
from typing import NamedTuple

from relaxplex.io.common.cells import integer_label
from relaxplex.io.schema.ends import SAMPLE_ROWS
from relaxplex.io.text.input_file import HEAD_ROWS, InputFile, Lines, line_error, shown

BLANKS = " "
"""As a delimiter: any run of spaces and tabs."""
TIGHT_MARK = re.compile(r"\s*[#%](?![\s#%])")
_DELIMITERS = ("\t", ";", ",", "|")
_SAMPLE = 60
_SAMPLED_CHUNKS = 8
_MAX_LINES_PER_ROW = 1000
_NETWORKX_DATA = re.compile(r"[\s,;]\{(['\"].*)?\}\s*$")
_GROUP = re.compile(r'"[^"]*"|\([^()]*\)|\[\d*,\d*\]')
_COMMENT_AFTER_WORDS = re.compile(r"^(\s*[^\s,;]+ +[^\s,;]+) +# \D.*")
_DECIMAL_AFTER_SEMICOLON = re.compile(r"(?<=;)\s*[-+$€£]?[\d.]+(,[\d.]+)+\s*(?=;|$)")
_COMMAS_IN_CELLS = re.compile(r"[^,]*;|(?!.*; )(?!.*,\S)")
"""In a row that has semicolons too, as `Lee, Ann;Kim, Bo` has."""
_NUMBERS_AFTER_BLANKS = {
    ",": re.compile(r"\s*(?=[^\s,]+ +\S+ +\S)(?:[^,]|(?<=\d),(?=\d))*"),
    "\t": re.compile(r"\s*(\d+ +\d+\t[-\d.]+|\d+\t\d+ +[-\d.]+)\s*"),
}
"""Rows that are also two ends and a weight between blanks, such as `1 2 0,5`."""
_COMMENT_AFTER_NUMBER = re.compile(
    r"^(\s*[-\d.]+[\s,;|][-\d\s,;|.]*\d)( +(#(?![A-Z])|%(?![0-9A-F]{2})|//)|(\s*#|\s+%)\s).*"
)
HEADER_FLAGS = "pass --header or --no-header"


class Row(NamedTuple):
    number: int
    fields: list[str]
    """Trimmed, and without empty ones at the end."""


@dataclass(frozen=True)
class Dialect:
    delimiter: str
    quote: str = '"'
    terminator: str = ""
    """A mark that ends every line of a list whose delimiter is blanks."""
    width: int = 0
    """In a table of names, the most fields that a row has."""

    def holds_row(self, infile: InputFile, line: str) -> bool:
        """In a table of names, #tag and %C3%89 start rows, if those have no more fields than others."""
        if infile.holds_data(line):
            return True
        if not self.width or not TIGHT_MARK.match(line):
            return False
        return 2 <= len(self.split(line)) <= (self.width if self.delimiter in (BLANKS, ",") else len(line))

    def split(self, line: str, more: Lines | None = None) -> list[str]:
        """The fields of a line. A quoted field may go on in `more` lines."""
        if "{" in line and line.rstrip().endswith("}"):
            line = _NETWORKX_DATA.sub("", line)
        if "#" in line or "%" in line or "//" in line:
            line = _COMMENT_AFTER_NUMBER.sub(r"\1", line)
        if self.delimiter == BLANKS:
            return self._split_at_blanks(line.rstrip().removesuffix(self.terminator), more)
        fields = self._split_quoted(line, more) if self.quote in line else line.split(self.delimiter)
        fields = [field.strip() for field in fields]
        while fields and not fields[-1]:
            fields.pop()
        return fields

    def _split_at_blanks(self, line: str, more: Lines | None) -> list[str]:
        quote = self.quote
        if quote not in line and "(" not in line and "#" not in line:
            return line.split()
        fields: list[str] = []
        # NetworkX writes the vertices of a grid as (0, 1).
        field = rf"{quote}((?:[^{quote}]|{quote * 2})*){quote}(?!\S)|(\([^()]*\)(?!\S)|\S+)"
        for quoted, plain in re.findall(field, line):
            if plain.startswith("#") and (len(fields) >= 2 or (fields and plain == "#")) and plain != "#N/A":
                break
            if plain.startswith(quote) and plain.count(quote) == 1 and len(fields) < 2 and more is not None:
                raise more.error("a quote is opened and not closed; the file may be cut short")
            fields.append(plain or quoted.replace(quote * 2, quote))
        return fields

    def _split_quoted(self, line: str, more: Lines | None) -> list[str]:
        number = more.number if more else 1

        def text() -> Iterator[str]:
            yield line.lstrip(" ") + "\n"
            if more is not None:
                yield from (following + "\n" for following in islice(more, _MAX_LINES_PER_ROW))
                raise line_error(number, "a quote is opened and not closed; the file may be cut short")

        try:
            return next(csv.reader(text(), delimiter=self.delimiter, quotechar=self.quote, skipinitialspace=True))
        except csv.Error as error:
            raise line_error(number, f"the quotes cannot be read ({error})") from None


def find_dialect(infile: InputFile) -> Dialect:
    sample, default_marks = [line.text[:4096] for line in infile.head_data[:_SAMPLE]], infile.options.comments is None
    if default_marks and len(sample) < 3 and not any(text.strip()[0].isdigit() for text in sample):
        lines = (line.text for line in infile.head)
        sample = [text[:4096] for text in lines if infile.holds_data(text) or TIGHT_MARK.match(text)][-_SAMPLE:]
    if not sample:
        last = infile.head[-1].number
        raise line_error(last, "the file has no edges, only comments and empty rows; see --comments")
    quote = "'" if all(re.match(r"\s*'.*'", text) for text in sample[len(sample) // 2 :]) else '"'
    delimiter = infile.options.delimiter or ("\t" if infile.chosen_format == "tsv" else _find_delimiter(infile, sample))
    terminator = next((mark for mark in ";," if all(text.rstrip().endswith(mark) for text in sample[1:] or sample)), "")
    dialect = Dialect(delimiter, quote, terminator)
    rows = [dialect.split(text) for text in sample[len(sample) // 2 :]]
    ends = ([*dropwhile(not_, fields), "", ""][:2] for fields in rows)
    named = default_marks and any(None in map(integer_label, pair) for pair in ends)
    return replace(dialect, width=max(map(len, rows))) if named else dialect


def head_rows(infile: InputFile, dialect: Dialect) -> list[Row]:
    last, rows = infile.head[-1].number, all_rows(infile, dialect, infile.lines())
    if head := list(islice(takewhile(lambda row: row.number <= last, rows), HEAD_ROWS)):
        return head
    raise line_error(last, "the file has no edges")


def sample_rows(infile: InputFile, dialect: Dialect, first_line: int, width: int) -> list[list[str]]:
    """The first rows, which show how a table is sorted, and others from further on, which show its range."""
    lines = infile.lines(first_line)
    rows = [row.fields for row in islice(all_rows(infile, dialect, lines), SAMPLE_ROWS // 2)]
    rest = lines.take_chunks(_SAMPLED_CHUNKS)
    starts = {rest.rfind(b"\n", 0, at) + 1 for at in range(0, len(rest), max(2 * len(rest) // SAMPLE_ROWS, 1))}
    texts = (rest[start : rest.index(b"\n", start)].decode() for start in sorted(starts))
    # A line may lie within a quoted field.
    further = (dialect.split(text) for text in texts if dialect.holds_row(infile, text) and text.count('"') % 2 == 0)
    return rows + [fields for fields in further if len(fields) >= width]


def all_rows(infile: InputFile, dialect: Dialect, lines: Lines) -> Iterator[Row]:
    for line in lines:
        number = lines.number
        if dialect.holds_row(infile, line) and (fields := dialect.split(line, lines)):
            yield Row(number, fields)


def _find_delimiter(infile: InputFile, sample: list[str]) -> str:
    """A tab, or else the mark that most rows have; blanks only if there is none."""
    texts = [_COMMENT_AFTER_NUMBER.sub(r"\1", _NETWORKX_DATA.sub("", text)) for text in sample]
    texts = [_COMMENT_AFTER_WORDS.sub(r"\1", _GROUP.sub("_", text)) for text in texts]
    texts = [_DECIMAL_AFTER_SEMICOLON.sub("_", text) for text in texts]
    rows = {mark: [text for text in texts if mark in text.strip().strip(mark)] for mark in _DELIMITERS}
    best = max(_DELIMITERS, key=lambda mark: len(rows[mark]))
    if 2 * len(rows["\t"]) >= len(texts) and not all(re.search(r"[,;|]\t", text) for text in rows["\t"]):
        best = "\t"
    split, line = rows[best], infile.head[0].number
    if infile.chosen_format == "csv":
        return best if split else ","
    if 2 * len(split) < len(texts) or (best == "\t" and _tabs_are_blanks(texts)):
        return BLANKS
    if best in _NUMBERS_AFTER_BLANKS and all(map(_NUMBERS_AFTER_BLANKS[best].fullmatch, split)):
        # Such as two phone numbers.
        alike = all(len({len(cell.split()) for cell in text.split(best)[:2]}) == 1 for text in split)
        if alike and len(split) >= len(list(dropwhile(lambda text: best not in text, texts))) - 1 > 1:
            return best
        firsts, seconds = ({text.split()[column] for text in split} for column in (0, 1))
        if len(split) < len(texts) or firsts & seconds:
            return BLANKS
        raise line_error(line, f"both blanks and {best!r} could separate the fields; pass --delimiter space or another")
    if best == ";" and len(rows[","]) == len(split) and not _COMMAS_IN_CELLS.match(split[-1]):
        raise line_error(line, "both ',' and ';' could separate the fields; pass --delimiter")
    return best


def _tabs_are_blanks(texts: list[str]) -> bool:
    """Whether tabs align the columns, or alternate with spaces from row to row. No cell then holds a space."""
    texts = list(dropwhile(lambda text: "\t" not in text, texts))
    if spaced := [text for text in texts if any(" " in cell.strip() for cell in text.split("\t"))]:
        return not any("\t" in text for text in spaced)
    even = len({(len(text.split()), text.startswith("\t")) for text in texts}) == 1
    return even and any("\t\t" in text.strip() for text in texts)


@dataclass(frozen=True)
class Layout:
    dialect: Dialect
    body: list[Row]
    """The first rows that hold edges."""
    names: list[str]
    """Empty if there is no header."""
    first_line: int
    """Of the header, or else of the body."""
    header_is_like_an_edge: bool = False
    columns: tuple[int, int] = (0, 1)
    """From 0, ascending."""
    weight: int | None = None
    """The column of the weights, if they are to be read."""
    key: str = ""
    """What stands before each weight, if that is in a dictionary at the end of the line."""

    def ends_of(self, fields: list[str], line: int) -> tuple[str, str]:
        first, second = self.columns
        if len(fields) <= second or not fields[first] or not fields[second]:
            found = shown(self.dialect.delimiter.join(fields))
            raise line_error(line, f"an edge needs two vertices, but this row is {found}; the file may be cut short")
        return fields[first], fields[second]
