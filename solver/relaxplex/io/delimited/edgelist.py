"""Reading a table with one edge per row: first its layout, from the start of the file, and then its rows."""

import math
import re
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from relaxplex.errors import GraphFormatError
from relaxplex.graph.numbering import number_integers
from relaxplex.graph.sparse import Graph
from relaxplex.io.common.builder import find_name
from relaxplex.io.common.cells import UNSTATED, decimal_mark, is_directed
from relaxplex.io.common.numbers import integer_label
from relaxplex.io.delimited import counts
from relaxplex.io.delimited.adjacency_lists import refuse_lists
from relaxplex.io.delimited.dialect import BLANKS, Dialect, Layout, Row, find_dialect, head_rows, sample_rows
from relaxplex.io.delimited.header import filled_columns, find_header
from relaxplex.io.delimited.matrix import find_grid, read_grid, refuse_matrix
from relaxplex.io.delimited.named_rows import Comments, read_labelled
from relaxplex.io.delimited.vertex_names import refuse_rounded_integers
from relaxplex.io.schema.column_names import direction_column, names_source_and_target
from relaxplex.io.schema.ends import check_modes, find_ends
from relaxplex.io.schema.weights import usual_weight, weight_column
from relaxplex.io.text.edges import Edges, Values
from relaxplex.io.text.input_file import Source
from relaxplex.io.text.lines import Lines, line_error
from relaxplex.io.text.scan_integers import Pairs
from relaxplex.runtime.arrays import Flags

_ATTRIBUTE = re.compile(r"""[{,]\s*((['"])([^'"]+)\2:)\s*(.)""")


def read_table(source: Source) -> Graph:
    if source.format == "konect" and not source.head_data and source.head.complete:
        no_edges = Edges().as_array()
        if (vertices := counts.declared_vertices(source, no_edges)) is not None:
            return source.build(no_edges, len(vertices), vertices)
    dialect = find_dialect(source)
    head = head_rows(source, dialect)
    if not head:
        raise line_error(source.head.lines[-1].number, "the file has no edges")
    if source.guesses_layout and source.options.header is not False and (grid := find_grid(source, dialect, head)):
        return read_grid(source, grid)
    return _read_edges(source, _find_layout(source, dialect, head))


def _read_edges(source: Source, layout: Layout) -> Graph:
    edges, labels, weights = _read_rows(source, layout, _weights(source, layout))
    listed = len(edges)
    if labels is None:
        edges, labels = counts.apply_counts(source, layout, edges)
        if labels is None:
            edges, labels = number_integers(edges)
            refuse_rounded_integers(source, labels)
        else:
            edges -= labels.start
    # A first row of counts is no edge.
    rows: Any = slice(listed - len(edges), None)
    if "dynamic" in counts.kind(source):
        signs, times = (_read_rows(source, layout, Values(source, column, absent=math.nan))[2] for column in (2, 3))
        rows = counts.remaining(source, edges, signs, times)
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


def _read_rows(source: Source, layout: Layout, values: Values | None) -> tuple[np.ndarray, Any, np.ndarray]:
    """The edges, their labels and their values. The labels are None if the edges hold them, as integers."""
    lines, labels = source.lines(layout.body[0].number), None
    edges = _read_integers(source, layout, lines, values)
    if edges is None:
        if source.format == "edgelist-n-m" or (source.format == "konect" and not source.chosen_format):
            raise lines.error(f"the vertices of a {source.format} file are integers; --format edgelist allows text")
        edges, labels, lines = read_labelled(source, layout, values)
    _check_last_row(layout, lines)
    return edges, labels, np.empty(0) if values is None else values.as_array()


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
        return "sym" not in counts.kind(source)
    if (column := direction_column(layout.names, [row.fields for row in layout.body])) is None:
        return True
    return _read_rows(source, layout, Values(source, column, parse=is_directed))[2][rows] != 0


def _check_last_row(layout: Layout, lines: Lines) -> None:
    """Without a count, the only sign of a cut is a last row that is unfinished and shorter than all others."""
    widths = [len(row.fields) for row in layout.body[1:] if row.number < lines.number]
    last = lines.unended
    if len(widths) >= 2 and len(layout.dialect.split(last)) == layout.columns[1] + 1 < min(widths):
        whole = last.rstrip().endswith(layout.dialect.delimiter) or last.lstrip().startswith(("#", "%", "//"))
        if not whole:
            raise lines.error("the last row is short and has no line end, so the file may be cut; if not, add one")


def _find_layout(source: Source, dialect: Dialect, head: list[Row]) -> Layout:
    refuse_matrix(source, head)
    layout = find_header(source, dialect, head)
    refuse_lists(source, layout)
    rows = _sample(source, layout)
    columns = sorted({*filled_columns(layout.body), *(place for place, name in enumerate(layout.names[:2]) if name)})
    try:
        layout = replace(layout, columns=find_ends(source, layout.names, rows, columns))
    except GraphFormatError as doubt:
        raise line_error(layout.first_line, str(doubt)) from None
    if source.chosen_format is None and source.format == "edgelist" and dialect.delimiter != BLANKS:
        headed = any(row.fields == layout.names for row in head)
        source.format = "csv" if dialect.delimiter != "\t" else "tsv" if headed else "edgelist"
    extra_fields = any(sum(map(bool, row.fields)) > 2 for row in layout.body[1:] or layout.body)
    if "dynamic" in counts.kind(source):
        return layout
    if extra_fields or any(" {'" in line.text for line in source.head_data):
        source.drop("weights or other extra columns")
    return _find_weights(source, layout, rows) if source.needs_weights or source.options.weight else layout


def _sample(source: Source, layout: Layout) -> list[list[str]]:
    filled, body = filled_columns(layout.body), layout.body
    # A first row of counts, `n m` or `n n m`, says nothing about the columns.
    top = body[0].fields
    if len(body) > 1 and not layout.names and (len(top) < len(filled) or (len(top) == 3 and top[0] == top[1])):
        body = body[1:]
    rows = [row.fields for row in body]
    if len(filled) > 2 and not source.head.complete:
        return sample_rows(source, layout.dialect, body[0].number, min(map(len, rows)))
    return rows


def _find_weights(source: Source, layout: Layout, rows: list[list[str]]) -> Layout:
    wanted = source.options.weight
    # NetworkX writes the attributes of an edge as a dictionary at the end of its line.
    dictionaries = [line.text for line in source.head_data if line.text.rstrip().endswith("}")]
    found = {name: (key, start) for text in dictionaries for key, _, name, start in _ATTRIBUTE.findall(text)}
    if found:
        source.honour_weight()
        numeric = {name: start not in "'\"" for name, (_, start) in found.items()}
        name = find_name(wanted, found, "attribute", "--weight") if wanted else usual_weight(source, numeric)
        return replace(layout, weight=0, key=found[name][0]) if name else layout
    if source.format == "konect" and wanted is None:
        return layout if "unweighted" in counts.kind(source) else replace(layout, weight=2)
    return replace(layout, weight=weight_column(source, layout.names, rows, layout.columns))
