"""A listing from the input graph to its last result. It advances in rounds, between which no thread runs."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import cast

import numpy as np

from relaxplex.interpreter.choice import interpreting
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.control import Stopped, raise_if_stopped
from relaxplex.search.engine.proof import Proof
from relaxplex.search.engine.required import problem_around
from relaxplex.search.engine.state.problem import Branch, Problem, Trail
from relaxplex.search.engine.state.workspace import ID_START, OPEN, SETTLED, WORDS
from relaxplex.search.engine.worker import IDLE, Worker
from relaxplex.search.listing.batches import Batch, Checker
from relaxplex.search.listing.drive import CRAMPED, drive
from relaxplex.search.listing.store import (
    ANNEX_SIZE,
    FRAME_SETS,
    FRAMES_START,
    GATHERED,
    LONGEST_QUOTA,
    ROOT_LEVEL,
    WEIGHT,
    WRITTEN,
    frame_size,
    new_store,
    with_more_room,
)
from relaxplex.search.run import Run

_FIRST_ROUND = 50_000
"""Rounds start short, so that the first results come early, and a caller who wants few pays for few."""
_SHARED_FROM = 1_000_000
"""A shorter round would be over before a thread has started."""
_LONGEST_COUNTING_ROUND = 64_000_000
_LONGEST_WRITING_ROUND = 8_000_000
"""A round's results are held until it ends."""


class WeightedBranch(Branch):
    weight: int
    """How many results each of its own stands for."""


class ListingWorker(Worker):
    def __init__(self, problem: Problem, policy: Longs, shared: Longs, checker: Checker | None) -> None:
        """Without a `checker` it only counts."""
        super().__init__(problem, policy, shared)
        self._store = new_store(problem, self._space, self._sparse, writing=checker is not None)
        self._checker = checker
        self.counts: Counter[int] = Counter()
        self.batches: list[Batch] = []

    @property
    def bytes(self) -> int:
        return super().bytes + sum(field.nbytes for field in self._store if isinstance(field, np.ndarray))

    def start(self, task: Branch | Trail) -> None:
        super().start(task)
        state = self._store.state
        state[GATHERED], state[ROOT_LEVEL], state[WEIGHT] = 0, 0, getattr(task, "weight", 1)

    def advance(self, work: int) -> bool:
        ran_out = super().advance(min(work, LONGEST_QUOTA))
        store = self._store
        # Python's integers do not overflow.
        for size in np.flatnonzero(store.counts).tolist():
            self.counts[size] += int(store.counts[size])
            store.counts[size] = 0
        if self._checker is not None and store.state[WRITTEN]:
            self.batches.append(self._checker.batch_of(store.found[: store.state[WRITTEN]]))
            store.state[WRITTEN] = 0
        return ran_out

    def _drive(self) -> bool:
        while (outcome := drive(self._store)) == CRAMPED:
            self._store = with_more_room(self._store)
        return outcome == IDLE

    def _give_branch(self) -> Branch | None:
        # A level that is not prepared has no frame yet, but it is the newest, and the oldest branch is given.
        headers = self._headers()
        if headers[:, OPEN].sum() < 2:
            return None
        depth = int(np.argmax(headers[:, OPEN] > 0))
        header, start = headers[depth], self._store.annexes[ANNEX_SIZE * depth + FRAMES_START]
        words = int(header[WORDS])
        size = frame_size(words)
        frames = self._store.frames[start : start + size * header[OPEN]].reshape(-1, size)
        bits = np.unpackbits(frames[0, : 2 * words].view(np.uint8), bitorder="little").reshape(2, -1)
        chosen, candidates = (self._space.ids[header[ID_START] :][np.flatnonzero(row)] for row in bits)
        branch = WeightedBranch(np.concatenate([self._space.settled[: header[SETTLED]], chosen]), candidates)
        branch.weight = int(frames[0, FRAME_SETS * words + 1])
        frames[:-1] = frames[1:].copy()
        header[OPEN] -= 1
        return branch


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
        return _Listing(replace(problem, least_capacity=largest), size, new_checker)


def _without_smallest(sizes: Counter[int], number: int) -> Counter[int]:
    for size in sorted(sizes):
        dropped = min(number, sizes[size])
        sizes[size], number = sizes[size] - dropped, number - dropped
    return +sizes
