"""Finding the adapter for an object, and those for Python's own containers: rows, records and dictionaries."""

import sys
from collections.abc import Collection, Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from relaxplex.errors import ArgumentError, GraphFormatError
from relaxplex.graph.pairs import positions
from relaxplex.graph.sparse import Graph
from relaxplex.io.common.builder import GraphBuilder
from relaxplex.io.common.cells import UNSTATED
from relaxplex.io.objects.arrays import (
    FIRST_ROWS,
    is_bare_matrix,
    number_ends,
    read_array,
    read_columns,
    read_frame,
    read_sparse,
)
from relaxplex.io.objects.networks import Network, Records, attribute_weights, from_networkx, read_igraph
from relaxplex.io.schema.column_names import known_pair
from relaxplex.io.schema.ends import check_modes


def read_object(builder: GraphBuilder, data: Any) -> Graph:
    if isinstance(data, Graph):
        builder.check_options(weighted=False)
        return data
    if _is(data, "networkx", "Graph"):
        return from_networkx(data).build(builder, sort=True)
    if _is(data, "igraph", "Graph"):
        return read_igraph(builder, data)
    if _is(data, "scipy.sparse", "sparray") or _is(data, "scipy.sparse", "spmatrix"):
        return read_sparse(builder, data)
    if _is(data, "pandas", "Series") and data.index.nlevels == 2:
        return read_frame(builder, data.to_frame("weight"))
    if hasattr(type(data), "columns"):
        return read_frame(builder, data)
    if hasattr(data, "__array__"):
        return read_array(builder, data if isinstance(data, np.ma.MaskedArray) else np.asarray(data))
    # A view of NetworkX's edges is a mapping too, but yields what it should.
    if _is(data, "networkx.classes.reportviews", "OutEdgeView"):
        return read_rows(builder, data(data=True))
    if isinstance(data, Mapping):
        return read_mapping(builder, data)
    if not isinstance(data, Iterable) or isinstance(data, bytes):
        raise ArgumentError(
            "expected a Graph, a path, a NetworkX or igraph graph, a matrix, a table, a dictionary of neighbours or "
            f"pairs of vertices, not {type(data).__name__}"
        )
    return read_rows(builder, data)


