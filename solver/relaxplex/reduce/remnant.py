"""A sparse graph that loses vertices and edges, and keeps its degrees and triangle counts up to date.

Rows stay ascending. A deletion only marks its vertex or edge; a row sheds such entries when it is next read.

`links` holds one stack of vertices per degree, as circular doubly linked lists. Entry 2x is the node below x and entry
2x + 1 the node above it. Vertices are the nodes 0..n-1; node n + d heads the stack of degree d, so that no operation
has a special case.
"""

from typing import NamedTuple

import numpy as np
from numba import int64

from relaxplex.bitset.span import Span, first_at_least
from relaxplex.reduce.peel import REMOVED
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.control import stopped
from relaxplex.runtime.jit import inline, inner, pasted

MIN_DEGREE, MIN_TRIANGLES, LOWEST, WEAK_EDGES, EDGES, VERTICES, TALLIES = range(7)
"""LOWEST is at most the least degree. Triangles are tracked only while MIN_TRIANGLES is positive."""

_SEARCH_COST = 16
"""A binary search costs about as much as scanning this many entries."""


class Remnant(NamedTuple):
    """Arrays in Python, and spans in compiled code."""

    n: int
    starts: Longs
    lengths: Ints
    neighbours: Ints
    edges: Ints
    """The edge id of each entry of `neighbours`. While triangles are not tracked, it is not read."""
    triangles: Ints
    """Per edge id; REMOVED for a deleted edge."""
    degrees: Ints
    links: Ints
    """The degree stacks."""
    marks: Ints
    """Zero between calls."""
    hits: Longs
    weak: Ints
    """A stack of the ends of edges that have too few triangles."""
    tallies: Longs


@inline
def lowest_vertex(graph: Remnant) -> int:
    """Of the vertices of least degree, the one that reached it last. The graph must have a vertex."""
    degree = graph.tallies[LOWEST]
    while top(graph.links, graph.n + degree) >= graph.n:
        degree += 1
    graph.tallies[LOWEST] = degree
    return top(graph.links, graph.n + degree)


@inline
def live_row(graph: Remnant, v: int) -> tuple[int, int]:
    """The range of `neighbours` that holds exactly v's present neighbours."""
    if graph.lengths[v] != graph.degrees[v]:
        _compact(graph, v)
    return graph.starts[v], graph.starts[v] + graph.lengths[v]


@pasted
def restore(graph: Remnant, control: Longs) -> None:
    """Delete vertices and edges until all have enough neighbours and triangles. Vertices go first, being cheaper."""
    tallies = graph.tallies
    while tallies[VERTICES] and not stopped(control):
        v = lowest_vertex(graph)
        if graph.degrees[v] < tallies[MIN_DEGREE]:
            delete_vertex(graph, v)
        elif tallies[WEAK_EDGES]:
            tallies[WEAK_EDGES] -= 1
            u, w = graph.weak[2 * tallies[WEAK_EDGES]], graph.weak[2 * tallies[WEAK_EDGES] + 1]
            if graph.degrees[u] != REMOVED and graph.degrees[w] != REMOVED:
                _delete_edge(graph, int64(u), int64(w))
        else:
            break


@inline
def queue_edge(graph: Remnant, u: int, w: int) -> None:
    size = graph.tallies[WEAK_EDGES]
    graph.weak[2 * size], graph.weak[2 * size + 1] = u, w
    graph.tallies[WEAK_EDGES] = size + 1


@inner
def delete_vertex(graph: Remnant, v: int) -> None:
    """Call `restore` next."""
    neighbours, marks, tallies = graph.neighbours, graph.marks, graph.tallies
    start, end = live_row(graph, v)
    unlink(graph.links, v)
    graph.degrees[v] = REMOVED
    tallies[VERTICES] -= 1
    tallies[EDGES] -= end - start
    # The counts at a vertex that is itself about to go no longer matter, so the row keeps only the others.
    kept, lowest, min_degree = start, tallies[LOWEST], tallies[MIN_DEGREE]
    for slot in range(start, end):
        w = neighbours[slot]
        degree = lower(graph.links, graph.n, graph.degrees, w)
        lowest = min(lowest, degree)
        neighbours[kept] = w
        kept += degree >= min_degree
    tallies[LOWEST] = lowest
    if tallies[MIN_TRIANGLES] <= 0:
        return
    for slot in range(start, kept):
        marks[neighbours[slot]] = 1
    for slot in range(start, kept):
        u = int64(neighbours[slot])
        marks[u] = 0
        for hit in range(_meet(graph, u, slot + 1, kept)):
            _lose_triangle(graph, graph.edges[graph.hits[hit]], u, neighbours[graph.hits[hit]])


