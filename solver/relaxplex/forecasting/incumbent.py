"""The size to beat. A host that met a larger k-plex than this finds would have a smaller tree than the one sampled."""

from collections.abc import Iterator

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.search.auto.heuristics.local_search import LocalSearch
from relaxplex.search.auto.preprocessing import reduce_to_core
from relaxplex.search.auto.schedule import rounds
from relaxplex.search.engine.state.problem import Problem
from relaxplex.search.engine.state.settings import Technique
from relaxplex.search.run import Run

_FIRST_TURN = 1_000_000
"""Work, in units of about a nanosecond. Turns grow as the rounds of `auto` do, so that both searches get as much."""
_LONGEST_TURN = 400_000_000


class Incumbent:
    """Local search, in turns with `auto` if `exact`. No clock has a say, so an effort always gives the same size.

    Local search is the better of the two on large dense graphs. `auto` finds what is hidden from it, and is nearly
    always done long before a host would be, but it takes minutes to compile.
    """

    def __init__(self, graph: Graph, k: int, control: Longs, exact: bool) -> None:
        self._run, self._exact, self._work = Run(graph, k, control=control), exact, 0
        # A look for symmetry cannot pause. It may take ten times the effort, and so all that a forecast is allowed.
        core = reduce_to_core(self._run, Technique.SYMMETRY)
        self._turns = self._take_turns(*core) if core else iter(())

    @property
    def size(self) -> int:
        return len(self._run.best)

    @property
    def optimal(self) -> bool:
        return self.size >= self._run.upper_bound

    @property
    def effort(self) -> float:
        """Spent so far, in seconds of counted work."""
        return 1e-9 * self._work

    def improve_until(self, effort: float) -> None:
        while self.effort < effort and not self.optimal and not self._run.stopped:
            next(self._turns)

    def _take_turns(self, problem: Problem, ids: Ints) -> Iterator[None]:
        run = self._run
        local_search, proof = LocalSearch(problem, seed=1), rounds(run, problem, ids)
        searched = 0
        while True:
            work = min(_FIRST_TURN + searched // 4, _LONGEST_TURN)
            if self._exact:
                next(proof, None)
            if not self.optimal:
                local_search.advance(work, np.flatnonzero(np.isin(ids, run.best)).astype(np.int32), self.size)
                run.offer(ids[local_search.best])
            searched += work
            self._work += work * (1 + self._exact)
            yield
