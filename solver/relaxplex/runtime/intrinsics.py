"""Atomic access to shared int64 arrays or spans. A plain read could be hoisted out of a compiled loop."""

from typing import Any

from numba import types
from numba.extending import intrinsic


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
