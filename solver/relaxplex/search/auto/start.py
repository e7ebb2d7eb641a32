"""From the input graph to a first k-plex and the core that could hold a larger one, in about one pass."""

from math import isqrt

import numpy as np

from relaxplex.arrays import Ints
from relaxplex.reduce.peel import degrees_of, peel
from relaxplex.reduce.subgraph import induced
from relaxplex.search.auto.problem import Problem
from relaxplex.search.run import Run

_SMALL = 4096


def reduce_to_core(run: Run, switched_off: int = 0) -> tuple[Problem, Ints] | None:
    """The problem that is left, with its vertices' ids in the run's graph; None if the run's k-plex is optimal."""
    graph, k, control = run.graph, run.k, run.control
    degrees = degrees_of(graph)
    run.tighten(int(degrees.max()) + k)
    if graph.n > _SMALL:
        _peel_hubs(run, degrees)
    # Only the rows of these vertices are ever read again.
    ids = np.flatnonzero(degrees > len(run.best) - k).astype(np.int32)
    graph = induced(graph, ids, control)
    peeling = peel(graph, k, control)
    run.offer(ids[peeling.plex])
    run.tighten(peeling.bound)
    if len(run.best) == run.upper_bound:
        return None
    core = peeling.core(len(run.best) + 1 - k)
    return Problem(induced(graph, core, control), k, peeling.cores[-len(core) :], control, switched_off), ids[core]


def _peel_hubs(run: Run, degrees: Ints) -> None:
    """The vertices of highest degree mostly hold a k-plex so large that few others have the degree to beat it."""
    at_least = np.bincount(degrees)[::-1].cumsum()[::-1]
    threshold = np.count_nonzero(at_least > 2 * isqrt(len(degrees)))
    hubs = np.flatnonzero(degrees >= threshold).astype(np.int32)
    run.offer(hubs[peel(induced(run.graph, hubs, run.control), run.k, run.control).plex])
