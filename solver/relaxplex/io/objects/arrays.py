"""Edge lists and matrices in memory: arrays, and through Narwhals the tables of pandas, polars and Arrow."""

import math
import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from relaxplex.errors import ArgumentError, GraphFormatError
from relaxplex.graph.labels import is_missing, label_array, plain_label
from relaxplex.graph.pairs import numbered_pairs
from relaxplex.graph.sparse import Graph
from relaxplex.io.common.builder import GraphBuilder
from relaxplex.io.common.cells import is_directed
from relaxplex.io.objects.networks import plain_number, weight_array
from relaxplex.io.schema import matrices
from relaxplex.io.schema.column_names import direction_column, known_pair
from relaxplex.io.schema.ends import SAMPLE_ROWS, check_modes, find_ends
from relaxplex.io.schema.matrices import ONE_MODE, TWO_MODE, Entries
from relaxplex.io.schema.weights import weight_column
from relaxplex.runtime.arrays import Ints

FIRST_ROWS = 300
_BLOCK_CELLS = 1 << 20
_MARKS = {"": np.nan, "x": 1, "X": 1}
_FLAGS = f"pass --format {ONE_MODE}, --format {TWO_MODE} or --format edgelist"


def read_columns(
    builder: GraphBuilder,
    names: list[str],
    columns: Sequence[Any],
    rows: Sequence[Any] | None = None,
    categorical: Collection[int] = (),
) -> Graph:
    """Each column is a list or an array. `names` is empty if they have none; `rows` is what messages call the rows."""
    count = len(columns[0]) if columns else 0
    if len(columns) < 2 or any(len(column) != count for column in columns):
        raise GraphFormatError("an edge list needs two columns of the same length")
    sample = _sample(columns)
    first, second = find_ends(builder, names, sample, list(range(len(columns)))) if count else (0, 1)
    if second >= len(columns):
        raise GraphFormatError(f"there is no column {second + 1}; the rows have {len(columns)}")
    column = weight_column(builder, names, sample, (first, second), categorical) if count else None
    if len(columns) > 2:
        builder.drop("weights or other extra columns")
    directed: Any = True
    if builder.options.mutual and (kinds := direction_column(names, sample)) is not None:
        directed = np.array([is_directed(str(kind)) for kind in columns[kinds]], np.bool_)
    edges, labels = number_ends(columns[first], columns[second], rows, tolerated=0 if names else 1)
    check_modes(builder, [names[first], names[second]] if names else [], edges)
    weights = weight_array(builder, columns[column]) if column is not None else None if count else np.empty(0)
    return builder.build(edges, len(labels), labels, weights, directed)


