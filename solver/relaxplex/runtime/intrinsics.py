"""What compiled code needs of the machine: atomics, clocks, bit scans, prefetching and calls by address.

The atomics work on shared int64 arrays or spans, of which a plain read could be hoisted out of a loop. The clocks are
the C library's where it has them, and else Python's. A call by address leaves the callee unlinked: linking every width
into its caller would compile all of them, needed or not, and optimise each a second time.
"""

import ctypes
import time
from typing import Any

import numba
from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.cpython.unsafe.numbers import leading_zeros as leading_zeros
from numba.cpython.unsafe.numbers import trailing_zeros as trailing_zeros
from numba.extending import intrinsic

ELAPSED = getattr(time, "CLOCK_MONOTONIC", 0)
THREAD_CPU = getattr(time, "CLOCK_THREAD_CPUTIME_ID", 1)
"""Reading this one is a system call, and takes as long as a node."""

_INT, _LONG = ir.IntType(32), ir.IntType(64)


def _cell(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind = signature.args[0]
    data = context.make_array(kind)(context, builder, args[0]).data if isinstance(kind, types.Array) else args[0]
    return builder.gep(data, [args[1]])


@intrinsic
def atomic_load(typing: Any, cells: Any, index: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load_atomic(_cell(context, builder, signature, args), "acquire", 8)

    return types.int64(cells, types.int64), emit


def _update(operation: str) -> Any:
    """An intrinsic (cells, index, value) that applies `operation` and returns the old value."""

    def update(typing: Any, cells: Any, index: Any, value: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
            return builder.atomic_rmw(operation, _cell(context, builder, signature, args), args[2], "acq_rel")

        return types.int64(cells, types.int64, types.int64), emit

    return intrinsic(update)


atomic_add = _update("add")
atomic_max = _update("max")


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


def address_of(function: Any, first: Any, second: Any) -> int:
    """Where the code of the kernel `function(first, second) -> None` is, or 0 if it is not loaded."""
    result = function.overloads.get((numba.typeof(first), numba.typeof(second))) if function.overloads else None
    return address_in(result) if result else 0


def address_in(compiled: Any) -> int:
    return compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name)


@intrinsic
def call_address(typing: Any, address: Any, first: Any, second: Any) -> Any:
    """Call what `address_of` returned. A width is passed as its word count, so one call site serves all."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        convention, kinds = context.call_conv, signature.args[1:]
        function = builder.inttoptr(args[0], convention.get_function_type(types.none, kinds).as_pointer())
        convention.call_function(builder, function, types.none, kinds, args[1:])

    return types.void(types.int64, first, second), emit


@intrinsic
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        address = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        # For reading, into every level of the data cache.
        builder.call(function, [address, *map(cgutils.int32_t, (0, 3, 1))])
        return context.get_dummy_value()

    return types.void(array, types.int64), generate
