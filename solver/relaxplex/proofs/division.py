"""Cutting open work into shares of about equal cost.

Costly tasks are searched until they branch, so no work is done twice. A task's cost is taken to be the mean of its
*stratum*, the tasks with as many vertices chosen and about as many candidates. That comes from brief searches of a few
of each, as in Chen's stratified sampling. It can be far off for one task, so a share gets many from each stratum.
"""

import heapq
import math
import random
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import count

import numpy as np

from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.search.auto.proof_estimate import ProofEstimate
from relaxplex.search.auto.schedule import ever_fewer
from relaxplex.search.engine.proof import Proof
from relaxplex.search.engine.state.problem import Branch, Problem, Roots, Task, Trail
from relaxplex.search.engine.state.sparse import EXCLUDED

Stratum = tuple[int, int, int, int]
"""The children of a task are in its own stratum or in later ones."""

_GRADES = 12
"""Strata for each doubling of the candidates."""
_DRAWN = 3
_BRIEF_SEARCH_WORK = 60_000
_MOST_SEARCHES = 30
"""For one task that is drawn, and those of its descendants that are in the same stratum."""
_BUDGET, _CALL_WORK, _CHILD_WORK = 4_000_000_000, 100_000, 15_000
"""For all sampling, with the Python around each search and each child."""
_ESTIMATE_WORK = 500_000_000
_DESCENT_PARTS, _LONGEST_DESCENT = 100, 50_000_000
"""The search for branches to race gets one part in so many of the forecast, and at most this work."""
_TASKS_PER_SHARE = 12
"""No task should cost more than a share divided by this."""
_MOST_CUTS_PER_SHARE, _MOST_CHILDREN_PER_SHARE = 100, 250
"""A huge tree would otherwise take long to cut, and fill every share's time however it is cut."""


