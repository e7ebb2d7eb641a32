"""Optima near 2k and below: a sparse core is shaved, a vertex at a time. docs/internals/shaving.md has the proofs.

weights   the bound of a node
refute    the search around one vertex, which shows that no k-plex of a given size holds it
passes    the order of those searches, for one size

Here the sizes are chosen, and the work that they get.
"""

from functools import partial

import numpy as np

from relaxplex.interpreter.choice import not_interpreting
from relaxplex.runtime.arrays import Flags, Ints
from relaxplex.runtime.control import NODES
from relaxplex.runtime.threads import affordable_threads, side_by_side
from relaxplex.search.auto.shaving.passes import Passes, building_work
from relaxplex.search.engine.state.problem import Problem, Technique
from relaxplex.search.run import Run

_SLICE, _LONGEST_SLICE = 1_000_000, 16_000_000
_LEAST_RATIO, _MOST_RATIO = 1 / 32, 6
"""Its work, over that of the rest of the search."""
_WORTH_TRYING, _CAUTION = 150_000_000, 400_000_000
"""It starts once the proof may take the first, and adds the second to its own forecast. So short proofs pay little."""


def suits_shaving(problem: Problem, size: int) -> bool:
    """Well above 2k the two-hop rules do better, and in a dense core every vertex finds its neighbours too easily."""
    graph = problem.graph
    return problem.uses(Technique.SHAVING) and 4 * size <= 9 * problem.k and 10 * graph.m < graph.n**2


class Shaving:
    """It rules out one size after another, from the top of the gap down, since each costs far more than the last."""

    def __init__(self, run: Run, problem: Problem) -> None:
        self._run, self._problem = run, problem
        self.possible: Flags = np.ones(problem.graph.n, np.bool_)
        """No k-plex above `run.beaten` holds a vertex whose flag is clear."""
        self.best: Ints = np.empty(0, np.int32)
        self._size, self._at_size = 0, self.possible
        """The size in hand, and the same flags for that size."""
        self._passes: list[Passes] = []
        self._at_first = 0
        self._credit: float = -building_work(problem.graph)

    def advance(self, work: int, proof_work: float) -> None:
        """The rest of the search has had `work` more, and may need `proof_work` in all. The sooner done gets more."""
        run = self._run
        self._credit += work if proof_work > _WORTH_TRYING else 0
        # A k-plex must reach the run before any flag is cleared on the strength of it.
        while self._credit > 0 and len(self.best) <= run.beaten and not (run.stopped or run.decided):
            if not suits_shaving(self._problem, run.beaten + 1):
                return
            if not run.beaten < self._size <= run.upper_bound:
                self._start()
            spent = self._take_turn()
            self._credit -= spent / min(max(proof_work / (_CAUTION + self._forecast()), _LEAST_RATIO), _MOST_RATIO)

    def _start(self) -> None:
        run, problem, graph = self._run, self._problem, self._problem.graph
        self._size = run.upper_bound - (run.upper_bound - run.beaten - 1) // 3
        self._at_size = self.possible if self._size == run.beaten + 1 else self.possible.copy()
        self._at_size[: problem.first_vertex(self._size)] = False
        self._at_first = int(np.count_nonzero(self._at_size))
        threads = affordable_threads(run.threads, 32 * graph.m + 80 * graph.n)
        start = partial(Passes, graph, problem.k, self._size, self._at_size, problem.control)
        self._passes = [start(thread, threads) for thread in range(threads)]

    def _take_turn(self) -> int:
        """Returns the work of the first thread."""
        first, nodes = self._passes[0], sum(passes.nodes for passes in self._passes)
        before, work = first.work, min(_SLICE + first.work // 4, _LONGEST_SLICE)
        # A search that has come this far is worth compiling for.
        with not_interpreting():
            side_by_side([partial(passes.advance, work) for passes in self._passes])
        self._run.control[NODES] += sum(passes.nodes for passes in self._passes) - nodes
        for passes in self._passes:
            if passes.plex is not None:
                self.best = passes.plex
            elif passes.finished:
                self._run.tighten(self._size - 1)
        return first.work - before

    def _forecast(self) -> float:
        """The work that the size in hand takes, if the vertices that are left go at the same rate as the others."""
        gone = self._at_first - int(np.count_nonzero(self._at_size))
        searched = sum(passes.work - passes.building for passes in self._passes)
        return searched * self._at_first / (gone + 1)
