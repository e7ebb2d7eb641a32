"""Rows whose ends are any text, and lines that start with # or %, which may be such rows or comments."""

from collections.abc import Iterable, Iterator

import numpy as np

from relaxplex.io.common.cells import rough_value
from relaxplex.io.common.numbers import integer_label
from relaxplex.io.delimited.dialect import BLANKS, HEADER_FLAGS, TIGHT_MARK, Layout
from relaxplex.io.delimited.vertex_names import NEVER, LabelledEdges, OddBlanksError, Vocabulary, settle_labels
from relaxplex.io.text.edges import Values
from relaxplex.io.text.input_file import Line, Source
from relaxplex.io.text.lines import Lines, line_error, shown
from relaxplex.io.text.scan_fields import SPAN, Fields, byte_flags, scan_spans
from relaxplex.runtime.arrays import Bytes, Ints, Longs

_SPANS_AT_ONCE = 1 << 14
_ANY_WIDTH = 1 << 30
_MOST_KEPT = 1000
_FLAGS = "pass --comments '{}' if such lines are comments, or --comments '' if they are rows"


def read_labelled(source: Source, layout: Layout, values: Values | None) -> tuple[Ints, np.ndarray, Lines]:
    """The edges, their labels, and the lines, which are at their end."""
    blanks = layout.dialect.delimiter == BLANKS
    try:
        edges, vocabulary, lines = _read(source, layout, values, not (blanks and layout.dialect.terminator))
    except OddBlanksError:
        edges, vocabulary, lines = _read(source, layout, values, False)
    if layout.header_is_like_an_edge:
        # It may be one more edge that touches no other. Lists between blanks seldom have a header, so one is enough.
        lone = np.count_nonzero((np.bincount(edges.reshape(-1))[edges] == 1).all(axis=1))
        if lone > (0 if blanks else len(edges) / 4):
            raise _header_doubt(layout)
    source.note_encoding(lines)
    quoted = int(np.count_nonzero(vocabulary.bare_lines != vocabulary.lines))
    return *settle_labels(source, edges, vocabulary, quoted >= max(len(vocabulary.labels) - 1, 2)), lines


def _header_doubt(layout: Layout) -> Exception:
    problem = f"{shown(' '.join(layout.names))} could be a header, or an edge that touches no other"
    return line_error(layout.first_line, f"{problem}; {HEADER_FLAGS}")


def _read(source: Source, layout: Layout, values: Values | None, scan: bool) -> tuple[Ints, Vocabulary, Lines]:
    found, lines, dialect = LabelledEdges(values), source.lines(layout.body[0].number), layout.dialect
    header, comments, quote = [name.casefold() for name in layout.names], Comments(source, layout), dialect.quote
    texts = _scan(source, layout, lines, found) if scan else lines
    for line, text, fields in _rows(source, layout, lines, texts, comments):
        if len(fields) == len(header) and [name.lstrip("#%").casefold() for name in fields] == header:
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
    source: Source, layout: Layout, lines: Lines, texts: Iterable[str], comments: "Comments"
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


class Comments:
    def __init__(self, source: Source, layout: Layout) -> None:
        self._source, self._layout = source, layout
        self._widths = {len(row.fields) for row in layout.body}
        self._skipped: list[tuple[Line, str, str]] = []
        """Those that could be rows, with their ends."""
        for number, text in source.head.lines[: layout.first_line - 1]:
            if not layout.dialect.holds_row(source, text):
                self.skips(number, text)

    def skips(self, number: int, text: str) -> bool:
        source, dialect, (first, second) = self._source, self._layout.dialect, self._layout.columns
        if dialect.holds_row(source, text):
            if first and source.options.comments is None and TIGHT_MARK.match(text) and source.comment.match(text):
                raise _doubt(number, text)
            return False
        if source.options.comments is None and source.format != "konect" and len(self._skipped) < _MOST_KEPT:
            fields = dialect.split(text.lstrip("#%/ \t")) if source.comment.match(text) else []
            if len(fields) in self._widths and len(fields) > second:
                self._skipped.append((Line(number, text), fields[first], fields[second]))
        return True

    def review_integers(self) -> None:
        self._remark([line for line, _, v in self._skipped if integer_label(v) is not None])

    def review_names(self, edges: Ints, vocabulary: Vocabulary) -> None:
        for skipped, u, v in self._skipped:
            # An edge that was commented out would join two vertices, and a remark none.
            unknown, known = vocabulary.find(u) is None, vocabulary.find(v) is not None
            if unknown and known and self._layout.dialect.delimiter != BLANKS:
                raise _doubt(*skipped)
        self._remark([line for line, _, _ in self._skipped])
        marked = [v for mark in "#%" for v in vocabulary.starting(mark, mark) if vocabulary.bare_lines[v] != NEVER]
        if self._source.options.comments is not None or not marked or np.isin(edges[:, 1], marked).any():
            return
        first = min(marked, key=vocabulary.lines.__getitem__)
        line, label, rows = int(vocabulary.lines[first]), vocabulary.labels[first], np.isin(edges[:, 0], marked)
        twins = sum(vocabulary.find(vocabulary.labels[v][1:]) is not None for v in marked)
        if 2 * twins >= len(marked) or not (rows.all() or np.isin(edges[rows, 1], edges[~rows]).any()):
            raise _doubt(line, label)
        self._source.note(line, f"{shown(label)} is read as a name; --comments '{label[0]}' skips such lines")

    def _remark(self, lines: list[Line]) -> None:
        if lines:
            skipped = "is skipped as a comment" if len(lines) == 1 else "and more such lines are skipped as comments"
            self._source.note(lines[0].number, f"{shown(lines[0].text)} {skipped}; --comments '' reads them as rows")


def _doubt(number: int, text: str) -> Exception:
    return line_error(number, f"{shown(text)} could start a comment or a row; {_FLAGS.format(text.strip()[0])}")
