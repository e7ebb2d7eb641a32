"""Clocks and sleep, for compiled code. They are the C library's where it has them, and else Python's."""

import ctypes
import time
from typing import Any

from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

ELAPSED = getattr(time, "CLOCK_MONOTONIC", 0)
THREAD_CPU = getattr(time, "CLOCK_THREAD_CPUTIME_ID", 1)
"""Reading this one is a system call, and takes as long as a node."""

_INT, _LONG = ir.IntType(32), ir.IntType(64)


@ctypes.CFUNCTYPE(None, ctypes.c_int, ctypes.POINTER(ctypes.c_int64))
def _read_clock(clock: int, reading: Any) -> None:
    reading[0], reading[1] = 0, time.perf_counter_ns() if clock == ELAPSED else time.thread_time_ns()


@ctypes.CFUNCTYPE(None, ctypes.c_int)
def _sleep(microseconds: int) -> None:
    time.sleep(microseconds / 1e6)


if not hasattr(time, "clock_gettime"):
    binding.add_symbol("clock_gettime", ctypes.cast(_read_clock, ctypes.c_void_p).value)
    binding.add_symbol("usleep", ctypes.cast(_sleep, ctypes.c_void_p).value)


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