@inner
def _delete_edge(graph: Remnant, u: int, v: int) -> None:
    neighbours, edges, marks, tallies = graph.neighbours, graph.edges, graph.marks, graph.tallies
    if graph.degrees[u] > graph.degrees[v]:
        u, v = v, u
    start, end = live_row(graph, u)
    for slot in range(start, end):
        marks[neighbours[slot]] = edges[slot] + 1
    remaining = graph.triangles[marks[v] - 1]
    graph.triangles[marks[v] - 1] = REMOVED
    tallies[EDGES] -= 1
    tallies[LOWEST] = min(tallies[LOWEST], lower(graph.links, graph.n, graph.degrees, u))
    lower(graph.links, graph.n, graph.degrees, v)
    for hit in range(_meet(graph, v, start, end) if remaining else 0):
        slot = graph.hits[hit]
        w = neighbours[slot]
        if graph.triangles[edges[slot]] != REMOVED:
            _lose_triangle(graph, edges[slot], v, w)
            _lose_triangle(graph, marks[w] - 1, u, w)
    for slot in range(start, end):
        marks[neighbours[slot]] = 0


@inline
def _lose_triangle(graph: Remnant, edge: int, u: int, w: int) -> None:
    """An edge is queued once, as it crosses the threshold. One that is REMOVED stays so."""
    before = graph.triangles[edge]
    graph.triangles[edge] = max(before - 1, REMOVED)
    if before == graph.tallies[MIN_TRIANGLES]:
        queue_edge(graph, u, w)


@inline
def _meet(graph: Remnant, v: int, start: int, end: int) -> int:
    """Count, and put in `hits`, the entries of v's row that are among the marked `neighbours[start:end]`."""
    neighbours, marks, hits = graph.neighbours, graph.marks, graph.hits
    if start == end:
        return 0
    if graph.lengths[v] > graph.degrees[v] + (graph.degrees[v] >> 2) + 4:
        _compact(graph, v)
    low, high, found = graph.starts[v], graph.starts[v] + graph.lengths[v], 0
    low = first_at_least(neighbours, low, high, neighbours[start])
    if high - low <= _SEARCH_COST * (end - start):
        for slot in range(low, high):
            hits[found] = slot
            found += marks[neighbours[slot]] != 0
        return found
    for slot in range(start, end):
        low = first_at_least(neighbours, low, high, neighbours[slot])
        hits[found] = low
        found += low < high and neighbours[low] == neighbours[slot]
    return found


@inner
def _compact(graph: Remnant, v: int) -> None:
    neighbours, edges, degrees = graph.neighbours, graph.edges, graph.degrees
    start = kept = graph.starts[v]
    if graph.tallies[MIN_TRIANGLES] > 0:
        for slot in range(start, start + graph.lengths[v]):
            w, edge = neighbours[slot], edges[slot]
            neighbours[kept], edges[kept] = w, edge
            kept += (degrees[w] | graph.triangles[edge]) >= 0
    else:
        for slot in range(start, start + graph.lengths[v]):
            w = neighbours[slot]
            neighbours[kept] = w
            kept += degrees[w] >= 0
    graph.lengths[v] = kept - start


def new_links(n: int, max_degree: int) -> Ints:
    """Empty stacks for the degrees 0..max_degree."""
    links = np.empty((n + max_degree + 1, 2), np.int32)
    links[n:] = np.arange(n, len(links), dtype=np.int32)[:, None]
    return links.reshape(-1)


@inline
def top(links: Span, head: int) -> int:
    """The vertex pushed last, or `head` itself if its stack is empty."""
    return int64(links[2 * head])


@inline
def push(links: Span, head: int, v: int) -> None:
    under = links[2 * head]
    links[2 * v], links[2 * v + 1] = under, head
    links[2 * under + 1] = v
    links[2 * head] = v


@inline
def unlink(links: Span, v: int) -> None:
    under, over = links[2 * v], links[2 * v + 1]
    links[2 * over] = under
    links[2 * under + 1] = over


@inline
def lower(links: Span, n: int, degrees: Span, v: int) -> int:
    """Take one from v's degree and put v on top of its new stack. Returns that degree."""
    degree = degrees[v] - 1
    degrees[v] = degree
    unlink(links, v)
    push(links, n + degree, v)
    return degree