def _is(value: object, module: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def read_rows(builder: GraphBuilder, items: Iterable[Any]) -> Graph:
    rows = list(items)
    if rows and all(isinstance(row, Mapping) for row in rows):
        records = Records(rows)
        return read_columns(builder, list(map(str, records)), list(records.values()))
    names = list(getattr(rows[0], "_fields", ())) if rows else []
    for index, row in enumerate(rows):
        if not isinstance(row, tuple | list):
            unordered = isinstance(row, set | frozenset) and len(row) != 2
            if isinstance(row, str | bytes | Mapping) or not isinstance(row, Iterable) or unordered:
                raise GraphFormatError(f"edge {index} is {row!r:.60}, not a pair of hashable labels")
            rows[index] = tuple(row)
    widths = set(map(len, rows)) or {2}
    if min(widths) >= 2 and any(isinstance(row[-1], Mapping) for row in rows if len(row) > 2):
        records = Records([row[-1] if len(row) > 2 and isinstance(row[-1], Mapping) else {} for row in rows], UNSTATED)
        edges, labels = number_ends([row[0] for row in rows], [row[1] for row in rows], None, tolerated=1)
        return builder.build(edges, len(labels), labels, attribute_weights(builder, records), directed=True)
    if len(widths) > 1 or min(widths) < 2:
        raise GraphFormatError(
            f"the rows have {min(widths)} to {max(widths)} items, and an edge list has the same two or more in each; "
            "pass lists of neighbours as a dictionary"
        )
    [width] = widths
    numeric = width > 2 and all(isinstance(cell, Real | np.bool_) for row in rows[:FIRST_ROWS] for cell in row)
    top = np.array(rows[:FIRST_ROWS]) if numeric else None
    if len(rows) == 2 and width == 3 and isinstance(rows[0], list) and top is not None and builder.infers_layout:
        return read_array(builder, top)
    if not names and is_bare_matrix(builder, top, (len(rows), width)):
        return read_array(builder, np.array(rows))
    return read_columns(builder, names, [[row[column] for row in rows] for column in range(width)])


def read_mapping(builder: GraphBuilder, mapping: Mapping[Any, Any]) -> Graph:
    values = list(mapping.values())
    inner = mapping["elements"] if isinstance(mapping.get("elements"), Mapping) else mapping
    if "nodes" in inner and not {"links", "edges", "adjacency"}.isdisjoint(inner):
        raise ArgumentError("this dictionary has nodes and edges; pass its edges, or make a NetworkX graph of it")
    edge_keys = all(isinstance(key, tuple) and len(key) == 2 for key in mapping)
    collections = all(isinstance(value, Collection) and not isinstance(value, str | bytes) for value in values)
    records = all(isinstance(value, Mapping) and all(isinstance(name, str) for name in value) for value in values)
    if edge_keys and (records or not collections):
        return read_rows(builder, [(*edge, _attributes(value)) for edge, value in mapping.items()])
    if not collections:
        raise ArgumentError("a dictionary maps vertices to their neighbours, edges to weights, or names to columns")
    if _holds_columns(builder, mapping):
        columns = [list(value.values() if isinstance(value, Mapping) else value) for value in values]
        return read_columns(builder, list(map(str, mapping)), columns)
    arcs = [(u, v, data) for u, neighbours in mapping.items() for v, data in _neighbours(neighbours, mapping)]
    edges, labels = positions((arc[:2] for arc in arcs), mapping)
    check_modes(builder, [], edges)
    attributes = Records([arc[2] for arc in arcs], UNSTATED)
    return Network(labels, edges, True, {}, attributes, both_ways=True).build(builder, sort=True)


def _holds_columns(builder: GraphBuilder, mapping: Mapping[Any, Any]) -> bool:
    """Whether the keys name columns rather than vertices. Raises in doubt."""
    if not builder.infers_layout:
        return builder.chosen_format != "adjacency-list"
    values = list(mapping.values())
    if len(values) < 2 or not all(isinstance(key, str) for key in mapping):
        return False
    if any(isinstance(value, set | frozenset) for value in values):
        return False
    if any(isinstance(item, str) and item in mapping for value in values for item in value):
        return False
    if known_pair(list(mapping)):
        return True
    same_length = len(set(map(len, values))) == 1 and len(values[0]) > 1
    if same_length and not any(
        isinstance(item, tuple) or (isinstance(value, Mapping) and isinstance(item, str))
        for value in values
        for item in value
    ):
        raise GraphFormatError(
            "the keys of this dictionary could name columns or vertices; pass --columns, or --format adjacency-list"
        )
    return False


def _neighbours(neighbours: Any, vertices: Mapping[Any, Any]) -> Iterable[tuple[Any, Mapping[Any, Any]]]:
    """Each with the attributes of its edge."""
    if not isinstance(neighbours, Mapping):
        for item in neighbours:
            # (vertex, weight), unless vertices are pairs themselves.
            weighted = isinstance(item, tuple | list) and len(item) == 2 and not isinstance(next(iter(vertices)), tuple)
            yield (item[0], _attributes(item[1])) if weighted else (item, {})
        return
    for v, data in neighbours.items():
        # A multigraph of NetworkX has one more level, with the key of each edge.
        parallel = isinstance(data, Mapping) and data and all(isinstance(value, Mapping) for value in data.values())
        yield from ((v, _attributes(one)) for one in (data.values() if parallel else [data]))


def _attributes(data: Any) -> Mapping[Any, Any]:
    return data if isinstance(data, Mapping) else {} if data is None else {"weight": data}
