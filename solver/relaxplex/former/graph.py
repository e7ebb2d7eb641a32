"""Functions that `relaxplex.graph` had in release 0.1.0, on today's parts."""

from collections.abc import Hashable, Iterable
from typing import Any

from relaxplex.arrays import Ints
from relaxplex.graph.build import build_rows
from relaxplex.graph.labels import sort_labels
from relaxplex.graph.pairs import positions
from relaxplex.graph.readers.source import Source
from relaxplex.graph.readers.table.layout import Layout
from relaxplex.graph.readers.table.rows import Dialect, Row
from relaxplex.graph.readers.table.survey import survey
from relaxplex.graph.sparse import Graph

graph_from_pairs = Graph.from_edges


def build_graph(edges: Ints, n: int, labels: Any = None) -> tuple[Graph, int]:
    offsets, neighbours, loops = build_rows(edges, n)
    return Graph(offsets, neighbours, labels), loops


def labelled_graph(pairs: Iterable[Any], vertices: Iterable[Hashable] = ()) -> Graph:
    edges, labels = sort_labels(*positions(pairs, vertices))
    return build_graph(edges, len(labels), labels)[0]


def find_layout(source: Source, dialect: Dialect, rows: list[Row]) -> Layout:
    return survey(source, dialect, rows)


def ends_of(layout: Layout, fields: list[str], line: int) -> tuple[str, str]:
    return layout.ends_of(fields, line)


def matrix_labels(rows: list[Row]) -> list[str] | None:
    """The names in the first row, if the first column repeats them."""
    if len(rows) < 3:
        return None
    labels = rows[0].fields[1 - len(rows[1].fields) :]
    repeated = all(row.fields[0] == label for row, label in zip(rows[1:], labels, strict=False))
    return labels if repeated and len(set(labels)) == len(labels) >= max(len(rows) - 1, 2) else None
