"""The simple undirected graph that every solver takes."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from relaxplex.arrays import Ints, Longs, read_only


@dataclass(frozen=True, eq=False)
class Graph:
    """Vertices 0..n-1 in compressed sparse rows: v's neighbours, ascending, start at `offsets[v]`."""

    offsets: Longs
    neighbours: Ints
    labels: Any = None
    """The caller's name for each vertex, as a range or an array; None means its id."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "offsets", read_only(np.ascontiguousarray(self.offsets, np.int64)))
        object.__setattr__(self, "neighbours", read_only(np.ascontiguousarray(self.neighbours, np.int32)))

    @classmethod
    def from_edges(cls, pairs: Any, n: int | None = None) -> "Graph":
        edges = np.asarray(pairs if isinstance(pairs, np.ndarray) else list(pairs), np.int64).reshape(-1, 2)
        labels = None
        if n is None:
            labels, ids = np.unique(edges, return_inverse=True)
            edges, n = ids.reshape(-1, 2), len(labels)
        u, v = edges[edges[:, 0] != edges[:, 1]].T
        keys = np.unique(np.concatenate([u * n + v, v * n + u]))
        return cls(np.searchsorted(keys, np.arange(n + 1) * n), (keys % max(n, 1)).astype(np.int32), labels)

    @property
    def n(self) -> int:
        return len(self.offsets) - 1

    @property
    def m(self) -> int:
        return len(self.neighbours) // 2

    def neighbours_of(self, v: int) -> Ints:
        return self.neighbours[self.offsets[v] : self.offsets[v + 1]]

    def labels_of(self, vertices: Ints) -> list[Any]:
        if self.labels is None:
            return vertices.tolist()
        return np.asarray(self.labels)[vertices].tolist()
