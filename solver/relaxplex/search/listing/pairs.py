"""The co-membership table. Its memory grows with the pairs that share a result, and not with the results."""

from itertools import pairwise
from typing import Any

import numpy as np

from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.memory import require_memory
from relaxplex.search.listing.batches import Batch

_ROWS = 2048
"""Results in one matrix product. So few that single precision counts them exactly."""
_LEAST_BACKLOG = 200_000
_WIDE = 1000
"""The pairs of a window of more vertices are not spelt out until its results take more room, or the table is wanted."""


class UnorderedPairs(dict[tuple[Any, Any], int]):
    """Holds each pair once, and finds it in either order."""

    def _stored(self, pair: Any) -> Any:
        return pair[::-1] if isinstance(pair, tuple) and not super().__contains__(pair) else pair

    def __missing__(self, pair: tuple[Any, Any]) -> int:
        if pair not in self:
            raise KeyError(pair)
        return self[pair[::-1]]

    def __contains__(self, pair: object) -> bool:
        return super().__contains__(self._stored(pair))

    def get(self, pair: Any, default: Any = None) -> Any:
        return super().get(self._stored(pair), default)

    def copy(self) -> "UnorderedPairs":
        return UnorderedPairs(self)


class PairCounts:
    def __init__(self, n: int) -> None:
        self._n = n
        # The first part is merged, and the others are the backlog. The pair u <= v has the key u * n + v.
        self._keys, self._counts = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
        self._backlog = 0
        self._wide: list[tuple[Ints, np.ndarray]] = []
        self._wide_bytes = 0
        self.frequencies = np.zeros(n, np.int64)
        """How many results hold each vertex."""

    @property
    def vertices(self) -> Ints:
        """Those that some result holds."""
        return np.flatnonzero(self.frequencies).astype(np.int32)

    def add(self, batch: Batch) -> None:
        results = len(batch.starts) - 1
        for first, end in pairwise([*np.union1d(batch.windows, np.arange(0, results, _ROWS)).tolist(), results]):
            starts = batch.starts[first : end + 1]
            members = batch.members[starts[0] : starts[-1]]
            low = members.min()
            vertices = batch.vertices[low : members.max() + 1]
            holds = np.zeros((end - first, len(vertices)), np.bool_)
            holds[np.repeat(np.arange(end - first), np.diff(starts)), members - low] = True
            self.frequencies[vertices] += np.bincount(members - low)
            if len(vertices) <= _WIDE:
                self._count(vertices, holds)
                continue
            self._wide.append((vertices.copy(), holds))
            self._wide_bytes += holds.nbytes + vertices.nbytes
            if self._wide_bytes > len(vertices) ** 2:
                self._count_wide()

    def among(self, drawn: Ints) -> Longs:
        """The symmetric matrix of a few vertices, which must ascend."""
        first, second, counts = self._merged()
        kept, shared = np.isin(first, drawn) & np.isin(second, drawn), np.zeros((len(drawn), len(drawn)), np.int64)
        rows, columns = np.searchsorted(drawn, first[kept]), np.searchsorted(drawn, second[kept])
        shared[rows, columns] = shared[columns, rows] = counts[kept]
        for vertices, holds in self._wide:
            _, places, columns = np.intersect1d(drawn, vertices, return_indices=True)
            part = holds[:, columns].astype(np.int64)
            shared[np.ix_(places, places)] += part.T @ part
        return shared

    def table(self) -> tuple[Ints, Ints, Longs]:
        """The pairs u <= v that share a result, ascending, and how many each shares."""
        self._count_wide()
        return self._merged()

    def _count_wide(self) -> None:
        while self._wide:
            vertices, holds = self._wide.pop()
            require_memory(32 * len(vertices) ** 2, "the co-membership table")
            self._count(vertices, holds)
        self._wide_bytes = 0

    def _count(self, vertices: Ints, holds: np.ndarray) -> None:
        """`holds` has a row for each result, and a column for each of the vertices."""
        numbers = holds.astype(np.float32)
        shared = np.triu(numbers.T @ numbers)
        u, v = np.nonzero(shared)
        self._keys.append(vertices[u].astype(np.int64) * self._n + vertices[v])
        self._counts.append(shared[u, v].astype(np.int64))
        self._backlog += len(u)
        if self._backlog > max(_LEAST_BACKLOG, len(self._keys[0])):
            self._merge()

    def _merged(self) -> tuple[Ints, Ints, Longs]:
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
