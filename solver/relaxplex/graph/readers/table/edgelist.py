"""Reading a table with one edge per row."""

import math
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from relaxplex.arrays import Flags
from relaxplex.graph.numbering import number_integers
from relaxplex.graph.numbers import integer_label
from relaxplex.graph.readers.edges import Edges
from relaxplex.graph.readers.lines import Lines, line_error
from relaxplex.graph.readers.scan import Pairs
from relaxplex.graph.readers.source import Source
from relaxplex.graph.readers.table import konect
from relaxplex.graph.readers.table.comments import Comments
from relaxplex.graph.readers.table.counts import apply_counts
from relaxplex.graph.readers.table.labelled import read_labelled
from relaxplex.graph.readers.table.layout import Layout
from relaxplex.graph.readers.table.matrix import find_grid, read_grid
from relaxplex.graph.readers.table.rows import BLANKS, find_dialect, head_rows
from relaxplex.graph.readers.table.spellings import refuse_rounded_integers
from relaxplex.graph.readers.table.survey import survey
from relaxplex.graph.readers.values import Values
from relaxplex.graph.sparse import Graph
from relaxplex.graph.tabular.cells import UNSTATED, decimal_mark, is_directed
from relaxplex.graph.tabular.modes import check_modes
from relaxplex.graph.tabular.names import direction_column, names_source_and_target


class _Rows(NamedTuple):
    edges: np.ndarray
    labels: Any
    """None if the edges hold their integer labels, and not yet ids."""
    values: np.ndarray


def read_table(source: Source) -> Graph:
    if source.format == "konect" and not source.head_data and source.head.complete:
        no_edges = Edges().as_array()
        if (vertices := konect.declared_vertices(source, no_edges)) is not None:
            return source.build(no_edges, len(vertices), vertices)
    dialect = find_dialect(source)
    head = head_rows(source, dialect)
    if not head:
        raise line_error(source.head.lines[-1].number, "the file has no edges")
    if source.guesses_layout and source.options.header is not False and (grid := find_grid(source, dialect, head)):
        return read_grid(source, grid)
    return _read_edges(source, survey(source, dialect, head))


def _read_edges(source: Source, layout: Layout) -> Graph:
    edges, labels, weights = _read_rows(source, layout, _weights(source, layout))
    listed = len(edges)
    if labels is None:
        edges, labels = apply_counts(source, layout, edges)
        if labels is None:
            edges, labels = number_integers(edges)
            refuse_rounded_integers(source, labels)
        else:
            edges -= labels.start
    # A first row of counts is no edge.
    rows: Any = slice(listed - len(edges), None)
    if source.format == "konect" and konect.is_dynamic(source):
        signs, times = (_read_rows(source, layout, Values(source, column, absent=math.nan)).values for column in (2, 3))
        rows = konect.remaining(source, edges, signs, times)
        edges = edges[rows]
    check_modes(source, [layout.names[column] for column in layout.columns if column < len(layout.names)], edges)
    directed = _directions(source, layout, rows) if source.options.mutual else False
    return source.build(edges, len(labels), labels, None if layout.weight is None else weights[rows], directed)


def _weights(source: Source, layout: Layout) -> Values | None:
    if (column := layout.weight) is None:
        return None
    delimiter = layout.dialect.delimiter
    decimal = decimal_mark((row.fields[column] for row in layout.body if column < len(row.fields)), delimiter)
    # Under a header, a row that ends early has an empty cell, as pandas and spreadsheets read it.
    missing = layout.names and delimiter != BLANKS and not layout.key and not source.options.sum
    return Values(source, column, layout.key, "." if layout.key else decimal, math.nan if missing else UNSTATED)


def _read_rows(source: Source, layout: Layout, values: Values | None) -> _Rows:
    lines, labels = layout.body_lines(source), None
    edges = _read_integers(source, layout, lines, values)
    if edges is None:
        if source.format == "edgelist-n-m" or (source.format == "konect" and not source.chosen_format):
            raise lines.error(f"the vertices of a {source.format} file are integers; --format edgelist allows text")
        edges, labels, lines = read_labelled(source, layout, values)
    _check_last_row(layout, lines)
    return _Rows(edges, labels, np.empty(0) if values is None else values.as_array())


def _read_integers(source: Source, layout: Layout, lines: Lines, values: Values | None) -> np.ndarray | None:
    """The edges, or None as soon as a label is not a 64-bit integer."""
    edges, dialect, comments = Edges(values), layout.dialect, Comments(source, layout)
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
            elif fields != layout.names and (source.options.header is False or not names_source_and_target(fields)):
                return None
        comments.review_integers()
        return edges.as_array()
    return None


def _directions(source: Source, layout: Layout, rows: Any) -> bool | Flags:
    """A row is a tie from one end to the other, unless the file says that it is undirected."""
    if source.format == "konect":
        return "sym" not in konect.kind(source)
    if (column := direction_column(layout.names, [row.fields for row in layout.body])) is None:
        return True
    return _read_rows(source, layout, Values(source, column, parse=is_directed)).values[rows] != 0


def _check_last_row(layout: Layout, lines: Lines) -> None:
    """Without a count, the only sign of a cut is a last row that is unfinished and shorter than all others."""
    widths = [len(row.fields) for row in layout.body[1:] if row.number < lines.number]
    last = lines.unended
    if len(widths) >= 2 and len(layout.dialect.split(last)) == layout.columns[1] + 1 < min(widths):
        whole = last.rstrip().endswith(layout.dialect.delimiter) or last.lstrip().startswith(("#", "%", "//"))
        if not whole:
            raise lines.error("the last row is short and has no line end, so the file may be cut; if not, add one")
