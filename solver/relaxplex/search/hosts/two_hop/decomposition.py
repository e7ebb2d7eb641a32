"""The outer loop of kPlexS and KPLEX: solve a root of least degree, delete it, and co-prune what is left."""

from contextlib import suppress
from copy import copy
from typing import Any

import numpy as np

from relaxplex.bitset.width import width_for, widths_for
from relaxplex.bounds.workspace import new_workspace
from relaxplex.reduce.coprune import CoPruner
from relaxplex.reduce.greedy import greedy_clique
from relaxplex.reduce.peel import REMOVED, Peeling, induced, peel, strip, survivors
from relaxplex.reduce.remnant import EDGES, Remnant
from relaxplex.runtime.arrays import Ints
from relaxplex.runtime.control import Stopped, raise_if_stopped
from relaxplex.search.hosts.two_hop.node import new_search
from relaxplex.search.hosts.two_hop.reductions import load_reducers
from relaxplex.search.hosts.two_hop.subproblem import NO_ROOT, Subgraph, new_subgraph, next_subproblem
from relaxplex.search.hosts.two_hop.tree import Search, explore
from relaxplex.search.run import Run, Walk
from relaxplex.variants import Bound

_CHEAP_PEEL_EDGES = 1 << 20
"""When KPLEX finds nothing, a graph of up to this size is peeled again in full, for a better small k-plex to return."""


def decompose(run: Run, bound: Bound, pivoting: bool) -> None:
    """Run KPLEX if `pivoting`, else kPlexS. Either is sure to find a largest k-plex only if it has 2k - 1 vertices."""
    small = 2 * run.k - 2
    with suppress(Stopped):
        if roots := _preprocess(run, bound, pivoting):
            roots.solve_all()
        del roots
        run.tighten(small)
        if pivoting and len(run.best) < min(small, run.upper_bound) and run.graph.m <= _CHEAP_PEEL_EDGES:
            _peel(run, len(run.best))


def open_decomposition(run: Run, bound: Bound, pivoting: bool) -> Walk | None:
    roots = _preprocess(run, bound, pivoting)
    return roots.walk if roots else None


def _preprocess(run: Run, bound: Bound, pivoting: bool) -> "_Roots | None":
    # KPLEX does not look below 2k - 1 vertices at all.
    floor = 2 * run.k - 2 if pivoting else 0
    run.offer(greedy_clique(run.graph, run.control))
    peeling = _peel(run, max(len(run.best), floor))
    if max(len(run.best), floor) >= run.upper_bound:
        return None
    core = peeling.core(max(len(run.best), floor) + 1 - run.k).copy()
    del peeling
    return _Roots(run, bound, pivoting, core, floor)


def _peel(run: Run, lb: int) -> Peeling:
    """Peel the vertices that have enough neighbours to beat lb, for a k-plex and a bound."""
    peeling = peel(run.graph, run.k, run.control, strip(run.graph, lb + 1 - run.k, run.control))
    run.offer(peeling.plex)
    run.tighten(max(peeling.bound, lb))
    return peeling


def _copy_if_writable(field: Any) -> Any:
    return field.copy() if isinstance(field, np.ndarray) and field.flags.writeable else field


class _Roots:
    def __init__(self, run: Run, bound: Bound, pivoting: bool, core: Ints, floor: int) -> None:
        """`core` lists the vertices that the peel kept, in its order."""
        self._run, self._bound, self._pivoting = run, bound, pivoting
        self._lb = max(len(run.best), floor)
        ranks = np.full(run.graph.n, REMOVED, np.int32)
        ranks[core] = 0
        ids = survivors(ranks)
        raise_if_stopped(run.control)
        self._pruner = CoPruner(induced(run.graph, ids, run.control), run.k, self._lb, run.control)
        self._ids = ids[self._pruner.ids]
        ranks[ids] = REMOVED
        ranks[self._ids] = np.arange(len(self._ids), dtype=np.int32)
        raise_if_stopped(run.control)
        order = ranks[core]
        self._pruner.restack(order[order != REMOVED])
        # KPLEX's rule for when the second-order reductions pay inside the search.
        self._pairs = not pivoting or run.k >= 10 or (run.k >= 3 and self._pruner.size < run.graph.n)
        self._arrays: Any = None
        self._capacity = 0

    def solve_all(self) -> None:
        try:
            self._solve_all()
        except Stopped:
            self._bound_what_is_left()
            raise

    def walk(self, lb: int) -> None:
        """Solving deletes the roots, so it is done on a copy."""
        if lb > self._lb:
            self._raise_to(lb)
        clone = copy(self)
        clone._pruner = copy(self._pruner)
        clone._pruner.remnant = Remnant(*map(_copy_if_writable, self._pruner.remnant))
        with suppress(Stopped):
            clone._solve_all()

    def _solve_all(self) -> None:
        run, pruner, root = self._run, self._pruner, NO_ROOT
        subgraph = new_subgraph(pruner.remnant.n, int(pruner.remnant.tallies[EDGES]))
        while self._lb < run.upper_bound:
            root, size, found = next_subproblem(
                pruner.remnant, subgraph, root, run.k, self._lb, self._pivoting, run.hooks
            )
            raise_if_stopped(run.control)
            if found:
                self._improve(subgraph.kept[:found])
            elif root == NO_ROOT:
                return
            else:
                self._search(subgraph, size)

    def _search(self, subgraph: Subgraph, size: int) -> None:
        run = self._run
        if size > self._capacity:
            self._arrays, width = None, width_for(max(size, 512))
            # The matrix replaces the subgraph's rows, which have an entry for each end that the trail may hold.
            node, stacks = new_search(width.words, run.k, run.upper_bound, subgraph.neighbours, run.control)
            load_reducers(node, widths_for(run.graph.n))
            work = new_workspace(width.capacity, run.k, self._bound, run.control, run.upper_bound)
            self._arrays, self._capacity = Search(node, stacks, work, subgraph, run.hooks), width.capacity
        lb = explore(self._arrays, size, self._lb, self._pivoting, self._pairs)
        if lb > self._lb:
            self._improve(subgraph.kept[self._arrays.node.best[:lb]])
        raise_if_stopped(run.control)

    def _improve(self, plex: Ints) -> None:
        self._run.offer(self._ids[plex])
        self._raise_to(len(plex))

    def _raise_to(self, lb: int) -> None:
        self._lb = lb
        if lb < self._run.upper_bound:
            self._pruner.raise_to(lb)

    def _bound_what_is_left(self) -> None:
        """A root is deleted only once it is solved, so a better k-plex is small or lies in what is left."""
        run, bound = self._run, self._pruner.bound()
        run.tighten(max(bound, 2 * run.k - 2))
