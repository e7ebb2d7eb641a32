"""The division of work between the proof and what helps it, and the choice of the proof's policy.

Each helper gets a small share of the proof's work. Besides, the size and the bound may spend a small share of the
work that the proof is forecast to take, and spend it first. A proof within reach hardly feels that, and one that is
out of reach leaves them nearly everything.
"""

import math
import time
from collections.abc import Iterator
from functools import partial
from math import isqrt

import numpy as np

from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.control import STOP
from relaxplex.runtime.threads import side_by_side
from relaxplex.search.auto.global_bounds.portfolio import Ceiling
from relaxplex.search.auto.heuristics.local_search import LocalSearch
from relaxplex.search.auto.proof_estimate import Outlook
from relaxplex.search.engine.proof import Proof
from relaxplex.search.engine.state.problem import Branch, Problem
from relaxplex.search.engine.state.settings import POLICIES, Policy, Technique
from relaxplex.search.engine.state.workspace import BEATEN, ROOTS_TAKEN
from relaxplex.search.engine.worker import Worker, new_shared
from relaxplex.search.run import Run

_FIRST_ROUND = 1_000_000
_LONGEST_ROUND = 400_000_000
_FIRST_WALK = 1500
"""For each vertex, so that a small graph is answered at once even by the interpreter."""
_FIRST_TRIAL = 8_000_000
_FIRST_LOOK = 16_000_000
_FIRST_SAMPLES = 10_000_000
_HARD = 200_000_000
_WITHIN_REACH = 10_000_000_000
_ADVANCE = 0.04
"""The share of the forecast beyond that, which the size and the bound may have."""
_OVERDUE = 0.1
"""Their share of a hard proof that has lasted ten times its forecast. That of a symmetric graph can be far too low."""
_PROOF_KEEPS = 12
"""One part in so many of each round, whatever the forecast. The proof may yet meet a k-plex that ends it."""
_BRANCHES = 3
_WORST_PERCENT = 250
_MAX_WORK = 50_000_000
"""A race cannot be stopped, so this keeps it short."""


def rounds(run: Run, problem: Problem, ids: Ints) -> Iterator[None]:
    """Search until the run's k-plex meets its bound, yielding after each round. `ids` maps the problem to the run."""
    return _Schedule(run, problem, ids).rounds()


class _Schedule:
    def __init__(self, run: Run, problem: Problem, ids: Ints) -> None:
        self._run, self._problem, self._ids = run, problem, ids
        self._policy = np.array(POLICIES[0], np.int64)
        self._walkers = [LocalSearch(problem)]
        self._ceiling = Ceiling(run, problem, ids, self._policy)
        self._outlook: Outlook | None = None
        self._known = np.flatnonzero(np.isin(ids, run.best)).astype(np.int32)
        self._proved = self._advanced = self._last_gain = 0
        """The work, for each thread, that went to the proof and in advance of it; and the former at the last gain."""

    def rounds(self) -> Iterator[None]:
        run, problem = self._run, self._problem
        trial, next_trial = Trial(problem, self._policy), _FIRST_TRIAL
        # The proof starts from the best core that a first local search allows.
        proof = Proof(problem, self._walk(min(_FIRST_WALK * problem.graph.n, _FIRST_ROUND // 2)), self._policy, 1)
        spread = run.threads == 1
        while len(run.best) < run.upper_bound:
            whole = min(_FIRST_ROUND + (self._proved + self._advanced) // 4, _LONGEST_ROUND)
            # Most searches end in the first round, sooner than threads would start.
            if self._proved and not spread:
                proof.add_workers(run.threads)
                spread = True
            threads = len(proof.workers)
            advance = min(self._allowance(threads), whole - whole // _PROOF_KEEPS)
            work, start, before = whole - advance, time.perf_counter(), proof.work
            proof.advance(work, len(run.best), partial(self._walk_beside, work, threads) if self._proved else None)
            # A look for symmetry cannot pause, and may take many times the round.
            work = max(work, (proof.work - before) // threads)
            pace = (time.perf_counter() - start) / (work * threads)
            self._offer(proof.best)
            self._proved += work
            if proof.finished:
                run.tighten(proof.beaten)
                return
            if self._proved >= next_trial and problem.uses(Technique.TRIAL):
                trial.choose(proof.workers[0], len(run.best), self._proved // 96)
                self._offer(trial.best)
                next_trial = 3 * self._proved
            self._look_ahead(whole, threads, pace)
            self._help(work // 32, advance, threads)
            yield

    def _offer(self, plex: Ints) -> None:
        if len(plex) > len(self._run.best):
            self._known, self._last_gain = plex.copy(), self._proved
            self._run.offer(self._ids[plex])

    def _walk(self, work: int) -> int:
        """Returns the best size."""
        if self._problem.uses(Technique.LOCAL_SEARCH):
            self._walkers[0].advance(work, self._known, len(self._run.best))
            self._offer(self._walkers[0].best)
        return len(self._run.best)

    def _walk_beside(self, work: int, threads: int) -> int:
        # It gets more while it pays, or might still. With threads it keeps pace, since the proof may hinge on it.
        share = 3 if self._proved <= 2 * self._last_gain + 4 * _FIRST_ROUND else 16 if self._proved < _HARD else 48
        # The walk of a sparse core has far more ground to cover.
        return self._walk(min((1 if self._problem.is_dense_from(0) else 2) * threads * work // share, work))

    def _allowance(self, threads: int) -> int:
        forecast = self._outlook.work if self._outlook else 0
        allowed = _ADVANCE * (forecast / threads - _WITHIN_REACH)
        if (overdue := self._proved * threads / max(forecast, 1)) > 1:
            allowed = min(_OVERDUE * math.log10(overdue) ** 2, 1) * (self._proved - _HARD)
        return max(int(allowed) - self._advanced, 0)

    def _look_ahead(self, whole: int, threads: int, pace: float) -> None:
        """The `pace`, in seconds for each unit of work, is only for show."""
        problem = self._problem
        if self._proved < _FIRST_LOOK:
            return
        outlook = self._outlook = self._outlook or Outlook(problem, self._policy)
        # The first few samples give the order of magnitude. They cost more in a large matrix.
        early = outlook.spent < _FIRST_SAMPLES + 16 * min(2 * problem.graph.m, problem.capacity**2)
        share = 96 if not early else 2 if outlook.work > _WITHIN_REACH / 10 else 8 if self._proved < _HARD else 24
        outlook.sample(whole // share, len(self._run.best))
        left = outlook.work - self._proved * threads
        self._run.proof_seconds = pace * left if left > 0 else None

    def _help(self, own: int, advance: int, threads: int) -> None:
        """The ceiling's `own` share, and the `advance`, which each thread gives to the size or the bound."""
        self._advanced += advance
        if not self._problem.uses(Technique.LOCAL_SEARCH):
            self._ceiling.lower(own + advance)
        elif threads == 1 or not advance:
            self._walk(advance // 2)
            self._ceiling.lower(own + advance // 2)
        else:
            self._walkers += [LocalSearch(self._problem, seed) for seed in range(len(self._walkers), threads - 1)]
            walks = [partial(walker.advance, advance, self._known, len(self._run.best)) for walker in self._walkers]
            side_by_side([partial(self._ceiling.lower, own + advance), *walks])
        self._offer(max(self._ceiling.best, *(walker.best for walker in self._walkers), key=len))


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
            for policy, spent in times.items():
                # Larger branches say more about the rest of the tree, but no one race decides.
                self._scores[policy] += isqrt(isqrt(limit)) * min(100 * spent // min(times.values()), _WORST_PERCENT)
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
