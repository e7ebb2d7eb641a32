"""Graphs from pairs that the caller holds in memory."""

from collections.abc import Hashable, Iterable
from numbers import Integral
from typing import Any

import numpy as np

from relaxplex.arrays import Ints, Longs
from relaxplex.errors import ArgumentError, GraphFormatError
from relaxplex.graph.build import build_rows
from relaxplex.graph.labels import sort_labels
from relaxplex.graph.limits import MAX_VERTICES
from relaxplex.graph.numbering import number_integers

Rows = tuple[Longs, Ints, Any]
"""The offsets, neighbours and labels that make a `Graph`."""


def rows_from_pairs(pairs: Any, n: int | None = None) -> Rows:
    """See `Graph.from_edges`."""
    if n is not None and (isinstance(n, bool) or not isinstance(n, Integral) or not 0 <= n <= MAX_VERTICES):
        raise ArgumentError(f"n must be a whole number from 0 to {MAX_VERTICES:,}, not {n!r}")
    if hasattr(pairs, "__array__"):
        pairs = _edge_array(np.asarray(pairs))
        if pairs.dtype.kind in "iu":
            if n is not None:
                return _rows(_checked_ids(pairs, n), int(n))
            edges, labels = number_integers(pairs.copy())
            return _rows(edges, len(labels), labels)
        pairs = pairs.tolist()
    if n is None:
        return labelled_rows(pairs)
    edges, labels = _positions(pairs, ())
    for label in labels:
        if not isinstance(label, Integral):
            raise GraphFormatError(f"with n given, vertices are the integers 0..n-1, but one is {label!r}")
    return _rows(_checked_ids(np.array(labels, object), n)[edges], int(n))


def labelled_rows(pairs: Iterable[Any], vertices: Iterable[Hashable] = ()) -> Rows:
    """The graph on `vertices` and the ends of `pairs`."""
    edges, labels = sort_labels(*_positions(pairs, vertices))
    return _rows(edges, len(labels), labels)


def _rows(edges: Ints, n: int, labels: Any = None) -> Rows:
    offsets, neighbours, _ = build_rows(edges, n)
    return offsets, neighbours, labels


def _edge_array(array: np.ndarray) -> np.ndarray:
    if array.shape == (0,):
        return np.empty((0, 2), np.int32)
    if array.ndim != 2 or array.shape[1] != 2 or array.dtype.kind == "b":
        raise GraphFormatError(
            f"an edge array holds m x 2 labels, but this one is {array.dtype} of shape {array.shape}; "
            "pass its two columns of vertices, or an adjacency matrix as a SciPy sparse array"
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


def _positions(pairs: Any, vertices: Iterable[Hashable]) -> tuple[Ints, list[Hashable]]:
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
    if any(label is None or (isinstance(label, float | np.floating) and np.isnan(label)) for label in position):
        raise GraphFormatError("an edge has a missing end (None or NaN)")
    labels = [label.item() if isinstance(label, np.integer | np.str_) else label for label in position]
    return np.array(ends, np.int32).reshape(-1, 2), labels
