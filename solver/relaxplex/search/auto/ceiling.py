"""Lowering the upper bound while the proof runs, so that a stopped search has something to say."""

import numpy as np

from relaxplex.arrays import Ints, Longs
from relaxplex.search.auto import spectral
from relaxplex.search.auto.problem import Problem
from relaxplex.search.auto.proof import Proof
from relaxplex.search.run import Run

_SETUP_WORK = 500_000


class Ceiling:
    """Rules out sizes well above the best known, which is far cheaper than ruling out the next one."""

    def __init__(self, run: Run, problem: Problem, policy: Longs) -> None:
        self._run, self._problem, self._policy = run, problem, policy
        self._counted = problem.graph.n > spectral.MAX_VERTICES
        self._granted = 0
        self._step = run.upper_bound
        self._probe: Proof | None = None

    def lower(self, work: int) -> Ints:
        """Spend about that much work. Returns the largest k-plex met on the way, if any."""
        run, found, slice_ = self._run, np.empty(0, np.int32), work // 4
        self._granted += work
        if not self._counted and 8 * self._granted >= self._problem.graph.n**3:
            self._counted = True
            run.tighten(spectral.spectral_bound(self._problem.adjacency, self._problem.k))
        while work > 0 and run.upper_bound - len(run.best) > 1 and not run.stopped:
            if self._probe is None:
                self._step = min(self._step, (run.upper_bound - len(run.best)) // 2)
                self._probe = Proof(self._problem, run.upper_bound - self._step, self._policy, run.threads)
            probe = self._probe
            before = probe.workers[0].work
            probe.advance(slice_, len(run.best))
            work -= probe.workers[0].work - before + _SETUP_WORK
            found = max(found, probe.best.copy(), key=len)
            if probe.finished:
                run.tighten(probe.beaten)
                self._probe = None
            elif self._step > 1:
                # A long step that is not quick is given up; a single step is carried on in later rounds.
                self._step, self._probe = self._step // 2, None
        return found
