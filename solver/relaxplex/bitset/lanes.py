"""Vectorised scans of lists, for the published hosts. Bit i of a mask is about item i.

A scan of int32 values reads 64 at once, so those lists need LANES spare items at their end. An *entry* is an int64,
slack * SLACK_UNIT + vertex. Each operation on entries takes `entry_lanes()` of them, past the list's end if need be.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from relaxplex.bitset.lowering import BYTE, call, constant_bytes
from relaxplex.bitset.width import BLOCK_WORDS, I64
from relaxplex.runtime.jit import inline

LANES = 64
FEW_LANES = 16
as_long: Any = np.int64
"""A cast that keeps a callee to one signature: numba compiles it again for each literal and each narrower type."""
I32 = ir.IntType(32)
_INTS = types.CPointer(types.int32)
_WORDS = types.CPointer(types.uint64)
SLACK_UNIT = 1 << 32
MOST_ENTRY_LANES = 8
_ENTRIES = types.CPointer(types.int64)
_MOST_SHUFFLED_WORDS = 24
"""Beyond this, loading a word for each entry is quicker than shuffling every register of a set."""


def load_lanes(builder: Any, pointer: Any, element: Any, lanes: int) -> Any:
    return builder.load(builder.bitcast(pointer, ir.VectorType(element, lanes).as_pointer()), align=1)


def splat(builder: Any, value: Any, lanes: int) -> Any:
    single = builder.insert_element(ir.VectorType(value.type, 1)(ir.Undefined), value, I32(0))
    return take(builder, single, [0] * lanes)


def take(builder: Any, vector: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(vector, vector, ir.VectorType(I32, len(lanes))(lanes))


def to_mask(builder: Any, flags: Any) -> Any:
    """A vector of flags as the low bits of a word."""
    return builder.zext(builder.bitcast(flags, ir.IntType(flags.type.count)), I64)


def _at_least(lanes: int) -> Any:
    def compare(typing: Any, values: Any, least: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            limit = splat(builder, builder.trunc(args[1], I32), lanes)
            reached = builder.icmp_signed(">=", load_lanes(builder, args[0], I32, lanes), limit)
            return to_mask(builder, reached)

        return types.uint64(_INTS, types.int64), emit

    return intrinsic(compare)


lanes_at_least = _at_least(LANES)
"""lanes_at_least(values, least) is the word whose bit i says that values[i] >= least."""
few_at_least = _at_least(FEW_LANES)
"""The same for the first FEW_LANES values only."""


@intrinsic
def low_bits(typing: Any, number: Any) -> Any:
    """The word whose lowest `number` bits, 1 to 64, are set."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.lshr(I64(-1), builder.sub(I64(64), args[0]))

    return types.uint64(types.int64), emit


@intrinsic
def count_bits(typing: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda context, builder, signature, args: builder.ctpop(args[0])


@intrinsic
def occupied_words(typing: Any, words: Any) -> Any:
    """Bit i says that words[i] is not zero, for one block of words."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        block = load_lanes(builder, args[0], I64, BLOCK_WORDS)
        return to_mask(builder, builder.icmp_unsigned("!=", block, block.type(None)))

    return types.uint64(_WORDS), emit


def cpu_has(context: Any, feature: str) -> bool:
    return f"+{feature}" in context.codegen().magic_tuple()[2].split(",")


def _chunk_bytes(context: Any) -> int:
    return 64 if cpu_has(context, "avx512vbmi") else 16


@intrinsic
def chunk_words(typing: Any) -> Any:
    """How many words of a row one byte shuffle of this CPU can choose from."""
    return types.int64(), lambda context, builder, signature, args: I64(_chunk_bytes(context) // 8)


def _look_up(context: Any, builder: Any, chunk: Any, places: Any) -> Any:
    """The bytes chunk[places[i]]. LLVM has no portable shuffle by run-time indexes."""
    lanes = places.type.count
    if cpu_has(context, "avx512vbmi"):
        return call(builder, "llvm.x86.avx512.permvar.qi.512", places.type, chunk, places)
    if cpu_has(context, "avx2"):
        return call(builder, "llvm.x86.avx2.pshuf.b", places.type, take(builder, chunk, [*range(16)] * 2), places)
    result = places.type(ir.Undefined)
    for lane in range(lanes):
        byte = builder.extract_element(chunk, builder.extract_element(places, I32(lane)))
        result = builder.insert_element(result, byte, I32(lane))
    return result


@intrinsic
def pick_columns(
    typing: Any, source: Any, words: Any, rows: Any, height: Any, columns: Any, start: Any, target: Any, stride: Any
) -> Any:
    """For i < height, copy bit columns[j] of the source's row rows[i] to bit j of target[i * stride].

    Only the columns in the chunk that begins at word `start` are copied. The first chunk clears the other bits, and a
    later one keeps them.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        source, words, rows, height, columns, start, target, stride = args
        size = _chunk_bytes(context)
        lanes = 64 if size == 64 else 32
        ints, octets = ir.VectorType(I32, LANES), ir.VectorType(BYTE, LANES)
        origin = splat(builder, builder.trunc(builder.mul(start, I64(64)), I32), LANES)
        bit = builder.sub(load_lanes(builder, columns, I32, LANES), origin)
        inside = builder.bitcast(builder.icmp_unsigned("<", bit, ints([8 * size] * LANES)), I64)
        places = builder.and_(builder.trunc(builder.lshr(bit, ints([3] * LANES)), octets), octets([size - 1] * LANES))
        masks = builder.shl(octets([1] * LANES), builder.and_(builder.trunc(bit, octets), octets([7] * LANES)))

        def copy(merge: bool) -> None:
            with cgutils.for_range(builder, height) as loop:
                row = builder.zext(builder.load(builder.gep(rows, [loop.index])), I64)
                address = builder.gep(source, [builder.add(builder.mul(row, words), start)])
                chunk, picked = load_lanes(builder, address, BYTE, size), I64(0)
                for low in range(0, LANES, lanes):
                    place, mask = (take(builder, whole, [*range(low, low + lanes)]) for whole in (places, masks))
                    found = builder.and_(_look_up(context, builder, chunk, place), mask)
                    part = builder.bitcast(builder.icmp_unsigned("==", found, mask), ir.IntType(lanes))
                    picked = builder.or_(picked, builder.shl(builder.zext(part, I64), I64(low)))
                cell, picked = builder.gep(target, [builder.mul(loop.index, stride)]), builder.and_(picked, inside)
                builder.store(builder.or_(picked, builder.load(cell)) if merge else picked, cell)

        with builder.if_else(builder.icmp_unsigned("==", start, I64(0))) as (first_chunk, later_chunk):
            with first_chunk:
                copy(merge=False)
            with later_chunk, builder.if_then(builder.icmp_unsigned("!=", inside, I64(0))):
                copy(merge=True)

    long = types.int64
    return types.void(_WORDS, long, _INTS, long, _INTS, long, _WORDS, long), emit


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
