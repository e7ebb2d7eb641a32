"""The division of work between the proof and what helps it, and the choice of the proof's policy.

Each helper gets a small share of the proof's work. Besides, the size and the bound may spend a small share of the
work that the proof is estimated to take, and spend it first. A proof within reach hardly feels that, and one that is
out of reach leaves them nearly everything.
"""

import math
import time
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

import numpy as np

from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.control import STOP
from relaxplex.runtime.threads import side_by_side
from relaxplex.search.auto.global_bounds.portfolio import GlobalBounds
from relaxplex.search.auto.heuristics.local_search import LocalSearch
from relaxplex.search.auto.preprocessing import is_sparse
from relaxplex.search.auto.proof_estimate import ProofEstimate
from relaxplex.search.auto.shaving import Shaving
from relaxplex.search.auto.sides import SideSearch
from relaxplex.search.auto.state import Sampling, Tree, Tuning, places_of
from relaxplex.search.engine.proof import Proof
from relaxplex.search.engine.state.levels import BEATEN, ROOTS_TAKEN
from relaxplex.search.engine.state.problem import POLICIES, Branch, Policy, Problem, Task, Technique
from relaxplex.search.engine.worker import Worker, new_shared
from relaxplex.search.run import Run

# Work is in units of about a nanosecond. The figures were tuned on the suites of docs/reference/benchmark.md.
FIRST_ROUND, _LONGEST_ROUND = 1_000_000, 400_000_000
"""Between these, a round is longer than the first by a quarter of the run's work so far."""
_FIRST_LOCAL_SEARCH = 1500
"""For each vertex, so that a small graph is answered at once even by the interpreter."""
_FIRST_TRIAL, _FIRST_ESTIMATE, _HARD = 8_000_000, 16_000_000, 200_000_000
"""After this much work a proof gets its first trial of policies, gets its first estimate, and counts as hard."""
_FIRST_SAMPLES = 10_000_000
"""The sampling that gives the estimate's order of magnitude."""
_WITHIN_REACH, _ADVANCE = 10_000_000_000, 0.04
"""The size and the bound may have that share of what the estimate has beyond this work."""
_OVERDUE = 0.1
"""Their share of a hard proof that has lasted ten times its estimate. That of a symmetric graph can be far too low."""
_LONG_STALL = 2
"""Local search may lose its half of the advance once the work is this many times that of its last gain."""

# Each of the following gets one part in so many of the work.
_PROOF_KEEPS = 12
"""Whatever the estimate. The proof may yet meet a k-plex that ends it."""
_BOUNDS, _TRIAL_RACE = 32, 96
_LOCAL_SEARCH_GAINING, _LOCAL_SEARCH_STALLED, _LOCAL_SEARCH_HARD = 3, 16, 48
_SAMPLING_LONG_PROOF, _SAMPLING_EASY_PROOF, _SAMPLING_HARD_PROOF, _SAMPLING_LATER = 2, 8, 24, 96

_RACED_BRANCHES, _WORST_PERCENT = 3, 250
"""The most races in one trial, and the most that a lost race counts against a policy."""
_MAX_RACE_WORK = 50_000_000
"""A race cannot be stopped, so this keeps it short."""


