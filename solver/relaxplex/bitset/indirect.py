"""Calling a kernel's machine code by address.

Linking every width into its caller would compile all of them, needed or not, and optimise each a second time.
"""

from typing import Any

import numba
from numba import types
from numba.extending import intrinsic, typeof_impl

from relaxplex.bitset.width import Width, WidthType


class GeneralWidth(Width):
    """Selects the code for any number of blocks, even where one block would fit a register."""


@typeof_impl.register(GeneralWidth)
def _type_of_general_width(width: GeneralWidth, context: Any) -> WidthType:
    return WidthType(0)


def address_of(function: Any, first: Any, second: Any) -> int:
    """Where the code of the kernel `function(first, second) -> None` is, or 0 if it is not loaded."""
    result = function.overloads.get((numba.typeof(first), numba.typeof(second))) if function.overloads else None
    return result.library.get_pointer_to_function(result.fndesc.llvm_func_name) if result else 0


@intrinsic
def call_address(typing: Any, address: Any, first: Any, second: Any) -> Any:
    """Call what `address_of` returned. A width is passed as its word count, so one call site serves all."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        convention, kinds = context.call_conv, signature.args[1:]
        function = builder.inttoptr(args[0], convention.get_function_type(types.none, kinds).as_pointer())
        convention.call_function(builder, function, types.none, kinds, args[1:])

    return types.void(types.int64, first, second), emit
