"""How much work the proof will take, estimated from samples of its tree.

A sample goes down the tree with a few branches at a time. Each is searched briefly by the proof's own worker. Of the
branches left open a few are drawn, and weighted so that they stand for all. So a sample is unbiased, and by Markov's
inequality is seldom far too high; mostly it is too low.
"""

import random
from collections.abc import Generator, Iterator, Sequence

import numpy as np

from relaxplex.runtime.arrays import Longs
from relaxplex.runtime.control import STOP
from relaxplex.search.auto.state import Sampling
from relaxplex.search.engine.proof import whole_search
from relaxplex.search.engine.rules import symmetry
from relaxplex.search.engine.state.levels import BEATEN, ROOTS_TAKEN
from relaxplex.search.engine.state.problem import Branch, Problem, Roots, Task, Trail
from relaxplex.search.engine.worker import Worker, new_shared
from relaxplex.search.sampling import RECENT_SAMPLES, cautious_estimate

ENDLESS = 1e25
"""A sample that has shown this much work need not go on."""
_BRIEF_SEARCH_WORK = 60_000
_OVERHEAD = 160_000
"""The Python around one brief search."""
_CHILDREN = 6
"""The most branches that are drawn from those that one brief search leaves open."""
_MOST_BREADTH = 256
_STEEPNESS = 6
"""A branch is guessed to grow with this power of its number of candidates. Only the variance depends on it."""

Drawn = list[tuple[Branch | Trail, float]]
"""Branches, each with the number that it stands for."""


