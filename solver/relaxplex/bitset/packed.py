"""Rows interleaved eight at a time, so that one vector popcount serves eight of them and needs no horizontal sum.

A group is eight weights, then the eight first words of its rows, then the eight second words, and so on.
"""

from typing import Any

from numba import int64, types, uint64
from numba.core import cgutils
from numba.extending import intrinsic

from relaxplex.bitset.lanes import count_bits, load_lanes, splat, to_mask
from relaxplex.bitset.lowering import POINTER, call
from relaxplex.bitset.sets import Bits, word
from relaxplex.bitset.span import Span, shift
from relaxplex.bitset.width import I64, word_count
from relaxplex.runtime.intrinsics import trailing_zeros
from relaxplex.runtime.jit import inline

GROUP = 8
ANY = -1
_LARGE = 1 << 62


@inline
def pack(packed: Span, j: int, row: Bits, weight: int, width: Any) -> None:
    cells = shift(packed, (j & -GROUP) * (word_count(width) + 1) + (j & (GROUP - 1)))
    cells[0] = weight
    for index in range(word_count(width)):
        cells[GROUP * (index + 1)] = word(row, index)


@inline
def list_low(packed: Span, begin: int, end: int, bits: Bits, most: int, member: int, found: Span, width: Any) -> int:
    """List the j in begin..end-1 with weight + |row ∩ bits| <= most whose row holds `member`, unless that is ANY."""
    size = 0
    for start in range(begin & -GROUP, end, GROUP):
        group = shift(packed, start * (word_count(width) + 1))
        in_range = (1 << min(end - start, GROUP)) - (1 << max(begin - start, 0))
        low = _low_lanes(group, bits, most) & in_range
        if member != ANY:
            low &= _lanes_with_bit(shift(group, GROUP * ((member >> 6) + 1)), 1 << (member & 63))
        while low:
            found[size] = start + int64(trailing_zeros(low))
            size += 1
            low &= low - 1
    return size


@inline
def rank_among(keys: Span, size: int, key: int) -> int:
    """How many of the keys are below `key`. Sorting a short list by rank has no branch to mispredict.

    Whole groups are read, so call `close_keys` first.
    """
    rank = 0
    for start in range(0, size, GROUP):
        rank += count_bits(uint64(_lanes_below(shift(keys, start), key)))
    return rank


@inline
def close_keys(keys: Span, size: int) -> None:
    for index in range(GROUP):
        keys[size + index] = _LARGE


@intrinsic
def _low_lanes(typing: Any, group: Any, bits: Any, most: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        totals = cgutils.alloca_once_value(builder, load_lanes(builder, args[0], I64, GROUP))
        with cgutils.for_range(builder, bits.words(builder, args[1])) as loop:
            cells = builder.gep(args[0], [builder.mul(builder.add(loop.index, I64(1)), I64(GROUP))])
            wanted = splat(builder, bits.piece(builder, args[1], loop.index, 1), GROUP)
            shared = builder.and_(load_lanes(builder, cells, I64, GROUP), wanted)
            counts = call(builder, f"llvm.ctpop.v{GROUP}i64", shared.type, shared)
            builder.store(builder.add(builder.load(totals), counts), totals)
        return to_mask(builder, builder.icmp_signed("<=", builder.load(totals), splat(builder, args[2], GROUP)))

    return types.int64(POINTER, bits, types.int64), emit


@intrinsic
def _lanes_with_bit(typing: Any, cells: Any, bit: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        found = builder.and_(load_lanes(builder, args[0], I64, GROUP), splat(builder, args[1], GROUP))
        return to_mask(builder, builder.icmp_unsigned("!=", found, found.type(None)))

    return types.int64(POINTER, types.int64), emit


@intrinsic
def _lanes_below(typing: Any, cells: Any, key: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        keys = load_lanes(builder, args[0], I64, GROUP)
        return to_mask(builder, builder.icmp_signed("<", keys, splat(builder, args[1], GROUP)))

    return types.int64(POINTER, types.int64), emit
