"""NumPy's and SciPy's arrays, and pandas' tables: each may be an edge list or a matrix."""

from collections.abc import Sequence
from dataclasses import replace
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
from relaxplex.graph.tabular.names import named_ends

_GLANCE = 300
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
        return read_columns(intake, list(array.dtype.names), [array[name] for name in array.dtype.names])
    if array.shape == (0,):
        array = np.empty((0, 2), np.int32)
    if array.ndim != 2:
        raise GraphFormatError(f"expected an m x 2 array of edges or a matrix, not one of shape {array.shape}")
    if is_bare_matrix(intake, _numbers(array[:_GLANCE]), array.shape):
        return _read_matrix(intake, array, None, None)
    return read_columns(intake, [], list(array.T))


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


def read_frame(intake: Intake, table: Any) -> Graph:
    if _index_holds_ends(table):
        table = table.reset_index(allow_duplicates=True)
    _take_labels_as_names(intake, table)
    names, numbered = [str(name) for name in table.columns], list(table.columns) == list(range(table.shape[1]))
    index = [plain_label(label) for label in table.index[:_GLANCE]]
    top = _numbers(table.iloc[:_GLANCE])
    if numbered and index == list(range(len(index))) and (top is not None or intake.guesses_layout):
        if is_bare_matrix(intake, top, table.shape):
            return _read_matrix(intake, table, None, None)
    elif intake.guesses_layout or intake.chosen_format in (ONE_MODE, TWO_MODE):
        # read_csv leaves the labels of the rows in the first column unless it is told otherwise.
        if table.shape[1] > 2 and index == list(range(len(index))):
            rest = table.iloc[:, 1:].set_axis(table.iloc[:, 0], axis=0)
            corner = "" if names[0].startswith("Unnamed") else names[0]
            if (top is None or not corner or table.shape[1] == len(table) + 1) and _is_matrix(intake, rest, corner):
                table = rest
                return _read_matrix(intake, table, list(table.index), list(table.columns))
        if _is_matrix(intake, table, ""):
            return _read_matrix(intake, table, list(table.index), list(table.columns))
    columns = [_values(table.iloc[:, column]) for column in range(table.shape[1])]
    return read_columns(intake, [] if numbered and len(names) > 2 else names, columns, table.index)


def _index_holds_ends(table: Any) -> bool:
    """As stack(), groupby() and set_index() leave it."""
    levels, names = ([str(name) for name in side] for side in (table.index.names, table.columns))
    if named_ends(names):
        return False
    if len(levels) == 2 and (len(names) < 2 or None not in table.index.names):
        return True
    pair = named_ends(levels + names)
    return pair is not None and pair[0] < len(levels)


def _take_labels_as_names(intake: Intake, table: Any) -> None:
    """To a user of pandas, 2 is the column with that label."""
    options, labels = intake.options, list(table.columns)
    weight = labels.index(options.weight) + 1 if options.weight in labels else options.weight
    columns: Any = options.columns and [labels.index(one) + 1 if one in labels else one for one in options.columns]
    intake.options = replace(options, weight=weight, columns=columns)


def _is_matrix(intake: Intake, table: Any, corner: str) -> bool:
    if (top := _numbers(table.iloc[:_GLANCE])) is None:
        return False
    rows, columns = [str(label) for label in table.index[:_GLANCE]], [str(label) for label in table.columns]
    return not intake.guesses_layout or matrices.is_matrix(corner, columns, rows, top.astype(np.float64))


def _read_matrix(intake: Intake, cells: Any, rows: Sequence[Any] | None, columns: Sequence[Any] | None) -> Graph:
    if (numbers := _numbers(cells)) is None:
        raise GraphFormatError("a matrix holds numbers or truth values, and this one has others")
    sides = [None if side is None else list(map(plain_label, side)) for side in (rows, columns)]
    if any(is_missing(label) for side in sides for label in side or ()):
        raise GraphFormatError("a row or a column of the matrix has no label")
    return matrices.build_matrix(intake, Entries.of(numbers), sides[0], sides[1], intake.chosen_format)[0]


def _numbers(cells: Any) -> np.ndarray | None:
    """An array or a table as numbers or truth values, with NaN for missing ones; None if it holds anything else."""
    array = np.asarray(cells)
    if array.dtype.kind in "biuf":
        return array
    if array.dtype.kind != "O" or any(_number(cell) is None for cell in array.flat):
        return None
    return np.array(list(map(_number, array.flat)), np.float64).reshape(array.shape)


def _number(cell: Any) -> Any:
    if isinstance(cell, str):
        return _MARKS.get(cell)
    return np.nan if is_missing(cell) else cell if isinstance(cell, int | float | np.number | np.bool_) else None


def _values(column: Any) -> np.ndarray:
    """pandas would make floats of integers that may be missing, and lose the large ones."""
    plain = isinstance(column.dtype, np.dtype) and column.dtype.kind in "biuf"
    return (
        column.to_numpy() if plain or (column.dtype.kind in "iuf" and not column.hasnans) else column.to_numpy(object)
    )
