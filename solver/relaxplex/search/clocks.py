"""The C library's clocks and its sleep, for compiled code."""

import time
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

ELAPSED = time.CLOCK_MONOTONIC
THREAD_CPU = time.CLOCK_THREAD_CPUTIME_ID
"""Reading this one is a system call, and takes as long as a node."""

_INT, _LONG = ir.IntType(32), ir.IntType(64)


def _call(builder: Any, name: str, *arguments: Any) -> None:
    kind = ir.FunctionType(_INT, [argument.type for argument in arguments])
    builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


@intrinsic
def nanoseconds(typing: Any, clock: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        reading = cgutils.alloca_once(builder, _LONG, size=2)
        _call(builder, "clock_gettime", builder.trunc(args[0], _INT), reading)
        whole, part = builder.load(reading), builder.load(builder.gep(reading, [_LONG(1)]))
        return builder.add(builder.mul(whole, _LONG(10**9)), part)

    return types.int64(types.int64), emit


@intrinsic
def sleep_microseconds(typing: Any, length: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        _call(builder, "usleep", builder.trunc(args[0], _INT))

    return types.void(types.int64), emit
