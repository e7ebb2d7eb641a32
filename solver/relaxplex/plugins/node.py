"""A node in plain Python. A plug-in runs on it as it does when compiled, and so can be debugged."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache, reduce
from operator import add, index
from typing import Self

import numpy as np

from relaxplex.bitset.node_cells import SCRATCH_PER_VERTEX
from relaxplex.errors import ArgumentError, check_k, check_positive
from relaxplex.runtime.arrays import Longs


@dataclass(frozen=True, repr=False)
class VertexSet:
    """An immutable set of candidates, which are the vertices below `limit`."""

    bits: int
    limit: int

    @classmethod
    def of(cls, flags: np.ndarray) -> Self:
        return cls(int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little"), len(flags))

    def first(self) -> int:
        if not self:
            raise ValueError("an empty set has no first vertex")
        return (self.bits & -self.bits).bit_length() - 1

    def __and__(self, other: Self) -> "VertexSet":
        return VertexSet(self.bits & other.bits, self.limit)

    def __or__(self, other: Self) -> "VertexSet":
        return VertexSet(self.bits | other.bits, self.limit)

    def __add__(self, v: int) -> "VertexSet":
        if not 0 <= v < self.limit:
            raise ValueError(f"a set holds only candidates, and {v} is none")
        return VertexSet(self.bits | 1 << index(v), self.limit)

    def __sub__(self, other: Self | int) -> "VertexSet":
        if isinstance(other, VertexSet):
            return VertexSet(self.bits & ~other.bits, self.limit)
        return VertexSet(self.bits ^ 1 << index(other), self.limit) if other in self else self

    def __contains__(self, v: int) -> bool:
        return bool(v >= 0 and self.bits >> index(v) & 1)

    def __len__(self) -> int:
        return self.bits.bit_count()

    def __iter__(self) -> Iterator[int]:
        return (v for v in range(self.bits.bit_length()) if v in self)

    def __repr__(self) -> str:
        return f"{{{', '.join(map(str, self))}}}"


class Node:
    """The candidates are vertices 0, 1, 2 and so on of the `adjacency` matrix, and its last `size` are the members."""

    def __init__(self, k: int, adjacency: np.ndarray, size: int, need: int = 1) -> None:
        self.k, self.adjacency, self.need = int(k), adjacency, int(need)
        vertices = np.arange(len(adjacency))
        count = len(adjacency) - size
        self.slack: Longs = k - size + adjacency[:, count:].sum(axis=1, dtype=np.int64)
        vertices.flags.writeable = self.slack.flags.writeable = False
        self.candidates, self.members = vertices[:count], vertices[count:]
        self.candidate_set, self.empty_set = VertexSet((1 << count) - 1, count), VertexSet(0, count)
        self.scratch: Longs = _leftovers(SCRATCH_PER_VERTEX * (len(adjacency) + self.k)).copy()

    @classmethod
    def from_edges(cls, k: int, candidates: int, members: int, edges: Iterable[tuple[int, int]], need: int = 1) -> Self:
        """With so many candidates, and so many members after them. Each candidate must be able to join the members."""
        check_k(k)
        check_positive("candidates", candidates)
        check_positive("members", members, least=0)
        check_positive("need", need)
        n = candidates + members
        adjacency = np.zeros((n, n), np.bool_)
        for u, v in edges:
            if u == v or not (0 <= u < n and 0 <= v < n):
                raise ArgumentError(f"({u}, {v}) is no edge between two of the vertices 0 to {n - 1}")
            adjacency[u, v] = adjacency[v, u] = True
        node = cls(k, adjacency, members, need)
        if (node.slack[node.members] < 0).any():
            raise ArgumentError(f"the members are no {k}-plex")
        saturated = node.members[node.slack[node.members] == 0]
        for v in node.candidates:
            if node.slack[v] < 1 or not adjacency[v, saturated].all():
                raise ArgumentError(f"candidate {v} cannot join the members")
        return node

    def adjacent(self, u: int, v: int) -> bool:
        return bool(self.adjacency[self._checked(u), self._checked(v)])

    def neighbours(self, v: int) -> VertexSet:
        return VertexSet.of(self.adjacency[self._checked(v), : len(self.candidates)])

    def slack_at_least(self, level: int) -> VertexSet:
        return VertexSet.of(self.slack[: len(self.candidates)] >= level)

    def _checked(self, v: int) -> int:
        if not 0 <= v < len(self.adjacency):
            raise IndexError(f"{v} is no vertex of a node that has {len(self.adjacency)}")
        return v

    def __repr__(self) -> str:
        edges = [(u, v) for u, v in np.argwhere(np.triu(self.adjacency)).tolist()]
        sizes = f"candidates={len(self.candidates)}, members={len(self.members)}"
        return f"Node.from_edges({self.k}, {sizes}, edges={edges}, need={self.need})"


class Cover:
    """What a group rule gets beside the node. By default nothing is covered, and the budget is `node.need` - 1."""

    def __init__(self, node: Node, uncovered: Iterable[int] | None = None, budget: int | None = None) -> None:
        self.uncovered = node.candidate_set if uncovered is None else reduce(add, uncovered, node.empty_set)
        self.budget = max(1, node.need - 1) if budget is None else int(budget)
        self.group = node.empty_set

    def take(self, v: int) -> None:
        if v not in self.uncovered:
            raise ValueError(f"a group takes only uncovered candidates, and {v} is none")
        self.group += v


@lru_cache(maxsize=64)
def _leftovers(length: int) -> Longs:
    """A search does not clear the scratch space, so a function that counts on zeros must fail its check too."""
    return np.random.default_rng(0).integers(-3, 10, length)
