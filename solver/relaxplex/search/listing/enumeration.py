"""A listing from the input graph to its last result. It advances in rounds, between which no thread runs."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import cast

import numpy as np

from relaxplex.interpreter.choice import interpreting
from relaxplex.runtime.arrays import Ints
from relaxplex.runtime.control import Stopped, raise_if_stopped
from relaxplex.search.engine.proof import Proof
from relaxplex.search.engine.required import problem_around
from relaxplex.search.engine.state.problem import Problem
from relaxplex.search.listing.batches import Batch, Checker
from relaxplex.search.listing.worker import ListingWorker
from relaxplex.search.run import Run

_FIRST_ROUND = 50_000
"""Rounds start short, so that the first results come early, and a caller who wants few pays for few."""
_SHARED_FROM = 1_000_000
"""A shorter round would be over before a thread has started."""
_LONGEST_COUNTING_ROUND = 64_000_000
_LONGEST_WRITING_ROUND = 8_000_000
"""A round's results are held until it ends."""
_NEARLY_ALL = 0.8
"""Results with that share of the vertices are found by leaving some out, which only the dense search can do."""


class _Listing(Proof):
    def __init__(self, problem: Problem, min_size: int, new_checker: Callable[[], Checker] | None) -> None:
        self._new_checker = new_checker
        super().__init__(problem, min_size - 1, np.empty(0, np.int64), threads=1)

    def _new_worker(self) -> ListingWorker:
        checker = None if self._new_checker is None else self._new_checker()
        return ListingWorker(self._problem, self._policy, self._shared, checker)


class Enumeration:
    """The maximal k-plexes of the run's graph that hold all of `required` and have `min_size` vertices or more.

    Call `count` or `batches`, once. Either ends early when the run is stopped, or after `limit` results.
    """

    def __init__(
        self, run: Run, min_size: int | None, required: Ints, limit: int | None, solve: Callable[[], None]
    ) -> None:
        self.run, self.required, self.limit, self._solve = run, required, limit, solve
        self.min_size = min_size
        """None stands for the largest size, until `solve` has left a k-plex of that size in the run."""
        self.sizes: Counter[int] = Counter()
        """The results so far, by size. It is replaced and never changed, so another thread may read it."""
        self.complete = False

    def count(self) -> None:
        """Faster than `batches`, since it does not visit every result."""
        for workers, finished in self._rounds(writing=False):
            sizes = sum((worker.counts for worker in workers), Counter[int]())
            surplus = 0 if self.limit is None else max(sizes.total() - self.limit, 0)
            self.sizes, self.complete = _without_smallest(sizes, surplus), finished and not surplus

    def batches(self) -> Iterator[Batch]:
        for workers, finished in self._rounds(writing=True):
            for worker in workers:
                while worker.batches:
                    if self.run.stopped or self.at_limit:
                        return
                    unlimited = worker.batches.pop(0)
                    batch = unlimited if self.limit is None else unlimited.head(self.limit - self.sizes.total())
                    self.sizes = self.sizes + Counter(dict(enumerate(np.bincount(batch.sizes).tolist())))
                    yield batch
                    finished &= batch is unlimited
            self.complete = finished

    @property
    def at_limit(self) -> bool:
        return self.sizes.total() == self.limit

    def _rounds(self, writing: bool) -> Iterator[tuple[list[ListingWorker], bool]]:
        """After each round: the workers, and whether the search is finished."""
        with suppress(Stopped):
            if self.min_size is None:
                if self.run.k < self.run.graph.n:
                    self._solve()
                raise_if_stopped(self.run.control)
                self.min_size = len(self.run.best)
            with interpreting():
                listing = self._open(self.min_size, writing)
            if listing is None:
                yield [], True
                return
            work = _FIRST_ROUND
            while not listing.finished and not self.run.stopped and not self.at_limit:
                if work >= _SHARED_FROM > work // 2 and self.run.threads > 1:
                    listing.add_workers(self.run.threads)
                with interpreting():
                    listing.advance(work, listing.beaten)
                yield cast(list[ListingWorker], listing.workers), listing.finished
                work = min(2 * work, _LONGEST_WRITING_ROUND if writing else _LONGEST_COUNTING_ROUND)

    def _open(self, min_size: int, writing: bool) -> _Listing | None:
        graph = self.run.graph
        # Any k vertices are a k-plex, so no maximal one is smaller.
        size = max(min_size, min(self.run.k, graph.n), 1)
        if (core := problem_around(self.run, size, self.required)) is None:
            return None
        problem, ids = core
        # Results are tested in a matrix, so the largest must fit one.
        largest = problem.degeneracy + problem.k
        new_checker = partial(Checker, graph, problem.k, ids, largest) if writing else None
        capacity = problem.graph.n if largest > _NEARLY_ALL * problem.graph.n else largest
        return _Listing(replace(problem, least_capacity=capacity), size, new_checker)


def _without_smallest(sizes: Counter[int], number: int) -> Counter[int]:
    for size in sorted(sizes):
        dropped = min(number, sizes[size])
        sizes[size], number = sizes[size] - dropped, number - dropped
    return +sizes
