"""Graphs from pairs that the caller holds in memory."""

from collections.abc import Hashable, Iterable, Sequence
from numbers import Integral
from typing import Any

import numpy as np

from relaxplex.errors import ArgumentError, GraphFormatError
from relaxplex.graph.build import build_rows
from relaxplex.graph.labels import is_missing, plain_label, sort_labels
from relaxplex.graph.limits import MAX_VERTICES
from relaxplex.graph.numbering import number_integers
from relaxplex.runtime.arrays import Ints, Longs

Rows = tuple[Longs, Ints, Any]
"""The offsets, neighbours and labels that make a `Graph`."""


def rows_from_pairs(pairs: Any, n: int | None = None) -> Rows:
    """See `Graph.from_edges`."""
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
