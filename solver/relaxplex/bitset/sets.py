"""The operations on vertex sets. All exist in compiled code only; the package's docstring shows their use."""

import operator
from typing import Any, TypeAlias

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import RefType, iternext_impl
from numba.extending import intrinsic, lower_builtin

from relaxplex.bitset.lanes import cpu_has
from relaxplex.bitset.lowering import (
    POINTER,
    Below,
    Difference,
    Intersection,
    Members,
    SetType,
    Single,
    Stored,
    Table,
    Union,
    call,
    stack_words,
    type_operator,
)
from relaxplex.bitset.span import Span
from relaxplex.bitset.width import I64, Width, word_count
from relaxplex.runtime.jit import inline

Bits: TypeAlias = Any
"""A vertex set."""
Rows: TypeAlias = Any
"""A table of vertex sets."""

_NEVER_ZERO = ir.IntType(1)(1)


@intrinsic
def table(typing: Any, words: Any, width: Any) -> Any:
    """View a span of uint64 as rows of sets."""
    kind = Table(width)
    return kind(POINTER, width), lambda context, builder, signature, args: kind.pack(context, builder, *args[::-1])


@intrinsic
def local(typing: Any, width: Any) -> Any:
    """An empty set. It must not be returned: a function that yields a set takes the target as an argument."""
    kind, nothing = Stored(width), Below(width, types.int64)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        space = stack_words(builder, width, args[0])
        nothing.write(builder, nothing.pack(context, builder, args[0], I64(0)), space)
        return kind.pack(context, builder, args[0], space)

    return kind(width), emit


def _vertex_set(shape: type[SetType]) -> Any:
    def build(typing: Any, vertex: Any, width: Any) -> Any:
        kind = shape(width, types.int64)
        return kind(types.int64, width), lambda context, builder, _, args: kind.pack(context, builder, *args[::-1])

    return intrinsic(build)


single = _vertex_set(Single)
"""single(v, width) is {v}."""
below = _vertex_set(Below)
"""below(n, width) is {0, ..., n - 1}."""


