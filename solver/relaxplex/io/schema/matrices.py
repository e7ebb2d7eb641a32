"""Dense matrices: which cells are edges, what the rows and columns stand for, and how one differs from an edge list."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from relaxplex.errors import GraphFormatError
from relaxplex.graph import limits
from relaxplex.graph.labels import label_array
from relaxplex.graph.sparse import Graph
from relaxplex.io.common.builder import GraphBuilder, listed
from relaxplex.io.common.cells import typed_labels
from relaxplex.io.schema import column_names as naming
from relaxplex.runtime.arrays import Ints
from relaxplex.runtime.memory import require_memory

_BYTES_PER_EDGE = 64
ONE_MODE, TWO_MODE = "adjacency-matrix", "two-mode-matrix"
_PLACE = re.compile(r"(?:[VX]|\[,?)?(\d{1,9})(?:\.0|,?\])?")
_TOTAL = re.compile(r"(grand |row |column )?(totals?|sums?)|all|summe|gesamt", re.IGNORECASE)
Labels = Sequence[Hashable]


class Entries:
    """Takes a matrix some rows at a time, so that memory follows the edges and not the cells."""

    def __init__(self, width: int) -> None:
        self.shape = 0, width
        self._blocks: list[tuple[np.ndarray, np.ndarray, np.ndarray]] = []
        self.count = 0
        self._missing = np.zeros(3, np.int64)
        """Below, on and above the diagonal."""

    def add(self, block: np.ndarray) -> None:
        """More rows, of numbers or truth values. NaN is missing."""
        first, missing = self.shape[0], np.isnan(block)
        rows, columns = np.nonzero(missing)
        self._missing += np.bincount(np.sign(columns - rows - first) + 1, minlength=3)
        rows, columns = np.nonzero((block != 0) & ~missing)
        self._blocks.append(((rows + first).astype(np.int32), columns.astype(np.int32), block[rows, columns]))
        self.shape, self.count = (first + len(block), self.shape[1]), self.count + len(rows)
        if self.count > limits.MAX_EDGES:
            raise GraphFormatError(f"the matrix has more than the limit of {limits.MAX_EDGES:,} edges")
        if len(block) > 1 or first % 256 == 0:
            require_memory(_BYTES_PER_EDGE * self.count, f"a matrix of over {self.count:,} edges")

    @cached_property
    def nonzero(self) -> list[np.ndarray]:
        """The rows, columns and values of the cells that are neither 0 nor missing."""
        blocks, self._blocks = self._blocks, []
        return [np.concatenate(part) for part in zip(*blocks, strict=True)]

    def is_symmetric(self) -> bool:
        """Of the leading square."""
        rows, columns, _ = self.nonzero
        inside = np.maximum(rows, columns) < min(self.shape)
        u, v = rows[inside].astype(np.int64), columns[inside].astype(np.int64)
        return bool((u != v).any()) and np.array_equal(u << 32 | v, np.sort(v << 32 | u))

    def looks_like_adjacency(self) -> bool:
        """Whether the leading square is symmetric, or has an empty diagonal."""
        return self.is_symmetric() or not (self.nonzero[0] == self.nonzero[1]).any()

    def one_mode_graph(
        self, builder: GraphBuilder, labels: Sequence[Hashable] | None, of_row: np.ndarray, of_column: np.ndarray
    ) -> Graph:
        rows, columns, values = self.nonzero
        edges = np.column_stack([of_row[rows], of_column[columns]]).astype(np.int32)
        side, (below, _, above) = self.shape[0], self._missing.tolist()
        half = self.shape[1] == side > 1 and side * (side - 1) // 2 in (below, above)
        # Blank cells may be how a matrix writes 0.
        unknown = min(below, above) if half else below + above
        if unknown and np.array_equal(of_row, of_column) and self.count + self._missing.sum() < side * side:
            builder.drop(f"{unknown:,} missing value{'s' * (unknown > 1)}")
        if not half and np.array_equal(of_row, of_column) and (rows != columns).any() and not self.is_symmetric():
            builder.drop("directions")
        both_ways = np.array_equal(np.sort(of_row), np.sort(of_column))
        names = labels if labels is None or isinstance(labels, range) else label_array(labels)
        return builder.build(edges, side if labels is None else len(labels), names, values, not half, both_ways)


def is_matrix(corner: str, columns: list[str], rows: list[str], cells: np.ndarray | None) -> bool:
    """Whether a table with labels above and beside it is a matrix. `cells` is None if they are not all numbers."""
    if len(columns) < 2 or len(rows) < 2:
        return False
    keys = set(map(_key, columns))
    repeated = sum(_key(row) in keys for row in set(rows))
    numbered = all(_PLACE.fullmatch(row) for row in rows)
    if not numbered and repeated >= max(0.6 * min(len(rows), len(columns)), 2 if cells is not None else 3):
        return True
    if cells is None or len(set(rows)) < len(rows) or naming.names_source_and_target([corner, *columns]):
        return False
    if len(rows) == len(columns) > 2 and (looks_like_adjacency(cells) or (repeated == len(rows) > 4 and not corner)):
        return True
    if repeated == len(rows) > 5 and len(columns) > 10:
        return True
    if len(columns) <= 3 and any(naming.is_weight(name) or naming.is_attribute(name) for name in columns):
        return False
    if naming.is_series(columns) and np.nan_to_num(cells).max() > 1:
        return False
    # A star around vertex 0 or 1 also has nothing else in its second column.
    if numbered and corner and len(np.unique(cells[:, 0])) == 1:
        return False
    return is_binary_or_sparse(cells) and (len(columns) > 2 or not numbered)


def looks_like_adjacency(cells: np.ndarray) -> bool:
    """Whether a square is symmetric, or has a diagonal that says nothing."""
    known = ~np.isnan(cells + cells.T)
    empty_diagonal = not np.nan_to_num(cells.diagonal()).any()
    return bool(np.allclose(cells[known], cells.T[known]) or (len(cells) > 3 and empty_diagonal))


def is_binary_or_sparse(cells: np.ndarray) -> bool:
    """Whether the cells are all 0 and 1, or so often empty in every column that none can be a list of vertices."""
    filled = np.nan_to_num(cells)
    if cells.size >= 6 and np.isin(filled, (0, 1)).all():
        return True
    empty = filled == 0
    if cells.shape[1] < 3 or empty.mean() < 0.2 or empty.any(axis=0).mean() < 0.75:
        return False
    ends = filled[:, :2]
    as_edges = (ends[:, 0] == ends[:, 1]).any() or np.isnan(cells[:, :2]).any() or (ends % 1 != 0).any()
    return bool(empty[:, :2].mean() >= 0.15 and (as_edges or (cells.shape[1] > 3 and empty[:, :2].any(axis=0).all())))


def build_matrix(
    builder: GraphBuilder, entries: Entries, rows: Labels | None, columns: Labels | None, format: str | None = None
) -> tuple[Graph, str]:
    """The graph of a matrix, and which of the two formats it is. Labels that are absent are None."""
    for axis, labels in enumerate((rows, columns)):
        if labels and _TOTAL.fullmatch(str(labels[-1])):
            last, values = entries.nonzero[axis] == len(labels) - 1, entries.nonzero[2].astype(np.float64)
            if last.any() and np.isclose(values[last].sum(), values[~last].sum(), rtol=0.01):
                raise GraphFormatError(f"{labels[-1]!r} holds the totals of the matrix, and is no vertex; remove it")
        for label, count in Counter(labels or ()).items():
            if count > 1 or label == "":
                raise GraphFormatError(f"the matrix has the label {label!r} twice" if count > 1 else "a label is empty")
    vertices = None if format == TWO_MODE else _one_mode(entries, rows, columns, format == ONE_MODE)
    if vertices is None:
        *ends, values = entries.nonzero
        return two_mode_graph(builder, np.column_stack(ends), values, entries.shape, rows, columns), TWO_MODE
    return entries.one_mode_graph(builder, *vertices), ONE_MODE


def two_mode_graph(
    builder: GraphBuilder,
    edges: Ints,
    weights: Any,
    shape: tuple[int, int],
    rows: Labels | None,
    columns: Labels | None,
) -> Graph:
    """The vertices are the rows, then the columns. Labels that would clash or are absent start with r and c."""
    clash = rows is not None and columns is not None and not set(map(str, rows)).isdisjoint(map(str, columns))
    labels: list[Hashable] = []
    for prefix, side, size in (("r", rows, shape[0]), ("c", columns, shape[1])):
        labels += side if side and not clash else [f"{prefix}{label}" for label in side or range(1, size + 1)]
    builder.note_two_modes(*shape)
    edges[:, 1] += shape[0]
    return builder.build(edges, sum(shape), label_array(labels), weights)


def _one_mode(
    entries: Entries, rows: Labels | None, columns: Labels | None, chosen: bool
) -> tuple[Labels | None, np.ndarray, np.ndarray] | None:
    """The labels, and the vertex of each row and of each column; None if the matrix has two modes."""
    height, width = entries.shape
    in_order = np.arange(height), np.arange(width)
    if rows is not None and columns is not None:
        for key in (str, _key):
            places = {key(label): place for place, label in enumerate(rows)}
            found = [places.get(key(label), -1) for label in columns]
            if height == width == len(set(found) - {-1}):
                return rows, in_order[0], np.array(found)
        # Half a matrix may leave out its empty row and its empty column.
        half = height == width > 2 and (rows[:-1] == columns[1:] or rows[1:] == columns[:-1])
        half = half and not _is_numbering(rows)
        # Rows from 0 beside columns from 1 are one numbering, if the cells mirror each other.
        shifted = height == width and _is_numbering(rows) and _is_numbering(columns) and entries.is_symmetric()
        if (half or (chosen and not shifted)) and (crosstab := _crosstab(rows, columns)):
            return crosstab
    unnamed = [side is None or _is_numbering(side) for side in (rows, columns)]
    if height == width and any(unnamed) and (chosen or all(unnamed) or entries.looks_like_adjacency()):
        return (columns if rows is None or unnamed == [True, False] else rows), *in_order
    texts = [set(map(str, side or ())) for side in (rows, columns)]
    if any(unnamed):
        doubtful = height == width or (height < width and entries.looks_like_adjacency())
    else:
        alike = len(set(map(_key, texts[0])) & set(map(_key, texts[1]))) > min(height, width) / 2
        doubtful = alike or (height == width > 3 and entries.is_symmetric() and entries.count < height * width)
    if chosen or doubtful or not texts[0].isdisjoint(texts[1]):
        differing = f" (they differ in {listed(sorted(texts[0] ^ texts[1]), 4)})" if all(texts) else ""
        problem = f"the {height:,} rows and {width:,} columns of the matrix do not match{differing}"
        as_one = "" if chosen else f"--format {ONE_MODE} takes both sides as the same vertices, and "
        raise GraphFormatError(f"{problem}, so it may be cut short; {as_one}--format {TWO_MODE} keeps them apart")
    return None


def _crosstab(rows: Labels, columns: Labels) -> tuple[Labels, np.ndarray, np.ndarray] | None:
    """The same for sides that share most labels, as senders and receivers do."""
    ordered = (*rows, *columns) if rows[1:] == columns[:-1] else (*columns, *rows)
    labels = {str(label): label for label in ordered}
    if 2 * (len(rows) + len(columns) - len(labels)) < min(len(rows), len(columns)):
        return None
    places = {text: place for place, text in enumerate(labels)}
    of_row, of_column = (np.array([places[str(label)] for label in side], np.int64) for side in (rows, columns))
    names = list(labels.values())
    return names if len(set(map(type, names))) == 1 else typed_labels(list(labels)), of_row, of_column


def _key(label: Hashable) -> str:
    """What is left of a label when R has made a column name of it: `7` is X7 or V7, and `Ann Lee` is Ann.Lee."""
    text = str(label)
    if place := _PLACE.fullmatch(text):
        return str(int(place[1]))
    return re.sub(r"^x(?=[\d._])", "", re.sub(r"[\W_]", ".", text.casefold()))


def _is_numbering(labels: Labels) -> bool:
    keys = [_key(label) for label in labels]
    return any(keys == [str(place + first) for place in range(len(keys))] for first in (0, 1))
