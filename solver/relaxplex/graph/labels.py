"""The caller's labels and their ids. Ids follow the labels' order, so the order of edges does not matter."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from numbers import Integral
from typing import Any

import numpy as np

from relaxplex.errors import WrongAnswerError
from relaxplex.graph.sparse import Graph
from relaxplex.runtime.arrays import Ints, read_only


def sort_labels(edges: Ints, labels: Sequence[Hashable]) -> tuple[Ints, np.ndarray]:
    """Renumber edges between positions in `labels` so that the labels ascend, if they can be compared."""
    order = list(range(len(labels)))
    with suppress(TypeError):
        order = sorted(order, key=labels.__getitem__)  # type: ignore[arg-type]
    ids = np.empty(len(labels), np.int32)
    ids[order] = np.arange(len(labels))
    return ids[edges], label_array([labels[position] for position in order])


def label_array(labels: Sequence[Hashable]) -> np.ndarray:
    """The labels as they are: np.array would split tuples, and turn numbers among text into text."""
    return read_only(np.fromiter(labels, object, len(labels)))


def plain_label(label: Any) -> Any:
    """Python's type in place of NumPy's."""
    return label.item() if isinstance(label, np.integer | np.str_) else label


def is_missing(value: object) -> bool:
    """None, NaN, or pandas' NA or NaT."""
    if isinstance(value, float | np.floating):
        return bool(value != value)
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def all_labels(graph: Graph) -> Any:
    return range(graph.n) if graph.labels is None else graph.labels


def has_object_labels(graph: Graph) -> bool:
    """Whether the labels are Python objects, such as text, and not a range or an array of integers."""
    return getattr(graph.labels, "dtype", None) == "O"


def ids_of(graph: Graph, labels: list[Any]) -> Ints:
    known = all_labels(graph)
    integers = [int(label) for label in labels if isinstance(label, Integral)]
    if isinstance(known, range):
        ids = {label: known.index(label) for label in integers if label in known}
    elif known.dtype.kind in "iu":
        bounds = np.iinfo(known.dtype)
        wanted = np.array([label for label in integers if bounds.min <= label <= bounds.max], known.dtype)
        ids = {int(known[v]): int(v) for v in np.flatnonzero(np.isin(known, wanted))}
    else:
        ids = {label: v for v, label in enumerate(known)}
    for label in labels:
        if label not in ids:
            raise WrongAnswerError(f"vertex {label!r} is not in the graph")
    return np.array([ids[label] for label in labels], np.int32)
