"""Moving a `Node` into and out of the memory that `relaxplex.bitset.node_cells` lays out."""

from typing import Self

import numpy as np

from relaxplex.bitset import node_cells as at
from relaxplex.bitset.width import width_for
from relaxplex.plugins.node import Cover, Node
from relaxplex.runtime.arrays import Longs, Words
from relaxplex.runtime.memory import require_memory


class Cells:
    """For nodes of up to n vertices. It keeps alive the matrices whose addresses `array` holds."""

    def __init__(self, n: int, k: int, rows: Words, member_rows: Words, sets: Words) -> None:
        self._matrices = {at.ROWS: rows, at.MEMBER_ROWS: member_rows, at.SETS: sets}
        self.array: Longs = np.zeros(at.HEADER + at.SCRATCH * n + at.SCRATCH_PER_VERTEX * (n + k), np.int64)
        self.array[[at.K, at.CAPACITY]] = k, n
        for cell, matrix in self._matrices.items():
            self.array[cell] = matrix.ctypes.data
        self._list(at.NUMBERS)[:n] = np.arange(n)

    @classmethod
    def of(cls, node: Node, cover: Cover | None = None) -> Self:
        k, n, count = node.k, len(node.adjacency), len(node.candidates)
        sets = node.slack[:count] >= np.arange(k + at.GROUP_ROW + 1)[:, None]
        if cover:
            sets[k + at.UNCOVERED_ROW, list(cover.uncovered)] = True
        cells = cls(n, k, _pack(node.adjacency[:, :count]), _pack(node.adjacency[count:, count:]), _pack(sets))
        array = cells.array
        array[[at.CANDIDATES, at.MEMBERS, at.NEED, at.BUDGET]] = (
            count,
            n - count,
            node.need,
            cover.budget if cover else 0,
        )
        array[[at.WORDS, at.MEMBER_WORDS]] = width_for(count).words, width_for(n - count).words
        cells._list(at.SLACKS)[:n] = node.slack
        cells._list(at.SCRATCH)[:] = node.scratch
        return cells

    @property
    def words(self) -> int:
        return int(self.array[at.WORDS])

    def node(self) -> Node:
        k, count, size, need = self.array[[at.K, at.CANDIDATES, at.MEMBERS, at.NEED]].tolist()
        require_memory(2 * (count + size) ** 2, f"showing a node of {count + size:,} vertices to Python")
        adjacency = np.empty((count + size, count + size), np.bool_)
        adjacency[:, :count] = self._unpack(at.ROWS, count + size, count)
        adjacency[:count, count:] = adjacency[count:, :count].T
        adjacency[count:, count:] = self._unpack(at.MEMBER_ROWS, size, size)
        return Node(k, adjacency, size, need)

    def cover(self, node: Node) -> Cover:
        """As the rule got it."""
        uncovered = self._unpack(at.SETS, node.k + at.UNCOVERED_ROW + 1, len(node.candidates))[-1]
        return Cover(node, np.flatnonzero(uncovered).tolist(), self.array[at.BUDGET])

    def group(self) -> list[int]:
        return self._list(at.ORDER)[: self.array[at.TAKEN]].tolist()

    def _list(self, which: int) -> Longs:
        return self.array[at.HEADER + which * self.array[at.CAPACITY] :]

    def _unpack(self, matrix: int, height: int, columns: int) -> np.ndarray:
        words = self.array[at.MEMBER_WORDS if matrix == at.MEMBER_ROWS else at.WORDS]
        rows = self._matrices[matrix][: height * words].reshape(height, words)
        return np.unpackbits(rows.view(np.uint8), axis=1, count=columns, bitorder="little")


def _pack(flags: np.ndarray) -> Words:
    rows = np.zeros((len(flags), width_for(flags.shape[1]).words), np.uint64)
    packed = np.packbits(flags, axis=1, bitorder="little")
    rows.view(np.uint8)[:, : packed.shape[1]] = packed
    return rows.ravel()
