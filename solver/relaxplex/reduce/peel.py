"""Removing vertices by degree, below a threshold or lowest first, and taking the subgraph of those that are left."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relaxplex.bitset.span import Span, span, spans
from relaxplex.graph.sparse import Graph
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.control import raise_if_stopped, stopped
from relaxplex.runtime.jit import inline, inner, kernel
from relaxplex.runtime.memory import require_memory

REMOVED = -1
"""The degree of a vertex that is gone."""


@dataclass(frozen=True)
class Peeling:
    order: Ints
    """The vertices, first peeled first."""
    cores: Ints
    """`cores[i]` is the core number of `order[i]`, so it never falls."""
    plex: Ints
    """The peel solution: the longest end of `order` that is a k-plex."""
    bound: int
    """No k-plex of the peeled vertices is larger."""

    def core(self, min_degree: int) -> Ints:
        """The vertices whose core number is at least `min_degree`, in peel order."""
        return self.order[np.searchsorted(self.cores, np.int32(min_degree)) :]


class Adjacency(NamedTuple):
    """A graph's rows as one argument. Arrays in Python, spans in compiled code."""

    offsets: Longs
    neighbours: Ints


def rows_of(graph: Graph) -> Adjacency:
    return Adjacency(graph.offsets, graph.neighbours)


class PeelSpace(NamedTuple):
    """Arrays in Python, spans in compiled code."""

    order: Ints
    cores: Ints
    stacks: Ints
    """One stack of vertices per degree d, from `bottoms[d]` to `tops[d]`."""
    bottoms: Longs
    tops: Longs
    live: Ints


def new_peel_space(n: int, slots: int) -> PeelSpace:
    """For n vertices whose degrees add up to `slots`."""
    order, cores, live = np.empty(n, np.int32), np.empty(n, np.int32), np.empty(n + 1, np.int32)
    bottoms, tops = np.empty(n + 1, np.int64), np.empty(n + 1, np.int64)
    return PeelSpace(order, cores, np.empty(n + slots, np.int32), bottoms, tops, live)


def degrees_of(graph: Graph) -> Ints:
    degrees = np.empty(graph.n, np.int32)
    return np.subtract(graph.offsets[1:], graph.offsets[:-1], out=degrees, casting="unsafe")


def strip(graph: Graph, min_degree: int, control: Longs) -> Ints:
    """Each vertex's degree in the largest subgraph of that minimum degree; REMOVED for the vertices outside it."""
    require_memory(8 * graph.n, "stripping the graph")
    degrees = degrees_of(graph)
    _strip(rows_of(graph), min_degree, degrees, np.empty(graph.n + 1, np.int32), control)
    raise_if_stopped(control)
    return degrees


def survivors(degrees: Ints) -> Ints:
    """The vertices that are not REMOVED, ascending."""
    return np.flatnonzero(degrees != REMOVED).astype(np.int32)


def peel(graph: Graph, k: int, control: Longs, degrees: Ints | None = None) -> Peeling:
    """Remove a vertex of least degree until none is left; of equals, the one that reached that degree last.

    Given the `degrees` that `strip` returned, it peels the stripped graph only, and overwrites them.
    """
    if degrees is None:
        degrees = degrees_of(graph)
    size = int(np.count_nonzero(degrees != REMOVED))
    slots = int(degrees.sum(dtype=np.int64)) + graph.n - size
    require_memory(4 * slots + 12 * size, "peeling the graph")
    space = new_peel_space(size, slots)
    start, bound = _peel(rows_of(graph), k, degrees, space, control)
    raise_if_stopped(control)
    return Peeling(space.order, space.cores, space.order[start:], bound)


@kernel
def _strip(rows: Adjacency, min_degree: int, degrees: Ints, doomed: Ints, control: Longs) -> None:
    strip_rows(spans(rows), len(degrees), min_degree, span(degrees), span(doomed), control)


@inner
def strip_rows(rows: Adjacency, n: int, min_degree: int, degrees: Span, queue: Span, control: Longs) -> int:
    """`strip` for compiled code, with room for n + 1 vertices in `queue`. Returns how many vertices are left."""
    starts, targets = rows
    end = done = 0
    for v in range(n):
        queue[end] = v
        end += degrees[v] < min_degree
    while done < end < n and not stopped(control):
        v = queue[done]
        done += 1
        for slot in range(starts[v], starts[v + 1]):
            w = targets[slot]
            queue[end] = w
            end += degrees[w] == min_degree
            degrees[w] -= 1
    for v in range(n):
        degrees[v] = REMOVED if degrees[v] < min_degree else degrees[v]
    return n - end


@kernel
def _peel(rows: Adjacency, k: int, degrees: Ints, space: PeelSpace, control: Longs) -> tuple[int, int]:
    return peel_rows(spans(rows), len(degrees), k, span(degrees), spans(space), control)


@inner
def peel_rows(rows: Adjacency, n: int, k: int, degrees: Span, space: PeelSpace, control: Longs) -> tuple[int, int]:
    """`peel` for compiled code. Returns where the peel solution starts in `space.order`, and the bound.

    A vertex that loses a neighbour is pushed again and its old entry goes stale, which costs fewer cache misses than
    unlinking it would.
    """
    starts, targets = rows
    stacks, bottoms, tops, live = space.stacks, space.bottoms, space.tops, space.live
    size = start = _fill_stacks(n, degrees, space)
    lowest = core = bound = 0
    for place in range(size):
        if stopped(control):
            break
        while True:
            while tops[lowest] == bottoms[lowest]:
                lowest += 1
            tops[lowest] -= 1
            v = stacks[tops[lowest]]
            if degrees[v] == lowest:
                break
        degrees[v] = REMOVED
        core = max(core, lowest)
        space.order[place], space.cores[place] = v, core
        bound = max(bound, min(core + k, size - place))
        if lowest + k >= size - place:
            start = min(start, place)
        # Gathered first, because whether a neighbour is still there cannot be predicted.
        found = 0
        for slot in range(starts[v], starts[v + 1]):
            live[found] = targets[slot]
            found += degrees[targets[slot]] != REMOVED
        for index in range(found):
            w = live[index]
            degrees[w] -= 1
            _push(space, degrees[w], w)
        lowest = max(lowest - 1, 0)
    return start, bound


@inline
def _fill_stacks(n: int, degrees: Span, space: PeelSpace) -> int:
    """Give each degree room for all vertices that can fall to it, and push them. Returns their number."""
    highest = 0
    for v in range(n):
        highest = max(highest, degrees[v])
    for degree in range(highest + 1):
        space.tops[degree] = 0
    for v in range(n):
        space.tops[max(degrees[v], 0)] += degrees[v] != REMOVED
    size = end = 0
    for degree in range(highest, -1, -1):
        size += space.tops[degree]
        space.bottoms[degree] = space.tops[degree] = end
        end += size
    for v in range(n):
        if degrees[v] != REMOVED:
            _push(space, degrees[v], v)
    return size


@inline
def _push(space: PeelSpace, degree: int, v: int) -> None:
    space.stacks[space.tops[degree]] = v
    space.tops[degree] += 1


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


def find_later(graph: Graph) -> Longs:
    """Where each row passes its own vertex."""
    later = np.empty(graph.n, np.int64)
    _find_later(graph.offsets, graph.neighbours, later)
    return later


@kernel
def _find_later(offsets: Longs, neighbours: Ints, later: Longs) -> None:
    for v in range(len(later)):
        slot = offsets[v + 1]
        while slot > offsets[v] and span(neighbours)[slot - 1] > v:
            slot -= 1
        later[v] = slot