def _sample(columns: Sequence[Any]) -> list[list[str]]:
    """The first rows, and others from all the rest."""
    count, half = len(columns[0]), SAMPLE_ROWS // 2
    places = [*range(min(count, half)), *range(half, count, max(count // half, 1))]
    return [["" if is_missing(column[at]) else str(column[at]) for column in columns[:100]] for at in places]


def number_ends(u: Any, v: Any, rows: Sequence[Any] | None, tolerated: int) -> tuple[Ints, Any]:
    """Ids and labels. More than `tolerated` numbers that also occur as text mean that the types have been mixed up."""
    arrays = isinstance(u, np.ndarray) and isinstance(v, np.ndarray)
    if arrays and u.dtype == v.dtype and u.dtype.kind in "iuf":
        pairs: Any = np.column_stack([u, v])
    else:
        pairs = zip(
            *(map(_as_integer, end.tolist() if isinstance(end, np.ndarray) else end) for end in (u, v)), strict=True
        )
    edges, labels = numbered_pairs(pairs, rows)
    if getattr(labels, "dtype", None) == "O":
        if rounded := [label for label in labels if isinstance(label, float) and 2**53 < abs(label) < math.inf]:
            raise GraphFormatError(f"the id {rounded[0]!r} has been rounded to a float; read ids as integers or text")
        texts = {label for label in labels if isinstance(label, str)}
        twins = [label for label in labels if isinstance(label, int | float) and str(label) in texts]
        if len(twins) > tolerated:
            raise GraphFormatError(
                f"the vertices include both {twins[0]!r} and {str(twins[0])!r}; give the ends one type, "
                "or use Graph.from_edges if they are different vertices"
            )
    return edges, labels


def _as_integer(label: Any) -> Any:
    """One missing value makes floats of a whole column of pandas, and they stay so when its row is removed."""
    return int(label) if isinstance(label, float) and label.is_integer() and abs(label) <= 2**53 else label


def read_sparse(builder: GraphBuilder, matrix: Any) -> Graph:
    two_mode = builder.chosen_format == TWO_MODE
    if len(matrix.shape) != 2 or (matrix.shape[0] != matrix.shape[1] and not two_mode):
        raise GraphFormatError(
            f"an adjacency matrix is square, and this one has the shape {matrix.shape}; see --format {TWO_MODE}"
        )
    cells = matrix.tocsr(copy=True)
    cells.sum_duplicates()
    cells = cells.tocoo()
    kept = (cells.data != 0) & ~np.isnan(cells.data)
    edges, weights = np.column_stack([cells.row[kept], cells.col[kept]]).astype(np.int32), cells.data[kept]
    weights = None if weights.dtype.kind == "c" else weights
    if two_mode:
        return matrices.two_mode_graph(builder, edges, weights, matrix.shape, None, None)
    return builder.build(edges, matrix.shape[0], None, weights, directed=True, both_ways=True)


def read_array(builder: GraphBuilder, array: np.ndarray) -> Graph:
    if array.dtype.names:
        return read_columns(builder, list(array.dtype.names), [_unmasked(array[name]) for name in array.dtype.names])
    array = np.empty((0, 2), np.int32) if array.shape == (0,) else array
    if array.ndim != 2:
        raise GraphFormatError(f"expected an m x 2 array of edges or a matrix, not one of shape {array.shape}")
    if is_bare_matrix(builder, _as_numbers(array[:FIRST_ROWS]), array.shape):
        return _read_matrix(builder, array, None, None)
    if array.shape == (2, 3) and builder.infers_layout and (array.dtype.kind != "f" or not (array % 1).any()):
        raise GraphFormatError("this 2 x 3 array could be an edge list on its side; transpose it, or pass --columns")
    return read_columns(builder, [], [_unmasked(column) for column in array.T])


def _unmasked(column: np.ndarray) -> Any:
    """A masked cell becomes None."""
    return column.tolist() if np.ma.is_masked(column) else np.asarray(column)


def is_bare_matrix(builder: GraphBuilder, top: np.ndarray | None, shape: tuple[int, ...]) -> bool:
    """Whether rows without labels are a matrix. `top` is the first ones, if they are all numbers. Raises in doubt."""
    height, width = shape
    if not builder.infers_layout or (width == 2 and (top is None or top.dtype.kind != "b")):
        return builder.chosen_format in (ONE_MODE, TWO_MODE)
    if top is not None and height == width:
        cells = top.astype(np.float64)
        as_ends = cells[:, :2]
        could_be_edges = (as_ends % 1 == 0).all() and (as_ends[:, 0] != as_ends[:, -1]).all()
        square = cells[:, : len(cells)]
        if width > 4 or not could_be_edges or matrices.looks_like_adjacency(square) or np.isin(cells, (0, 1)).all():
            return True
        if width == 3 and (cells[:, 2] % 1 != 0).any():
            return False
        if width == 4 or not cells.diagonal().any():
            raise GraphFormatError(f"this {height} x {width} array could be a matrix or a list of edges; {_FLAGS}")
    elif top is not None and (
        top.dtype.kind == "b" or (height > 2 and matrices.is_binary_or_sparse(top.astype(float)))
    ):
        raise GraphFormatError(f"this looks like a matrix, but is {height} x {width}; {_FLAGS}")
    if height == 2 and width > 3:
        raise GraphFormatError(f"this 2 x {width} array looks like an edge list on its side; transpose it")
    return False


def _read_matrix(builder: GraphBuilder, cells: Any, rows: Sequence[Any] | None, columns: Sequence[Any] | None) -> Graph:
    if (numbers := _as_numbers(cells)) is None:
        raise GraphFormatError("a matrix holds numbers or truth values, and this one has others")
    sides = [None if side is None else list(map(plain_label, side)) for side in (rows, columns)]
    if any(is_missing(label) for side in sides for label in side or ()):
        raise GraphFormatError("a row or a column of the matrix has no label")
    entries = Entries(numbers.shape[1])
    for block in np.array_split(numbers, 1 + numbers.size // _BLOCK_CELLS):
        entries.add(block)
    return matrices.build_matrix(builder, entries, sides[0], sides[1], builder.chosen_format)[0]


def _as_numbers(cells: Any) -> np.ndarray | None:
    """An array as numbers or truth values, with NaN for missing ones; None if it holds anything else."""
    array = np.asarray(cells)
    if array.dtype.kind in "biuf":
        return np.where(cells.mask, np.nan, array) if np.ma.is_masked(cells) else array
    if array.dtype.kind != "O":
        return None
    values = [_MARKS.get(cell) if isinstance(cell, str) else plain_number(cell) for cell in array.flat]
    return None if None in values else np.array(values, np.float64).reshape(array.shape)


def read_frame(builder: GraphBuilder, table: Any) -> Graph:
    import narwhals as nw

    index, labels = None, None
    if nw.dependencies.is_pandas_like_dataframe(table):
        ends = table.index.nlevels > 1 and (table.shape[1] < 2 or None not in table.index.names)
        if ends and not known_pair(list(map(str, table.columns))):
            # As stack() and groupby() leave it.
            table = table.reset_index(allow_duplicates=True)
        # Only pandas has an index, and labels of any type that may repeat.
        index, labels = table.index, list(table.columns)
        table = table.set_axis(list(map(str, range(len(labels)))), axis=1)
    frame = nw.from_native(table, pass_through=True)
    if not isinstance(frame, nw.DataFrame | nw.LazyFrame):
        raise ArgumentError(f"a {type(table).__name__} is not read; convert it to a table of pandas, polars or Arrow")
    frame = frame.collect() if isinstance(frame, nw.LazyFrame) else frame
    labels = frame.columns if labels is None else labels
    columns = [_values(column) for column in frame.iter_columns()]
    if index is not None and index.name is None and index.dtype.kind == "i" and (index == np.arange(len(index))).all():
        index = None
    graph = _as_matrix(builder, labels, columns, index) if columns else None
    categorical = [place for place, kind in enumerate(frame.schema.dtypes()) if kind in (nw.Categorical, nw.Enum)]
    return _as_edges(builder, labels, columns, index, categorical) if graph is None else graph


def _as_matrix(builder: GraphBuilder, labels: list[Any], columns: list[np.ndarray], index: Any) -> Graph | None:
    chosen, height = builder.chosen_format in (ONE_MODE, TWO_MODE), len(columns[0])
    if not builder.infers_layout and not chosen:
        return None
    top = _as_numbers(_stacked(columns, FIRST_ROWS))
    if index is None and labels == list(range(len(labels))):
        bare = is_bare_matrix(builder, top, (height, len(labels)))
        return _read_matrix(builder, _stacked(columns), None, None) if bare else None
    # Without an index, the labels of the rows may be in the first column.
    corner = "" if str(labels[0]).startswith("Unnamed") else str(labels[0])
    readings = [("", range(height) if index is None else index, 0)]
    if index is None and len(labels) > 2 and (top is None or not corner or len(labels) == height + 1):
        readings.insert(0, (corner, columns[0], 1))
    for corner, rows, first in readings:
        if (cells := _as_numbers(_stacked(columns[first:], FIRST_ROWS))) is not None:
            texts = list(map(str, labels[first:])), list(map(str, rows[:FIRST_ROWS]))
            if chosen or matrices.is_matrix(corner, *texts, cells.astype(np.float64)):
                return _read_matrix(builder, _stacked(columns[first:]), list(rows), labels[first:])
    return None


def _as_edges(
    builder: GraphBuilder, labels: list[Any], columns: list[np.ndarray], index: Any, categorical: list[int]
) -> Graph:
    options, names = builder.options, list(map(str, labels))
    numbered = labels == list(range(len(labels)))

    def position(column: Any, shift: int) -> Any:
        """To a user of pandas, 2 is the column with that label."""
        column = labels.index(column) + 1 if column in labels else column
        return column + shift if isinstance(column, int) and column > 0 else column

    shift = 0
    if index is not None and index.nlevels == 1 and not known_pair(names):
        # An index with a name is the first column, as it is in a CSV file.
        if index.name is not None:
            shift, numbered = 1, False
            names, columns = [str(index.name), *names], [index.to_numpy(), *columns]
        elif builder.infers_layout and len(columns) > 1 and index.dtype.kind == "O":
            ends = [set(column[: 10 * FIRST_ROWS].tolist()) for column in (index, *columns[:2])]
            if ends[1].isdisjoint(ends[2]) and not ends[0].isdisjoint(ends[1]):
                raise GraphFormatError("the index seems to hold one end; make it a column, or pass --columns")
    given: Any = options.columns and [position(column, shift) for column in options.columns]
    builder.options = replace(options, weight=position(options.weight, shift), columns=given)
    try:
        titles = [] if numbered and len(names) > 2 else names
        return read_columns(builder, titles, columns, index, [place + shift for place in categorical])
    except GraphFormatError as doubt:
        every = [index.name, *labels] if shift else labels

        def by_label(flag: re.Match[str]) -> str:
            return f"read_graph(..., columns={tuple(every[int(place) - 1] for place in flag.groups())!r})"

        raise GraphFormatError(re.sub(r"--columns (\d+),(\d+)", by_label, str(doubt))) from None


def _stacked(columns: list[np.ndarray], rows: int | None = None) -> np.ndarray:
    numeric = all(column.dtype.kind in "biuf" for column in columns)
    return np.column_stack([column[:rows] if numeric else column[:rows].astype(object) for column in columns])


def _values(column: Any) -> np.ndarray:
    """As NumPy's, integers that may be missing would become floats, and the large ones would be rounded."""
    exact = (column.dtype.is_integer() or column.dtype.is_boolean()) and not column.null_count()
    return column.to_numpy() if exact or column.dtype.is_float() else label_array(column.to_list())
