"""Operations on 64 list entries at once, one to a vector lane, that give one word of a set.

Each reads all 64 entries, so the lists need LANES spare entries at their end.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from relaxplex.bitset.lowering import BYTE, call
from relaxplex.bitset.width import BLOCK_WORDS, I64

LANES = 64
FEW_LANES = 16
as_long: Any = np.int64
"""A cast that keeps a callee to one signature: numba compiles it again for each literal and each narrower type."""
I32 = ir.IntType(32)
_INTS = types.CPointer(types.int32)
_WORDS = types.CPointer(types.uint64)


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