class Division:
    def __init__(self, problem: Problem, beaten: int, policy: Longs, tasks: Sequence[Task]) -> None:
        self._problem, self._policy, self.tasks = problem, policy, list(tasks)
        self._proof, self._random = Proof(problem, beaten, policy, 1, []), random.Random(0)
        self._costs: dict[Stratum, float] = {}
        self._budget, self._is_chosen = _BUDGET, np.zeros(problem.graph.n, np.bool_)

    @property
    def beaten(self) -> int:
        return self._proof.beaten

    @property
    def best(self) -> Ints:
        return self._proof.best

    def forecast(self) -> float:
        """The work that the tasks are likely to take."""
        total = sum(self._costs_of(self.tasks))
        if self._budget > 0:
            return total
        # The strata of a huge tree are too many to reach its leaves.
        estimate = ProofEstimate(self._problem, self._policy, tasks=self.tasks)
        estimate.sample(_ESTIMATE_WORK + 50 * self._problem.capacity**2, self.beaten)
        return max(total, estimate.work)

    def branches_for_trial(self) -> Iterator[Branch]:
        """Cheapest first. Roots and symmetric branches cannot be raced, so those below the costliest task follow."""
        costs = self._costs_of(self.tasks)
        tasks = [self.tasks[index] for index in np.argsort(costs, kind="stable")]
        yield from ever_fewer(tasks)
        if tasks:
            self._proof.assign(tasks[-1:])
            self._proof.advance(int(min(sum(costs) / _DESCENT_PARTS, _LONGEST_DESCENT)), 0)
            yield from ever_fewer(self._proof.open_work()[::-1])

    def deal(self, number: int) -> list[tuple[list[Task], float]]:
        """At most that many shares, each with its part of the whole cost. `tasks` becomes all that they hold."""
        if number > 1:
            self._cut(number)
        shares: list[tuple[float, int, list[Task]]] = [(0.0, index, []) for index in range(number)]
        costs = self._costs_of(self.tasks)
        for cost, task in sorted(zip(costs, self.tasks, strict=True), key=lambda pair: -pair[0]):
            load, index, tasks = shares[0]
            tasks.append(task)
            heapq.heapreplace(shares, (load + cost, index, tasks))
        total = sum(costs)
        return [(_roots_ascending(tasks), load / total) for load, _, tasks in sorted(shares, reverse=True) if tasks]

    def _cut(self, number: int) -> None:
        """Replace the costliest task by its children, until all are cheap enough or there are too many."""
        heap: list[tuple[float, int, Task]] = []
        serials, fresh = count(), self.tasks
        room = len(fresh) + _MOST_CHILDREN_PER_SHARE * number
        most = sum(self._costs_of(fresh)) / number / _TASKS_PER_SHARE
        for turn in count():
            for cost, task in zip(self._costs_of(fresh), fresh, strict=True):
                heapq.heappush(heap, (-cost, next(serials), task))
            if not heap or -heap[0][0] <= most or turn == _MOST_CUTS_PER_SHARE * number or len(heap) > room:
                break
            fresh = self._children(heapq.heappop(heap)[2])
        self.tasks = [task for _, _, task in heap]

    def _children(self, task: Task) -> list[Task]:
        """Two or more, or none."""
        work = 64
        children, _ = self._search(task, work)
        while len(children) == 1:
            work *= 2
            self._proof.advance(work, 0)
            children = self._proof.open_work()
        return children

    def _search(self, task: Task, work: int) -> tuple[list[Task], int]:
        """What is left of the task after that much work, and the work that a proof would have had with it."""
        if isinstance(task, Roots) and task.end - task.first > 1:
            middle = (task.first + task.end) // 2
            return [Roots(task.first, middle), Roots(middle, task.end)], 0
        proof, worker = self._proof, self._proof.workers[0]
        proof.assign([task])
        before = worker.work - worker.loading
        proof.advance(work, 0)
        return proof.open_work(), worker.work - worker.loading - before

    def _costs_of(self, tasks: Sequence[Task]) -> list[float]:
        strata = [self._stratum(task) for task in tasks]
        self._learn(zip(strata, tasks, strict=True))
        return [1 + self._costs.get(stratum, 0) for stratum in strata]

    def _learn(self, tasks: Iterable[tuple[Stratum, Task]]) -> None:
        """Sample the unknown strata from the top down, and then add up their costs from the bottom."""
        draws: dict[Stratum, _Draw] = {}
        waiting: list[Stratum] = []

        def meet(stratum: Stratum, task: Task, weight: float) -> None:
            if stratum not in self._costs:
                if stratum not in draws:
                    draws[stratum] = _Draw()
                    heapq.heappush(waiting, stratum)
                draws[stratum].offer(task, weight, self._random)

        for stratum, task in tasks:
            meet(stratum, task, 1.0)
        sampled: list[tuple[Stratum, float, dict[Stratum, float]]] = []
        while waiting and self._budget > 0:
            draw = draws.pop(stratum := heapq.heappop(waiting))
            work, below = 0.0, dict[Stratum, float]()
            for task, share in draw.shares():
                spent, children = self._sample(task, stratum)
                work += share * spent
                for lower, child in children:
                    below[lower] = below.get(lower, 0) + share
                    meet(lower, child, draw.weight * share)
            sampled.append((stratum, work, below))
        for stratum, work, below in reversed(sampled):
            self._costs[stratum] = work + sum(number * self._costs.get(lower, 0) for lower, number in below.items())

    def _sample(self, task: Task, stratum: Stratum) -> tuple[int, list[tuple[Stratum, Task]]]:
        """The work until the task has only descendants in later strata, and those."""
        same, later, work, worker = [task], [], 0, self._proof.workers[0]
        for turn in range(_MOST_SEARCHES):
            before = worker.work
            children, spent = self._search(same.pop(), _BRIEF_SEARCH_WORK << turn // 3)
            work += spent
            self._budget -= worker.work - before + _CALL_WORK + _CHILD_WORK * len(children)
            for child in children:
                if (lower := self._stratum(child)) > stratum:
                    later.append((lower, child))
                else:
                    same.append(child)
            if not same:
                break
        return work, later

    def _stratum(self, task: Task) -> Stratum:
        if isinstance(task, Branch):
            return len(task.chosen), 2 - task.symmetric, -_grade(len(task.candidates)), 0
        if isinstance(task, Trail):
            chosen, graph = task.vertices[task.statuses != EXCLUDED], self._problem.graph
            self._is_chosen[chosen] = True
            links = sum(int(np.count_nonzero(self._is_chosen[graph.neighbours_of(v)])) for v in chosen.tolist())
            self._is_chosen[chosen] = False
            return len(chosen), 0, links, _grade(len(task.vertices)) // 4
        return -1, 0, -(task.end - task.first - 1).bit_length(), _grade(self._problem.graph.n - task.end) // 2


class _Draw:
    """A few of the tasks of a stratum, drawn by weight as they come."""

    def __init__(self) -> None:
        self.weight = 0.0
        self._drawn: list[Task] = []

    def offer(self, task: Task, weight: float, source: random.Random) -> None:
        self.weight += weight
        self._drawn = self._drawn or [task] * _DRAWN
        for place in range(_DRAWN):
            if source.random() * self.weight < weight:
                self._drawn[place] = task

    def shares(self) -> list[tuple[Task, float]]:
        tasks = {id(task): task for task in self._drawn}
        return [(tasks[key], times / _DRAWN) for key, times in Counter(map(id, self._drawn)).items()]


def _grade(number: int) -> int:
    return int(_GRADES * math.log2(number + 1))


def _roots_ascending(tasks: list[Task]) -> list[Task]:
    """A proof takes the last task first: so the cheapest branches, which leaves few, and the densest roots."""
    roots = sorted(task for task in tasks if isinstance(task, Roots))
    return [*roots, *(task for task in tasks if not isinstance(task, Roots))]
