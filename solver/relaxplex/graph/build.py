"""From a list of edges to compressed sparse rows.

Each edge becomes one 64-bit key, in place, with its smaller end in the high bits. Filling the rows in the order of the
keys leaves every row ascending, so only m items are sorted. The sort is by radix, which streams through memory; NumPy's
is several times slower on some processors. The peak is 16 bytes per edge and 8 per vertex.
"""

import numpy as np

from relaxplex.graph import limits
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.jit import kernel
from relaxplex.runtime.memory import require_memory

_DIGIT_BITS = 10
"""A pass writes to one stream per value of the digit, and slows sharply with more streams than this."""


def build_rows(edges: Ints, n: int) -> tuple[Longs, Ints, int]:
    """Offsets and neighbours for an m x 2 array of ids in 0..n-1, and the number of loops. It takes over the array."""
    require_memory(8 * (n + len(edges)), f"a graph of {n:,} vertices and {len(edges):,} edges")
    return _build_small(edges, n) if len(edges) < limits.SMALL_EDGES else _build_large(edges, n)


def count_edges(edges: Ints, n: int) -> int:
    """Without loops and repeats."""
    return len(build_rows(edges.copy(), n)[1]) // 2


def _build_small(edges: Ints, n: int) -> tuple[Longs, Ints, int]:
    u, v = edges[edges[:, 0] != edges[:, 1]].astype(np.int64).T
    arcs = np.sort(np.concatenate([u << 32 | v, v << 32 | u]))
    arcs = arcs[np.diff(arcs, prepend=-1) != 0]
    offsets = np.zeros(n + 1, np.int64)
    np.add.at(offsets, (arcs >> 32) + 1, 1)
    return np.cumsum(offsets, out=offsets), (arcs & 0xFFFFFFFF).astype(np.int32), len(edges) - len(u)


def _build_large(edges: Ints, n: int) -> tuple[Longs, Ints, int]:
    keys, bits = np.require(edges, np.int32, ["C", "W"]).reshape(-1).view(np.int64), max(n - 1, 1).bit_length()
    kept, ascending, low_bits_ascending = _make_keys(keys, bits)
    loops, keys, spare = len(keys) - kept, keys[:kept], np.empty(kept, np.int64)
    if not ascending:
        keys, spare = _sort(keys, spare, bits if low_bits_ascending else 0, 2 * bits)
    m = _drop_repeats(keys)
    # Grouped by the leading bits of the larger end, the keys touch only a few of those rows at a time.
    keys, by_larger_end = keys[:m], spare[:m]
    _distribute(keys, by_larger_end, max(bits - _DIGIT_BITS, 0), np.zeros(1 << min(bits, _DIGIT_BITS), np.int64))
    offsets, neighbours = np.zeros(n + 1, np.int64), keys.view(np.int32)
    _fill_rows(keys, by_larger_end, bits, offsets, neighbours)
    del spare, by_larger_end
    return offsets, neighbours.copy() if 4 * m < 3 * len(edges) else neighbours, loops


def _sort(keys: Longs, spare: Longs, low_bit: int, high_bit: int) -> tuple[Longs, Longs]:
    """Sort stably by a range of bits. Returns the two arrays, the sorted one first."""
    passes = -((low_bit - high_bit) // _DIGIT_BITS)
    width = -((low_bit - high_bit) // passes)
    for shift in range(low_bit, high_bit, width):
        _distribute(keys, spare, shift, np.zeros(1 << width, np.int64))
        keys, spare = spare, keys
    return keys, spare


@kernel
def _make_keys(pairs: Longs, bits: int) -> tuple[int, bool, bool]:
    """Turn pairs into keys, without the loops. Returns how many are left, and whether they or their low bits ascend."""
    kept = previous = previous_larger = 0
    ascending = low_bits_ascending = True
    for pair in pairs:
        u, v = pair >> 32, pair & 0xFFFFFFFF
        if u != v:
            larger = max(u, v)
            key = min(u, v) << bits | larger
            ascending &= key >= previous
            low_bits_ascending &= larger >= previous_larger
            pairs[np.uint64(kept)] = previous = key
            previous_larger = larger
            kept += 1
    return kept, ascending, low_bits_ascending


@kernel
def _distribute(keys: Longs, target: Longs, shift: int, cursors: Longs) -> None:
    """One stable pass of a counting sort. The cursors are zeros, one per value of the digit."""
    mask = len(cursors) - 1
    for key in keys:
        cursors[np.uint64(key >> shift & mask)] += 1
    start = 0
    for digit in range(len(cursors)):
        cursors[digit], start = start, start + cursors[digit]
    for key in keys:
        cursor = np.uint64(key >> shift & mask)
        target[np.uint64(cursors[cursor])] = key
        cursors[cursor] += 1


@kernel
def _drop_repeats(keys: Longs) -> int:
    kept = previous = 0
    for key in keys:
        keys[np.uint64(kept)] = key
        kept += key != previous
        previous = key
    return kept


@kernel
def _fill_rows(keys: Longs, by_larger_end: Longs, bits: int, offsets: Longs, neighbours: Ints) -> None:
    """The neighbours overwrite the keys: at most 2i entries precede that of key i, which takes the room of two."""
    mask = (1 << bits) - 1
    for key in by_larger_end:
        offsets[np.uint64(key & mask)] += 1
    # Each row gets its larger neighbours, after a gap for its smaller ones; offsets[u] is left at the end of the gap.
    filled = read = 0
    for u in range(len(offsets)):
        filled += offsets[u]
        offsets[u] = filled
        while read < len(keys) and keys[np.uint64(read)] >> bits == u:
            neighbours[np.uint64(filled)] = keys[np.uint64(read)] & mask
            filled += 1
            read += 1
    for place in range(len(by_larger_end) - 1, -1, -1):
        key = by_larger_end[np.uint64(place)]
        v = np.uint64(key & mask)
        offsets[v] -= 1
        neighbours[np.uint64(offsets[v])] = key >> bits
