"""One small integer per vertex, in the lanes of vector registers. Compiled code only.

    slack = lanes(width)                  # zeros, valid until the function returns
    put(slack, limit - used)              # + and - are lazy and saturate; an operand may be a plain integer
    tight = members & (slack <= 0)        # a comparison is a vertex set

A lane has 8 bits up to 128 vertices, 16 in the other register widths and 32 in the general one. Plain integers are
clamped to that range, so a kernel that compares with set sizes must keep a two-word set to 127 members.

`tally` counts, for every vertex at once, its neighbours in a set. A square table is stored in slices: lane v of slice j
is the j-th lane-sized piece of row v. That takes a broadcast, an AND, a population count and an addition per slice.
"""

import operator
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any, TypeAlias

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.registry import cpu_target
from numba.extending import intrinsic, lower_builtin

from relaxplex.bitset.lanes import I32, cpu_has, load_lanes, splat, take
from relaxplex.bitset.lowering import (
    BYTE,
    POINTER,
    Compound,
    SetType,
    call,
    piece_pointer,
    piece_type,
    rolled_loop,
    stack_words,
    type_operator,
)
from relaxplex.bitset.width import BLOCK_WORDS, I64, WidthType

Lanes: TypeAlias = Any
LOWEST = -(1 << 62)
"""Clamped, it is the lowest value of any lane."""
_BIT = ir.IntType(1)


def lane_type(width: WidthType) -> Any:
    return ir.IntType(32 if not width.words else 8 if width.words <= 2 else 16)


def vector_call(builder: Any, name: str, *args: Any, result: Any = None) -> Any:
    kind = args[0].type
    return call(builder, f"llvm.{name}.v{kind.count}i{kind.element.width}", result or kind, *args)


