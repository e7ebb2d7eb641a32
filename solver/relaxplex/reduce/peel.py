"""Removing vertices by degree: all those below a threshold, or every one, lowest degree first."""

from dataclasses import dataclass

import numpy as np

from relaxplex.arrays import Ints, Longs
from relaxplex.bitset.span import Span, span
from relaxplex.control import new_control, stopped
from relaxplex.graph.sparse import Graph
from relaxplex.jit import inner, kernel
from relaxplex.memory import require_memory
from relaxplex.reduce.stacks import lower, new_links, push, top, unlink
from relaxplex.reduce.stop import raise_if_stopped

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


def degrees_of(graph: Graph) -> Ints:
    degrees = np.empty(graph.n, np.int32)
    return np.subtract(graph.offsets[1:], graph.offsets[:-1], out=degrees, casting="unsafe")


def strip(graph: Graph, min_degree: int, control: Longs) -> Ints:
    """Each vertex's degree in the largest subgraph of that minimum degree; REMOVED for the vertices outside it."""
    require_memory(8 * graph.n, "stripping the graph")
    degrees = degrees_of(graph)
    _strip(graph.offsets, graph.neighbours, min_degree, degrees, np.empty(graph.n + 1, np.int32), control)
    raise_if_stopped(control)
    return degrees


def survivors(degrees: Ints) -> Ints:
    """The vertices that are not REMOVED, ascending."""
    return np.flatnonzero(degrees != REMOVED).astype(np.int32)


def peel(graph: Graph, k: int, control: Longs, degrees: Ints | None = None) -> Peeling:
    """Remove a vertex of least degree until none is left; of equals, the one that reached that degree last.

    Given the `degrees` that `strip` returned, it peels the stripped graph only, and overwrites them.
    """
    require_memory(20 * graph.n, "peeling the graph")
    if degrees is None:
        degrees = degrees_of(graph)
    size, max_degree = np.count_nonzero(degrees != REMOVED), int(degrees.max(initial=0))
    order, cores = np.empty(size, np.int32), np.empty(size, np.int32)
    links, live = new_links(graph.n, max_degree), np.empty(max_degree + 1, np.int32)
    start, bound = _peel(graph.offsets, graph.neighbours, k, degrees, links, live, order, cores, control)
    raise_if_stopped(control)
    return Peeling(order, cores, order[start:], bound)


def degeneracy(graph: Graph) -> int:
    """The largest minimum degree of any subgraph."""
    return int(peel(graph, 1, new_control()).cores.max(initial=0))


@kernel
def _strip(offsets: Longs, neighbours: Ints, min_degree: int, degrees: Ints, doomed: Ints, control: Longs) -> None:
    strip_rows((span(offsets), span(neighbours)), len(degrees), min_degree, span(degrees), span(doomed), control)


@inner
def strip_rows(graph: tuple[Span, Span], n: int, min_degree: int, degrees: Span, queue: Span, control: Longs) -> int:
    """`strip` for compiled code, with room for n + 1 vertices in `queue`. Returns how many vertices are left."""
    starts, targets = graph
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
def _peel(
    offsets: Longs,
    neighbours: Ints,
    k: int,
    degrees: Ints,
    links: Ints,
    live: Ints,
    order: Ints,
    cores: Ints,
    control: Longs,
) -> tuple[int, int]:
    graph = (span(offsets), span(neighbours))
    return peel_rows(graph, len(degrees), k, span(degrees), span(links), span(live), span(order), span(cores), control)


@inner
def peel_rows(
    graph: tuple[Span, Span],
    n: int,
    k: int,
    degrees: Span,
    links: Span,
    live: Span,
    order: Span,
    cores: Span,
    control: Longs,
) -> tuple[int, int]:
    """The LIFO peel, given empty stacks. Returns where the peel solution starts in `order`, and the bound."""
    starts, targets = graph
    size = 0
    for v in range(n):
        if degrees[v] != REMOVED:
            push(links, n + degrees[v], v)
            size += 1
    lowest = core = bound = 0
    start = size
    for place in range(size):
        if stopped(control):
            break
        while top(links, n + lowest) >= n:
            lowest += 1
        v = top(links, n + lowest)
        unlink(links, v)
        degrees[v] = REMOVED
        core = max(core, lowest)
        order[place], cores[place] = v, core
        bound = max(bound, min(core + k, size - place))
        if lowest + k >= size - place:
            start = min(start, place)
        # Gathered first, because whether a neighbour is still there cannot be predicted.
        found, slot = 0, starts[v]
        while found < lowest:
            live[found] = targets[slot]
            found += degrees[targets[slot]] != REMOVED
            slot += 1
        for index in range(found):
            lower(links, n, degrees, live[index])
        lowest = max(lowest - 1, 0)
    return start, bound