@intrinsic
def assign(typing: Any, target: Any, source: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        source.write(builder, args[1], target.part(builder, args[0]))

    return (types.void(target, source), emit) if isinstance(target, Stored) and _alike(target, source) else None


@intrinsic
def count(typing: Any, bits: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        words = bits.block_words
        if words <= 2:
            total = bits.fold(builder, args[0], builder.ctpop, builder.add)
            return builder.trunc(total, I64)

        def per_word(block: Any) -> Any:
            return call(builder, f"llvm.ctpop.v{words}i64", block.type, block)

        totals = bits.fold(builder, args[0], per_word, builder.add)
        return call(builder, f"llvm.vector.reduce.add.v{words}i64", I64, totals)

    return types.int64(bits), emit


@intrinsic
def some(typing: Any, bits: Any) -> Any:
    """Whether the set has a member."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        merged = bits.fold(builder, args[0], lambda block: block, builder.or_)
        wide = ir.IntType(64 * bits.block_words)
        return builder.icmp_unsigned("!=", builder.bitcast(merged, wide), wide(0))

    return types.boolean(bits), emit


def _extreme(lowest: bool) -> Any:
    def find(typing: Any, bits: Any) -> Any:
        def end_bit(builder: Any, value: Any) -> Any:
            if lowest:
                place = builder.cttz(value, _NEVER_ZERO)
            else:
                place = builder.sub(value.type(value.type.width - 1), builder.ctlz(value, _NEVER_ZERO))
            return builder.trunc(place, I64) if value.type.width > 64 else builder.zext(place, I64)

        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            words = bits.block_words
            if words <= 2:
                return end_bit(builder, bits.piece(builder, args[0], I64(0), words))
            found = cgutils.alloca_once(builder, I64)
            done = builder.append_basic_block()
            with bits.blocks(builder, args[0]) as start:
                if not lowest:
                    start = builder.sub(builder.sub(bits.words(builder, args[0]), I64(words)), start)
                block = bits.piece(builder, args[0], start, words)
                occupied = builder.bitcast(builder.icmp_unsigned("!=", block, block.type(None)), ir.IntType(words))
                hit = builder.icmp_unsigned("!=", occupied, occupied.type(0))
                with builder.if_then(_NEVER_ZERO if bits.width.words else hit):
                    index = end_bit(builder, occupied)
                    bit = end_bit(builder, builder.extract_element(block, index))
                    builder.store(builder.add(builder.mul(builder.add(start, index), I64(64)), bit), found)
                    builder.branch(done)
            builder.branch(done)
            builder.position_at_end(done)
            return builder.load(found)

        return types.int64(bits), emit

    return intrinsic(find)


first = _extreme(lowest=True)
"""The lowest member of a set that is not empty."""
last = _extreme(lowest=False)
"""The highest member of a set that is not empty."""


@intrinsic
def word(typing: Any, bits: Any, index: Any) -> Any:
    """One word of a set. With a variable index, a local set has to live in memory."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return bits.piece(builder, args[0], args[1], 1)

    return types.uint64(bits, types.int64), emit


@intrinsic
def contains(typing: Any, bits: Any, vertex: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        index = I64(0) if bits.width.words == 1 else builder.lshr(args[1], I64(6))
        shifted = builder.lshr(bits.piece(builder, args[0], index, 1), builder.and_(args[1], I64(63)))
        return builder.trunc(shifted, ir.IntType(1))

    return types.boolean(bits, types.int64), emit


def _vertex_update(shape: Any) -> Any:
    def update(typing: Any, bits: Any, vertex: Any) -> Any:
        one = Single(bits.width, types.int64)
        result = shape(bits.width, bits, one)

        def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
            words, target = bits.words(builder, args[0]), bits.part(builder, args[0])
            if bits.width.words:
                # A whole-set store: a later vector load of a partly written set would stall.
                changed = result.pack(context, builder, words, args[0], one.pack(context, builder, words, args[1]))
                result.write(builder, changed, target)
            else:
                cell = builder.gep(target, [builder.lshr(args[1], I64(6))])
                bit = builder.shl(I64(1), builder.and_(args[1], I64(63)))
                builder.store(result.combine(builder, builder.load(cell), bit), cell)

        return (types.void(bits, types.int64), emit) if isinstance(bits, Stored) else None

    return intrinsic(update)


add = _vertex_update(Union)
discard = _vertex_update(Difference)


def _alike(left: Any, right: Any) -> bool:
    return isinstance(left, SetType) and isinstance(right, SetType) and left.width == right.width


def _define_operator(plain: Any, in_place: Any, shape: type[SetType]) -> None:
    type_operator(plain, lambda a, b: shape(a.width, a, b) if _alike(a, b) else None)
    type_operator(in_place, lambda a, b: a if isinstance(a, Stored) and _alike(a, b) else None)

    @lower_builtin(plain, SetType, SetType)
    def combine(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        left, right = signature.args
        return shape(left.width, left, right).pack(context, builder, left.words(builder, args[0]), *args)

    @lower_builtin(in_place, Stored, SetType)
    def update(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        left, right = signature.args
        combined = combine(context, builder, signature, args)
        shape(left.width, left, right).write(builder, combined, left.part(builder, args[0]))
        return args[0]


_define_operator(operator.and_, operator.iand, Intersection)
_define_operator(operator.or_, operator.ior, Union)
_define_operator(operator.sub, operator.isub, Difference)


def _is_row(rows: Any, index: Any) -> bool:
    return isinstance(rows, Table) and isinstance(index, types.Integer)


type_operator(operator.getitem, lambda rows, index: Stored(rows.width) if _is_row(rows, index) else None)
type_operator(
    operator.setitem,
    lambda rows, index, bits: types.none if _is_row(rows, index) and _alike(Stored(rows.width), bits) else None,
)


@lower_builtin(operator.getitem, Table, types.Integer)
def _get_row(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    rows, row = signature.args[0], Stored(signature.args[0].width)
    words = rows.words(builder, args[0])
    offset = builder.mul(context.cast(builder, args[1], signature.args[1], types.int64), words)
    return row.pack(context, builder, words, builder.gep(rows.part(builder, args[0]), [offset]))


@lower_builtin(operator.setitem, Table, types.Integer, SetType)
def _set_row(context: Any, builder: Any, signature: Any, args: Any) -> None:
    row = _get_row(context, builder, signature, args)
    signature.args[2].write(builder, args[2], Stored(signature.args[0].width).part(builder, row))


@lower_builtin("getiter", SetType)
def _start_loop(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    bits = signature.args[0]
    words = bits.words(builder, args[0])
    snapshot = stack_words(builder, bits.width, words)
    bits.write(builder, args[0], snapshot)
    index = cgutils.alloca_once_value(builder, I64(0))
    rest = cgutils.alloca_once_value(builder, builder.load(snapshot))
    return signature.return_type.pack(context, builder, words, snapshot, index, rest)


@lower_builtin("iternext", Members)
@iternext_impl(RefType.UNTRACKED)
def _next_member(context: Any, builder: Any, signature: Any, args: Any, result: Any) -> None:
    members = signature.args[0]
    snapshot, index, rest = (members.part(builder, args[0], part) for part in range(3))
    if members.width.words != 1:
        test, advance, done = (builder.append_basic_block() for _ in range(3))
        builder.branch(test)
        builder.position_at_end(test)
        following = builder.add(builder.load(index), I64(1))
        more = builder.icmp_signed("<", following, members.words(builder, args[0]))
        builder.cbranch(builder.and_(builder.icmp_unsigned("==", builder.load(rest), I64(0)), more), advance, done)
        builder.position_at_end(advance)
        builder.store(following, index)
        builder.store(builder.load(builder.gep(snapshot, [following])), rest)
        builder.branch(test)
        builder.position_at_end(done)
    current = builder.load(rest)
    result.set_valid(builder.icmp_unsigned("!=", current, I64(0)))
    result.yield_(builder.add(builder.mul(builder.load(index), I64(64)), builder.cttz(current, ir.IntType(1)(0))))
    builder.store(builder.and_(current, builder.sub(current, I64(1))), rest)


@intrinsic
def _extract_bits(typing: Any, value: Any, mask: Any) -> Any:
    """The bits of `value` under `mask`, packed at the low end, and their number."""
    pair = types.UniTuple(types.uint64, 2)

    def portable(builder: Any, value: Any, mask: Any) -> Any:
        rest, result = cgutils.alloca_once_value(builder, mask), cgutils.alloca_once_value(builder, I64(0))
        with cgutils.for_range(builder, builder.ctpop(mask)) as loop:
            left = builder.load(rest)
            lowest = builder.and_(left, builder.neg(left))
            bit = builder.zext(builder.icmp_unsigned("!=", builder.and_(value, lowest), I64(0)), I64)
            builder.store(builder.or_(builder.load(result), builder.shl(bit, loop.index)), result)
            builder.store(builder.xor(left, lowest), rest)
        return builder.load(result)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        native = cpu_has(context, "bmi2")
        packed = call(builder, "llvm.x86.bmi.pext.64", I64, *args) if native else portable(builder, *args)
        return context.make_tuple(builder, pair, [packed, builder.ctpop(args[1])])

    return pair(types.uint64, types.uint64), emit


@inline
def squeeze(target: Span, bits: Bits, kept: Bits, width: Width) -> None:
    """Write `bits`, numbered by rank in `kept`, to `target`. The word in which the ranks end is always written."""
    full, low = np.uint64(64), np.uint64(63)
    pending, filled = np.uint64(0), np.uint64(0)
    for index in range(word_count(width)):
        packed, length = _extract_bits(word(bits, index), word(kept, index))
        place = filled & low
        pending |= packed << place
        target[filled // full] = pending
        spilt = packed >> np.uint64(1) >> (low - place)
        pending = spilt if place + length >= full else pending
        filled += length
    target[filled // full] = pending
