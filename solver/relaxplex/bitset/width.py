"""The width of a subproblem's sets, as a value whose numba type selects the machine code."""

from dataclasses import dataclass
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import NativeValue, models, register_model, typeof_impl, unbox

I64 = ir.IntType(64)
REGISTER_WORDS = (1, 2, 4, 8)
BLOCK_WORDS = 8
"""Wider sets are a whole number of blocks."""


class WidthType(types.Type):
    """`words` is 0 for the general width, whose word count is known only at run time."""

    def __init__(self, words: int) -> None:
        self.words = words
        super().__init__(f"Width{words}")


@dataclass(frozen=True)
class Width:
    words: int

    @property
    def capacity(self) -> int:
        return 64 * self.words


def width_for(n: int, register_words: tuple[int, ...] = REGISTER_WORDS) -> Width:
    """The narrowest width that holds n vertices. Fewer `register_words`, ending in 8, mean fewer compilations."""
    for words in register_words:
        if n <= 64 * words:
            return Width(words)
    return Width(-(-n // (64 * BLOCK_WORDS)) * BLOCK_WORDS)


@typeof_impl.register(Width)
def _type_of_width(width: Width, context: Any) -> WidthType:
    return WidthType(width.words if width.words in REGISTER_WORDS else 0)


@register_model(WidthType)
class _WidthModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: WidthType) -> None:
        super().__init__(manager, numba_type, I64)


@unbox(WidthType)
def _unbox_width(numba_type: WidthType, width: Any, context: Any) -> Any:
    words = context.pyapi.object_getattr_string(width, "words")
    value = context.pyapi.long_as_longlong(words)
    context.pyapi.decref(words)
    return NativeValue(value)
