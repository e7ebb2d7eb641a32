"""Graphs whose complement falls apart: each part constrains only itself, so the parts' optima add up."""

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.runtime.arrays import Flags, Ints
from relaxplex.search.engine.state.problem import Problem, graph_of_matrix

_MAX_VERTICES = 4096


def split_complement(problem: Problem) -> tuple[Ints, list[tuple[Graph, Ints]]] | None:
    """The vertices that every optimum can hold, and the parts with their vertices; None unless there are several."""
    n, degrees = problem.graph.n, np.diff(problem.graph.offsets)
    if n > _MAX_VERTICES or 2 * degrees.max() < n or not problem.is_dense_from(0):
        return None
    # A non-edge between two vertices that can never be violated constrains nothing.
    unsafe = n - degrees > problem.k
    misses = ~problem.adjacency & (unsafe[:, None] | unsafe)
    np.fill_diagonal(misses, False)
    unseen, parts = np.ones(n, np.bool_), []
    while (unseen & unsafe).any():
        parts.append(_component(misses, int(np.argmax(unseen & unsafe)), unseen))
    if len(parts) < 2:
        return None
    graphs = [graph_of_matrix(~misses[np.ix_(part, part)]) for part in parts]
    return np.flatnonzero(unseen).astype(np.int32), list(zip(graphs, parts, strict=True))


def _component(misses: Flags, seed: int, unseen: Flags) -> Ints:
    layers = [np.array([seed])]
    while len(layers[-1]):
        unseen[layers[-1]] = False
        layers.append(np.flatnonzero(misses[layers[-1]].any(axis=0) & unseen))
    return np.concatenate(layers).astype(np.int32)
