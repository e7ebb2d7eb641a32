"""Counting, for every vertex at once, its neighbours in a set. Compiled code only.

A square table is stored in slices: lane v of slice j is the j-th lane-sized piece of row v. A tally is then a
broadcast, an AND, a population count and an addition per slice, with no horizontal sum and no loop over vertices.
"""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from relaxplex.bitset.counters import StoredLanes, as_mask, lane_type, vector_call, write_lanes
from relaxplex.bitset.lanes import load_lanes, splat
from relaxplex.bitset.lowering import POINTER, piece_pointer, stack_words
from relaxplex.bitset.width import BLOCK_WORDS, I64

_BIT = ir.IntType(1)


def _slice(context: Any, builder: Any, kind: StoredLanes, words: Any, slices: Any, index: Any) -> Any:
    offset = builder.mul(index, builder.mul(words, I64(lane_type(kind.width).width)))
    return kind.pack(context, builder, words, builder.gep(slices, [offset]))


@intrinsic
def slice_rows(typing: Any, slices: Any, rows: Any) -> Any:
    """Slice a symmetric table that has a row for every position of its width."""
    kind, element = StoredLanes(rows.width), lane_type(rows.width)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        words, source = rows.words(builder, args[1]), rows.part(builder, args[1])
        # By symmetry a slice is a few rows used as masks, so nothing has to be transposed.
        with cgutils.for_range(builder, builder.mul(words, I64(64 // element.width))) as loop:

            def gather(start: Any, length: int) -> Any:
                zeros = ir.VectorType(element, 64 * length)(None)
                result = cgutils.alloca_once_value(builder, zeros)
                with cgutils.for_range(builder, I64(element.width)) as bit:
                    row = builder.add(builder.mul(loop.index, I64(element.width)), bit.index)
                    cell = piece_pointer(builder, source, builder.add(builder.mul(row, words), start), length)
                    mask = as_mask(builder, builder.load(cell, align=8), length)
                    weight = splat(builder, builder.shl(element(1), builder.trunc(bit.index, element)), 64 * length)
                    builder.store(builder.add(builder.load(result), builder.select(mask, weight, zeros)), result)
                return builder.load(result)

            write_lanes(builder, kind, _slice(context, builder, kind, words, args[0], loop.index), gather)

    return types.void(POINTER, rows), emit


@contextmanager
def _all_slices(builder: Any, number: Any) -> Iterator[Any]:
    with cgutils.for_range(builder, number) as loop:
        yield loop.index


@contextmanager
def _occupied_slices(builder: Any, pieces: Any, groups: Any, group_size: int) -> Iterator[Any]:
    """Loop over the slices in which the set has a member, which one comparison finds for a group of them."""
    with cgutils.for_range(builder, groups) as group:
        start = builder.mul(group.index, I64(group_size))
        block = load_lanes(builder, builder.gep(pieces, [start]), pieces.type.pointee, group_size)
        occupied = builder.bitcast(builder.icmp_unsigned("!=", block, block.type(None)), ir.IntType(group_size))
        rest = cgutils.alloca_once_value(builder, builder.zext(occupied, I64))
        with cgutils.for_range(builder, builder.ctpop(builder.load(rest))):
            mask = builder.load(rest)
            builder.store(builder.and_(mask, builder.sub(mask, I64(1))), rest)
            yield builder.add(start, builder.cttz(mask, _BIT(1)))


def _visit_slices(builder: Any, kind: StoredLanes, words: Any, pieces: Any) -> AbstractContextManager[Any]:
    """Narrow sets take every slice: skipping one would save less than a mispredicted branch costs."""
    per_word = 64 // pieces.type.pointee.width
    if kind.width.words in (1, 2):
        return _all_slices(builder, builder.mul(words, I64(per_word)))
    group_words = kind.width.words or BLOCK_WORDS
    return _occupied_slices(builder, pieces, builder.udiv(words, I64(group_words)), group_words * per_word)


@intrinsic
def tally(typing: Any, target: Any, slices: Any, bits: Any, wanted: Any) -> Any:
    """Set target[v] to the size of row v's intersection with `bits`, at least for every v in `wanted`."""
    element = lane_type(target.width)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        words = target.words(builder, args[0])
        pieces = stack_words(builder, bits.width, words)
        bits.write(builder, args[2], pieces)
        pieces = builder.bitcast(pieces, element.as_pointer())

        def counts(start: Any, length: int) -> Any:
            result = cgutils.alloca_once_value(builder, ir.VectorType(element, 64 * length)(None))
            occupied = cgutils.is_not_null(builder, wanted.piece(builder, args[3], start, 1))
            needed = _BIT(1) if target.width.words else occupied
            with builder.if_then(needed), _visit_slices(builder, target, words, pieces) as index:
                piece = splat(builder, builder.load(builder.gep(pieces, [index])), 64 * length)
                column = _slice(context, builder, target, words, args[1], index)
                shared = builder.and_(target.vector(builder, column, start, length), piece)
                builder.store(builder.add(builder.load(result), vector_call(builder, "ctpop", shared)), result)
            return builder.load(result)

        write_lanes(builder, target, args[0], counts)

    return types.void(target, POINTER, bits, wanted), emit
