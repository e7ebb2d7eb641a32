"""Deciding how to read an edge list: its header, the columns of its ends, and that of its weights."""

import re
from dataclasses import replace

from relaxplex.errors import GraphFormatError
from relaxplex.graph.intake import find_name
from relaxplex.graph.readers.lines import line_error
from relaxplex.graph.readers.source import Source
from relaxplex.graph.readers.table import konect
from relaxplex.graph.readers.table.header import filled_columns, find_header
from relaxplex.graph.readers.table.layout import Layout
from relaxplex.graph.readers.table.rows import BLANKS, Dialect, Row, sample_rows
from relaxplex.graph.readers.table.shapes import refuse_lists, refuse_matrix
from relaxplex.graph.tabular.ends import find_ends
from relaxplex.graph.tabular.weights import usual_weight, weight_column

_ATTRIBUTE = re.compile(r"""[{,]\s*((['"])([^'"]+)\2:)\s*(.)""")


def survey(source: Source, dialect: Dialect, head: list[Row]) -> Layout:
    if source.guesses_layout:
        refuse_matrix(source, head)
    layout = find_header(source, dialect, head)
    if source.guesses_layout:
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
    if source.format == "konect" and konect.is_dynamic(source):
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
        return layout if "unweighted" in konect.kind(source) else replace(layout, weight=2)
    return replace(layout, weight=weight_column(source, layout.names, rows, layout.columns))
