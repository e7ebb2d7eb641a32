"""Edge lists in memory. A sample of their rows is turned into text, and judged as that of a file would be."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from relaxplex.errors import GraphFormatError
from relaxplex.graph.attributed import Attributes, attribute_weights, weight_array
from relaxplex.graph.intake import Intake
from relaxplex.graph.labels import is_missing
from relaxplex.graph.pairs import numbered_pairs
from relaxplex.graph.sparse import Graph
from relaxplex.graph.tabular.cells import is_directed
from relaxplex.graph.tabular.ends import choose_ends, first_rows, given_ends
from relaxplex.graph.tabular.modes import check_modes
from relaxplex.graph.tabular.names import direction_column
from relaxplex.graph.tabular.profile import SAMPLE_ROWS
from relaxplex.graph.tabular.weights import weight_column
from relaxplex.runtime.arrays import Ints


def read_columns(intake: Intake, names: list[str], columns: Sequence[Any], rows: Sequence[Any] | None = None) -> Graph:
    """Each column is a list or an array. `names` is empty if they have none; `rows` is what messages call the rows."""
    count = len(columns[0]) if columns else 0
    if len(columns) < 2 or any(len(column) != count for column in columns):
        raise GraphFormatError("an edge list needs two columns of the same length")
    plain = len(columns) == 2 and intake.options.columns is None
    sample = [] if plain and intake.options.weight is None else _sample(columns)
    first, second = (0, 1) if plain or not count else _find_ends(intake, names, sample)
    column = weight_column(intake, names, sample, (first, second)) if count else None
    if len(columns) > 2:
        intake.drop("weights or other extra columns")
    directed: Any = True
    if intake.options.mutual and (kinds := direction_column(names, sample)) is not None:
        directed = np.array([is_directed(str(kind)) for kind in columns[kinds]], np.bool_)
    edges, labels = _number(columns[first], columns[second], rows, tolerated=0 if names else 1)
    check_modes(intake, [names[first], names[second]] if names else [], edges)
    weights = weight_array(columns[column]) if column is not None else None if count else np.empty(0)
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


def _find_ends(intake: Intake, names: list[str], sample: list[list[str]]) -> tuple[int, int]:
    width = len(sample[0])
    if intake.options.columns is not None:
        if (pair := given_ends(intake.options.columns, names))[1] >= max(width, len(names)):
            raise GraphFormatError(f"there is no column {pair[1] + 1}; the rows have {width}")
        return pair
    ends = choose_ends(names, sample, list(range(width)), intake.chosen_format != "edgelist")
    # A remark would go unseen: the library prints nothing.
    if not ends.supported:
        raise GraphFormatError(
            f"cannot tell which two columns hold the edges; {first_rows([names, *sample])}; pass --columns"
        )
    if ends.remark:
        intake.notes.append(ends.remark)
    return ends.pair


def _number(u: Any, v: Any, rows: Sequence[Any] | None, tolerated: int) -> tuple[Ints, Any]:
    """Ids and labels. More than `tolerated` numbers that also occur as text mean that the types have been mixed up."""
    arrays = isinstance(u, np.ndarray) and isinstance(v, np.ndarray)
    if arrays and u.dtype == v.dtype and u.dtype.kind in "iuf":
        pairs: Any = np.column_stack([u, v])
    else:
        pairs = zip(*(map(_whole, end.tolist() if isinstance(end, np.ndarray) else end) for end in (u, v)), strict=True)
    edges, labels = numbered_pairs(pairs, rows)
    if getattr(labels, "dtype", None) == "O":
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
