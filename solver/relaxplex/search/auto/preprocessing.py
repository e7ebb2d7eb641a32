"""From the input graph to a first k-plex and the core that could hold a larger one, in about one pass."""

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.reduce.peel import Peeling, degrees_of, peel, strip
from relaxplex.reduce.subgraph import induced
from relaxplex.runtime.arrays import Ints
from relaxplex.search.engine.state.problem import Problem
from relaxplex.search.run import Run

_SMALL_EDGES = 100_000
_FIRST_SHARE = 0.1
_STEP = 0.75


def reduce_to_core(run: Run, switched_off: int = 0) -> tuple[Problem, Ints] | None:
    """The problem that is left, with its vertices' ids in the run's graph; None if the run's k-plex is optimal."""
    k, control, degrees = run.k, run.control, degrees_of(run.graph)
    run.tighten(int(degrees.max()) + k)
    # High cores are small and cheap to find. Once one holds a large k-plex, the low ones need never be read.
    for core_degree in [*_high_degrees(degrees), 0] if run.graph.m > _SMALL_EDGES else [0]:
        min_degree = max(core_degree, len(run.best) + 1 - k)
        graph, ids, peeling = _peel_core(run, degrees, min_degree)
        run.tighten(max(peeling.bound, min_degree - 1 + k))
        if min_degree <= len(run.best) + 1 - k:
            break
    if len(run.best) == run.upper_bound:
        return None
    core = peeling.core(len(run.best) + 1 - k)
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
