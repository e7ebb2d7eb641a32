"""From pairs of labels to edges between ids. Ids ascend with the labels; memory does not follow the largest."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from relaxplex.errors import ArgumentError, GraphFormatError
from relaxplex.graph import limits
from relaxplex.graph.build import build_rows
from relaxplex.graph.labels import is_missing, plain_label, sort_labels
from relaxplex.graph.limits import MAX_VERTICES
from relaxplex.runtime.arrays import Ints, Longs, read_only
from relaxplex.runtime.jit import kernel

_BLOCK = 1 << 14
_MANY_ENDS = 1 << 20
_CELL_BITS = 5


def rows_from_pairs(pairs: Any, n: int | None = None) -> tuple[Longs, Ints, Any]:
    """The offsets, neighbours and labels for `Graph.from_edges`."""
    if n is not None and (isinstance(n, bool) or not isinstance(n, Integral) or not 0 <= n <= MAX_VERTICES):
        raise ArgumentError(f"n must be a whole number from 0 to {MAX_VERTICES:,}, not {n!r}")
    if n is None:
        edges, labels = numbered_pairs(pairs)
        return *build_rows(edges, len(labels))[:2], labels
    pairs = _edge_array(np.asarray(pairs)) if hasattr(pairs, "__array__") else pairs
    if isinstance(pairs, np.ndarray) and pairs.dtype.kind in "iu":
        return *build_rows(_checked_ids(pairs, n), int(n))[:2], None
    edges, labels = positions(pairs)
    for label in labels:
        if not isinstance(label, Integral):
            raise GraphFormatError(f"with n given, vertices are the integers 0..n-1, but one is {label!r}")
    return *build_rows(_checked_ids(np.array(labels, object), n)[edges], int(n))[:2], None


def numbered_pairs(pairs: Any, rows: Sequence[Any] | None = None) -> tuple[Ints, Any]:
    """The edges as ids, and the labels in ascending order. `rows` is what messages call the pairs."""
    if hasattr(pairs, "__array__"):
        pairs = _edge_array(np.asarray(pairs))
        if pairs.dtype.kind in "iu":
            return number_integers(pairs.copy())
        pairs = pairs.tolist()
    return sort_labels(*positions(pairs, (), rows))


def _edge_array(array: np.ndarray) -> np.ndarray:
    if array.shape == (0,):
        return np.empty((0, 2), np.int32)
    if array.ndim != 2 or array.shape[1] != 2 or array.dtype.kind == "b":
        raise GraphFormatError(
            f"an edge array holds m x 2 labels, but this one is {array.dtype} of shape {array.shape}; "
            "pass its two columns of vertices, or use read_graph, which also takes matrices"
        )
    # np.loadtxt gives floats.
    if array.dtype.kind == "f" and (np.abs(array) <= 2.0**53).all() and (array == np.rint(array)).all():
        return array.astype(np.int64)
    return array


def _checked_ids(ids: np.ndarray, n: int) -> Ints:
    for extreme in (ids.min(), ids.max()) if ids.size else ():
        if not 0 <= extreme < n:
            raise GraphFormatError(f"vertex {extreme} is outside 0..n-1, with n = {n}")
    return np.array(ids, np.int32, order="C")


def positions(
    pairs: Any, vertices: Iterable[Hashable] = (), rows: Sequence[Any] | None = None
) -> tuple[Ints, list[Hashable]]:
    """The labels in order of appearance, and the edges as positions in that list."""
    if isinstance(pairs, str | bytes | dict) or not isinstance(pairs, Iterable):
        raise ArgumentError(f"expected pairs of vertices, not {type(pairs).__name__}")
    position = {label: index for index, label in enumerate(vertices)}
    ends = []
    for pair in pairs:
        try:
            u, v = () if isinstance(pair, str | bytes) else pair  # type: ignore[misc]
            ends += [position.setdefault(u, len(position)), position.setdefault(v, len(position))]
        except (TypeError, ValueError):
            raise GraphFormatError(f"edge {len(ends) // 2} is {pair!r}, not a pair of hashable labels") from None
    edges = np.array(ends, np.int32).reshape(-1, 2)
    if missing := [index for label, index in position.items() if is_missing(label)]:
        first = int(np.isin(edges, missing).any(axis=1).argmax())
        where = f"edge {first}" if rows is None else f"row {plain_label(rows[first])!r} of the table"
        raise GraphFormatError(f"{where} lacks a vertex: it has a missing end (None, NaN or NA)")
    return edges, list(map(plain_label, position))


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
