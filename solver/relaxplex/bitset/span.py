"""Raw pointers into arrays. Indexing one has no wrap-around test, and passing one costs a single register."""

from typing import Any, TypeAlias

from numba import int64, types
from numba.extending import intrinsic

from relaxplex.runtime.jit import inline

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


def with_spans(kind: Any) -> Any:
    """The numba type that `spans` makes of this one."""
    if isinstance(kind, types.BaseNamedTuple):
        return types.BaseTuple.from_types([with_spans(field) for field in kind], kind.instance_class)
    return types.CPointer(kind.dtype) if isinstance(kind, types.Array) else kind


@intrinsic
def spans(typing: Any, bundle: Any) -> Any:
    """The same named tuple with a span in place of each array, in nested named tuples too."""

    def convert(context: Any, builder: Any, kind: Any, value: Any) -> Any:
        if isinstance(kind, types.BaseNamedTuple):
            fields = [convert(context, builder, field, builder.extract_value(value, i)) for i, field in enumerate(kind)]
            return context.make_tuple(builder, with_spans(kind), fields)
        return context.make_array(kind)(context, builder, value).data if isinstance(kind, types.Array) else value

    return with_spans(bundle)(bundle), lambda context, builder, _, args: convert(context, builder, bundle, args[0])


@inline
def first_at_least(values: Span, low: int, high: int, wanted: int) -> int:
    """Bisect the ascending values[low:high], with no branch on them."""
    size = high - low
    while size > 1:
        half = size >> 1
        low += half & -int64(values[low + half - 1] < wanted)
        size -= half
    return low + (size == 1 and values[low] < wanted)
