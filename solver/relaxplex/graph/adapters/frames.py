"""The tables of pandas, polars, Arrow and others, through Narwhals. Each may be an edge list or a matrix."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from relaxplex.errors import ArgumentError, GraphFormatError
from relaxplex.graph.adapters.arrays import GLANCE, as_numbers, is_bare_matrix, read_matrix
from relaxplex.graph.adapters.tables import read_columns
from relaxplex.graph.intake import Intake
from relaxplex.graph.labels import label_array
from relaxplex.graph.sparse import Graph
from relaxplex.graph.tabular import matrices
from relaxplex.graph.tabular.matrices import ONE_MODE, TWO_MODE
from relaxplex.graph.tabular.names import known_pair


def read_frame(intake: Intake, table: Any) -> Graph:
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
    graph = _as_matrix(intake, labels, columns, index) if columns else None
    return _as_edges(intake, labels, columns, index) if graph is None else graph


def _as_matrix(intake: Intake, labels: list[Any], columns: list[np.ndarray], index: Any) -> Graph | None:
    chosen, height = intake.chosen_format in (ONE_MODE, TWO_MODE), len(columns[0])
    if not intake.guesses_layout and not chosen:
        return None
    top = as_numbers(_stacked(columns, GLANCE))
    if index is None and labels == list(range(len(labels))):
        bare = is_bare_matrix(intake, top, (height, len(labels)))
        return read_matrix(intake, _stacked(columns), None, None) if bare else None
    # Without an index, the labels of the rows may be in the first column.
    corner = "" if str(labels[0]).startswith("Unnamed") else str(labels[0])
    readings = [("", range(height) if index is None else index, 0)]
    if index is None and len(labels) > 2 and (top is None or not corner or len(labels) == height + 1):
        readings.insert(0, (corner, columns[0], 1))
    for corner, rows, first in readings:
        if (cells := as_numbers(_stacked(columns[first:], GLANCE))) is not None:
            texts = list(map(str, labels[first:])), list(map(str, rows[:GLANCE]))
            if chosen or matrices.is_matrix(corner, *texts, cells.astype(np.float64)):
                return read_matrix(intake, _stacked(columns[first:]), list(rows), labels[first:])
    return None


def _as_edges(intake: Intake, labels: list[Any], columns: list[np.ndarray], index: Any) -> Graph:
    options, names = intake.options, list(map(str, labels))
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
        elif intake.guesses_layout and len(columns) > 1 and index.dtype.kind == "O":
            ends = [set(column[: 10 * GLANCE].tolist()) for column in (index, *columns[:2])]
            if ends[1].isdisjoint(ends[2]) and not ends[0].isdisjoint(ends[1]):
                raise GraphFormatError(
                    "the index seems to hold one end of the edges; make it a column, or pass --columns"
                )
    given: Any = options.columns and [position(column, shift) for column in options.columns]
    intake.options = replace(options, weight=position(options.weight, shift), columns=given)
    try:
        return read_columns(intake, [] if numbered and len(names) > 2 else names, columns, index)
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
    if column.dtype.is_float():
        return column.to_numpy()
    if (column.dtype.is_integer() or column.dtype.is_boolean()) and not column.null_count():
        return column.to_numpy()
    return label_array(column.to_list())
