"""Passing a kernel's many arrays as one value."""

from typing import Any

from numba import types
from numba.extending import intrinsic


@intrinsic
def spans(typing: Any, bundle: Any) -> Any:
    """The same named tuple with a span in place of each array, in nested named tuples too."""

    def narrowed(kind: Any) -> Any:
        if isinstance(kind, types.BaseNamedTuple):
            return types.BaseTuple.from_types([narrowed(field) for field in kind], kind.instance_class)
        return types.CPointer(kind.dtype) if isinstance(kind, types.Array) else kind

    def convert(context: Any, builder: Any, kind: Any, value: Any) -> Any:
        if isinstance(kind, types.BaseNamedTuple):
            fields = [convert(context, builder, field, builder.extract_value(value, i)) for i, field in enumerate(kind)]
            return context.make_tuple(builder, narrowed(kind), fields)
        return context.make_array(kind)(context, builder, value).data if isinstance(kind, types.Array) else value

    return narrowed(bundle)(bundle), lambda context, builder, _, args: convert(context, builder, bundle, args[0])
