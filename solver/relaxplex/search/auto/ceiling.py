"""Lowering the upper bound while the proof runs, so that a stopped search has something to say."""

import numpy as np

from relaxplex.arrays import Ints, Longs
from relaxplex.search.auto import spectral
from relaxplex.search.auto.policy import COLOURING_POLICY
from relaxplex.search.auto.problem import Problem
from relaxplex.search.auto.proof import Proof
from relaxplex.search.auto.techniques import Technique
from relaxplex.search.run import Run

_SETUP_WORK = 100_000


class Ceiling:
    """Rules out sizes well above the best known, which is far cheaper than ruling out the next one.

    A probe is a proof against such a size. The step down doubles after a quick probe and halves after a slow one.
    """

    def __init__(self, run: Run, problem: Problem, policy: Longs) -> None:
        self._run, self._problem = run, problem
        # Far above the optimum the colour groups often prune best, whichever policy the proof prefers.
        self._policies = [policy]
        if problem.uses(Technique.COLOURING):
            self._policies.insert(0, np.array(COLOURING_POLICY, np.int64))
        self._counted = problem.graph.n > spectral.MAX_VERTICES
        self._step = run.upper_bound
        self._probe: Proof | None = None
        self._granted = self._spent = 0

    def lower(self, work: int) -> Ints:
        """Spend that much work, on average. Returns the largest k-plex met on the way, if any."""
        run, graph, found = self._run, self._problem.graph, np.empty(0, np.int32)
        self._granted += work
        if not self._counted and 8 * self._granted >= graph.n**3:
            self._counted = True
            run.tighten(spectral.spectral_bound(self._problem.adjacency, self._problem.k))
        # A probe needs time to build its matrices before it can get anywhere.
        quick = self._granted // 32 + min(8 * graph.m, 20 * self._problem.capacity**2)
        while self._granted - self._spent >= quick and run.upper_bound > len(run.best) and not run.stopped:
            found = max(found, self._advance_probe(quick), key=len)
        return found

    def _advance_probe(self, work: int) -> Ints:
        run, fresh = self._run, self._probe is None
        self._step = min(self._step, run.upper_bound - len(run.best))
        probe = self._probe or Proof(self._problem, run.upper_bound - self._step, self._policies[0], threads=1)
        before = probe.workers[0].work
        probe.advance(work, len(run.best))
        self._spent += probe.workers[0].work - before + _SETUP_WORK
        self._probe = None
        if probe.finished:
            run.tighten(probe.beaten)
            self._step *= 2 if fresh else 1
        elif self._step > 1:
            self._step //= 2
            self._policies.reverse()
        else:
            self._probe = probe
        return probe.best.copy()
