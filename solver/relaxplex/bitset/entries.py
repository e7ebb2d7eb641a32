"""Filtering a list one vector register at a time. An entry is an int64: slack * SLACK_UNIT + vertex.

Each operation takes `entry_lanes()` entries, past the end of the list if need be. Bit i of a mask is about entry i.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from relaxplex.bitset.lanes import I32, cpu_has, load_lanes, splat, take, to_mask
from relaxplex.bitset.lowering import call, constant_bytes
from relaxplex.bitset.width import I64
from relaxplex.runtime.jit import inline

SLACK_UNIT = 1 << 32
MOST_ENTRY_LANES = 8
_ENTRIES = types.CPointer(types.int64)
_MOST_SHUFFLED_WORDS = 24
"""Beyond this, loading a word for each entry is quicker than shuffling every register of a set."""


@inline
def vertex_of(entry: int) -> int:
    return entry & (SLACK_UNIT - 1)


@inline
def slack_of(entry: int) -> int:
    return entry >> 32


def _lanes(context: Any) -> int:
    return MOST_ENTRY_LANES if cpu_has(context, "avx512f") else 4


@intrinsic
def entry_lanes(typing: Any) -> Any:
    return types.int64(), lambda context, builder, signature, args: I64(_lanes(context))


def _to_flags(builder: Any, mask: Any, lanes: int) -> Any:
    return builder.bitcast(builder.trunc(mask, ir.IntType(lanes)), ir.VectorType(ir.IntType(1), lanes))


def _permute(context: Any, builder: Any, table: Any, places: Any) -> Any:
    """table[places[i] % lanes], on a register of int32."""
    lanes = places.type.count
    if cpu_has(context, "avx2"):
        name = "llvm.x86.avx512.permvar.si.512" if lanes == 16 else "llvm.x86.avx2.permd"
        return call(builder, name, places.type, table, places)
    result, places = places.type(ir.Undefined), builder.and_(places, places.type([lanes - 1] * lanes))
    for lane in range(lanes):
        value = builder.extract_element(table, builder.extract_element(places, I32(lane)))
        result = builder.insert_element(result, value, I32(lane))
    return result


def _shuffled_words(context: Any, builder: Any, bits: Any, value: Any, entries: Any) -> Any:
    """For each entry, the set's 32 bits around its vertex, in the low half of the lane."""
    lanes = entries.type.count
    halves = ir.VectorType(I32, 2 * lanes)
    places = builder.lshr(builder.bitcast(entries, halves), halves([5] * 2 * lanes))
    words = min(bits.block_words, lanes)

    def register(start: Any) -> Any:
        piece = builder.bitcast(bits.piece(builder, value, start, words), ir.VectorType(I32, 2 * words))
        return _permute(context, builder, take(builder, piece, [*range(2 * words)] * (lanes // words)), places)

    found = cgutils.alloca_once_value(builder, register(I64(0)))
    with cgutils.for_range_slice(builder, I64(lanes), bits.words(builder, value), I64(lanes)) as (start, _):
        first = splat(builder, builder.trunc(builder.add(start, start), I32), 2 * lanes)
        builder.store(
            builder.select(builder.icmp_signed(">=", places, first), register(start), builder.load(found)), found
        )
    return builder.bitcast(builder.load(found), entries.type)


@intrinsic
def entries_in(typing: Any, entries: Any, bits: Any) -> Any:
    """The entries whose vertex is in the set."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        lanes, words = _lanes(context), bits.words(builder, args[1])
        mask = cgutils.alloca_once(builder, I64)
        with builder.if_else(builder.icmp_signed("<=", words, I64(_MOST_SHUFFLED_WORDS))) as (narrow, wide):
            with narrow:
                loaded = load_lanes(builder, args[0], I64, lanes)
                bit = builder.shl(loaded.type([1] * lanes), builder.and_(loaded, loaded.type([31] * lanes)))
                hit = builder.and_(_shuffled_words(context, builder, bits, args[1], loaded), bit)
                builder.store(to_mask(builder, builder.icmp_unsigned("==", hit, bit)), mask)
            with wide:
                found = I64(0)
                for lane in range(lanes):
                    vertex = builder.and_(builder.load(builder.gep(args[0], [I64(lane)])), I64(SLACK_UNIT - 1))
                    index = call(
                        builder, "llvm.umin.i64", I64, builder.lshr(vertex, I64(6)), builder.sub(words, I64(1))
                    )
                    word = builder.lshr(bits.piece(builder, args[1], index, 1), builder.and_(vertex, I64(63)))
                    found = builder.or_(found, builder.shl(builder.and_(word, I64(1)), I64(lane)))
                builder.store(found, mask)
        return builder.load(mask)

    return types.uint64(_ENTRIES, bits), emit


@intrinsic
def entries_with_room(typing: Any, entries: Any) -> Any:
    """The entries whose slack is at least 2."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        loaded = load_lanes(builder, args[0], I64, _lanes(context))
        return to_mask(builder, builder.icmp_signed(">=", loaded, loaded.type([2 * SLACK_UNIT] * loaded.type.count)))

    return types.uint64(_ENTRIES), emit


def _compress(context: Any, builder: Any, entries: Any, kept: Any) -> Any:
    lanes = entries.type.count
    if lanes == MOST_ENTRY_LANES:
        flags = _to_flags(builder, kept, lanes)
        return call(builder, "llvm.experimental.vector.compress.v8i64", entries.type, entries, flags, entries)
    orders = (sorted(range(2 * lanes), key=lambda half: not mask >> half // 2 & 1) for mask in range(1 << lanes))
    table = constant_bytes(builder, "compress_orders", b"".join(map(bytes, orders)))
    row = builder.gep(table, [builder.mul(builder.and_(kept, I64((1 << lanes) - 1)), I64(2 * lanes))])
    places = builder.zext(load_lanes(builder, row, ir.IntType(8), 2 * lanes), ir.VectorType(I32, 2 * lanes))
    return builder.bitcast(_permute(context, builder, builder.bitcast(entries, places.type), places), entries.type)


@intrinsic
def copy_entries(typing: Any, target: Any, entries: Any, kept: Any, unchanged: Any) -> Any:
    """Copy the `kept` entries, in order and with no gaps. Those that are not `unchanged` lose one unit of slack."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        lanes = _lanes(context)
        loaded = load_lanes(builder, args[1], I64, lanes)
        lowered = builder.sub(loaded, loaded.type([SLACK_UNIT] * lanes))
        result = _compress(
            context, builder, builder.select(_to_flags(builder, args[3], lanes), loaded, lowered), args[2]
        )
        builder.store(result, builder.bitcast(args[0], result.type.as_pointer()), align=8)

    return types.void(_ENTRIES, _ENTRIES, types.uint64, types.uint64), emit


@intrinsic
def discard_if(typing: Any, bits: Any, vertex: Any, flag: Any) -> Any:
    """Remove the vertex if `flag` is 1, with no branch. Only for sets of one or two words."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        whole = ir.IntType(64 * min(2, bits.block_words))
        cell = builder.bitcast(bits.part(builder, args[0]), whole.as_pointer())
        bit = builder.shl(builder.zext(args[2], whole), builder.zext(args[1], whole))
        builder.store(builder.and_(builder.load(cell, align=8), builder.not_(bit)), cell, align=8)

    return types.void(bits, types.int64, types.int64), emit
