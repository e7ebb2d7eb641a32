"""Maplex: one search over the whole reduced graph, guided by a colouring."""

from contextlib import suppress

import numpy as np

from relaxplex.bounds.first_fit import colouring_bound
from relaxplex.graph.sparse import Graph
from relaxplex.reduce.greedy import extend_plex
from relaxplex.reduce.peel import degrees_of, peel
from relaxplex.reduce.subgraph import core_subgraph, induced
from relaxplex.reduce.triangles import drop_weak_edges
from relaxplex.runtime.arrays import Ints
from relaxplex.runtime.control import SIZE, Stopped
from relaxplex.search.hosts.maplex.tree import explore
from relaxplex.search.hosts.whole_graph import prepare, rewind
from relaxplex.search.run import Run, Walk
from relaxplex.variants import Bound, Colouring


def search(run: Run, bound: Bound) -> None:
    with suppress(Stopped):
        graph, ids = _preprocess(run)
        if graph.n <= len(run.best):
            run.tighten(graph.n)
        else:
            _search_reduced(run, graph, ids, bound)


def open_tree(run: Run, bound: Bound) -> Walk | None:
    graph, _ = _preprocess(run)
    return _Tree(run, graph, bound).walk if graph.n > len(run.best) else None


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


class _Tree:
    def __init__(self, run: Run, graph: Graph, bound: Bound) -> None:
        peeling = peel(graph, run.k, run.control)
        self._run, self._order = run, peeling.order[::-1]
        run.tighten(min(peeling.bound, colouring_bound(graph, run.k, self._order, run.control)))
        self._original = bound.colouring == Colouring.OFF
        bound = Bound(Colouring.GCB, False) if self._original else bound
        self.stack, self._work = prepare(run, graph, self._order, bound)
        self._branch_bounds = np.empty(len(self.stack.entries), np.int32)
        self._non_neighbours = graph.n - degrees_of(graph)

    def explore(self, lb: int) -> int:
        return explore(
            self.stack, self._work, self._run.hooks, self._branch_bounds, self._non_neighbours, self._original, lb
        )

    def walk(self, lb: int) -> None:
        rewind(self.stack, self._order, self._run.k)
        self.explore(lb)


def _search_reduced(run: Run, graph: Graph, ids: Ints, bound: Bound) -> None:
    tree, lb = _Tree(run, graph, bound), len(run.best)
    upper_bound = tree.explore(lb)
    if run.control[SIZE] > lb:
        run.offer(ids[tree.stack.best[: run.control[SIZE]]])
    run.tighten(upper_bound)
