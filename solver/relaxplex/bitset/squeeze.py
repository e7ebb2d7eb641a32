"""Renumbering a set: dropping the positions outside a mask and closing the gaps."""

from typing import Any

import numpy as np
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from relaxplex.bitset.lanes import cpu_has
from relaxplex.bitset.lowering import call
from relaxplex.bitset.sets import Bits, word, word_count
from relaxplex.bitset.span import Span
from relaxplex.bitset.width import I64, Width
from relaxplex.runtime.jit import inline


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
