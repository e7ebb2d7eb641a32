"""Giving ids to the caller's labels. Ids follow the labels' order, so a graph does not depend on its edges' order."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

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
