"""Core-truss co-pruning (CTCP): deleting what no k-plex of more than lb vertices can use, until nothing is left to.

A vertex of such a k-plex has at least lb + 1 - k neighbours, and an edge of it lies in at least lb + 1 - 2k triangles.
"""

import numpy as np
from numba import int64

from relaxplex.bitset.span import span, spans
from relaxplex.graph.sparse import Graph
from relaxplex.reduce.peel import REMOVED, core_subgraph, degrees_of, survivors
from relaxplex.reduce.remnant import (
    EDGES,
    LOWEST,
    MIN_DEGREE,
    MIN_TRIANGLES,
    TALLIES,
    VERTICES,
    Remnant,
    live_row,
    new_links,
    push,
    queue_edge,
    restore,
    unlink,
)
from relaxplex.reduce.triangles import Triangles, count_triangles, keep_strong_edges
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.control import raise_if_stopped, stopped
from relaxplex.runtime.jit import kernel
from relaxplex.runtime.memory import require_memory

_RECOUNT_SHARE = 1 / 16
"""If more than this share of the edges is weak, counting afresh is cheaper than following each deletion."""


class CoPruner:
    """A graph under CTCP for a rising lb.

    `remnant` is the graph as it stands, for compiled code. Its vertex v is vertex `ids[v]` of the graph given.
    """

    def __init__(self, graph: Graph, k: int, lb: int, control: Longs) -> None:
        self._k, self._control = k, control
        graph, self.ids, triangles = _prune_in_bulk(graph, k, lb, control)
        require_memory(8 * graph.m + 32 * graph.n, "co-pruning")
        degrees, unused = degrees_of(graph), np.empty(0, np.int32)
        max_degree = int(degrees.max(initial=0))
        self.remnant = Remnant(
            n=graph.n,
            starts=graph.offsets,
            lengths=degrees.copy(),
            neighbours=graph.neighbours.copy(),
            edges=unused,
            triangles=unused,
            degrees=degrees,
            links=new_links(graph.n, max_degree),
            marks=np.zeros(graph.n, np.int32),
            hits=np.empty(max_degree + 1, np.int64),
            weak=unused,
            tallies=np.zeros(TALLIES, np.int64),
        )
        self.remnant.tallies[[VERTICES, EDGES]] = graph.n, graph.m
        _stack(self.remnant, np.arange(graph.n, dtype=np.int32), False, control)
        raise_if_stopped(control)
        if triangles is not None:
            self._track(triangles)
        self.raise_to(lb)

    @property
    def size(self) -> int:
        """The number of vertices left."""
        return int(self.remnant.tallies[VERTICES])

    def raise_to(self, lb: int) -> None:
        """Prune for this lb, which is at least the last one."""
        min_triangles = lb + 1 - 2 * self._k
        if min_triangles > 0 and not len(self.remnant.weak):
            self._prune(lb + 1 - self._k, 0)
            self._start_counting(min_triangles)
        self._prune(lb + 1 - self._k, min_triangles)

    def restack(self, order: Ints) -> None:
        """Break ties of degree in favour of the vertices late in `order`, a list of `remnant` ids."""
        _stack(self.remnant, order, True, self._control)
        raise_if_stopped(self._control)

    def remaining(self) -> tuple[Graph, Ints]:
        """The graph as it stands, renumbered, and its vertices' ids in the graph given, which ascend."""
        kept = survivors(self.remnant.degrees)
        return self._graph(kept), self.ids[kept]

    def bound(self) -> int:
        """No k-plex of the graph as it stands is larger. It takes no pass over the edges, so it may follow a stop."""
        degrees = self.remnant.degrees
        # A k-plex of j + k vertices has that many of degree j or more.
        at_least = np.cumsum(np.bincount(degrees[degrees != REMOVED])[::-1])[::-1]
        return int(np.minimum(at_least, np.arange(len(at_least)) + self._k).max(initial=0))

    def _start_counting(self, min_triangles: int) -> None:
        remnant, everything = self.remnant, np.arange(self.remnant.n, dtype=np.int32)
        graph = self._graph(everything)
        triangles = count_triangles(graph, self._control)
        if _many_are_weak(triangles, min_triangles):
            graph = keep_strong_edges(graph, triangles, min_triangles, self._control)
            triangles = count_triangles(graph, self._control)
            np.minimum(remnant.degrees, degrees_of(graph), out=remnant.degrees)
            remnant.tallies[EDGES] = graph.m
            self.restack(everything)
        remnant.neighbours[: 2 * graph.m] = graph.neighbours
        self.remnant = remnant._replace(starts=graph.offsets, lengths=degrees_of(graph))
        self._track(triangles)

    def _track(self, triangles: Triangles) -> None:
        weak = np.empty(2 * len(triangles.counts) + 2, np.int32)
        self.remnant = self.remnant._replace(edges=triangles.edges, triangles=triangles.counts, weak=weak)

    def _prune(self, min_degree: int, min_triangles: int) -> None:
        _prune(self.remnant, min_degree, min_triangles, self._control)
        raise_if_stopped(self._control)

    def _graph(self, vertices: Ints) -> Graph:
        slots = 2 * int(self.remnant.tallies[EDGES])
        require_memory(4 * slots + 12 * self.remnant.n, "the reduced graph")
        offsets, neighbours = np.zeros(len(vertices) + 1, np.int64), np.empty(slots, np.int32)
        _copy_out(self.remnant, vertices, np.empty(self.remnant.n, np.int32), offsets, neighbours, self._control)
        raise_if_stopped(self._control)
        return Graph(offsets, neighbours)


