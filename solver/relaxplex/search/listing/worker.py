"""One thread's share of a listing."""

from collections import Counter

import numpy as np

from relaxplex.runtime.arrays import Longs
from relaxplex.search.engine.stages import IDLE
from relaxplex.search.engine.state.problem import Branch, Problem, Trail
from relaxplex.search.engine.state.workspace import ID_START, OPEN, SETTLED, WORDS
from relaxplex.search.engine.worker import Worker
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
        headers = self._headers()
        # A level that is not prepared has no frame yet, but it is the newest, and the oldest branch is given.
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
