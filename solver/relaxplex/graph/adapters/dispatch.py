"""Finding the adapter for an object."""

import sys
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from relaxplex.errors import ArgumentError
from relaxplex.graph.adapters import arrays, frames, networks, plain
from relaxplex.graph.intake import Intake
from relaxplex.graph.sparse import Graph


def read_object(intake: Intake, data: Any) -> Graph:
    if isinstance(data, Graph):
        intake.check_options(weighted=False)
        return data
    if _is(data, "networkx", "Graph"):
        return networks.from_networkx(data).build(intake, sort=True)
    if _is(data, "igraph", "Graph"):
        return networks.read_igraph(intake, data)
    if _is(data, "scipy.sparse", "sparray") or _is(data, "scipy.sparse", "spmatrix"):
        return arrays.read_sparse(intake, data)
    if isinstance(data, np.ndarray):
        return arrays.read_array(intake, data if isinstance(data, np.ma.MaskedArray) else np.asarray(data))
    if _is(data, "pandas", "Series") and data.index.nlevels == 2:
        return frames.read_frame(intake, data.to_frame("weight"))
    if hasattr(type(data), "columns"):
        return frames.read_frame(intake, data)
    if hasattr(data, "__array__"):
        return arrays.read_array(intake, np.asarray(data))
    # A view of NetworkX's edges is a mapping too, but yields what it should.
    if isinstance(data, Mapping) and not _is(data, "networkx.classes.reportviews", "OutEdgeView"):
        return plain.read_mapping(intake, data)
    if _is(data, "networkx.classes.reportviews", "OutEdgeView"):
        return plain.read_rows(intake, data(data=True))
    if not isinstance(data, Iterable) or isinstance(data, bytes):
        raise ArgumentError(
            "expected a Graph, a path, a NetworkX or igraph graph, a matrix, a table, a dictionary of neighbours or "
            f"pairs of vertices, not {type(data).__name__}"
        )
    return plain.read_rows(intake, data)


def _is(value: object, module: str, name: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), name, ()))
