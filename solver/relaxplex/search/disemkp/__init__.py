"""DiseMKP: ever longer ends of one vertex order are solved in turn."""

from contextlib import suppress

import numpy as np

from relaxplex.bounds.ceiling import colouring_bound
from relaxplex.control import SIZE
from relaxplex.reduce.array_peel import array_peel
from relaxplex.reduce.coprune import CoPruner
from relaxplex.reduce.remnant import EDGES
from relaxplex.reduce.stop import Stopped
from relaxplex.reduce.subgraph import induced
from relaxplex.search.disemkp.tree import improve
from relaxplex.search.lists.setup import prepare, release
from relaxplex.search.lists.stack import CURSOR
from relaxplex.search.run import Run
from relaxplex.variants import DISE_PUB, ORIGINAL, Bound


def search(run: Run, bound: Bound) -> None:
    with suppress(Stopped):
        _search(run, DISE_PUB if bound == ORIGINAL else bound)


def _search(run: Run, bound: Bound) -> None:
    peeling = array_peel(run.graph, run.k, run.control)
    run.offer(peeling.plex)
    run.tighten(peeling.bound)
    hopeful = peeling.hopeful
    pruner = CoPruner(induced(run.graph, hopeful, run.control), run.k, len(run.best), run.control)
    # The vertices from this place of the order on hold no k-plex larger than the best.
    solved_from = rows = None
    while pruner.size > len(run.best) and not run.stopped:
        graph, kept = pruner.remaining()
        ids = hopeful[kept]
        order = np.argsort(peeling.places[ids]).astype(np.int32)
        places = peeling.places[ids[order]]
        run.tighten(colouring_bound(graph, run.k, order[::-1], run.control))
        stack, work = prepare(run, graph, order, bound, rows)
        stack.frames[CURSOR] = graph.n - len(run.best) if solved_from is None else np.searchsorted(places, solved_from)
        while (pruner.size, pruner.remnant.tallies[EDGES]) == (graph.n, graph.m):
            if not improve(stack, work, len(run.best)):
                # Each root adds at most one vertex to the optimum. A stopped search had not finished its current one.
                run.tighten(len(run.best) + stack.frames[CURSOR])
                return
            run.offer(ids[stack.best[: run.control[SIZE]]])
            solved_from = places[stack.frames[CURSOR]]
            pruner.raise_to(len(run.best))
        rows = release(run, stack)
        del stack, work
    run.tighten(pruner.size)
