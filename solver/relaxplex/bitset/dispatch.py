"""Choosing a width inside compiled code, for routines whose sets shrink as the search goes down."""

from collections.abc import Callable
from typing import Any

from numba import types
from numba.extending import intrinsic

from relaxplex.bitset.width import BLOCK_WORDS, WidthType
from relaxplex.runtime.jit import inline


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


def by_width(function: Callable[..., Any]) -> Callable[..., Any]:
    """Turn the compiled `function(width, ...)` into one of `(words, ...)`, where `words` comes from `words_for`."""

    def dispatch(words: int, *arguments: Any) -> Any:
        if words == 1:
            return function(_one(words), *arguments)
        if words == 2:
            return function(_two(words), *arguments)
        if words == 4:
            return function(_four(words), *arguments)
        return function(general_width(words), *arguments)

    # Machine code is linked by name, so each dispatcher needs its own.
    dispatch.__module__, dispatch.__qualname__ = function.__module__, f"{function.__qualname__}_by_width"
    return inline(dispatch)