def _many_are_weak(triangles: Triangles, min_triangles: int) -> bool:
    return bool(np.count_nonzero(triangles.counts < min_triangles) > _RECOUNT_SHARE * len(triangles.counts))


def _prune_in_bulk(graph: Graph, k: int, lb: int, control: Longs) -> tuple[Graph, Ints, Triangles | None]:
    """Delete in whole rounds while they delete much. Returns the graph, its ids, and its triangles if they matter."""
    min_degree, min_triangles = lb + 1 - k, lb + 1 - 2 * k
    graph, ids = core_subgraph(graph, min_degree, control)
    while min_triangles > 0 and graph.m:
        triangles = count_triangles(graph, control)
        if not _many_are_weak(triangles, min_triangles):
            return graph, ids, triangles
        graph = keep_strong_edges(graph, triangles, min_triangles, control)
        del triangles
        graph, kept = core_subgraph(graph, min_degree, control)
        ids = ids[kept]
    return graph, ids, None


@kernel
def _stack(arrays: Remnant, order: Ints, stacked: bool, control: Longs) -> None:
    graph = spans(arrays)
    for index in range(len(order)):
        if stopped(control):
            return
        v = order[index]
        if graph.degrees[v] != REMOVED:
            if stacked:
                unlink(graph.links, v)
            push(graph.links, graph.n + graph.degrees[v], v)
    graph.tallies[LOWEST] = 0


@kernel
def _prune(arrays: Remnant, min_degree: int, min_triangles: int, control: Longs) -> None:
    graph = spans(arrays)
    risen = min_triangles > max(graph.tallies[MIN_TRIANGLES], 0)
    graph.tallies[MIN_DEGREE], graph.tallies[MIN_TRIANGLES] = min_degree, min_triangles
    for v in range(graph.n if risen else 0):
        if stopped(control):
            return
        if graph.degrees[v] >= min_degree:
            start, end = live_row(graph, v)
            for slot in range(start, end):
                if graph.neighbours[slot] > v and graph.triangles[graph.edges[slot]] < min_triangles:
                    queue_edge(graph, v, graph.neighbours[slot])
    restore(graph, control)


@kernel
def _copy_out(arrays: Remnant, vertices: Ints, ranks: Ints, offsets: Longs, neighbours: Ints, control: Longs) -> None:
    graph, rank, written = spans(arrays), span(ranks), span(neighbours)
    for index in range(len(vertices)):
        rank[vertices[index]] = index
    size = 0
    for index in range(len(vertices)):
        if stopped(control):
            return
        v = int64(vertices[index])
        if graph.degrees[v] != REMOVED:
            start, end = live_row(graph, v)
            for slot in range(start, end):
                written[size] = rank[graph.neighbours[slot]]
                size += 1
        offsets[index + 1] = size
