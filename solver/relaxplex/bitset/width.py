"""The width of a subproblem's sets: a value whose numba type selects the machine code, in Python or in a kernel."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import NativeValue, intrinsic, models, register_model, typeof_impl, unbox

from relaxplex.runtime.jit import inline, pasted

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


class GeneralWidth(Width):
    """Selects the code for any number of blocks, even where one block would fit a register."""


def width_for(n: int) -> Width:
    """The narrowest width that holds n vertices."""
    for words in REGISTER_WORDS:
        if n <= 64 * words:
            return Width(words)
    return Width(-(-n // (64 * BLOCK_WORDS)) * BLOCK_WORDS)


@typeof_impl.register(Width)
def _type_of_width(width: Width, context: Any) -> WidthType:
    return WidthType(width.words if width.words in REGISTER_WORDS and not isinstance(width, GeneralWidth) else 0)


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


@intrinsic
def word_count(typing: Any, width: Any) -> Any:
    """The words in one set; a constant unless the width is the general one."""
    return types.int64(width), lambda context, builder, signature, args: I64(width.words) if width.words else args[0]


def _as_width(fixed_words: int) -> Any:
    def convert(typing: Any, words: Any) -> Any:
        return WidthType(fixed_words)(types.int64), lambda context, builder, signature, args: args[0]

    return intrinsic(convert)


_one, _two, _four = _as_width(1), _as_width(2), _as_width(4)
general_width = _as_width(0)
"""general_width(words), for a whole number of blocks."""


@inline
def words_for(n: int) -> int:
    """The fewest words that hold n vertices and that `by_width` accepts."""
    if n <= 128:
        return 1 if n <= 64 else 2
    return 4 if n <= 256 else (n + 64 * BLOCK_WORDS - 1) // (64 * BLOCK_WORDS) * BLOCK_WORDS


def widths_for(n: int) -> list[int]:
    """The word counts of the code that subproblems of up to n vertices can need, widest first.

    BLOCK_WORDS stands for the general width.
    """
    return [words for words in reversed(REGISTER_WORDS) if words <= width_for(n).words]


def by_width(function: Callable[..., Any]) -> Callable[..., Any]:
    """Turn the compiled `function(width, ...)` into one of `(words, (...))`; `words` comes from `words_for`."""

    def dispatch(words: int, arguments: tuple[Any, ...]) -> Any:
        if words == 1:
            return function(_one(words), *arguments)
        if words == 2:
            return function(_two(words), *arguments)
        if words == 4:
            return function(_four(words), *arguments)
        return function(general_width(words), *arguments)

    return pasted(dispatch)