class Schedule:
    """`ids` maps the vertices of the problem to those of the run. Given a `tree`, it carries on from that."""

    def __init__(self, run: Run, problem: Problem, ids: Ints, tree: Tree | None = None) -> None:
        self._run, self._problem, self._ids, self._tree = run, problem, ids, tree
        tuning = tree.tuning if tree else Tuning()
        self._policy = np.array(POLICIES[tuning.policy % len(POLICIES)], np.int64)
        self._seed, self._divided = tuning.seed, tree is not None and tree.divided
        self._searches = [LocalSearch(problem, self._seed)]
        self._bounds = GlobalBounds(run, problem, ids, self._policy)
        self._shaving = Shaving(run, problem, self._seed, [tree.shaving] if tree and tree.shaving else [])
        self._trial = Trial(problem, self._policy, tuning.scores)
        self._proof: Proof | None = None
        self._sides = SideSearch(run, problem, tree.sides if tree else None)
        self.estimate = ProofEstimate(problem, self._policy, tuning.sampling) if tuning.sampling.spent else None
        self._known = places_of(run.best, ids)
        self.proof_work, self.advance_work = tuning.proof_work // run.threads, tuning.advance_work // run.threads
        """The work, for each thread, that went to the proof and in advance of it."""
        self._last_gain, self._last_trial = tuning.last_gain // run.threads, tuning.last_trial // run.threads
        """The proof's work at those moments."""

    @property
    def extra_work(self) -> int:
        """That of shaving and of the sides, which comes on top of the rounds' lengths and can be many times as much."""
        return self._shaving.spent + self._sides.spent

    def rounds(self) -> Iterator[None]:
        """Search until the run is decided or stopped, yielding after each round."""
        run, problem, tree = self._run, self._problem, self._tree
        # The proof starts from the best core that a first local search allows.
        size = self._search_locally(min(_FIRST_LOCAL_SEARCH * problem.graph.n, FIRST_ROUND // 2))
        size, tasks = (max(size, tree.beaten), tree.tasks) if tree else (size, None)
        proof = self._proof = Proof(problem, size, self._policy, 1, tasks)
        # A resumed search starts with short rounds too, or a short one might end before the proof had its turn.
        spread, earlier = run.threads == 1, self.proof_work + self.advance_work
        while not run.decided:
            length = min(FIRST_ROUND + (self.proof_work + self.advance_work - earlier) // 4, _LONGEST_ROUND)
            # Most searches end in the first round, sooner than threads would start.
            if self.proof_work and not spread:
                proof.add_workers(run.threads)
                spread = True
            threads = len(proof.workers)
            advance = min(self._allowance(threads), length - length // _PROOF_KEEPS)
            work, start, before = length - advance, time.perf_counter(), proof.work
            proof.advance(work, run.beaten, partial(self._search_beside, work, threads) if self.proof_work else None)
            # A search for symmetry cannot pause, and may take many times the round.
            work = max(1 if run.stopped else work, (proof.work - before) // threads)
            pace = (time.perf_counter() - start) / (work * threads)
            self._offer(proof.best)
            self.proof_work += work
            if proof.finished:
                run.tighten(proof.beaten)
            if proof.finished or run.stopped:
                return
            if self.proof_work >= max(_FIRST_TRIAL, 3 * self._last_trial) and problem.uses(Technique.TRIAL):
                self._trial.choose(self._newest_branches(proof), run.beaten, self.proof_work)
                self._offer(self._trial.best)
                self._last_trial = self.proof_work
            # Every share of a divided tree would prove the same bounds.
            if not self._divided:
                self._search_sides(length, threads)
                self._estimate_proof(length, threads, pace)
                self._help(work // _BOUNDS, advance, threads)
                self._shave(length, threads)
            yield

    def tree(self) -> Tree | None:
        """Between rounds: what is left to search. None stands for all."""
        if (proof := self._proof) is None:
            return self._tree
        works = (self.proof_work, self.advance_work, self._last_gain, self._last_trial)
        proof_work, advance_work, last_gain, last_trial = (work * self._run.threads for work in works)
        tuning = Tuning(
            policy=POLICIES.index(Policy(*self._policy.tolist())),
            scores=self._trial.scores,
            proof_work=proof_work,
            advance_work=advance_work,
            last_gain=last_gain,
            last_trial=last_trial,
            seed=self._seed + proof.work,
            sampling=self.estimate.sampling if self.estimate else Sampling(),
        )
        beaten, shaving, sides = max(proof.beaten, self._run.beaten), self._shaving.state(), self._sides.state()
        return Tree(self._ids, beaten, proof.open_work(), self._divided, tuning, shaving, sides)

    def _newest_branches(self, proof: Proof) -> Iterator[Branch]:
        """Those of the first worker. After a resumption, the older ones that it had wait among the tasks."""
        worker = proof.workers[0]
        yield from (worker.copy_branch(*place) for place in reversed(worker.open_branches()))
        if self._tree:
            yield from ever_fewer(proof.tasks[::-1])

    def _offer(self, plex: Ints) -> None:
        if len(plex) > len(self._run.best):
            self._known, self._last_gain = plex.copy(), self.proof_work
            self._run.offer(self._ids[plex])

    def _search_locally(self, work: int) -> int:
        """Returns the size to beat."""
        if self._problem.uses(Technique.LOCAL_SEARCH):
            self._searches[0].advance(work, self._known, self._run.beaten)
            self._offer(self._searches[0].best)
        return self._run.beaten

    def _search_beside(self, work: int, threads: int) -> int:
        """It gets more while it pays, or might still. With threads it keeps pace, since the proof may hinge on it."""
        if self.proof_work <= 2 * self._last_gain + 4 * FIRST_ROUND:
            parts = _LOCAL_SEARCH_GAINING
        else:
            parts = _LOCAL_SEARCH_STALLED if self.proof_work < _HARD else _LOCAL_SEARCH_HARD
        # A sparse core has far more ground to cover.
        return self._search_locally(min((1 if self._problem.is_dense_from(0) else 2) * threads * work // parts, work))

    def _allowance(self, threads: int) -> int:
        if self._divided:
            return 0
        estimate = self.estimate.work if self.estimate else 0
        allowed = _ADVANCE * (estimate / threads - _WITHIN_REACH)
        if (overdue := self.proof_work * threads / max(estimate, 1)) > 1:
            allowed = min(_OVERDUE * math.log10(overdue) ** 2, 1) * (self.proof_work - _HARD)
        return max(int(allowed) - self.advance_work, 0)

    def _estimate_proof(self, length: int, threads: int, pace: float) -> None:
        """The `pace`, in seconds for each unit of work, is only for show."""
        problem = self._problem
        if self.proof_work < _FIRST_ESTIMATE:
            return
        estimate = self.estimate = self.estimate or ProofEstimate(problem, self._policy)
        estimate.sample(length // self._sampling_parts(estimate), self._run.beaten)
        left = min(estimate.work - self.proof_work * threads, self._shaving.work_left)
        self._run.proof_seconds = pace * left if left > 0 else None

    def _sampling_parts(self, estimate: ProofEstimate) -> int:
        """The first samples are hurried, most of all if they hint at a proof so long that it would pay an advance."""
        # They cost more in a large matrix.
        if estimate.spent >= _FIRST_SAMPLES + 16 * min(2 * self._problem.graph.m, self._problem.capacity**2):
            return _SAMPLING_LATER
        if estimate.work > _WITHIN_REACH / 10:
            return _SAMPLING_LONG_PROOF
        return _SAMPLING_EASY_PROOF if self.proof_work < _HARD else _SAMPLING_HARD_PROOF

    def _search_sides(self, length: int, threads: int) -> None:
        if self.estimate:
            self._sides.advance(length, max(self.estimate.work, 2 * self.proof_work * threads), threads)
            self._offer(self._sides.best)

    def _is_size_settled(self) -> bool:
        """In a sparse core, a k-plex of over 2k vertices lies in a dense spot, where local search soon finds it."""
        is_stalled = self.proof_work > _LONG_STALL * self._last_gain
        return is_stalled and self._run.beaten > 2 * self._run.k and is_sparse(self._problem.graph)

    def _shave(self, length: int, threads: int) -> None:
        if self.estimate:
            self._shaving.advance(length, max(self.estimate.work, 2 * self.proof_work * threads))
            self._offer(self._shaving.best)

    def _help(self, own: int, advance: int, threads: int) -> None:
        """The global bounds' `own` share, and the `advance`, which each thread gives to the size or the bound."""
        self.advance_work += advance
        if not self._problem.uses(Technique.LOCAL_SEARCH):
            self._bounds.lower(own + advance)
        elif threads == 1 or not advance:
            self._search_locally(searching := advance // (_LOCAL_SEARCH_STALLED if self._is_size_settled() else 2))
            self._bounds.lower(own + advance - searching)
        else:
            seeds = range(self._seed + len(self._searches), self._seed + threads - 1)
            self._searches += [LocalSearch(self._problem, seed) for seed in seeds]
            searches = [partial(local.advance, advance, self._known, self._run.beaten) for local in self._searches]
            side_by_side([partial(self._bounds.lower, own + advance), *searches])
        self._offer(max(self._bounds.best, *(local.best for local in self._searches), key=len))


def ever_fewer(tasks: Sequence[Task]) -> Iterator[Branch]:
    """Branches for a trial, at growing distances. It searches each small one that it passes, and there may be many."""
    branches, place = [task for task in tasks if isinstance(task, Branch) and not task.symmetric], 0
    while place < len(branches):
        yield branches[place]
        place += 1 + place // 2


class Trial:
    """Work is counted and not timed, so the choice is the same on every machine."""

    def __init__(self, problem: Problem, policy: Longs, scores: Sequence[int] = ()) -> None:
        self._control, self._policy = problem.control, policy
        self._entrant = policy.copy()
        self._shared = new_shared(0)
        self._shared[ROOTS_TAKEN] = problem.graph.n
        self._worker = Worker(problem, self._entrant, self._shared)
        self._scores = {entrant: 0 for entrant in POLICIES if problem.uses(Technique.COLOURING) or not entrant.colour}
        self._scores.update(zip(list(self._scores), scores, strict=False))
        self.best: Ints = np.empty(0, np.int32)

    @property
    def scores(self) -> tuple[int, ...]:
        return tuple(self._scores.values())

    def choose(self, branches: Iterable[Branch], beaten: int, proof_work: int) -> None:
        """Race on some of these open branches, each for a small share of `proof_work`, and adopt the best so far."""
        limit = min(proof_work // _TRIAL_RACE, _MAX_RACE_WORK)
        holder, raced = Policy(*self._policy.tolist()), 0
        for branch in branches:
            work = self._race(holder, branch, beaten, limit)
            if self._control[STOP] or len(self.best) > beaten:
                return
            if 8 * work < limit:
                continue
            times = {holder: work}
            for rival in self._scores:
                if rival not in times:
                    times[rival] = self._race(rival, branch, beaten, min(limit, 3 * min(times.values()) // 2))
            # Larger branches say more about the rest of the tree, but no one race decides.
            weight = math.isqrt(math.isqrt(limit))
            for policy, spent in times.items():
                self._scores[policy] += weight * min(100 * spent // min(times.values()), _WORST_PERCENT)
            raced += 1
            if raced == _RACED_BRANCHES or work >= limit:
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
