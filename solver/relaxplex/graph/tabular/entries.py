"""The cells of a dense matrix that are ties. Zero is no tie, and nor is a missing value."""

from collections.abc import Hashable, Sequence
from functools import cached_property

import numpy as np

from relaxplex.errors import GraphFormatError
from relaxplex.graph import limits
from relaxplex.graph.intake import Intake
from relaxplex.graph.labels import label_array
from relaxplex.graph.sparse import Graph
from relaxplex.memory import require_memory

_BLOCK_CELLS = 1 << 20
_BYTES_PER_TIE = 64


class Entries:
    """Takes a matrix some rows at a time, so that memory follows the ties and not the cells."""

    def __init__(self, width: int) -> None:
        self.shape = 0, width
        self._blocks: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = []
        self._count = 0
        self._missing = np.zeros(3, np.int64)
        """Below, on and above the diagonal."""

    @classmethod
    def of(cls, matrix: np.ndarray) -> "Entries":
        entries, step = cls(matrix.shape[1]), max(_BLOCK_CELLS // max(matrix.shape[1], 1), 1)
        for start in range(0, max(len(matrix), 1), step):
            entries.add(matrix[start : start + step])
        return entries

    def add(self, block: np.ndarray) -> None:
        """More rows, of numbers or truth values. NaN is missing."""
        first, missing = self.shape[0], np.isnan(block)
        rows, columns = np.nonzero(missing)
        self._missing += np.bincount(np.sign(columns - rows - first) + 1, minlength=3)
        rows, columns = np.nonzero((block != 0) & ~missing)
        self._blocks.append(((rows + first).astype(np.int32), columns.astype(np.int32), block[rows, columns]))
        self.shape, self._count = (first + len(block), self.shape[1]), self._count + len(rows)
        if self._count > limits.MAX_EDGES:
            raise GraphFormatError(f"the matrix has more than the limit of {limits.MAX_EDGES:,} edges")
        if len(block) > 1 or first % 256 == 0:
            require_memory(_BYTES_PER_TIE * self._count, f"a matrix of over {self._count:,} ties")

    @cached_property
    def _ties(self) -> list[np.ndarray]:
        blocks, self._blocks = self._blocks, []
        return [np.concatenate(part) for part in zip(*blocks, strict=True)]

    def is_symmetric(self) -> bool:
        """Of the leading square."""
        rows, columns, _ = self._ties
        inside = np.maximum(rows, columns) < min(self.shape)
        u, v = rows[inside].astype(np.int64), columns[inside].astype(np.int64)
        return bool((u != v).any()) and np.array_equal(u << 32 | v, np.sort(v << 32 | u))

    def ends_in_totals(self, axis: int) -> bool:
        """Whether the last row (axis 0) or column holds as much as all the others."""
        last, values = self._ties[axis] == self.shape[axis] - 1, self._ties[2].astype(np.float64)
        return bool(last.any() and np.isclose(values[last].sum(), values[~last].sum(), rtol=0.01))

    def is_full(self) -> bool:
        return self._count == self.shape[0] * self.shape[1]

    def is_square_of_ties(self) -> bool:
        """Whether the leading square is symmetric, or has an empty diagonal."""
        return self.is_symmetric() or not (self._ties[0] == self._ties[1]).any()

    def one_mode_graph(
        self, intake: Intake, labels: Sequence[Hashable] | None, of_row: np.ndarray, of_column: np.ndarray
    ) -> Graph:
        rows, columns, values = self._ties
        edges = np.column_stack([of_row[rows], of_column[columns]]).astype(np.int32)
        side, (below, _, above) = self.shape[0], self._missing.tolist()
        half = self.shape[1] == side > 1 and side * (side - 1) // 2 in (below, above)
        # Blank cells may be how a matrix writes 0.
        unknown = min(below, above) if half else below + above
        if unknown and np.array_equal(of_row, of_column) and self._count + self._missing.sum() < side * side:
            intake.drop(f"{unknown:,} missing value{'s' * (unknown > 1)}")
        ties = edges[:, 0] != edges[:, 1]
        if not np.isin(values[ties], (1,)).all():
            intake.drop("weights")
        if not half and np.array_equal(of_row, of_column) and ties.any() and not self.is_symmetric():
            intake.drop("directions")
        both_ways = np.array_equal(np.sort(of_row), np.sort(of_column))
        names = labels if labels is None or isinstance(labels, range) else label_array(labels)
        return intake.build(edges, side if labels is None else len(labels), names, values, not half, both_ways)

    def two_mode_graph(self, intake: Intake, labels: np.ndarray) -> Graph:
        rows, columns, values = self._ties
        if not np.isin(values, (1,)).all():
            intake.drop("weights")
        intake.note_two_modes(*self.shape)
        return intake.build(np.column_stack([rows, columns + self.shape[0]]), sum(self.shape), labels, values)
