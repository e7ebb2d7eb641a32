"""Edge lists in memory. A sample of their rows is turned into text, and judged as that of a file would be."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from relaxplex.arrays import Ints
from relaxplex.errors import GraphFormatError
from relaxplex.graph.attributed import Attributes, attribute_weights, weight_array
from relaxplex.graph.intake import Intake
from relaxplex.graph.labels import is_missing
from relaxplex.graph.pairs import numbered_pairs
from relaxplex.graph.sparse import Graph
from relaxplex.graph.tabular.cells import decimal_mark, is_directed
from relaxplex.graph.tabular.ends import SAMPLE_ROWS, find_ends
from relaxplex.graph.tabular.modes import check_modes
from relaxplex.graph.tabular.names import direction_column
from relaxplex.graph.tabular.weights import read_weight, weight_column


def read_columns(intake: Intake, names: list[str], columns: Sequence[Any], rows: Sequence[Any] | None = None) -> Graph:
    """Each column is a list or an array. `names` is empty if they have none; `rows` is what messages call the rows."""
    count = len(columns[0]) if columns else 0
    if len(columns) < 2 or any(len(column) != count for column in columns):
        raise GraphFormatError("an edge list needs two columns of the same length")
    sample = _sample(columns)
    first, second = find_ends(intake, names, sample, list(range(len(columns)))) if count else (0, 1)
    if second >= len(columns):
        raise GraphFormatError(f"there is no column {second + 1}; the rows have {len(columns)}")
    column = weight_column(intake, names, sample, (first, second)) if count else None
    if len(columns) > 2:
        intake.drop("weights or other extra columns")
    directed: Any = True
    if intake.options.mutual and (kinds := direction_column(names, sample)) is not None:
        directed = np.array([is_directed(str(kind)) for kind in columns[kinds]], np.bool_)
    edges, labels = _number(columns[first], columns[second], rows, tolerated=0 if names else 1)
    check_modes(intake, [names[first], names[second]] if names else [], edges)
    weights = _weights(intake, columns[column]) if column is not None else None if count else np.empty(0)
    return intake.build(edges, len(labels), labels, weights, directed)


def read_attributed_pairs(intake: Intake, u: list[Any], v: list[Any], attributes: Attributes) -> Graph:
    edges, labels = _number(u, v, None, tolerated=1)
    if "weight" in attributes:
        intake.drop("weights")
    return intake.build(edges, len(labels), labels, attribute_weights(intake, attributes), directed=True)


def _sample(columns: Sequence[Any]) -> list[list[str]]:
    """The first rows, and others from all the rest."""
    count, half = len(columns[0]), SAMPLE_ROWS // 2
    places = [*range(min(count, half)), *range(half, count, max(count // half, 1))]
    return [["" if is_missing(column[at]) else str(column[at]) for column in columns[:100]] for at in places]


def _weights(intake: Intake, column: Any) -> np.ndarray:
    if isinstance(column, np.ndarray) and column.dtype.kind in "biuf":
        return column
    texts = {cell.strip() for cell in column if isinstance(cell, str)}
    decimal = decimal_mark(texts)
    values = {text: read_weight(intake, text, decimal) for text in sorted(texts)}
    return weight_array([values[cell.strip()] if isinstance(cell, str) else cell for cell in column])


def _number(u: Any, v: Any, rows: Sequence[Any] | None, tolerated: int) -> tuple[Ints, Any]:
    """Ids and labels. More than `tolerated` numbers that also occur as text mean that the types have been mixed up."""
    arrays = isinstance(u, np.ndarray) and isinstance(v, np.ndarray)
    if arrays and u.dtype == v.dtype and u.dtype.kind in "iuf":
        pairs: Any = np.column_stack([u, v])
    else:
        pairs = zip(*(map(_whole, end.tolist() if isinstance(end, np.ndarray) else end) for end in (u, v)), strict=True)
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


def _whole(label: Any) -> Any:
    """One missing value makes floats of a whole column of pandas, and they stay so when its row is removed."""
    return int(label) if isinstance(label, float) and label.is_integer() and abs(label) <= 2**53 else label
