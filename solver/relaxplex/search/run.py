"""The state of one solve, which a host fills in while the supervisor watches."""

from collections.abc import Callable

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.control import STOP, new_control
from relaxplex.search.sampling import new_hooks

Walk = Callable[[int], object]
"""Searches a host's tree once, from its start and through the run's hooks, for k-plexes above the size given.
That size is at least the run's best, and never falls. A stop leaves the tree fit for the next call."""


class Run:
    """A host is a function `search(run, bound)`. It is only called with 1 <= k < n.

    It offers each k-plex that it holds and each bound that it proves, and returns soon after `stopped` turns true.
    A host that finishes tightens the bound to the size of its k-plex, or to 2k-2 if it seeks no smaller ones.

    A host that can be forecast also has `open_tree(run, bound)`. It preprocesses just as `search` does, and returns
    a `Walk`, or None if that leaves nothing to search.
    """

    def __init__(self, graph: Graph, k: int, threads: int = 1, control: Longs | None = None) -> None:
        self.graph = graph
        self.k = k
        self.threads = threads
        self.control = new_control() if control is None else control
        self.hooks = new_hooks(self.control)
        # Any k vertices are a k-plex, so there is an answer however early the run is stopped.
        self.best: Ints = np.arange(min(graph.n, k), dtype=np.int32)
        self.upper_bound = graph.n
        self.at_least = 0
        """If set, the only question is whether a k-plex of this size exists. The paper's hosts are never asked it."""
        self.proof_seconds: float | None = None
        """A host's own forecast of the time that it still needs, if it has one."""

    @property
    def stopped(self) -> bool:
        return bool(self.control[STOP])

    @property
    def beaten(self) -> int:
        """Only larger k-plexes are sought."""
        return max(len(self.best), self.at_least - 1)

    @property
    def decided(self) -> bool:
        return self.upper_bound <= self.beaten or 0 < self.at_least <= len(self.best)

    def stop(self) -> None:
        self.control[STOP] = 1

    def offer(self, vertices: Ints) -> None:
        """Keep a k-plex, given by ids of the input graph, if it is the largest so far."""
        if len(vertices) > len(self.best):
            self.best = np.array(vertices, np.int32)

    def tighten(self, upper_bound: int) -> None:
        """Record a proof that no k-plex is larger than `upper_bound` or than `beaten`."""
        self.upper_bound = min(self.upper_bound, max(int(upper_bound), self.beaten))
