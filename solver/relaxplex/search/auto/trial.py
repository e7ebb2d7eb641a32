"""Choosing a policy by racing them on branches that the search has yet to visit."""

from math import isqrt

import numpy as np

from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.control import STOP
from relaxplex.search.engine.state.policy import POLICIES, Policy
from relaxplex.search.engine.state.problem import Branch, Problem
from relaxplex.search.engine.state.settings import Technique
from relaxplex.search.engine.state.workspace import BEATEN, ROOTS_TAKEN
from relaxplex.search.engine.worker import Worker, new_shared

_BRANCHES = 3
_WORST_PERCENT = 250
_MAX_WORK = 50_000_000
"""A race cannot be stopped, so this keeps it short."""


class Trial:
    """Work is counted and not timed, so the choice is the same on every machine."""

    def __init__(self, problem: Problem, policy: Longs) -> None:
        self._control, self._policy = problem.control, policy
        self._entrant = policy.copy()
        self._shared = new_shared(0)
        self._shared[ROOTS_TAKEN] = problem.graph.n
        self._worker = Worker(problem, self._entrant, self._shared)
        self._scores = {entrant: 0 for entrant in POLICIES if problem.uses(Technique.COLOURING) or not entrant.colour}
        self.best: Ints = np.empty(0, np.int32)

    def choose(self, source: Worker, beaten: int, limit: int) -> None:
        """Race on some of the worker's open branches, for at most `limit` work a race, and adopt the best so far."""
        limit = min(limit, _MAX_WORK)
        holder, raced = Policy(*self._policy.tolist()), 0
        for depth, place in reversed(source.open_branches()):
            branch = source.copy_branch(depth, place)
            work = self._race(holder, branch, beaten, limit)
            if self._control[STOP] or len(self.best) > beaten:
                return
            if 8 * work < limit:
                continue
            times = {holder: work}
            for rival in self._scores:
                if rival not in times:
                    times[rival] = self._race(rival, branch, beaten, min(limit, 3 * min(times.values()) // 2))
            for policy, time in times.items():
                # Larger branches say more about the rest of the tree, but no one race decides.
                self._scores[policy] += isqrt(isqrt(limit)) * min(100 * time // min(times.values()), _WORST_PERCENT)
            raced += 1
            if raced == _BRANCHES or work >= limit:
                break
        self._policy[:] = min(self._scores, key=lambda policy: (self._scores[policy], policy != holder))

    def _race(self, policy: Policy, branch: Branch, beaten: int, limit: int) -> int:
        """The work that the branch takes; twice the limit if it takes more than that."""
        self._entrant[:], self._shared[BEATEN] = policy, beaten
        before = self._worker.work
        self._worker.start(branch)
        finished = not self._control[STOP] and self._worker.advance(limit)
        self.best = max(self.best, self._worker.best.copy(), key=len)
        return self._worker.work - before if finished else 2 * limit
