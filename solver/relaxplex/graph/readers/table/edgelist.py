"""Reading a table with one edge per row."""

from contextlib import suppress

import numpy as np

from relaxplex.graph.numbering import number_integers
from relaxplex.graph.numbers import integer_label
from relaxplex.graph.readers.edges import Edges
from relaxplex.graph.readers.lines import Lines, line_error
from relaxplex.graph.readers.scan import Pairs
from relaxplex.graph.readers.source import Source
from relaxplex.graph.readers.table.counts import apply_counts, konect_vertices
from relaxplex.graph.readers.table.labelled import ends_of, read_labelled
from relaxplex.graph.readers.table.layout import Layout, find_layout
from relaxplex.graph.readers.table.rows import BLANKS, find_dialect, head_rows
from relaxplex.graph.readers.table.shapes import refuse_lists, refuse_matrix, refuse_stray_labels
from relaxplex.graph.sparse import Graph
from relaxplex.graph.tabular.names import directed_pair


def read_table(source: Source) -> Graph:
    if source.format == "konect" and not source.head_data and source.head.complete:
        no_edges = Edges().as_array()
        if (vertices := konect_vertices(source, no_edges)) is not None:
            return _build(source, no_edges, vertices)
    layout = _survey(source)
    lines = _body(source, layout)
    edges = _read_integers(source, layout, lines)
    if edges is None:
        if source.format == "edgelist-n-m" or (source.format == "konect" and not source.chosen_format):
            raise lines.error(f"the vertices of a {source.format} file are integers; --format edgelist allows text")
        lines = _body(source, layout)
        graph = read_labelled(source, layout, lines)
    else:
        graph = _build(source, *apply_counts(source, layout, edges))
    _check_last_row(layout, lines)
    return graph


def _survey(source: Source) -> Layout:
    dialect = find_dialect(source)
    rows = head_rows(source, dialect)
    if not rows:
        raise line_error(source.head_data[0].number, "the file has no edges")
    guessing = source.chosen_format is None and source.format == "edgelist" and source.options.columns is None
    if guessing:
        refuse_matrix(source, rows)
    layout = find_layout(source, dialect, rows)
    if guessing:
        refuse_lists(source, layout)
        refuse_stray_labels(layout)
    if source.chosen_format is None and source.format == "edgelist" and dialect.delimiter != BLANKS:
        headed = any(row.fields == layout.names for row in rows)
        source.format = "csv" if dialect.delimiter != "\t" else "tsv" if headed else "edgelist"
    extra_fields = any(sum(map(bool, row.fields)) > 2 for row in layout.body[1:] or layout.body)
    if extra_fields or any(" {'" in line.text for line in source.head_data):
        source.drop("weights or other extra columns")
    return layout


def _body(source: Source, layout: Layout) -> Lines:
    lines = source.lines()
    lines.skip_to(layout.body[0].number)
    return lines


def _read_integers(source: Source, layout: Layout, lines: Lines) -> np.ndarray | None:
    """The edges, or None as soon as a label is not a 64-bit integer."""
    edges, dialect = Edges(), layout.dialect
    pairs = Pairs(delimiter=ord(dialect.delimiter), first=layout.columns[0], second=layout.columns[1])
    with suppress(OverflowError):
        for text in edges.scan(lines, pairs):
            line = lines.number
            if not source.holds_data(text) or not (fields := dialect.split(text, lines)):
                continue
            if "\0" in text:
                raise lines.error("there is binary data here; the file is damaged")
            u, v = map(integer_label, ends_of(layout, fields, line))
            if u is not None and v is not None:
                edges.add(u, v)
            # Files that were joined end to end repeat their header.
            elif fields != layout.names and (source.options.header is False or not directed_pair(fields)):
                return None
        return edges.as_array()
    return None


def _build(source: Source, edges: np.ndarray, vertices: range | None) -> Graph:
    if vertices is None:
        ids, labels = number_integers(edges)
        return source.build(ids, len(labels), labels)
    edges -= vertices.start
    return source.build(edges, len(vertices), vertices)


def _check_last_row(layout: Layout, lines: Lines) -> None:
    """Without a count, the only sign of a cut is a last row that is unfinished and shorter than all others."""
    widths = [len(row.fields) for row in layout.body[1:] if row.number < lines.number]
    last = lines.unended
    if len(widths) >= 2 and len(layout.dialect.split(last)) == layout.columns[1] + 1 < min(widths):
        whole = last.rstrip().endswith(layout.dialect.delimiter) or last.lstrip().startswith(("#", "%", "//"))
        if not whole:
            raise lines.error("the last row is short and has no line end, so the file may be cut; if not, add one")
