"""Reading a table with one edge per row: first its layout, from the start of the file, and then its rows."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from relaxplex.errors import GraphFormatError
from relaxplex.graph.pairs import number_integers
from relaxplex.graph.sparse import Graph
from relaxplex.io.common.builder import find_name
from relaxplex.io.common.cells import UNSTATED, decimal_mark, integer_label, is_directed, rough_value
from relaxplex.io.delimited import counts
from relaxplex.io.delimited.adjacency_lists import refuse_lists
from relaxplex.io.delimited.dialect import (
    BLANKS,
    HEADER_FLAGS,
    TIGHT_MARK,
    Dialect,
    Layout,
    Row,
    find_dialect,
    head_rows,
    sample_rows,
)
from relaxplex.io.delimited.header import filled_columns, find_header
from relaxplex.io.delimited.label_set import (
    NEVER,
    LabelledEdges,
    LabelSet,
    OddBlanksError,
    convert_labels,
    refuse_rounded_integers,
)
from relaxplex.io.delimited.matrix import find_grid, read_grid, refuse_matrix
from relaxplex.io.schema.column_names import direction_column, names_source_and_target
from relaxplex.io.schema.ends import check_modes, find_ends
from relaxplex.io.schema.weights import usual_weight, weight_column
from relaxplex.io.text.edges import Edges, Values
from relaxplex.io.text.input_file import InputFile, Line, Lines, line_error, shown
from relaxplex.io.text.scan_fields import SPAN, Fields, byte_flags, scan_spans
from relaxplex.io.text.scan_integers import Pairs
from relaxplex.runtime.arrays import Bytes, Flags, Ints, Longs

_ATTRIBUTE = re.compile(r"""[{,]\s*((['"])([^'"]+)\2:)\s*(.)""")
_SPANS_AT_ONCE = 1 << 14
_ANY_WIDTH = 1 << 30
_MOST_KEPT = 1000
_FLAGS = "pass --comments '{}' if such lines are comments, or --comments '' if they are rows"


def read_table(infile: InputFile) -> Graph:
    if infile.format == "konect" and not infile.head_data and infile.head_is_all:
        no_edges = Edges().as_array()
        if (vertices := counts.declared_vertices(infile, no_edges)) is not None:
            return infile.build(no_edges, len(vertices), vertices)
    dialect = find_dialect(infile)
    head = head_rows(infile, dialect)
    if infile.infers_layout and (grid := find_grid(infile, dialect, head)):
        return read_grid(infile, grid)
    return _read_edges(infile, _find_layout(infile, dialect, head))


def _read_edges(infile: InputFile, layout: Layout) -> Graph:
    edges, labels, weights = _read_rows(infile, layout, _weights(infile, layout))
    listed = len(edges)
    if labels is None:
        edges, labels = counts.apply_counts(infile, layout, edges)
        if labels is None:
            edges, labels = number_integers(edges)
            refuse_rounded_integers(infile, labels)
        else:
            edges -= labels.start
    # A first row of counts is no edge.
    rows: Any = slice(listed - len(edges), None)
    if "dynamic" in counts.kind(infile):
        signs, times = (_read_rows(infile, layout, Values(infile, column, absent=math.nan))[2] for column in (2, 3))
        rows = counts.remaining(infile, edges, signs, times)
        edges = edges[rows]
    check_modes(infile, [layout.names[column] for column in layout.columns if column < len(layout.names)], edges)
    directed = _directions(infile, layout, rows) if infile.options.mutual else False
    return infile.build(edges, len(labels), labels, None if layout.weight is None else weights[rows], directed)


def _weights(infile: InputFile, layout: Layout) -> Values | None:
    if (column := layout.weight) is None:
        return None
    delimiter = layout.dialect.delimiter
    decimal = decimal_mark((row.fields[column] for row in layout.body if column < len(row.fields)), delimiter)
    # Under a header, a row that ends early has an empty cell, as pandas and spreadsheets read it.
    missing = layout.names and delimiter != BLANKS and not layout.key and not infile.options.sum
    return Values(infile, column, layout.key, "." if layout.key else decimal, math.nan if missing else UNSTATED)


def _read_rows(infile: InputFile, layout: Layout, values: Values | None) -> tuple[np.ndarray, Any, np.ndarray]:
    """The edges, their labels and their values. The labels are None if the edges hold them, as integers."""
    lines, labels = infile.lines(layout.body[0].number), None
    edges = _read_integers(infile, layout, lines, values)
    if edges is None:
        if infile.format == "edgelist-n-m" or (infile.format == "konect" and not infile.chosen_format):
            raise lines.error(f"the vertices of a {infile.format} file are integers; --format edgelist allows text")
        edges, labels, lines = _read_labelled(infile, layout, values)
    _check_last_row(layout, lines)
    return edges, labels, np.empty(0) if values is None else values.as_array()


def _read_integers(infile: InputFile, layout: Layout, lines: Lines, values: Values | None) -> np.ndarray | None:
    """The edges, or None as soon as a label is not a 64-bit integer."""
    edges, dialect, comments = Edges(values), layout.dialect, Comments(infile, layout)
    pairs = Pairs(delimiter=ord(dialect.delimiter), first=layout.columns[0], second=layout.columns[1])
    with suppress(OverflowError):
        for text in edges.scan(lines, pairs):
            line = lines.number
            if comments.skips(line, text) or not (fields := dialect.split(text, lines)):
                continue
            if "\0" in text:
                raise lines.error("there is binary data here; the file is damaged")
            u, v = map(integer_label, layout.ends_of(fields, line))
            if u is not None and v is not None:
                edges.add(u, v)
                if values is not None:
                    values.add(fields, line, text, dialect.delimiter)
            # Files that were joined end to end repeat their header.
            elif fields != layout.names and (infile.options.header is False or not names_source_and_target(fields)):
                return None
        comments.remark(integer_label)
        return edges.as_array()
    return None


def _directions(infile: InputFile, layout: Layout, rows: Any) -> bool | Flags:
    """A row is an edge from one end to the other, unless the file says that it is undirected."""
    if infile.format == "konect":
        return "sym" not in counts.kind(infile)
    if (column := direction_column(layout.names, [row.fields for row in layout.body])) is None:
        return True
    return _read_rows(infile, layout, Values(infile, column, parse=is_directed))[2][rows] != 0


def _check_last_row(layout: Layout, lines: Lines) -> None:
    """Without a count, the only sign of a cut is a last row that is unfinished and shorter than all others."""
    widths = [len(row.fields) for row in layout.body[1:] if row.number < lines.number]
    last = lines.unended
    if len(widths) >= 2 and len(layout.dialect.split(last)) == layout.columns[1] + 1 < min(widths):
        ended = last.rstrip().endswith(layout.dialect.delimiter) or last.lstrip().startswith(("#", "%", "//"))
        if not ended:
            raise lines.error("the last row is short and has no line end, so the file may be cut; if not, add one")


def _find_layout(infile: InputFile, dialect: Dialect, head: list[Row]) -> Layout:
    refuse_matrix(infile, head)
    layout = find_header(infile, dialect, head)
    refuse_lists(infile, layout)
    rows = _sample(infile, layout)
    columns = sorted({*filled_columns(layout.body), *(place for place, name in enumerate(layout.names[:2]) if name)})
    try:
        layout = replace(layout, columns=find_ends(infile, layout.names, rows, columns))
    except GraphFormatError as doubt:
        raise line_error(layout.first_line, str(doubt)) from None
    if infile.chosen_format is None and infile.format == "edgelist" and dialect.delimiter != BLANKS:
        headed = any(row.fields == layout.names for row in head)
        infile.format = "csv" if dialect.delimiter != "\t" else "tsv" if headed else "edgelist"
    extra_fields = any(sum(map(bool, row.fields)) > 2 for row in layout.body[1:] or layout.body)
    if "dynamic" in counts.kind(infile):
        return layout
    if extra_fields or any(" {'" in line.text for line in infile.head_data):
        infile.drop("weights or other extra columns")
    return _find_weights(infile, layout, rows) if infile.needs_weights or infile.options.weight else layout


def _sample(infile: InputFile, layout: Layout) -> list[list[str]]:
    filled, body = filled_columns(layout.body), layout.body
    # A first row of counts, `n m` or `n n m`, says nothing about the columns.
    top = body[0].fields
    if len(body) > 1 and not layout.names and (len(top) < len(filled) or (len(top) == 3 and top[0] == top[1])):
        body = body[1:]
    rows = [row.fields for row in body]
    if len(filled) > 2 and not infile.head_is_all:
        return sample_rows(infile, layout.dialect, body[0].number, min(map(len, rows)))
    return rows


def _find_weights(infile: InputFile, layout: Layout, rows: list[list[str]]) -> Layout:
    wanted = infile.options.weight
    # NetworkX writes the attributes of an edge as a dictionary at the end of its line.
    dictionaries = [line.text for line in infile.head_data if line.text.rstrip().endswith("}")]
    found = {name: (key, start) for text in dictionaries for key, _, name, start in _ATTRIBUTE.findall(text)}
    if found:
        infile.used_options.add("weight")
        numeric = {name: start not in "'\"" for name, (_, start) in found.items()}
        name = find_name(wanted, found, "attribute", "--weight") if wanted else usual_weight(infile, numeric)
        return replace(layout, weight=0, key=found[name][0]) if name else layout
    if infile.format == "konect" and wanted is None:
        return layout if "unweighted" in counts.kind(infile) else replace(layout, weight=2)
    return replace(layout, weight=weight_column(infile, layout.names, rows, layout.columns))


def _read_labelled(infile: InputFile, layout: Layout, values: Values | None) -> tuple[Ints, np.ndarray, Lines]:
    """The edges, their labels, and the lines, which are at their end."""
    blanks = layout.dialect.delimiter == BLANKS
    try:
        edges, label_set, lines = _read_names(infile, layout, values, not (blanks and layout.dialect.terminator))
    except OddBlanksError:
        edges, label_set, lines = _read_names(infile, layout, values, False)
    if layout.header_is_like_an_edge:
        # It may be one more edge that touches no other. Lists between blanks seldom have a header, so one is enough.
        lone = np.count_nonzero((np.bincount(edges.reshape(-1))[edges] == 1).all(axis=1))
        if lone > (0 if blanks else len(edges) / 4):
            raise _header_doubt(layout)
    quoted = int(np.count_nonzero(label_set.bare_lines != label_set.lines))
    return *convert_labels(infile, edges, label_set, quoted >= max(len(label_set.labels) - 1, 2)), lines


def _header_doubt(layout: Layout) -> Exception:
    problem = f"{shown(' '.join(layout.names))} could be a header, or an edge that touches no other"
    return line_error(layout.first_line, f"{problem}; {HEADER_FLAGS}")


def _read_names(infile: InputFile, layout: Layout, values: Values | None, scan: bool) -> tuple[Ints, LabelSet, Lines]:
    found, lines, dialect = LabelledEdges(values), infile.lines(layout.body[0].number), layout.dialect
    header, comments, quote = [name.casefold() for name in layout.names], Comments(infile, layout), dialect.quote
    after, remarked = layout.columns[1] + 1, False
    # More fields than these suggest that a delimiter inside a name has split it.
    limited = infile.options.columns is None and dialect.delimiter in (BLANKS, ",")
    width = max(len(header) or min(len(row.fields) for row in layout.body), after) if limited else _ANY_WIDTH
    for text in _scan(infile, layout, lines, found, width) if scan else lines:
        if comments.skips(line := lines.number, text) or not (fields := dialect.split(text, lines)):
            continue
        if len(fields) > width:
            if rough_value(fields[after]) is None or (len(fields[after]) == 1 and fields[after].isalpha()):
                raise line_error(
                    line,
                    f"{shown(text)} has {len(fields)} fields where {width} are expected; put names that hold the "
                    "delimiter in quotes, or pass --delimiter, or --columns to ignore the other fields",
                )
            if dialect.delimiter == BLANKS and not remarked:
                infile.note(line, f"the number after {shown(fields[after - 1])} is read as a weight, not as its name")
                remarked = True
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
    edges, label_set = found.finish(dialect.delimiter == BLANKS)
    comments.review_names(edges, label_set)
    return edges, label_set, lines


def _scan(infile: InputFile, layout: Layout, lines: Lines, found: LabelledEdges, width: int) -> Iterator[str]:
    """Add the edges of all plain lines, and yield the other lines."""
    dialect, (first, second) = layout.dialect, layout.columns
    fields = Fields(ord(dialect.delimiter), ord(dialect.quote), first, second, width)
    # Where many labels start with a mark, the scanner takes their rows too.
    many = sum(row.fields[0].startswith(("#", "%")) for row in layout.body) > 2 and infile.options.columns is None
    marks = "#%" * (not many or first > 0) if infile.options.comments is None else infile.options.comments
    flags, spans = byte_flags(dialect.delimiter, dialect.quote, marks), np.empty(SPAN * _SPANS_AT_ONCE, np.int64)
    header = np.array([byte | 0x20 for byte in "".join(layout.names[first : first + 1]).encode()], np.uint8)

    def scan(text: Bytes, position: int, ends: Longs) -> tuple[int, int, int]:
        position, taken, count = scan_spans(text, position, fields, flags, header, spans)
        if count:
            found.table.number(text, spans[: SPAN * count], lines.number + 1, ends)
        return position, taken, count

    return found.edges.scan_with(lines, scan, fields.delimiter)


class Comments:
    def __init__(self, infile: InputFile, layout: Layout) -> None:
        self._source, self._layout = infile, layout
        self._widths = {len(row.fields) for row in layout.body}
        self._skipped: list[tuple[Line, str, str]] = []
        """Those that could be rows, with their ends."""
        for number, text in infile.head[: layout.first_line - 1]:
            if not layout.dialect.holds_row(infile, text):
                self.skips(number, text)

    def skips(self, number: int, text: str) -> bool:
        infile, dialect, (first, second) = self._source, self._layout.dialect, self._layout.columns
        if dialect.holds_row(infile, text):
            if first and infile.options.comments is None and TIGHT_MARK.match(text) and infile.comment.match(text):
                raise _doubt(number, text)
            return False
        if infile.options.comments is None and infile.format != "konect" and len(self._skipped) < _MOST_KEPT:
            fields = dialect.split(text.lstrip("#%/ \t")) if infile.comment.match(text) else []
            if len(fields) in self._widths and len(fields) > second:
                self._skipped.append((Line(number, text), fields[first], fields[second]))
        return True

    def review_names(self, edges: Ints, label_set: LabelSet) -> None:
        for skipped, u, v in self._skipped:
            # An edge that was commented out would join two vertices, and a real comment none.
            unknown, known = label_set.find(u) is None, label_set.find(v) is not None
            if unknown and known and self._layout.dialect.delimiter != BLANKS:
                raise _doubt(*skipped)
        self.remark(str)
        marked = [v for mark in "#%" for v in label_set.starting(mark, mark) if label_set.bare_lines[v] != NEVER]
        if self._source.options.comments is not None or not marked or np.isin(edges[:, 1], marked).any():
            return
        (line, label), rows = label_set.earliest(marked), np.isin(edges[:, 0], marked)
        twins = sum(label_set.find(label_set.labels[v][1:]) is not None for v in marked)
        if 2 * twins >= len(marked) or not (rows.all() or np.isin(edges[rows, 1], edges[~rows]).any()):
            raise _doubt(line, label)
        self._source.note(line, f"{shown(label)} is read as a name; --comments '{label[0]}' skips such lines")

    def remark(self, as_label: Callable[[str], object]) -> None:
        """On the skipped lines whose second end could be a label."""
        if lines := [line for line, _, v in self._skipped if as_label(v) is not None]:
            skipped = "is skipped as a comment" if len(lines) == 1 else "and more such lines are skipped as comments"
            self._source.note(lines[0].number, f"{shown(lines[0].text)} {skipped}; --comments '' reads them as rows")


def _doubt(number: int, text: str) -> Exception:
    return line_error(number, f"{shown(text)} could start a comment or a row; {_FLAGS.format(text.strip()[0])}")
