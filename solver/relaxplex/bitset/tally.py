"""Counting, for every vertex at once, its neighbours in a set. Compiled code only.

A square table is stored in slices: lane v of slice j is the j-th lane-sized piece of row v. A tally is then a
broadcast, an AND, a population count and an addition per slice, with no horizontal sum and no loop over vertices.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from relaxplex.bitset.counters import StoredLanes, lane_type, splat, vector_call, write_lanes
from relaxplex.bitset.lowering import POINTER, stack_words
from relaxplex.bitset.width import I64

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
                zeros, mask_type = ir.VectorType(element, 64 * length)(None), ir.VectorType(_BIT, 64 * length)
                result = cgutils.alloca_once_value(builder, zeros)
                with cgutils.for_range(builder, I64(element.width)) as bit:
                    row = builder.add(builder.mul(loop.index, I64(element.width)), bit.index)
                    cell = builder.gep(source, [builder.add(builder.mul(row, words), start)])
                    mask = builder.load(builder.bitcast(cell, mask_type.as_pointer()), align=8)
                    weight = splat(builder, builder.shl(element(1), builder.trunc(bit.index, element)), 64 * length)
                    builder.store(builder.add(builder.load(result), builder.select(mask, weight, zeros)), result)
                return builder.load(result)

            write_lanes(builder, kind, _slice(context, builder, kind, words, args[0], loop.index), gather)

    return types.void(POINTER, rows), emit


def _slices_to_visit(builder: Any, kind: StoredLanes, words: Any, pieces: Any) -> Any:
    """A context manager that emits a loop over slice numbers. Wider sets leave out the slices where they are empty."""
    number = builder.mul(words, I64(64 // pieces.type.pointee.width))
    listed = None
    if kind.width.words not in (1, 2):
        listed = builder.bitcast(stack_words(builder, kind.width, words), pieces.type)
        end = cgutils.alloca_once_value(builder, I64(0))
        with cgutils.for_range(builder, number) as loop:
            builder.store(builder.trunc(loop.index, pieces.type.pointee), builder.gep(listed, [builder.load(end)]))
            occupied = cgutils.is_not_null(builder, builder.load(builder.gep(pieces, [loop.index])))
            builder.store(builder.add(builder.load(end), builder.zext(occupied, I64)), end)
        number = builder.load(end)

    @contextmanager
    def visit() -> Iterator[Any]:
        with cgutils.for_range(builder, number) as loop:
            yield loop.index if listed is None else builder.zext(builder.load(builder.gep(listed, [loop.index])), I64)

    return visit


@intrinsic
def tally(typing: Any, target: Any, slices: Any, bits: Any, wanted: Any) -> Any:
    """Set target[v] to the size of row v's intersection with `bits`, at least for every v in `wanted`."""
    element = lane_type(target.width)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        words = target.words(builder, args[0])
        pieces = stack_words(builder, bits.width, words)
        bits.write(builder, args[2], pieces)
        pieces = builder.bitcast(pieces, element.as_pointer())
        visit = _slices_to_visit(builder, target, words, pieces)

        def counts(start: Any, length: int) -> Any:
            result = cgutils.alloca_once_value(builder, ir.VectorType(element, 64 * length)(None))
            occupied = cgutils.is_not_null(builder, wanted.piece(builder, args[3], start, 1))
            with builder.if_then(_BIT(1) if target.width.words else occupied), visit() as index:
                piece = splat(builder, builder.load(builder.gep(pieces, [index])), 64 * length)
                column = _slice(context, builder, target, words, args[1], index)
                shared = builder.and_(target.vector(builder, column, start, length), piece)
                builder.store(builder.add(builder.load(result), vector_call(builder, "ctpop", shared)), result)
            return builder.load(result)

        write_lanes(builder, target, args[0], counts)

    return types.void(target, POINTER, bits, wanted), emit
