"""From the input graph to a first k-plex, the core that could hold a larger one, and its independent parts."""

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.reduce.peel import Peeling, degrees_of, induced, peel, strip
from relaxplex.runtime.arrays import Flags, Ints
from relaxplex.search.engine.state.problem import Problem, graph_of_matrix
from relaxplex.search.run import Run

_SMALL_EDGES = 100_000
"""A graph of up to this many edges is peeled at once, and not core by core."""
_FIRST_SHARE = 0.1
_STEP = 0.75
"""The first core tried has that share of the edges, and each next degree is at most this part of the last."""
_MAX_SPLIT_VERTICES = 4096


def is_sparse(core: Graph) -> bool:
    """Whether it has under a fifth of all possible edges."""
    return 10 * core.m < core.n**2


def reduce_to_core(run: Run, switched_off: int = 0) -> tuple[Problem, Ints] | None:
    """The problem that is left, with its vertices' ids in the run's graph; None if that decides the run."""
    k, control, degrees = run.k, run.control, degrees_of(run.graph)
    run.tighten(int(degrees.max()) + k)
    # High cores are small and cheap to find. Once one holds a large k-plex, the low ones need never be read.
    for core_degree in [*_high_degrees(degrees), 0] if run.graph.m > _SMALL_EDGES else [0]:
        min_degree = max(core_degree, run.beaten + 1 - k)
        graph, ids, peeling = _peel_core(run, degrees, min_degree)
        run.tighten(max(peeling.bound, min_degree - 1 + k))
        if min_degree <= run.beaten + 1 - k:
            break
    if run.decided:
        return None
    core = peeling.core(run.beaten + 1 - k)
    return Problem(induced(graph, core, control), k, peeling.cores[-len(core) :], control, switched_off), ids[core]


def _high_degrees(degrees: Ints) -> list[int]:
    """Falling thresholds, each of which lets in at least twice the edges of the one before."""
    counts = np.bincount(degrees)
    volume_from = (counts * np.arange(len(counts)))[::-1].cumsum()[::-1]
    thresholds, volume = [2 * len(counts)], _FIRST_SHARE * volume_from[0]
    while volume < volume_from[0]:
        thresholds.append(min(int(np.count_nonzero(volume_from >= volume)) - 1, int(_STEP * thresholds[-1])))
        volume = 2 * volume_from[thresholds[-1]]
    return thresholds[1:]


def _peel_core(run: Run, degrees: Ints, min_degree: int) -> tuple[Graph, Ints, Peeling]:
    """Peel the core of that minimum degree and offer its k-plex. The rows of lower degree are not read."""
    ids = np.flatnonzero(degrees >= min_degree).astype(np.int32)
    graph = induced(run.graph, ids, run.control)
    peeling = peel(graph, run.k, run.control, strip(graph, min_degree, run.control))
    run.offer(ids[peeling.plex])
    return graph, ids, peeling


def split_complement(problem: Problem) -> tuple[Ints, list[tuple[Graph, Ints]]] | None:
    """The vertices that every optimum can hold, and the parts with their vertices; None unless there are several."""
    n, degrees = problem.graph.n, np.diff(problem.graph.offsets)
    if n > _MAX_SPLIT_VERTICES or 2 * degrees.max() < n or not problem.is_dense_from(0):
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
