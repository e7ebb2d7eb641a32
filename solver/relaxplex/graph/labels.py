"""Giving ids to the caller's labels. Ids follow the labels' order, so a graph does not depend on its edges' order."""

from collections.abc import Hashable, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from relaxplex.arrays import Ints, read_only

_BLOCK = 1 << 20


def number_integers(edges: np.ndarray) -> tuple[Ints, Any]:
    """Ids for an m x 2 array of integer labels, and the labels, ascending. The array may be overwritten."""
    if not edges.size:
        return np.empty((0, 2), np.int32), range(0)
    low, high = int(edges.min()), int(edges.max())
    if high - low < 2 * edges.size and high <= np.iinfo(np.int64).max:
        return _number_by_table(edges, low, high)
    if edges.size < _BLOCK:
        labels, ids = np.unique(edges, return_inverse=True)
    else:
        import pandas as pd  # Slow to import, but its hash table beats a sort on large input.

        ids, labels = pd.factorize(edges.reshape(-1), sort=True)
    return ids.astype(np.int32).reshape(-1, 2), read_only(labels)


def _number_by_table(edges: np.ndarray, low: int, high: int) -> tuple[Ints, Any]:
    """For labels that lie close together, so that a table over their range is no larger than the edges."""
    blocks = [slice(start, start + _BLOCK) for start in range(0, len(edges), _BLOCK)]
    present = np.zeros(high - low + 1, np.bool_)
    for block in blocks:
        present[np.subtract(edges[block], low, dtype=np.int64)] = True
    table = None if present.all() else np.cumsum(present, dtype=np.int32) - 1
    ids = edges if edges.dtype == np.int32 else np.empty(edges.shape, np.int32)
    for block in blocks:
        places = np.subtract(edges[block], low, dtype=np.int64)
        ids[block] = places if table is None else table.take(places)
    return ids, range(low, high + 1) if table is None else read_only(np.flatnonzero(present) + low)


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
