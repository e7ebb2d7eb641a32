"""Reading the rows of an edge list whose ends are any text."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from relaxplex.graph.numbers import number
from relaxplex.graph.readers.lines import Lines, line_error, shown
from relaxplex.graph.readers.scan_text import SPAN, Fields, byte_flags, scan_spans
from relaxplex.graph.readers.source import Source
from relaxplex.graph.readers.table.layout import HEADER_FLAGS, Layout
from relaxplex.graph.readers.table.rows import BLANKS
from relaxplex.graph.readers.table.spellings import settle_labels
from relaxplex.graph.readers.table.vocabulary import LabelledEdges, OddBlanksError, Vocabulary
from relaxplex.graph.readers.values import Values
from relaxplex.runtime.arrays import Bytes, Ints, Longs

_SPANS_AT_ONCE = 1 << 14
_ANY_WIDTH = 1 << 30
_ENOUGH_EDGES = 8


def read_labelled(source: Source, layout: Layout, values: Values | None) -> tuple[Ints, np.ndarray, Lines]:
    """The edges, their labels, and the lines, which are at their end."""
    try:
        edges, vocabulary, lines = _read(source, layout, values, layout.can_be_scanned)
    except OddBlanksError:
        edges, vocabulary, lines = _read(source, layout, values, False)
    if layout.first_row_in_doubt and not np.isin(edges[1:], edges[0]).any():
        line, text = layout.body[0].number, shown(" ".join(layout.body[0].fields))
        if layout.dialect.delimiter != BLANKS or _lone_edges_are_rare(edges[1:]):
            raise line_error(line, f"{text} could be a header, or an edge that touches no other; {HEADER_FLAGS}")
        source.note(line, f"{text} is read as an edge; --header skips it")
    source.note_encoding(lines)
    quoted = int(np.count_nonzero(vocabulary.bare_lines != vocabulary.lines))
    return *settle_labels(source, edges, vocabulary, quoted >= max(len(vocabulary.labels) - 1, 2)), lines


def _lone_edges_are_rare(edges: Ints) -> bool:
    """Lists between blanks seldom have a header, so one is suspected only if the edges below speak for it."""
    lone = np.count_nonzero((np.bincount(edges.reshape(-1))[edges] == 1).all(axis=1))
    return len(edges) >= _ENOUGH_EDGES and bool(lone < len(edges) / 100)


def _read(source: Source, layout: Layout, values: Values | None, scan: bool) -> tuple[Ints, Vocabulary, Lines]:
    found, lines, quote = LabelledEdges(values), layout.body_lines(source), layout.dialect.quote
    header = [name.casefold() for name in layout.names]
    for line, text, fields in _rows(source, layout, lines, _scan(source, layout, lines, found) if scan else lines):
        if header and fields[-1].casefold() == header[-1] and [field.casefold() for field in fields] == header:
            continue
        u, v = layout.ends_of(fields, line)
        found.edges.add(
            found.vertex(u, line, quote in text and quote + u + quote in text),
            found.vertex(v, line, quote in text and quote + v + quote in text),
        )
        if values is not None:
            values.add(layout.with_attribute(fields, text), line)
    return *found.finish(lines, layout.dialect.delimiter == BLANKS), lines


def _scan(source: Source, layout: Layout, lines: Lines, found: LabelledEdges) -> Iterator[str]:
    """Add the edges of all plain lines, and yield the other lines."""
    dialect, (first, second) = layout.dialect, layout.columns
    fields = Fields(ord(dialect.delimiter), ord(dialect.quote), first, second, _most_fields(source, layout))
    marks = source.options.comments or "".join(mark for mark in "#%" if source.comment.match(mark + "a"))
    flags, spans = byte_flags(dialect.delimiter, dialect.quote, marks), np.empty(SPAN * _SPANS_AT_ONCE, np.int64)
    header = np.array([byte | 0x20 for byte in "".join(layout.names[first : first + 1]).encode()], np.uint8)

    def scan(text: Bytes, position: int, ends: Longs) -> tuple[int, int, int]:
        position, taken, count = scan_spans(text, position, fields, flags, header, spans)
        if count:
            found.table.number(text, spans[: SPAN * count], lines.number + 1, ends)
        return position, taken, count

    return found.edges.scan_with(lines, scan, fields.delimiter)


def _most_fields(source: Source, layout: Layout) -> int:
    """More than these suggest that a delimiter inside a name has split it."""
    if source.options.columns is not None or layout.dialect.delimiter not in (BLANKS, ","):
        return _ANY_WIDTH
    return max(len(layout.names) or min(len(row.fields) for row in layout.body), layout.columns[1] + 1)


def _rows(source: Source, layout: Layout, lines: Lines, texts: Iterable[str]) -> Iterator[tuple[int, str, list[str]]]:
    dialect, after, width = layout.dialect, layout.columns[1] + 1, _most_fields(source, layout)
    widths = {len(row.fields) for row in layout.body}
    remarked = source.options.comments is not None
    for text in texts:
        line = lines.number
        if not source.holds_data(text):
            if not remarked and re.match(r"\s*[#%]\w", text) and len(dialect.split(text)) in widths:
                source.note(line, f"{shown(text)} is skipped as a comment; --comments '' reads such lines as edges")
                remarked = True
            continue
        fields = dialect.split(text, lines)
        if len(fields) > width:
            if fields[after] and number(fields[after]) is None:
                raise line_error(
                    line,
                    f"{shown(text)} has {len(fields)} fields where {width} are expected; put names that hold the "
                    "delimiter in quotes, or pass --delimiter, or --columns to ignore the other fields",
                )
            if dialect.delimiter == BLANKS and not remarked:
                source.note(line, f"the number after {shown(fields[after - 1])} is read as a weight, not as its name")
                remarked = True
        if fields:
            yield line, text, fields
