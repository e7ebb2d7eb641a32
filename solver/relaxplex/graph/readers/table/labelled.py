"""Reading the rows of an edge list whose ends are any text."""

from collections.abc import Iterable, Iterator

import numpy as np

from relaxplex.arrays import Bytes, Ints, Longs
from relaxplex.graph.readers.lines import Lines, line_error, shown
from relaxplex.graph.readers.scan_text import SPAN, Fields, byte_flags, scan_spans
from relaxplex.graph.readers.source import Source
from relaxplex.graph.readers.table.comments import Comments
from relaxplex.graph.readers.table.layout import HEADER_FLAGS, Layout
from relaxplex.graph.readers.table.rows import BLANKS
from relaxplex.graph.readers.table.spellings import settle_labels
from relaxplex.graph.readers.table.vocabulary import LabelledEdges, OddBlanksError, Vocabulary
from relaxplex.graph.readers.values import Values
from relaxplex.graph.tabular.cells import rough_value

_SPANS_AT_ONCE = 1 << 14
_ANY_WIDTH = 1 << 30


def read_labelled(source: Source, layout: Layout, values: Values | None) -> tuple[Ints, np.ndarray, Lines]:
    """The edges, their labels, and the lines, which are at their end."""
    dialect = layout.dialect
    try:
        edges, vocabulary, lines = _read(
            source, layout, values, not (dialect.terminator and dialect.delimiter == BLANKS)
        )
    except OddBlanksError:
        edges, vocabulary, lines = _read(source, layout, values, False)
    if layout.header_is_like_an_edge and _lone_edges_are_common(edges, dialect.delimiter):
        raise _header_doubt(layout)
    source.note_encoding(lines)
    quoted = int(np.count_nonzero(vocabulary.bare_lines != vocabulary.lines))
    return *settle_labels(source, edges, vocabulary, quoted >= max(len(vocabulary.labels) - 1, 2)), lines


def _lone_edges_are_common(edges: Ints, delimiter: str) -> bool:
    """Whether the first row may well be one more. Lists between blanks seldom have a header, so there one is enough."""
    lone = np.count_nonzero((np.bincount(edges.reshape(-1))[edges] == 1).all(axis=1))
    return bool(lone > (0 if delimiter == BLANKS else len(edges) / 4))


def _header_doubt(layout: Layout) -> Exception:
    problem = f"{shown(' '.join(layout.names))} could be a header, or an edge that touches no other"
    return line_error(layout.first_line, f"{problem}; {HEADER_FLAGS}")


def _read(source: Source, layout: Layout, values: Values | None, scan: bool) -> tuple[Ints, Vocabulary, Lines]:
    found, lines, dialect = LabelledEdges(values), layout.body_lines(source), layout.dialect
    header, comments, quote = [name.casefold() for name in layout.names], Comments(source, layout), dialect.quote
    for line, text, fields in _rows(
        source, layout, lines, _scan(source, layout, lines, found) if scan else lines, comments
    ):
        if (
            header
            and fields[-1].casefold() == header[-1]
            and [field.lstrip("#%").casefold() for field in fields] == header
        ):
            if layout.header_is_like_an_edge:
                raise _header_doubt(layout)
            continue
        u, v = layout.ends_of(fields, line)
        found.edges.add(
            found.vertex(u, line, quote in text and quote + u.replace(quote, 2 * quote) + quote in text),
            found.vertex(v, line, quote in text and quote + v.replace(quote, 2 * quote) + quote in text),
        )
        if values is not None:
            values.add(fields, line, text, dialect.delimiter)
    edges, vocabulary = found.finish(dialect.delimiter == BLANKS)
    comments.review_names(edges, vocabulary)
    return edges, vocabulary, lines


def _scan(source: Source, layout: Layout, lines: Lines, found: LabelledEdges) -> Iterator[str]:
    """Add the edges of all plain lines, and yield the other lines."""
    dialect, (first, second) = layout.dialect, layout.columns
    fields = Fields(ord(dialect.delimiter), ord(dialect.quote), first, second, _most_fields(source, layout))
    # Where many labels start with a mark, the scanner takes their rows too.
    many = sum(row.fields[0].startswith(("#", "%")) for row in layout.body) > 2 and source.options.columns is None
    marks = "#%" * (not many or first > 0) if source.options.comments is None else source.options.comments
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


def _rows(
    source: Source, layout: Layout, lines: Lines, texts: Iterable[str], comments: Comments
) -> Iterator[tuple[int, str, list[str]]]:
    dialect, after, width, remarked = layout.dialect, layout.columns[1] + 1, _most_fields(source, layout), False
    for text in texts:
        if comments.skips(line := lines.number, text):
            continue
        fields = dialect.split(text, lines)
        if len(fields) > width:
            if rough_value(fields[after]) is None or (len(fields[after]) == 1 and fields[after].isalpha()):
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
