"""DiseMKP: ever longer ends of one vertex order are solved in turn."""

from contextlib import suppress

import numpy as np

from relaxplex.bounds.first_fit import colouring_bound
from relaxplex.bounds.workspace import Workspace
from relaxplex.graph.sparse import Graph
from relaxplex.reduce.coprune import CoPruner
from relaxplex.reduce.greedy import array_peel
from relaxplex.reduce.remnant import EDGES
from relaxplex.reduce.subgraph import induced
from relaxplex.runtime.arrays import Ints
from relaxplex.runtime.control import SIZE, Stopped
from relaxplex.search.hosts.disemkp.tree import improve
from relaxplex.search.hosts.whole_graph import CURSOR, Stack, prepare, release, rewind
from relaxplex.search.run import Run, Walk
from relaxplex.variants import DISE_PUB, ORIGINAL, Bound


def search(run: Run, bound: Bound) -> None:
    with suppress(Stopped):
        _Tree(run, bound).search()


def open_tree(run: Run, bound: Bound) -> Walk | None:
    return _Tree(run, bound).walk


class _Tree:
    def __init__(self, run: Run, bound: Bound) -> None:
        self._run, self._bound = run, DISE_PUB if bound == ORIGINAL else bound
        peeling = array_peel(run.graph, run.k, run.control)
        run.offer(peeling.plex)
        run.tighten(peeling.bound)
        self._survivors, self._places = peeling.survivors, peeling.places
        self._pruner = CoPruner(induced(run.graph, self._survivors, run.control), run.k, len(run.best), run.control)
        self._walked: tuple[int, Ints, Stack, Workspace] | None = None

    def search(self) -> None:
        run, pruner = self._run, self._pruner
        # The vertices from this place of the order on hold no k-plex larger than the best.
        solved_from = rows = None
        while pruner.size > len(run.best) and not run.stopped:
            graph, ids, order = self._remaining()
            places = self._places[ids[order]]
            stack, work = prepare(run, graph, order, self._bound, rows)
            first = graph.n - len(run.best) if solved_from is None else np.searchsorted(places, solved_from)
            stack.frames[CURSOR] = first
            while (pruner.size, pruner.remnant.tallies[EDGES]) == (graph.n, graph.m):
                if not improve(stack, work, run.hooks, len(run.best)):
                    # Each root adds at most one vertex to the optimum. A stopped search had not finished its last.
                    run.tighten(len(run.best) + stack.frames[CURSOR])
                    return
                run.offer(ids[stack.best[: run.control[SIZE]]])
                solved_from = places[stack.frames[CURSOR]]
                pruner.raise_to(len(run.best))
            rows = release(run, stack)
            del stack, work
        run.tighten(pruner.size)

    def walk(self, lb: int) -> None:
        run = self._run
        if self._walked is None or self._walked[0] != lb:
            self._walked = None
            self._pruner.raise_to(lb)
            if self._pruner.size <= lb:
                return
            graph, _, order = self._remaining()
            # The bound sets the depth of the stack, and that of a pruned graph may be below lb.
            run.upper_bound = max(run.upper_bound, lb)
            self._walked = lb, order, *prepare(run, graph, order, self._bound)
        _, order, stack, work = self._walked
        rewind(stack, order, run.k)
        stack.frames[CURSOR] = len(order) - lb
        improve(stack, work, run.hooks, lb)

    def _remaining(self) -> tuple[Graph, Ints, Ints]:
        """The graph as it stands, its vertices' ids in the input, and their order. Its bound goes to the run."""
        run = self._run
        graph, kept = self._pruner.remaining()
        ids = self._survivors[kept]
        order = np.argsort(self._places[ids]).astype(np.int32)
        run.tighten(colouring_bound(graph, run.k, order[::-1], run.control))
        return graph, ids, order
