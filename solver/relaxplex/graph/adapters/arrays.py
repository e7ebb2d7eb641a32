"""NumPy's and SciPy's arrays: each may be an edge list or a matrix."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from relaxplex.errors import GraphFormatError
from relaxplex.graph.adapters.tables import read_columns
from relaxplex.graph.intake import Intake
from relaxplex.graph.labels import is_missing, plain_label
from relaxplex.graph.sparse import Graph
from relaxplex.graph.tabular import matrices
from relaxplex.graph.tabular.entries import Entries
from relaxplex.graph.tabular.matrices import ONE_MODE, TWO_MODE

GLANCE = 300
_MARKS = {"": np.nan, "x": 1, "X": 1}
_FLAGS = f"pass --format {ONE_MODE}, --format {TWO_MODE} or --format edgelist"


def read_sparse(intake: Intake, matrix: Any) -> Graph:
    two_mode = intake.chosen_format == TWO_MODE
    if len(matrix.shape) != 2 or (matrix.shape[0] != matrix.shape[1] and not two_mode):
        raise GraphFormatError(
            f"an adjacency matrix is square, and this one has the shape {matrix.shape}; see --format {TWO_MODE}"
        )
    cells = matrix.tocsr(copy=True)
    cells.sum_duplicates()
    cells = cells.tocoo()
    ties = (cells.data != 0) & ~np.isnan(cells.data)
    edges, weights = np.column_stack([cells.row[ties], cells.col[ties]]).astype(np.int32), cells.data[ties]
    if (weights != 1).any():
        intake.drop("weights")
    weights = None if weights.dtype.kind == "c" else weights
    if not two_mode:
        return intake.build(edges, matrix.shape[0], None, weights, directed=True, both_ways=True)
    intake.note_two_modes(*matrix.shape)
    edges[:, 1] += matrix.shape[0]
    return intake.build(edges, sum(matrix.shape), matrices.two_mode_labels(None, None, matrix.shape), weights)


def read_array(intake: Intake, array: np.ndarray) -> Graph:
    if array.dtype.names:
        return read_columns(intake, list(array.dtype.names), [_unmasked(array[name]) for name in array.dtype.names])
    if array.shape == (0,):
        array = np.empty((0, 2), np.int32)
    if array.ndim != 2:
        raise GraphFormatError(f"expected an m x 2 array of edges or a matrix, not one of shape {array.shape}")
    if is_bare_matrix(intake, as_numbers(array[:GLANCE]), array.shape):
        return read_matrix(intake, array, None, None)
    if array.shape == (2, 3) and intake.guesses_layout and (array.dtype.kind != "f" or not (array % 1).any()):
        raise GraphFormatError("this 2 x 3 array could be an edge list on its side; transpose it, or pass --columns")
    return read_columns(intake, [], [_unmasked(column) for column in array.T])


def _unmasked(column: np.ndarray) -> Any:
    """A masked cell becomes None."""
    return column.tolist() if np.ma.is_masked(column) else np.asarray(column)


def is_bare_matrix(intake: Intake, top: np.ndarray | None, shape: tuple[int, ...]) -> bool:
    """Whether rows without labels are a matrix. `top` is the first ones, if they are all numbers. Raises in doubt."""
    height, width = shape
    if not intake.guesses_layout or (width == 2 and (top is None or top.dtype.kind != "b")):
        return intake.chosen_format in (ONE_MODE, TWO_MODE)
    if top is not None and height == width:
        cells = top.astype(np.float64)
        as_ends = cells[:, :2]
        could_be_edges = (as_ends % 1 == 0).all() and (as_ends[:, 0] != as_ends[:, -1]).all()
        square = cells[:, : len(cells)]
        if width > 4 or not could_be_edges or matrices.is_square_of_ties(square) or np.isin(cells, (0, 1)).all():
            return True
        if width == 3 and (cells[:, 2] % 1 != 0).any():
            return False
        if width == 4 or not cells.diagonal().any():
            raise GraphFormatError(f"this {height} x {width} array could be a matrix or a list of edges; {_FLAGS}")
    elif top is not None and (top.dtype.kind == "b" or (height > 2 and matrices.is_block_of_ties(top.astype(float)))):
        raise GraphFormatError(f"this looks like a matrix, but is {height} x {width}; {_FLAGS}")
    if height == 2 and width > 3:
        raise GraphFormatError(f"this 2 x {width} array looks like an edge list on its side; transpose it")
    return False


def read_matrix(intake: Intake, cells: Any, rows: Sequence[Any] | None, columns: Sequence[Any] | None) -> Graph:
    if (numbers := as_numbers(cells)) is None:
        raise GraphFormatError("a matrix holds numbers or truth values, and this one has others")
    sides = [None if side is None else list(map(plain_label, side)) for side in (rows, columns)]
    if any(is_missing(label) for side in sides for label in side or ()):
        raise GraphFormatError("a row or a column of the matrix has no label")
    return matrices.build_matrix(intake, Entries.of(numbers), sides[0], sides[1], intake.chosen_format)[0]


def as_numbers(cells: Any) -> np.ndarray | None:
    """An array as numbers or truth values, with NaN for missing ones; None if it holds anything else."""
    array = np.asarray(cells)
    if array.dtype.kind in "biuf":
        return np.where(cells.mask, np.nan, array) if np.ma.is_masked(cells) else array
    if array.dtype.kind != "O" or any(_number(cell) is None for cell in array.flat):
        return None
    return np.array(list(map(_number, array.flat)), np.float64).reshape(array.shape)


def _number(cell: Any) -> Any:
    if isinstance(cell, str):
        return _MARKS.get(cell)
    return np.nan if is_missing(cell) else cell if isinstance(cell, int | float | np.number | np.bool_) else None
