"""Maplex: one search over the whole reduced graph, guided by a colouring."""

from contextlib import suppress

import numpy as np

from relaxplex.arrays import Ints
from relaxplex.bounds.ceiling import colouring_bound
from relaxplex.control import SIZE
from relaxplex.graph.sparse import Graph
from relaxplex.reduce.extend import extend_plex
from relaxplex.reduce.peel import degrees_of, peel
from relaxplex.reduce.stop import Stopped
from relaxplex.reduce.subgraph import core_subgraph, induced
from relaxplex.reduce.triangles import drop_weak_edges
from relaxplex.search.lists.setup import prepare
from relaxplex.search.maplex.tree import explore
from relaxplex.search.run import Run
from relaxplex.variants import Bound, Colouring


def search(run: Run, bound: Bound) -> None:
    with suppress(Stopped):
        graph, ids = _preprocess(run)
        if graph.n <= len(run.best):
            run.tighten(graph.n)
        else:
            _search_reduced(run, graph, ids, bound)


def _preprocess(run: Run) -> tuple[Graph, Ints]:
    """Find a first k-plex and reduce the graph. Returns what is left, and its vertices' ids in the input."""
    k, control = run.k, run.control
    peeling = peel(run.graph, k, control)
    run.offer(peeling.plex)
    run.tighten(peeling.bound)
    run.offer(extend_plex(run.graph, k, peeling, control))
    lb = len(run.best)
    ids = peeling.core(lb + 1 - k)
    graph = induced(run.graph, ids, control)
    # A round that deletes only edges is the last, so this can stop short of full co-pruning.
    while graph.n > lb:
        graph, kept = core_subgraph(drop_weak_edges(graph, lb + 1 - 2 * k, control), lb + 1 - k, control)
        if len(kept) == len(ids):
            break
        ids = ids[kept]
    return graph, ids


def _search_reduced(run: Run, graph: Graph, ids: Ints, bound: Bound) -> None:
    peeling = peel(graph, run.k, run.control)
    order = peeling.order[::-1]
    run.tighten(min(peeling.bound, colouring_bound(graph, run.k, order, run.control)))
    original = bound.colouring == Colouring.OFF
    stack, work = prepare(run, graph, order, Bound(Colouring.GCB, False) if original else bound)
    promises = np.empty(len(stack.entries), np.int32)
    lb = len(run.best)
    ceiling = explore(stack, work, promises, graph.n - degrees_of(graph), original, lb)
    if run.control[SIZE] > lb:
        run.offer(ids[stack.best[: run.control[SIZE]]])
    run.tighten(ceiling)
