"""Giving ids to integer labels, in ascending order, with memory that does not follow the largest label."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from relaxplex.graph import limits
from relaxplex.runtime.arrays import Ints, Longs, read_only
from relaxplex.runtime.jit import kernel

_BLOCK = 1 << 14
_MANY_ENDS = 1 << 20
_CELL_BITS = 5


def number_integers(edges: np.ndarray) -> tuple[Ints, Any]:
    """Ids for an m x 2 array of integer labels, and the labels. The array may be overwritten."""
    if not edges.size:
        return np.empty((0, 2), np.int32), range(0)
    low, high = int(edges.min()), int(edges.max())
    if high - low < 8 * edges.size and high < np.iinfo(np.int64).max:
        return _number_by_bitmap(edges, low, high)
    if edges.size < _MANY_ENDS:
        labels, ids = np.unique(edges, return_inverse=True)
    else:
        import pandas as pd  # Slow to import, but its hash table beats a sort on large input.

        ids, labels = pd.factorize(edges.reshape(-1), sort=True)
    return ids.astype(np.int32).reshape(-1, 2), read_only(labels)


def _number_by_bitmap(edges: np.ndarray, low: int, high: int) -> tuple[Ints, Any]:
    """For labels that lie close together. A bitmap stays in the cache where a table of ids would not.

    Each cell has the bits of 32 labels in its low half, and the number of smaller labels in its high half.
    """
    cells = np.zeros(((high - low) >> _CELL_BITS) + 1, np.int64)
    for _, places in _blocks(edges, low):
        if len(edges) < limits.SMALL_EDGES:
            np.bitwise_or.at(cells, places >> _CELL_BITS, 1 << (places & 31))
        else:
            _mark(places.reshape(-1), cells)
    counts = np.bitwise_count(cells).astype(np.int64)
    gapless = counts.sum() == high - low + 1
    labels: Any = range(low, high + 1)
    if not gapless:
        labels = np.flatnonzero(np.unpackbits(cells.astype("<u4").view(np.uint8), bitorder="little").view(np.bool_))
        labels += low
        labels = read_only(labels)
        cells |= (np.cumsum(counts) - counts) << 32
    ids = edges if edges.dtype == np.int32 else np.empty(edges.shape, np.int32)
    for block, places in _blocks(edges, low):
        if not gapless:
            cell = cells.take(places >> _CELL_BITS)
            places = (cell >> 32) + np.bitwise_count(cell & ((1 << (places & 31)) - 1))
        ids[block] = places
    return ids, labels


def _blocks(edges: np.ndarray, low: int) -> Iterator[tuple[slice, Longs]]:
    for start in range(0, len(edges), _BLOCK):
        block = slice(start, start + _BLOCK)
        yield block, np.subtract(edges[block], low, dtype=np.int64)


@kernel
def _mark(places: Longs, cells: Longs) -> None:
    for place in places:
        cells[np.uint64(place >> _CELL_BITS)] |= 1 << (place & 31)
