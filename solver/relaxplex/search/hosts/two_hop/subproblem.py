"""Taking roots from the shrinking sparse graph until one has a two-hop subgraph that is worth a search."""

from typing import Any, NamedTuple

import numpy as np
from numba import int64

from relaxplex.bitset.span import spans
from relaxplex.reduce.peel import REMOVED, Adjacency, PeelSpace, new_peel_space, peel_rows, strip_rows
from relaxplex.reduce.remnant import (
    EDGES,
    MIN_TRIANGLES,
    VERTICES,
    Remnant,
    delete_vertex,
    live_row,
    lowest_vertex,
    restore,
)
from relaxplex.runtime.arrays import Longs
from relaxplex.runtime.control import stopped
from relaxplex.runtime.jit import inline, kernel
from relaxplex.search.sampling import Hooks, admit, hooked, resume, spend

NO_ROOT = -1
_BUILDING_WORK = 8
"""For sampling: the work of building a subgraph, for each edge that is read."""


class Subgraph(NamedTuple):
    """Local ids are the root, its neighbours in ascending order, then the others as first met."""

    vertices: Any
    """By local id: the id in the sparse graph."""
    starts: Any
    neighbours: Any
    ranks: Any
    """By local id: the number among those that have enough neighbours, or REMOVED."""
    kept: Any
    """By rank: the id in the sparse graph."""
    degrees: Any
    peeling: PeelSpace


def new_subgraph(n: int, m: int) -> Subgraph:
    """Room for the whole graph. Only the pages that a subgraph reaches are ever touched."""
    vertices, ranks, kept, degrees = (np.empty(n + 1, np.int32) for _ in range(4))
    starts, neighbours = np.zeros(n + 1, np.int64), np.empty(2 * m + 1, np.int32)
    return Subgraph(vertices, starts, neighbours, ranks, kept, degrees, new_peel_space(n, 2 * m))


@kernel
def next_subproblem(
    remnant: Remnant, subgraph: Subgraph, solved: int, k: int, lb: int, pivoting: bool, hook_arrays: Hooks
) -> tuple[int, int, int]:
    """Delete the root just `solved`, and build the next subgraph that may hold a k-plex of more than lb vertices.

    Returns (root, size, 0), where the size counts `kept`; or (NO_ROOT, 0, size) for a k-plex in `kept` that KPLEX's
    own peel found; or (NO_ROOT, 0, 0) when no root is left.
    """
    graph, sub, root = spans(remnant), spans(subgraph), solved
    hooks, control = spans(hook_arrays), hook_arrays.control
    while True:
        if hooked(hooks):
            # A root is deleted whether or not it is sampled, so that is the work of the tree's top.
            resume(hooks, int64(0), -lb)
        if root != NO_ROOT and graph.degrees[root] != REMOVED:
            delete_vertex(graph, root)
            restore(graph, control)
        if graph.tallies[VERTICES] <= lb or stopped(control):
            return NO_ROOT, 0, 0
        root = lowest_vertex(graph)
        if hooked(hooks) and not _admit_root(hooks, graph, root):
            continue
        total = _collect(graph, sub, root, lb + 3 - 2 * k, control)
        _copy_rows(graph, sub, total, total > lb, control)
        if hooked(hooks):
            spend(hooks, _BUILDING_WORK * total * graph.tallies[EDGES] // graph.tallies[VERTICES])
        if total <= lb or stopped(control):
            continue
        size = strip_rows(Adjacency(sub.starts, sub.neighbours), total, lb + 1 - k, sub.degrees, sub.ranks, control)
        if size <= lb:
            continue
        _rank(sub, total)
        if pivoting and sub.starts[total] < 2 * graph.tallies[EDGES]:
            found = _peel_solution(sub, total, size, k, lb, control)
            if found:
                return NO_ROOT, 0, found
            if sub.ranks[0] == REMOVED:
                continue
        return root, size, 0


@inline
def _admit_root(hooks: Hooks, graph: Remnant, root: int) -> bool:
    degree = int64(graph.degrees[root])
    spend(hooks, degree * (10 + degree * (graph.tallies[MIN_TRIANGLES] > 0)))
    return admit(hooks, int64(0), degree)


@inline
def _collect(graph: Remnant, sub: Subgraph, root: int, min_shared: int, control: Longs) -> int:
    """List the root, its neighbours, and the vertices with `min_shared` of those as neighbours. Marks their ids + 1.

    The authors first drop neighbours that share too few neighbours with the root; co-pruning has left none.
    """
    neighbours, marks, vertices = graph.neighbours, graph.marks, sub.vertices
    start, end = live_row(graph, root)
    near = 1 + end - start
    vertices[0], marks[root] = root, 1
    for i in range(1, near):
        vertices[i] = neighbours[start + i - 1]
        marks[vertices[i]] = 1
    met = near
    for i in range(1, near):
        if stopped(control):
            break
        start, end = live_row(graph, int64(vertices[i]))
        for slot in range(start, end):
            w = neighbours[slot]
            vertices[met] = w
            met += marks[w] == 0
            marks[w] += 1
    total = near
    for i in range(near, met):
        w = vertices[i]
        vertices[total] = w
        total += marks[w] >= min_shared
        marks[w] = 0
    for i in range(total):
        marks[vertices[i]] = i + 1
    return total


@inline
def _copy_rows(graph: Remnant, sub: Subgraph, total: int, wanted: bool, control: Longs) -> None:
    """Write the subgraph's rows in local ids if they are `wanted`, and clear the marks."""
    neighbours, marks, written, size = graph.neighbours, graph.marks, sub.neighbours, 0
    for i in range(total if wanted else 0):
        if stopped(control):
            break
        start, end = live_row(graph, int64(sub.vertices[i]))
        for slot in range(start, end):
            mark = marks[neighbours[slot]]
            written[size] = mark - 1
            size += mark != 0
        sub.starts[i + 1], sub.degrees[i] = size, size - sub.starts[i]
    for i in range(total):
        marks[sub.vertices[i]] = 0


@inline
def _rank(sub: Subgraph, total: int) -> None:
    size = 0
    for i in range(total):
        present = sub.degrees[i] != REMOVED
        sub.ranks[i], sub.kept[size] = size if present else REMOVED, sub.vertices[i]
        size += present


@inline
def _peel_solution(sub: Subgraph, total: int, size: int, k: int, lb: int, control: Longs) -> int:
    """If the LIFO peel finds more than lb vertices, put them in `kept` and return their number."""
    start, _ = peel_rows(Adjacency(sub.starts, sub.neighbours), total, k, sub.degrees, sub.peeling, control)
    if size - start <= lb or stopped(control):
        return 0
    for i in range(start, size):
        sub.kept[i - start] = sub.vertices[sub.peeling.order[i]]
    return size - start