class ProofEstimate:
    """Of the `tasks`, or else of the whole problem. No clock has a say, and the proof itself is not touched."""

    def __init__(
        self, problem: Problem, policy: Longs, earlier: Sampling | None = None, tasks: Sequence[Task] | None = None
    ) -> None:
        earlier = earlier or Sampling()
        self._problem, self._policy, self._tasks, self._random = problem, policy, tasks, random.Random(earlier.spent)
        self._shared = new_shared(0)
        self._shared[ROOTS_TAKEN] = problem.graph.n
        self._worker = Worker(problem, policy, self._shared)
        self._splits: dict[tuple[bytes, bytes], list[Branch]] = {}
        self._samples = list(earlier.samples)
        """The last one is still growing."""
        self._steps: Iterator[int] = iter(())
        self._beaten, self._sampled_policy = earlier.beaten, policy.tolist()
        self._breadth, self._credit = earlier.breadth, 0
        self.spent = earlier.spent

    @property
    def sampling(self) -> Sampling:
        """The last sample will never be finished, so it is kept only if it has already shown much."""
        samples = self._samples[:-1] + [last for last in self._samples[-1:] if last >= self.work]
        return Sampling(tuple(map(float, samples)), self._beaten, self._breadth, self.spent)

    @property
    def work(self) -> float:
        """It errs low, and is 0 before the first sample."""
        return cautious_estimate(self._samples[-RECENT_SAMPLES - 1 :])

    def sample(self, work: int, beaten: int) -> None:
        """Spend that much work, on average, on the tree that a k-plex of size `beaten` leaves."""
        # After a gain or a change of policy, the samples so far are of a larger tree.
        shrinkage = 10 ** min(beaten - self._beaten, 30) * (1 if self._policy.tolist() == self._sampled_policy else 2)
        self._samples = [sample / shrinkage for sample in self._samples[-RECENT_SAMPLES - 1 :]]
        self._beaten, self._sampled_policy = beaten, self._policy.tolist()
        self._credit += work
        while self._credit > 0 and self.work < ENDLESS / 100 and not self._problem.control[STOP]:
            if (spent := next(self._steps, None)) is None:
                self._samples.append(0.0)
                self._steps = self._walk(int(self._breadth))
            else:
                self._credit -= spent
                self.spent += spent

    def _walk(self, breadth: int) -> Iterator[int]:
        level: Drawn = []
        for task in [whole_search(self._problem, self._beaten)] if self._tasks is None else self._tasks:
            level += (yield from self._open_roots(task, breadth)) if isinstance(task, Roots) else [(task, 1.0)]
        while level and self._samples[-1] < ENDLESS:
            children: Drawn = []
            for task, weight in self._thin(level, breadth):
                before, self._shared[BEATEN] = self._worker.work, self._beaten
                self._worker.start(task)
                # The proof has such a branch in hand, and need not load it.
                loading = self._worker.work - before
                yield loading + self._search_briefly(task, weight, self._worker.work, children)
            level = children
        self._breadth = min(1.5 * self._breadth + 1, _MOST_BREADTH)

    def _open_roots(self, roots: Roots, breadth: int) -> Generator[int, None, Drawn]:
        """A few of the densest roots may hold the tree, so the strata start with single roots and grow."""
        children: Drawn = []
        start, end = self._problem.graph.n - roots.end, self._problem.graph.n - roots.first
        while start < end:
            size = min(1 + start // breadth, end - start)
            before, self._shared[BEATEN] = self._worker.work, self._beaten
            self._shared[ROOTS_TAKEN] = start + self._random.randrange(size)
            self._worker.advance(1)
            self._shared[ROOTS_TAKEN] = self._problem.graph.n
            yield self._search_briefly(None, size, before, children)
            start += size
        return children

    def _search_briefly(self, task: Branch | Trail | None, weight: float, before: int, children: Drawn) -> int:
        """Search the task in hand briefly, count the work since `before`, and add what is left open to `children`.

        Returns what that has cost.
        """
        worker, extra = self._worker, _OVERHEAD // 4
        size = len(task.candidates) if isinstance(task, Branch) else 0
        if not worker.advance(_BRIEF_SEARCH_WORK + size * size // 2):
            images, extra = self._split(task) if isinstance(task, Branch) and task.symmetric else ([], 0)
            left: Drawn = [(image, 1.0) for image in images]
            children += [(child, weight * share) for child, share in left or self._left_open()]
            worker.drop_branch()
            extra += _OVERHEAD
        self._samples[-1] += weight * (worker.work - before)
        return worker.work - before + extra

    def _split(self, branch: Branch) -> tuple[list[Branch], int]:
        key, work = (branch.chosen.tobytes(), branch.candidates.tobytes()), 0
        if key not in self._splits:
            self._splits[key], work = symmetry.split_by_orbits(self._problem, branch, guess=True)
        return self._splits[key], work

    def _left_open(self) -> Drawn:
        """Takes all from the worker. The frontier gives its branches away one step at a time."""
        worker = self._worker
        left: Drawn = []
        while True:
            places = worker.open_branches()
            drawn = self._draw([1.0] * len(places), _CHILDREN)
            left += [(worker.copy_branch(*places[index]), share) for index, share in drawn]
            worker.drop_branch()
            left += [(trail, 1.0) for trail in iter(worker.give_away, None)]
            if worker.advance(1):
                return left

    def _thin(self, level: Drawn, breadth: int) -> Drawn:
        guesses = [1.0 + len(task.candidates) for task, _ in level if isinstance(task, Branch)]
        if len(guesses) < len(level):
            guesses = [1.0] * len(level)
        masses = [weight * guess**_STEEPNESS for (_, weight), guess in zip(level, guesses, strict=True)]
        return [(level[index][0], level[index][1] * share) for index, share in self._draw(masses, breadth)]

    def _draw(self, masses: Sequence[float], number: int) -> list[tuple[int, float]]:
        """At most `number` indexes, evenly spaced by mass, each with a factor that is 1 on average."""
        if len(masses) <= number:
            return [(index, 1.0) for index in range(len(masses))]
        ends = np.cumsum(masses)
        spacing = float(ends[-1]) / number
        marks = (np.arange(number) + self._random.random()) * spacing
        indexes, hits = np.unique(np.searchsorted(ends[:-1], marks, side="right"), return_counts=True)
        return [(int(index), int(hit) * spacing / masses[index]) for index, hit in zip(indexes, hits, strict=True)]
