"""Splitting lines into fields."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from relaxplex.graph.numbers import integer_label
from relaxplex.graph.readers.lines import Lines, line_error
from relaxplex.graph.readers.source import HEAD_ROWS, Source
from relaxplex.graph.tabular.profile import SAMPLE_ROWS

BLANKS = " "
"""As a delimiter: any run of spaces and tabs."""
_DELIMITERS = ("\t", ";", ",", "|")
_SAMPLE = 60
_SAMPLED_CHUNKS = 8
_MAX_LINES_PER_ROW = 1000
_NETWORKX_DATA = re.compile(r"[\s,;]\{(['\"].*)?\}\s*$")
_GROUP = re.compile(r'"[^"]*"|\([^()]*\)|\[\d*,\d*\]')
_TAIL_AFTER_TWO_WORDS = re.compile(r"^(\s*[^\s,;]+ +[^\s,;]+)(( +-?\d+,\d+)+| +# \D.*)\s*$")
"""Weights with decimal commas, or a remark: a comma there is no delimiter."""
_REMARK_AFTER_NUMBER = re.compile(r"^([-\d\s,;|.]*\d)(\s+(#|%|//)|#\s).*")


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

    def split(self, line: str, more: Lines | None = None) -> list[str]:
        """The fields of a line. A quoted field may go on in `more` lines."""
        if "{" in line and line.rstrip().endswith("}"):
            line = _NETWORKX_DATA.sub("", line)
        if "#" in line or "%" in line or "//" in line:
            line = _REMARK_AFTER_NUMBER.sub(r"\1", line)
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
            if plain.startswith("#") and (len(fields) >= 2 or (fields and plain == "#")):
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


def find_dialect(source: Source) -> Dialect:
    sample = [line.text[:4096] for line in source.head_data[:_SAMPLE]]
    if not sample:
        last = source.head.lines[-1].number
        raise line_error(last, "the file has no edges, only comments and empty rows; see --comments")
    quote = "'" if all(re.match(r"\s*'.*'", text) for text in sample[len(sample) // 2 :]) else '"'
    delimiter = source.options.delimiter or ("\t" if source.chosen_format == "tsv" else None)
    delimiter = delimiter or _find_delimiter(source, sample, quote)
    terminator = next((mark for mark in ";," if all(text.rstrip().endswith(mark) for text in sample[1:] or sample)), "")
    return Dialect(delimiter, quote, terminator)


def head_rows(source: Source, dialect: Dialect) -> list[Row]:
    return list(islice(all_rows(source, dialect, source.lines()), min(HEAD_ROWS, len(source.head_data))))


def sample_rows(source: Source, dialect: Dialect, first_line: int, width: int) -> list[list[str]]:
    """The first rows, which show how a table is sorted, and others from further on, which show its range."""
    lines = source.lines()
    lines.skip_to(first_line)
    rows = [row.fields for row in islice(all_rows(source, dialect, lines), SAMPLE_ROWS // 2)]
    rest = lines.take_chunks(_SAMPLED_CHUNKS)
    starts = {rest.rfind(b"\n", 0, at) + 1 for at in range(0, len(rest), max(2 * len(rest) // SAMPLE_ROWS, 1))}
    texts = (lines.decode(rest[start : rest.index(b"\n", start)]) for start in sorted(starts))
    # A line may lie within a quoted field.
    further = (dialect.split(text) for text in texts if source.holds_data(text) and text.count('"') % 2 == 0)
    return rows + [fields for fields in further if len(fields) >= width]


def all_rows(source: Source, dialect: Dialect, lines: Lines) -> Iterator[Row]:
    for line in filter(source.holds_data, lines):
        number = lines.number
        if fields := dialect.split(line, lines):
            yield Row(number, fields)


def _find_delimiter(source: Source, sample: list[str], quote: str) -> str:
    """The one that gives most rows of two integers; failing that, the one that most rows have."""
    candidates = _DELIMITERS if source.chosen_format == "csv" else (*_DELIMITERS, BLANKS)
    tabs = {text.count("\t") for text in sample}
    if len(tabs) == 1 and min(tabs) > 2 and len(sample) > 2 and not any(re.search("[ ,;|]", text) for text in sample):
        # A matrix with empty cells would have rows of two integers if it were split at blanks.
        return "\t"
    numeric = {
        mark: sum(_starts_with_integers(Dialect(mark, quote).split(text)) for text in sample) for mark in candidates
    }
    best = max(candidates, key=numeric.__getitem__)
    bare = [_TAIL_AFTER_TWO_WORDS.sub(r"\1", _GROUP.sub("_", _NETWORKX_DATA.sub("", text))) for text in sample]
    split = {mark: sum(mark in text.strip().strip(mark) for text in bare) for mark in _DELIMITERS}
    commonest = max(_DELIMITERS, key=split.__getitem__)
    if numeric[best] and 2 * numeric[best] >= split[commonest]:
        # A row of a tab-separated file that lacks a field must not shift into place as if split at blanks.
        return "\t" if best == BLANKS and split["\t"] == len(sample) and 2 * numeric["\t"] > len(sample) else best
    if 2 * split[commonest] < len(sample) and BLANKS in candidates:
        return BLANKS
    if commonest == ";" and split[","] == split[";"] and any(re.search(r",\S.*;", text) for text in bare[-1:]):
        raise line_error(source.head_data[0].number, "both ',' and ';' could separate the fields; pass --delimiter")
    return commonest


def _starts_with_integers(fields: list[str]) -> bool:
    fields = fields[next((index for index, field in enumerate(fields) if field), 0) :]
    return len(fields) >= 2 and all(integer_label(field) is not None for field in fields[:2])
