"""Bringing together the ties that join one pair of vertices."""

import numpy as np

from relaxplex.arrays import Flags, Ints, Longs
from relaxplex.graph.tabular.cells import UNSTATED
from relaxplex.memory import require_memory


def returned(edges: Ints, directed: Flags) -> Flags:
    """Which ties are undirected, or matched by one in the other direction."""
    order, starts = _by_pair(edges, False)
    u, v = edges.T
    # One bit for each direction in which a pair is tied.
    ways = np.where(directed & (u != v), np.uint8(1) + (u < v), np.uint8(3))
    both = np.empty(len(edges), np.bool_)
    both[order] = np.repeat(np.bitwise_or.reduceat(ways[order], starts) == 3, np.diff(starts, append=len(u)))
    return both


def add_up(edges: Ints, weights: np.ndarray | None, directed: bool | Flags) -> tuple[Longs, np.ndarray]:
    """One row for each pair, or for each direction of a `directed` one, and the sum of its weights."""
    order, starts = _by_pair(edges, directed)
    if weights is None:
        return order[starts], np.diff(starts, append=len(edges)).astype(np.float64)
    weights = np.where(weights == UNSTATED, 1.0, weights.astype(np.float64))[order]
    sums = np.add.reduceat(np.where(np.isnan(weights), 0.0, weights), starts)
    sums[np.logical_and.reduceat(np.isnan(weights), starts)] = np.nan
    return order[starts], sums


def is_symmetric(edges: Ints, weights: np.ndarray | None) -> bool:
    """Whether each pair weighs the same in both directions."""
    (forth, there), (back, again) = (add_up(ends, weights, True) for ends in (edges, edges[:, ::-1]))
    return np.array_equal(edges[forth], edges[back, ::-1]) and np.array_equal(there, again, equal_nan=True)


def _by_pair(edges: Ints, directed: bool | Flags) -> tuple[Longs, Longs]:
    """An order in which the ties of a pair are adjacent, and where each pair starts in it."""
    require_memory(48 * len(edges), f"matching {len(edges):,} ties")
    u, v = edges.astype(np.int64).T
    pairs = np.where(directed, u << 32 | v, np.minimum(u, v) << 32 | np.maximum(u, v) | 1 << 31)
    order = np.argsort(pairs)
    return order, np.flatnonzero(np.diff(pairs[order], prepend=-1))
