"""The part of a graph that is left to search, once some vertices are required in every solution."""

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.reduce.peel import degrees_of, induced, peel, strip, survivors
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.search.engine.state.problem import Problem, Technique
from relaxplex.search.run import Run


def problem_around(run: Run, size: int, required: Ints, nearby: bool = False) -> tuple[Problem, Ints] | None:
    """A part of the graph that holds every k-plex of `size` vertices or more with the `required` ones, and its ids.

    None if there is no such k-plex. With `nearby`, those that reach beyond two hops may be lost.
    """
    graph, k, control = run.graph, min(run.k, run.graph.n), run.control
    if size > graph.n:
        return None
    if len(required) and (nearby or size >= 2 * k - 1):
        ids = _neighbourhood(graph, k, size, required, control)
    else:
        ids = np.flatnonzero(degrees_of(graph) >= size - k).astype(np.int32)
    graph = induced(graph, ids, control)
    peeling = peel(graph, k, control, strip(graph, size - k, control))
    ids = ids[peeling.order]
    places = np.flatnonzero(np.isin(ids, required)).astype(np.int32)
    if peeling.bound < size or len(places) < len(required):
        return None
    return Problem(induced(graph, peeling.order, control), k, peeling.cores, control, Technique.SYMMETRY, places), ids


def _neighbourhood(graph: Graph, k: int, size: int, required: Ints, control: Longs) -> Ints:
    """Ascending: the required vertex of least degree, and the vertices that share enough neighbours with it."""
    centre = required[np.argmin(_degrees(graph, required))]
    neighbours = graph.neighbours_of(centre)
    near = neighbours[_degrees(graph, neighbours) >= size - k]
    if size > 2 * k:
        near = near[survivors(strip(induced(graph, near, control), size - 2 * k, control))]
    lengths = _degrees(graph, near)
    slots = np.repeat(graph.offsets[near] - (lengths.cumsum() - lengths), lengths) + np.arange(lengths.sum())
    far, shared = np.unique(graph.neighbours[slots], return_counts=True)
    far = far[(shared >= size - 2 * k + 2) & (_degrees(graph, far) >= size - k) & ~np.isin(far, neighbours)]
    # Below 2k - 1 vertices, a required vertex need not be close to the others.
    kept = [near, far, required if size < 2 * k - 1 else [centre]]
    return np.unique(np.concatenate(kept)).astype(np.int32)


def _degrees(graph: Graph, vertices: Ints) -> Longs:
    return graph.offsets[vertices + 1] - graph.offsets[vertices]
