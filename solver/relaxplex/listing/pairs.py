"""The co-membership table. Its memory grows with the pairs that share a result, and not with the results."""

from itertools import pairwise

import numpy as np

from relaxplex.arrays import Ints, Longs
from relaxplex.memory import require_memory
from relaxplex.search.listing.batches import Batch

_ROWS = 2048
"""Results in one matrix product. So few that single precision counts them exactly."""
_LEAST_BACKLOG = 200_000


class PairCounts:
    def __init__(self, n: int) -> None:
        self._n = n
        # The first part is merged, and the others are the backlog. The pair u <= v has the key u * n + v.
        self._keys, self._counts = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
        self._backlog = 0

    def add(self, batch: Batch) -> None:
        results = len(batch.starts) - 1
        for first, end in pairwise([*np.union1d(batch.windows, np.arange(0, results, _ROWS)).tolist(), results]):
            starts = batch.starts[first : end + 1]
            members = batch.members[starts[0] : starts[-1]]
            low = members.min()
            holds = np.zeros((end - first, members.max() - low + 1), np.float32)
            holds[np.repeat(np.arange(end - first), np.diff(starts)), members - low] = 1
            shared = np.triu(holds.T @ holds)
            u, v = np.nonzero(shared)
            self._keys.append(batch.vertices[low + u].astype(np.int64) * self._n + batch.vertices[low + v])
            self._counts.append(shared[u, v].astype(np.int64))
            self._backlog += len(u)
            if self._backlog > max(_LEAST_BACKLOG, len(self._keys[0])):
                self._merge()

    def table(self) -> tuple[Ints, Ints, Longs]:
        """The pairs u <= v that share a result, ascending, and how many each shares."""
        self._merge()
        first, second = np.divmod(self._keys[0], self._n)
        return first.astype(np.int32), second.astype(np.int32), self._counts[0]

    def _merge(self) -> None:
        require_memory(64 * (len(self._keys[0]) + self._backlog), "the co-membership table")
        keys = np.concatenate(self._keys)
        # Each part ascends already, which the stable sort exploits.
        order = np.argsort(keys, kind="stable")
        keys, counts = keys[order], np.concatenate(self._counts)[order]
        firsts = np.flatnonzero(np.diff(keys, prepend=-1))
        self._keys, self._counts, self._backlog = [keys[firsts]], [np.add.reduceat(counts, firsts)], 0
