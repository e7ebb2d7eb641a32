"""The number of triangles on each edge.

Each edge is stored once, as an arc from its end of lower degree, so that no list of arcs is longer than sqrt(2m).
An edge's id is the position of its arc.
"""

from dataclasses import dataclass

import numpy as np
from numba import int64

from relaxplex.bitset.sets import add, count, table
from relaxplex.bitset.span import Span, span, spans
from relaxplex.bitset.width import BLOCK_WORDS, Width, width_for
from relaxplex.errors import OutOfMemoryError
from relaxplex.graph.sparse import Graph
from relaxplex.reduce.peel import Adjacency, degrees_of, rows_of
from relaxplex.runtime.arrays import Flags, Ints, Longs, Words
from relaxplex.runtime.control import raise_if_stopped, stopped
from relaxplex.runtime.jit import inline, kernel
from relaxplex.runtime.memory import require_memory


@dataclass(frozen=True)
class Triangles:
    counts: Ints
    """Per edge id."""
    edges: Ints
    """The edge id of each entry of the graph's `neighbours`."""


def count_triangles(graph: Graph, control: Longs) -> Triangles:
    if graph.m >= 1 << 31:
        raise OutOfMemoryError(f"triangles cannot be counted on {graph.m:,} edges; the limit is 2**31 - 1")
    require_memory(12 * graph.m + 24 * graph.n, "counting triangles")
    degrees = degrees_of(graph)
    # The arcs are not needed once they are counted, so the edge ids take their place.
    starts, arcs = np.zeros(graph.n + 1, np.int64), np.empty(2 * graph.m + 1, np.int32)
    counts = np.zeros(graph.m, np.int32)
    wedges = _orient(rows_of(graph), degrees, starts, arcs, control)
    raise_if_stopped(control)
    # At least two blocks, so that the general width is the only one compiled.
    width = width_for(max(graph.n, 128 * BLOCK_WORDS))
    if width.words * graph.m <= 2 * wedges and width.words * graph.n <= max(graph.m, 1 << 21):
        require_memory(8 * width.words * graph.n, "counting triangles")
        _count_by_matrix(starts, arcs, np.zeros(graph.n * width.words, np.uint64), width, counts, control)
    else:
        _count_by_marks(starts, arcs, np.zeros(graph.n, np.int32), np.empty(graph.n + 1, np.int32), counts, control)
    _number_edges(rows_of(graph), degrees, starts, starts.copy(), arcs, control)
    raise_if_stopped(control)
    return Triangles(counts, arcs[:-1])


def drop_weak_edges(graph: Graph, min_triangles: int, control: Longs) -> Graph:
    """One round of the truss rule: the graph without the edges that now lie in fewer triangles. Ids stay."""
    if min_triangles <= 0:
        return graph
    return keep_strong_edges(graph, count_triangles(graph, control), min_triangles, control)


def keep_strong_edges(graph: Graph, triangles: Triangles, min_triangles: int, control: Longs) -> Graph:
    strong = triangles.counts >= min_triangles
    slots = 2 * np.count_nonzero(strong)
    if slots == len(graph.neighbours):
        return graph
    require_memory(4 * int(slots) + 8 * graph.n, "the reduced graph")
    offsets, neighbours = np.zeros(graph.n + 1, np.int64), np.empty(slots + 1, np.int32)
    _filter(rows_of(graph), triangles.edges, strong, Adjacency(offsets, neighbours), control)
    raise_if_stopped(control)
    return Graph(offsets, neighbours[:-1])


@inline
def _points_to(degrees: Span, v: int, w: int) -> bool:
    return degrees[v] < degrees[w] + (v < w)


@kernel
def _orient(rows: Adjacency, degrees: Ints, starts: Longs, arcs: Ints, control: Longs) -> int:
    """Returns the number of paths of two arcs, which is the work of counting by marks."""
    (offset, targets), degree, heads = spans(rows), span(degrees), span(arcs)
    end = wedges = 0
    for v in range(len(degrees)):
        if stopped(control):
            break
        for slot in range(offset[v], offset[v + 1]):
            w = targets[slot]
            heads[end] = w
            end += _points_to(degree, v, w)
        starts[v + 1] = end
        wedges += (end - starts[v]) * (degree[v] - end + starts[v])
    return wedges


@kernel
def _count_by_marks(starts: Longs, arcs: Ints, marks: Ints, closing: Ints, counts: Ints, control: Longs) -> None:
    """Finds each triangle u -> v -> w from u. While u points to w, w's mark is that arc's id plus one."""
    start, heads, mark, hits, triangles = span(starts), span(arcs), span(marks), span(closing), span(counts)
    for u in range(len(marks)):
        if stopped(control):
            return
        if start[u + 1] - start[u] < 2:
            continue
        for arc in range(start[u], start[u + 1]):
            mark[heads[arc]] = arc + 1
        for arc in range(start[u], start[u + 1]):
            # Gathered first, because whether a path closes cannot be predicted.
            v, closed = heads[arc], 0
            for onward in range(start[v], start[v + 1]):
                hits[closed] = onward
                closed += mark[heads[onward]] != 0
            triangles[arc] += closed
            for hit in range(closed):
                onward = hits[hit]
                triangles[onward] += 1
                triangles[mark[heads[onward]] - 1] += 1
        for arc in range(start[u], start[u + 1]):
            mark[heads[arc]] = 0


@kernel
def _count_by_matrix(starts: Longs, arcs: Ints, matrix: Words, width: Width, counts: Ints, control: Longs) -> None:
    start, heads, rows, triangles = span(starts), span(arcs), table(span(matrix), width), span(counts)
    for u in range(len(starts) - 1):
        if stopped(control):
            return
        for arc in range(start[u], start[u + 1]):
            add(rows[u], heads[arc])
            add(rows[heads[arc]], u)
    for u in range(len(starts) - 1):
        if stopped(control):
            return
        for arc in range(start[u], start[u + 1]):
            triangles[arc] = count(rows[u] & rows[heads[arc]])


@kernel
def _number_edges(rows: Adjacency, degrees: Ints, starts: Longs, cursors: Longs, edges: Ints, control: Longs) -> None:
    """A vertex's arcs ascend, so its neighbours meet them in the order in which they are stored."""
    (offset, targets), degree = spans(rows), span(degrees)
    cursor, edge = span(cursors), span(edges)
    for v in range(len(degrees)):
        if stopped(control):
            return
        own = starts[v]
        for slot in range(offset[v], offset[v + 1]):
            w = targets[slot]
            outward, theirs = int64(_points_to(degree, v, w)), cursor[w]
            edge[slot] = theirs + (own - theirs) * outward
            own += outward
            cursor[w] = theirs + 1 - outward


@kernel
def _filter(rows: Adjacency, edges: Ints, strong: Flags, output: Adjacency, control: Longs) -> None:
    (offset, targets), (new_offsets, kept) = spans(rows), spans(output)
    edge, wanted = span(edges), span(strong)
    end = 0
    for v in range(len(rows.offsets) - 1):
        if stopped(control):
            return
        for slot in range(offset[v], offset[v + 1]):
            kept[end] = targets[slot]
            end += wanted[edge[slot]]
        new_offsets[v + 1] = end
