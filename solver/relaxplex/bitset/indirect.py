"""Calling one width's machine code by address.

Linking every width into its caller would compile all of them, needed or not, and optimise each a second time.
"""

from typing import Any

import numba
from numba import types
from numba.extending import intrinsic

from relaxplex.bitset.width import Width, WidthType

_NARROW_WORDS = 4


def address_of(function: Any, width: Width, argument: Any) -> int:
    """Compile or load the kernel `function(width, argument) -> None`. Above four words it takes the general width."""
    signature = (WidthType(width.words if width.words <= _NARROW_WORDS else 0), numba.typeof(argument))
    function.compile(signature)
    result = function.overloads[signature]
    return result.library.get_pointer_to_function(result.fndesc.llvm_func_name)


@intrinsic
def call_address(typing: Any, address: Any, words: Any, argument: Any) -> Any:
    """Call what `address_of` returned. Every width is passed as its word count, so one call site serves all."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> None:
        convention, kinds = context.call_conv, signature.args[1:]
        function = builder.inttoptr(args[0], convention.get_function_type(types.none, kinds).as_pointer())
        convention.call_function(builder, function, types.none, kinds, args[1:])

    return types.void(types.int64, types.int64, argument), emit
