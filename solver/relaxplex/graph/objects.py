"""Graphs from the objects of other libraries. None of those is imported here: the caller has, if it matters."""

import os
import sys
from collections.abc import Iterable
from typing import Any

import numpy as np

from relaxplex.errors import ArgumentError, GraphFormatError
from relaxplex.graph.labels import label_array
from relaxplex.graph.pairs import labelled_rows
from relaxplex.graph.sparse import Graph
from relaxplex.graph.tabular.names import named_ends, possible_ends


def as_graph(graph: Any) -> Graph:
    """See `relaxplex.solve` for what is accepted."""
    if isinstance(graph, Graph):
        return graph
    # Imported late, so that a job on a stored graph does not load the readers.
    if isinstance(graph, str | os.PathLike) or hasattr(type(graph), "read"):
        from relaxplex.graph.read import read_graph

        return read_graph(graph)
    if _is(graph, "networkx", "Graph"):
        return Graph(*labelled_rows(graph.edges(), graph.nodes))
    if _is(graph, "igraph", "Graph"):
        return _from_igraph(graph)
    if _is(graph, "scipy.sparse", "sparray") or _is(graph, "scipy.sparse", "spmatrix"):
        return _from_matrix(graph)
    if _is(graph, "pandas", "DataFrame"):
        return _from_table(graph)
    if not isinstance(graph, Iterable) or isinstance(graph, bytes | dict):
        raise ArgumentError(
            "expected a Graph, a path, a NetworkX or igraph graph, a SciPy sparse matrix, a pandas table or pairs of "
            f"vertices, not {type(graph).__name__}"
        )
    return Graph.from_edges(graph)


def _is(value: object, module: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _from_igraph(network: Any) -> Graph:
    graph = Graph.from_edges(np.array(network.get_edgelist(), np.int64).reshape(-1, 2), network.vcount())
    attribute = next((name for name in ("name", "_nx_name") if name in network.vs.attributes()), None)
    if attribute is None:
        return graph
    names = network.vs[attribute]
    if None in names or len(set(names)) < graph.n:
        raise GraphFormatError(f"the vertex attribute {attribute!r} has missing or repeated values; fix or delete it")
    return Graph(graph.offsets, graph.neighbours, label_array(names))


def _from_matrix(matrix: Any) -> Graph:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise GraphFormatError(f"an adjacency matrix is square, and this one has the shape {matrix.shape}")
    return Graph.from_edges(np.column_stack(matrix.nonzero()), matrix.shape[0])


def _from_table(table: Any) -> Graph:
    names = [str(name) for name in table.columns]
    if len(names) >= 2 and table.index.equals(table.columns) and (len(names) > 2 or names != ["0", "1"]):
        raise GraphFormatError(
            "this table looks like an adjacency matrix; pass networkx.from_pandas_adjacency(table), "
            "or else its two columns of vertices"
        )
    columns = [0, 1] if len(names) == 2 else named_ends(names) or possible_ends(names)
    if len(columns) != 2:
        raise GraphFormatError(f"cannot tell which two of the columns {names[:10]} hold the edges; select them")
    ends = table.iloc[:, list(columns)]
    if (missing := ends.isna().any(axis=1)).any():
        raise GraphFormatError(f"row {missing.idxmax()!r} of the table lacks a vertex")
    u, v = (ends.iloc[:, column] for column in (0, 1))
    if u.dtype == v.dtype and u.dtype.kind in "iuf":
        return Graph.from_edges(np.column_stack([u.to_numpy(), v.to_numpy()]))
    return Graph.from_edges(zip(u.tolist(), v.tolist(), strict=True))
