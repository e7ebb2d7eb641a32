"""An exhaustive search for a k-plex above a given size. It advances in rounds, on any number of threads."""

import threading
from collections.abc import Callable, Sequence
from contextlib import nullcontext
from functools import partial

import numpy as np

from relaxplex.interpreter.choice import not_interpreting
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.control import STOP
from relaxplex.runtime.threads import affordable_threads, side_by_side
from relaxplex.search.engine.rules import symmetry
from relaxplex.search.engine.state.levels import BEATEN, LOWEST_ROOT, ROOTS_TAKEN
from relaxplex.search.engine.state.problem import Branch, Problem, Roots, Task, Technique, Trail
from relaxplex.search.engine.worker import Worker, new_shared, raise_beaten

_SLICE = 16_000_000
"""The work between two checks of the stop flag."""
_SHORT_SLICE = 500_000
"""While a thread waits for work."""
_WORTH_SYMMETRY = 2_000_000
"""A branch that takes more work than this repays a search for automorphisms."""


def whole_search(problem: Problem, beaten: int) -> Task:
    """The task that holds every k-plex above that size."""
    first, n = problem.first_vertex(beaten + 1), problem.graph.n
    if not problem.is_dense_from(first):
        return Roots(first, n)
    others = np.delete(np.arange(first, n, dtype=np.int32), problem.required - first)
    return Branch(problem.required, others, n <= symmetry.MAX_VERTICES and problem.uses(Technique.SYMMETRY))


class Proof:
    """It searches the `tasks`, or else the whole problem."""

    def __init__(
        self, problem: Problem, beaten: int, policy: Longs, threads: int, tasks: Sequence[Task] | None = None
    ) -> None:
        self._problem, self._policy = problem, policy
        self._shared = new_shared(beaten)
        self.workers = [self._new_worker() for _ in range(threads)]
        self._changed = threading.Condition()
        self._work_left = 0
        self.assign([whole_search(problem, beaten)] if tasks is None else tasks)

    def assign(self, tasks: Sequence[Task]) -> None:
        """Between rounds: drop all work, and take up this. The last task goes first, and roots after all others."""
        self._shared[ROOTS_TAKEN] = self._problem.graph.n
        for worker in self.workers:
            worker.drop_all()
        self._idle = set(self.workers)
        self.tasks: list[Branch | Trail] = [task for task in tasks if not isinstance(task, Roots)]
        """Those that wait for a worker."""
        self._roots = [task for task in tasks if isinstance(task, Roots)]

    def open_work(self) -> list[Task]:
        """Between rounds. If the tasks that it was given hold a k-plex above `beaten`, these hold one as large."""
        first = max(int(self._shared[LOWEST_ROOT]), self._problem.first_vertex(self.beaten + 1))
        end = self._problem.graph.n - int(self._shared[ROOTS_TAKEN])
        in_hand = [task for worker in self.workers for task in worker.open_work()]
        return [*self._roots, *[Roots(first, end)] * (first < end), *self.tasks, *in_hand]

    @property
    def beaten(self) -> int:
        """Once the proof is finished, no k-plex is larger than this."""
        return int(self._shared[BEATEN])

    @property
    def finished(self) -> bool:
        return len(self._idle) == len(self.workers) and not self.tasks and not self._roots

    @property
    def best(self) -> Ints:
        return max((worker.best for worker in self.workers), key=len)

    @property
    def work(self) -> int:
        return sum(worker.work for worker in self.workers)

    def add_workers(self, threads: int) -> None:
        """Between rounds: go on with that many threads, or with as many as the system can bear."""
        for _ in range(len(self.workers), affordable_threads(threads, self.workers[0].bytes)):
            self.workers.append(self._new_worker())

    def advance(self, work: int, beaten: int, beforehand: Callable[[], int] | None = None) -> None:
        """Give each thread about that much work, now that a k-plex of size `beaten` is known.

        The calling thread first runs `beforehand`, which returns a size that it has reached. The others do not wait.
        """
        self._shared[BEATEN] = max(self.beaten, beaten)
        self._work_left = work * len(self.workers)
        first, *others = self.workers
        with not_interpreting() if others else nullcontext():
            tasks = [partial(self._serve, first, beforehand), *(partial(self._serve, worker) for worker in others)]
            side_by_side(tasks, on_leaving=self._end_round)

    def _new_worker(self) -> Worker:
        return Worker(self._problem, self._policy, self._shared)

    def _serve(self, worker: Worker, beforehand: Callable[[], int] | None = None) -> None:
        try:
            if beforehand:
                raise_beaten(self._shared, beforehand())
            while self._await_work(worker):
                before = worker.work
                ran_out = self._advance_worker(worker)
                with self._changed:
                    self._work_left -= worker.work - before
                    if ran_out:
                        self._idle.add(worker)
                    elif len(self.tasks) < len(self.workers) - 1 and (task := worker.give_away()):
                        self.tasks.append(task)
                    # Waking an idle thread for nothing would only make it interrupt this one again.
                    if self.tasks:
                        self._changed.notify_all()
        finally:
            # Whatever ends this thread's round, a failure included, ends the others' too.
            self._end_round()

    def _end_round(self) -> None:
        with self._changed:
            self._work_left = 0
            self._interrupt_workers()
            self._changed.notify_all()

    def _await_work(self, worker: Worker) -> bool:
        """Wait until the worker has something to do, or the round is over."""
        with self._changed:
            while self._work_left > 0 and not self.finished and not self._problem.control[STOP]:
                if worker not in self._idle:
                    return True
                if self.tasks:
                    self._idle.remove(worker)
                    worker.start(self.tasks.pop())
                    return True
                if len(self._idle) == len(self.workers):
                    self._open_roots(self._roots.pop())
                    return True
                self._interrupt_workers()
                self._changed.wait()
        return False

    def _open_roots(self, roots: Roots) -> None:
        """Only while all workers are idle, since they take roots from one counter."""
        self._shared[LOWEST_ROOT], self._shared[ROOTS_TAKEN] = roots.first, self._problem.graph.n - roots.end
        self._idle.clear()
        self._changed.notify_all()

    def _interrupt_workers(self) -> None:
        for worker in self.workers:
            worker.interrupt()

    def _advance_worker(self, worker: Worker) -> bool:
        branch = worker.take_symmetric_branch()
        if branch is None:
            return worker.advance(min(_SHORT_SLICE if self._idle else _SLICE, max(self._work_left, 1)))
        if worker.advance(_WORTH_SYMMETRY):
            return True
        children, work = symmetry.split_by_orbits(self._problem, branch)
        worker.charge(work)
        if children:
            worker.drop_branch()
            with self._changed:
                self.tasks += children
        return bool(children)