def as_mask(builder: Any, piece: Any, words: int) -> Any:
    """A piece of a set as one flag per lane."""
    length = 64 * words
    if cpu_has(cpu_target.target_context, "avx512bw"):
        return builder.bitcast(piece, ir.VectorType(ir.IntType(1), length))
    # With no mask registers, LLVM turns that cast into code for each bit, and gets it wrong for 128 lanes.
    spread = take(builder, builder.bitcast(piece, ir.VectorType(BYTE, 8 * words)), [v // 8 for v in range(length)])
    bits = spread.type([BYTE(1 << v % 8) for v in range(length)])
    return builder.icmp_unsigned("==", builder.and_(spread, bits), bits)


class LanesType(Compound):
    """An expression with one value per vertex."""

    def vector(self, builder: Any, value: Any, start: Any, words: int) -> Any:
        """Emit the lanes of the 64 * `words` vertices from word `start`."""
        raise NotImplementedError

    @contextmanager
    def chunks(self, builder: Any, value: Any) -> Iterator[tuple[Any, int]]:
        """Emit the body once per chunk, given (start, words). A register width is one chunk."""
        if self.width.words:
            yield I64(0), self.width.words
        else:
            with rolled_loop(builder, self.words(builder, value)) as start:
                yield start, 1


class StoredLanes(LanesType):
    def __init__(self, width: WidthType) -> None:
        super().__init__(width, POINTER)

    def cell(self, builder: Any, value: Any, index: Any) -> Any:
        return builder.gep(builder.bitcast(self.part(builder, value), lane_type(self.width).as_pointer()), [index])

    def address(self, builder: Any, value: Any, start: Any, words: int) -> Any:
        cell = self.cell(builder, value, builder.mul(start, I64(64)))
        return builder.bitcast(cell, ir.VectorType(lane_type(self.width), 64 * words).as_pointer())

    def vector(self, builder: Any, value: Any, start: Any, words: int) -> Any:
        return builder.load(self.address(builder, value, start, words), align=8)


def _operand(owner: Compound, builder: Any, value: Any, index: int, start: Any, words: int) -> Any:
    """Part `index` of an expression as a vector: lanes as they are, a set as a mask, an integer in every lane."""
    kind, part = owner.parts[index], owner.part(builder, value, index)
    if isinstance(kind, LanesType):
        return kind.vector(builder, part, start, words)
    if isinstance(kind, SetType):
        return as_mask(builder, kind.piece(builder, part, start, words), words)
    lane = lane_type(owner.width)
    top = (1 << lane.width - 1) - 1
    clamped = call(builder, "llvm.smax.i64", I64, call(builder, "llvm.smin.i64", I64, part, I64(top)), I64(-top - 1))
    return splat(builder, builder.trunc(clamped, lane), 64 * words)


class _Elementwise(LanesType):
    instruction: str

    def combine(self, builder: Any, *operands: Any) -> Any:
        return vector_call(builder, self.instruction, *operands)

    def vector(self, builder: Any, value: Any, start: Any, words: int) -> Any:
        return self.combine(builder, *(_operand(self, builder, value, i, start, words) for i in range(len(self.parts))))


class _Arithmetic(_Elementwise):
    def combine(self, builder: Any, *operands: Any) -> Any:
        if self.width.words:
            return vector_call(builder, f"s{self.instruction}.sat", *operands)
        # 32 bits have no saturating instruction, and no need of one.
        return getattr(builder, self.instruction)(*operands)


class Sum(_Arithmetic):
    instruction = "add"


class Gap(_Arithmetic):
    instruction = "sub"


class Larger(_Elementwise):
    instruction = "smax"


class Choice(_Elementwise):
    def combine(self, builder: Any, *operands: Any) -> Any:
        return builder.select(*operands)


class _Comparison(SetType):
    relation: str

    def piece(self, builder: Any, value: Any, start: Any, words: int) -> Any:
        if self.width.words or words == 1:
            left, right = (_operand(self, builder, value, i, start, words) for i in (0, 1))
            return builder.bitcast(builder.icmp_signed(self.relation, left, right), piece_type(words))
        block = cgutils.alloca_once(builder, piece_type(words))
        with rolled_loop(builder, I64(words)) as index:
            word = self.piece(builder, value, builder.add(start, index), 1)
            builder.store(word, builder.gep(builder.bitcast(block, I64.as_pointer()), [index]))
        return builder.load(block)


class Above(_Comparison):
    relation = ">"


class AtMost(_Comparison):
    relation = "<="


class Equal(_Comparison):
    relation = "=="


def _expression(shape: type[Compound], operands: Any) -> Any:
    width = next(kind.width for kind in operands if isinstance(kind, Compound))
    return shape(width, *(kind if isinstance(kind, Compound) else types.int64 for kind in operands))


def _pack(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    result, operands = signature.return_type, list(zip(signature.args, args, strict=True))
    words = next(kind.words(builder, arg) for kind, arg in operands if isinstance(kind, Compound))
    parts = [context.cast(builder, arg, kind, part) for (kind, arg), part in zip(operands, result.parts, strict=True)]
    return result.pack(context, builder, words, *parts)


def _define_operator(function: Any, shape: type[Compound]) -> None:
    def result_type(left: Any, right: Any) -> Any:
        fits = isinstance(left, LanesType) and isinstance(right, LanesType | types.Integer)
        return _expression(shape, (left, right)) if fits else None

    type_operator(function, result_type)
    lower_builtin(function, LanesType, LanesType)(_pack)
    lower_builtin(function, LanesType, types.Integer)(_pack)


_define_operator(operator.add, Sum)
_define_operator(operator.sub, Gap)
_define_operator(operator.gt, Above)
_define_operator(operator.le, AtMost)
_define_operator(operator.eq, Equal)


@intrinsic
def larger(typing: Any, left: Any, right: Any) -> Any:
    return _expression(Larger, (left, right))(left, right), _pack


@intrinsic
def where(typing: Any, bits: Any, inside: Any, outside: Any) -> Any:
    """`inside` for the members of a set, `outside` for the others."""
    return _expression(Choice, (bits, inside, outside))(bits, inside, outside), _pack


@intrinsic
def lanes(typing: Any, width: Any) -> Any:
    kind = StoredLanes(width)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if width.words:
            vector = cgutils.alloca_once(builder, ir.VectorType(lane_type(width), 64 * width.words))
            vector.align = 64
            space = builder.bitcast(vector, I64.as_pointer())
        else:
            space = stack_words(builder, width, builder.mul(args[0], I64(lane_type(width).width)))
        value = kind.pack(context, builder, args[0], space)
        write_lanes(builder, kind, value, lambda start, words: ir.VectorType(lane_type(width), 64 * words)(None))
        return value

    return kind(width), emit


@intrinsic
def lanes_at(typing: Any, words: Any, width: Any) -> Any:
    """View a span of uint64 as lanes. They take at most 32 words for each word of the width."""
    kind = StoredLanes(width)
    return kind(POINTER, width), lambda context, builder, signature, args: kind.pack(context, builder, *args[::-1])


def write_lanes(builder: Any, kind: StoredLanes, value: Any, produce: Callable[[Any, int], Any]) -> None:
    with kind.chunks(builder, value) as (start, words):
        builder.store(produce(start, words), kind.address(builder, value, start, words), align=8)


@intrinsic
def put(typing: Any, target: Any, source: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        write_lanes(builder, target, args[0], lambda start, words: source.vector(builder, args[1], start, words))

    return types.void(target, source), emit


@intrinsic
def lane(typing: Any, values: Any, vertex: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.sext(builder.load(values.cell(builder, *args)), I64)

    return types.int64(values, types.int64), emit


@intrinsic
def set_lane(typing: Any, values: Any, vertex: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        builder.store(builder.trunc(args[2], lane_type(values.width)), values.cell(builder, args[0], args[1]))

    return types.void(values, types.int64, types.int64), emit


@intrinsic
def highest(typing: Any, values: Any) -> Any:
    """The largest value; `highest(where(bits, values, LOWEST))` looks at one set only."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        element = lane_type(values.width)
        best = cgutils.alloca_once_value(builder, element(-(1 << element.width - 1)))
        with values.chunks(builder, args[0]) as (start, words):
            top = vector_call(
                builder, "vector.reduce.smax", values.vector(builder, args[0], start, words), result=element
            )
            builder.store(call(builder, f"llvm.smax.i{element.width}", element, builder.load(best), top), best)
        return builder.sext(builder.load(best), I64)

    return types.int64(values), emit


@intrinsic
def total(typing: Any, values: Any) -> Any:
    """The sum of values that are not negative."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        element = I32 if values.width.words else I64
        result = cgutils.alloca_once_value(builder, element(0))
        with values.chunks(builder, args[0]) as (start, words):
            wide = builder.zext(values.vector(builder, args[0], start, words), ir.VectorType(element, 64 * words))
            part = vector_call(builder, "vector.reduce.add", wide, result=element)
            builder.store(builder.add(builder.load(result), part), result)
        return builder.zext(builder.load(result), I64)

    return types.int64(values), emit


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
