"""Induced subgraphs."""

import numpy as np

from relaxplex.bitset.span import span, spans
from relaxplex.graph.sparse import Graph
from relaxplex.reduce.peel import Adjacency, rows_of, strip, survivors
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.control import raise_if_stopped, stopped
from relaxplex.runtime.jit import kernel
from relaxplex.runtime.memory import require_memory


def induced(graph: Graph, vertices: Ints, control: Longs) -> Graph:
    """The subgraph on these distinct vertices, in which `vertices[i]` is called i. Its rows are ascending."""
    ascending = bool(np.all(vertices[1:] > vertices[:-1]))
    if ascending and len(vertices) == graph.n:
        return graph
    vertices = np.require(vertices, np.int32, ["C", "W"])
    volume = int(graph.offsets[1:][vertices].sum() - graph.offsets[vertices].sum())
    require_memory((4 if ascending else 8) * volume + 4 * graph.n + 16 * len(vertices), "the reduced graph")
    offsets, neighbours = np.zeros(len(vertices) + 1, np.int64), np.empty(volume + 1, np.int32)
    _gather(rows_of(graph), vertices, np.zeros(graph.n, np.int32), Adjacency(offsets, neighbours), control)
    raise_if_stopped(control)
    if not ascending:
        unsorted, neighbours = neighbours, np.empty(offsets[-1], np.int32)
        _transpose(offsets, unsorted, offsets.copy(), neighbours, control)
        raise_if_stopped(control)
    return Graph(offsets, neighbours[: offsets[-1]])


def core_subgraph(graph: Graph, min_degree: int, control: Longs) -> tuple[Graph, Ints]:
    """The largest subgraph of that minimum degree, and its vertices' ids in `graph`, which ascend."""
    kept = survivors(strip(graph, min_degree, control))
    return induced(graph, kept, control), kept


@kernel
def _gather(rows: Adjacency, vertices: Ints, ranks: Ints, output: Adjacency, control: Longs) -> None:
    """`ranks` comes zeroed, and holds each new id plus one."""
    (starts, targets), (new_offsets, kept), rank = spans(rows), spans(output), span(ranks)
    for index in range(len(vertices)):
        rank[vertices[index]] = index + 1
    end = 0
    for index in range(len(vertices)):
        if stopped(control):
            return
        v = vertices[index]
        for slot in range(starts[v], starts[v + 1]):
            found = rank[targets[slot]]
            kept[end] = found - 1
            end += found != 0
        new_offsets[index + 1] = end


@kernel
def _transpose(offsets: Longs, neighbours: Ints, cursors: Longs, transposed: Ints, control: Longs) -> None:
    """A symmetric graph is its own transpose, and transposing sorts the rows."""
    starts, targets, cursor, written = span(offsets), span(neighbours), span(cursors), span(transposed)
    for v in range(len(offsets) - 1):
        if stopped(control):
            return
        for slot in range(starts[v], starts[v + 1]):
            w = targets[slot]
            written[cursor[w]] = v
            cursor[w] += 1
