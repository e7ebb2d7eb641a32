"""From a list of edges to compressed sparse rows.

Each edge becomes one 64-bit key, in place, and NumPy's vectorised sort orders the keys. Filling the rows in that order
leaves every row ascending, so only m items are sorted, and the peak is 16 bytes per edge and 8 per vertex.
"""

from typing import Any

import numpy as np

from relaxplex.arrays import Ints, Longs
from relaxplex.graph.sparse import Graph
from relaxplex.jit import kernel
from relaxplex.memory import require_memory

_LOW_HALF = 0xFFFFFFFF


def build_graph(edges: Ints, n: int, labels: Any = None) -> tuple[Graph, int]:
    """The simple graph of an m x 2 array of ids in 0..n-1, and the number of loops. The array is overwritten."""
    require_memory(8 * (n + len(edges)), f"a graph of {n:,} vertices and {len(edges):,} edges")
    keys = np.require(edges, np.int32, ["C", "W"]).reshape(-1).view(np.int64)
    kept, ascending = _order_ends(keys)
    loops, keys = len(keys) - kept, keys[:kept]
    if not ascending:
        keys.sort()
    # Degrees are counted two places on, so that offsets[v + 1] is v's cursor and finishes as the end of its row.
    offsets = np.zeros(n + 2, np.int64)
    m = _count_distinct(keys, offsets)
    np.cumsum(offsets, out=offsets)
    neighbours = np.empty(2 * m, np.int32)
    _fill_rows(keys[:m], offsets, neighbours)
    return Graph(offsets[:-1], neighbours, labels), loops


@kernel
def _order_ends(keys: Longs) -> tuple[int, bool]:
    """Put the smaller end in the high half and drop loops. Returns how many keys are left, and if they ascend."""
    kept, previous, ascending = 0, 0, True
    for pair in keys:
        u, v = pair >> 32, pair & _LOW_HALF
        if u != v:
            key = min(u, v) << 32 | max(u, v)
            ascending &= key >= previous
            keys[np.uint64(kept)] = previous = key
            kept += 1
    return kept, ascending


@kernel
def _count_distinct(keys: Longs, offsets: Longs) -> int:
    kept, previous = 0, 0
    for key in keys:
        if key != previous:
            keys[np.uint64(kept)] = previous = key
            kept += 1
            offsets[np.uint64((key >> 32) + 2)] += 1
            offsets[np.uint64((key & _LOW_HALF) + 2)] += 1
    return kept


@kernel
def _fill_rows(keys: Longs, offsets: Longs, neighbours: Ints) -> None:
    # Smaller neighbours first, in a pass of their own: its scattered writes then overlap, as none waits for another.
    for key in keys:
        cursor = np.uint64((key & _LOW_HALF) + 1)
        neighbours[np.uint64(offsets[cursor])] = key >> 32
        offsets[cursor] += 1
    for key in keys:
        cursor = np.uint64((key >> 32) + 1)
        neighbours[np.uint64(offsets[cursor])] = key & _LOW_HALF
        offsets[cursor] += 1
