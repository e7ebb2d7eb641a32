"""Graphs as plain sets of labels, so that tests of reading and writing share no code with the builder."""

import io

import numpy as np

from relaxplex import write_graph
from relaxplex.io.common.builder import Options
from relaxplex.io.read import read_file


def vertices_of(graph):
    return graph.labels_of(np.arange(graph.n))


def edges_of(graph):
    labels = vertices_of(graph)
    return {frozenset((labels[u], labels[v])) for u in range(graph.n) for v in graph.neighbours_of(u)}


def as_edges(pairs):
    return {frozenset(pair) for pair in pairs if pair[0] != pair[1]}


def read_data(data, format=None, **options):
    return read_file(io.BytesIO(data.encode() if isinstance(data, str) else data), format, Options(**options))


def written(graph, format):
    file = io.BytesIO()
    write_graph(graph, file, format)
    return file.getvalue()


def assert_well_formed(graph):
    """What the kernels rely on: rows in bounds, ascending, without loops, and symmetric."""
    assert graph.offsets[0] == 0
    assert graph.offsets[-1] == len(graph.neighbours)
    owners = np.repeat(np.arange(graph.n), np.diff(graph.offsets))
    assert ((graph.neighbours >= 0) & (graph.neighbours < graph.n) & (graph.neighbours != owners)).all()
    arcs = owners * graph.n + graph.neighbours
    assert (np.diff(arcs) > 0).all()
    assert np.array_equal(arcs, np.sort(graph.neighbours.astype(np.int64) * graph.n + owners))
    assert graph.labels is None or len(graph.labels) == graph.n
