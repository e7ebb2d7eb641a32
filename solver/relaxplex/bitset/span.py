"""Raw pointers into arrays. Indexing one has no wrap-around test, and passing one costs a single register."""

from typing import Any, TypeAlias

from numba import types
from numba.extending import intrinsic

Span: TypeAlias = Any
"""Indexed like a flat array. It does not keep its array alive, and exists in compiled code only.
numba cannot index a pointer to booleans, so view flags as uint8."""


@intrinsic
def span(typing: Any, array: Any) -> Any:
    """A pointer to the first element of a contiguous array."""
    if not isinstance(array, types.Array) or array.layout != "C":
        return None

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return context.make_array(array)(context, builder, args[0]).data

    return types.CPointer(array.dtype)(array), emit


@intrinsic
def shift(typing: Any, pointer: Any, offset: Any) -> Any:
    """The span that starts `offset` elements later."""
    return pointer(pointer, types.int64), lambda context, builder, signature, args: builder.gep(args[0], [args[1]])
