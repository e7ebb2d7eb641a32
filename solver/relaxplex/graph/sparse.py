"""The simple undirected graph that every solver takes."""

from dataclasses import dataclass
from importlib import import_module
from typing import Any

import numpy as np

from relaxplex.runtime.arrays import Ints, Longs, read_only


@dataclass(frozen=True, eq=False)
class Graph:
    """Vertices 0..n-1 in compressed sparse rows: v's neighbours, ascending, start at `offsets[v]`.

    The constructor trusts its arrays. Build a graph with `from_edges` or `read_graph`, which check their input.
    """

    offsets: Longs
    neighbours: Ints
    labels: Any = None
    """The caller's name for each vertex, as a range or an array; None means its id."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "offsets", read_only(np.ascontiguousarray(self.offsets, np.int64)))
        object.__setattr__(self, "neighbours", read_only(np.ascontiguousarray(self.neighbours, np.int32)))

    def __repr__(self) -> str:
        return f"Graph(n={self.n}, m={self.m})"

    @classmethod
    def from_edges(cls, pairs: Any, n: int | None = None) -> "Graph":
        """The graph of some pairs, or of an m x 2 array, without its loops and repeats.

        With `n`, the vertices are 0..n-1. Without, they are the labels that occur, which may be of any hashable type.
        """
        # No import statement: compiled modules import this one, and must not be recompiled when the builder changes.
        return cls(*import_module("relaxplex.graph.pairs").rows_from_pairs(pairs, n))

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
        if isinstance(self.labels, np.ndarray):
            return self.labels[vertices].tolist()
        return [self.labels[v] for v in vertices.tolist()]
