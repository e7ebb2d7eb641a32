"""The division of work among the global bounds, and the simplest of them: colourings."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from relaxplex.bounds.first_fit import first_fit
from relaxplex.graph.sparse import Graph
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.search.auto.global_bounds.densest import pilot_size, relax_densest
from relaxplex.search.auto.global_bounds.inertia import count_eigenvalues
from relaxplex.search.auto.global_bounds.pieces import assemble
from relaxplex.search.auto.global_bounds.probes import probe
from relaxplex.search.auto.global_bounds.relaxation import relax
from relaxplex.search.auto.preprocessing import is_sparse
from relaxplex.search.engine.state.problem import Problem, Technique
from relaxplex.search.run import Run

_LEADER = 4
"""The source that last lowered the bound gets this many times its share."""
_RUSH = 8
"""A head start is charged at one part in so many, so the simple bounds come soon whatever the forecast says."""
_COLOURING_PATIENCE = 60
"""The passes with no gain after which it gives up, besides as many as it took to make the last gain."""


@dataclass
class _Source:
    steps: Iterator[int]
    share: int
    head_start: float = 0
    """The work that it may do before the sources after it, and before any shares count."""
    due: float = 0
    """The source that is due first goes next. This grows by its work over its share."""


class GlobalBounds:
    """Lowers the upper bound while the proof runs, so that a stopped search has something to say."""

    def __init__(self, run: Run, problem: Problem, ids: Ints, policy: Longs) -> None:
        self._run, graph = run, problem.graph
        # On a dense core a few colourings and the first eigenvalue beat all that probes can do in the same time.
        dense = 8 * graph.m > graph.n**2
        first_eigenvalue = graph.n**3 / 96 + 45 * graph.n**2 if dense else 0
        relaxation = _Source(relax(run, graph), 8, head_start=first_eigenvalue, due=graph.n**2 / 2)
        if is_sparse(graph) and 2 * graph.n > 3 * (pilot := pilot_size(problem, run.beaten)):
            # Probes gain more until they have had a few times the pilot's work.
            relaxation = _Source(relax_densest(run, problem, self._keep), 32, due=2 * pilot**3)
        self._sources = [
            _Source(colour(run, graph, ids), 1, head_start=(12 if dense else 4) * graph.m + 100_000),
            _Source(probe(run, problem, policy, self._keep), 2),
            relaxation,
            _Source(count_eigenvalues(run, graph), 1, head_start=math.inf),
        ]
        self._assemble = partial(assemble, run, problem, policy, self._keep)
        self._pieces: _Source | None = None
        self._assembled_from = 0 if problem.uses(Technique.COMPONENTS) else graph.n
        self._leader: _Source | None = None
        # No step is much shorter than a pass over the edges, and a quick proof should not have to pay for one.
        self._credit = -2 * graph.m // (_RUSH if dense else 1) - 100_000
        self.best: Ints = np.empty(0, np.int32)
        """The largest k-plex met on the way."""

    def lower(self, work: int) -> None:
        """Spend that much work, on average."""
        run = self._run
        self._credit += work
        if self._assembled_from < run.beaten < 2 * run.k - 2:
            self._renew_pieces()
        while self._credit > 0 and run.upper_bound > max(run.beaten, len(self.best)) and not run.stopped:
            early = [source for source in self._sources if source.head_start > 0]
            source, before = early[0] if early else min(self._sources, key=lambda source: source.due), run.upper_bound
            if (spent := next(source.steps, None)) is None:
                self._sources.remove(source)
                continue
            self._leader = source if run.upper_bound < before else self._leader
            self._credit -= spent // _RUSH if early else spent
            if early:
                source.head_start -= spent
            else:
                source.due += spent / source.share / (_LEADER if source is self._leader else 1)

    def _renew_pieces(self) -> None:
        """A larger size has a smaller core, which may fall apart where the last one did not."""
        self._sources = [source for source in self._sources if source is not self._pieces]
        self._pieces = _Source(self._assemble(), 4, due=min(source.due for source in self._sources))
        self._sources.append(self._pieces)
        self._assembled_from = len(self._run.best)

    def _keep(self, plex: Ints) -> None:
        if len(plex) > len(self.best):
            self.best = plex.copy()


def colour(run: Run, core: Graph, ids: np.ndarray) -> Iterator[int]:
    """`core` holds every k-plex that the run seeks, and `ids` are its vertices in the run's graph."""
    random = np.random.default_rng(0)

    def bound(colours: np.ndarray) -> int:
        return int(np.minimum(np.bincount(colours), run.k).sum())

    colours = first_fit(core, np.arange(core.n)[::-1], run.control)
    run.tighten(bound(colours))
    yield _pass_work(core)
    # The input's own order often follows its structure.
    given = first_fit(run.graph, np.arange(run.graph.n), run.control)[ids]
    colours = min(colours, given, key=bound)
    run.tighten(least := bound(colours))
    yield _pass_work(run.graph)
    turn = last_gain = 0
    while turn < 2 * last_gain + _COLOURING_PATIENCE:
        turn += 1
        # Taken class by class, first fit needs no more colours than before. Large classes first makes them larger.
        sizes = np.bincount(colours)
        ranks = (-np.arange(len(sizes)), random.random(len(sizes)), random.random(len(sizes)) - sizes)[min(turn % 4, 2)]
        colours = first_fit(core, np.argsort(ranks[colours], kind="stable"), run.control)
        if bound(colours) < least:
            last_gain = turn
            run.tighten(least := bound(colours))
        yield _pass_work(core)


def _pass_work(graph: Graph) -> int:
    return 50_000 + 60 * graph.n + 2 * graph.m
