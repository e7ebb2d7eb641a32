"""Interpret a kernel until that has taken a fair part of the time that compiling it takes, and then compile it.

The time is added up over all runs on this machine, or a short job run daily would never compile. An account of it is a
file in the cache with one byte for each hundredth of a second, so processes add to it with no lock.
"""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import cache, partial
from pathlib import Path
from typing import Any

import numba
import numpy as np

from relaxplex.bitset.width import Width
from relaxplex.interpreter.translation import interpret
from relaxplex.runtime.compiler_watch import as_compiling
from relaxplex.runtime.jit import cache_directory, is_compiled, stand_in
from relaxplex.runtime.sources import source_digest

_TICK_SECONDS = 0.01
PATIENCE_SECONDS = 1.0
"""For each kernel and width, added up over all runs that share a cache."""
_LONGEST_ARRAY = 200_000
"""A call cannot be handed over half way, and a pass over more entries would outlast the patience."""


class Account:
    def __init__(self, path: Path) -> None:
        self._path = path
        self._unwritten = 0.0
        self.seconds = 0.0
        with suppress(OSError):
            self.seconds = _TICK_SECONDS * os.path.getsize(path)

    def charge(self, seconds: float) -> None:
        self.seconds += seconds
        ticks, self._unwritten = divmod(self._unwritten + seconds, _TICK_SECONDS)
        if ticks:
            with suppress(OSError):
                self._path.parent.mkdir(parents=True, exist_ok=True)
                with self._path.open("ab") as file:
                    file.write(b"." * int(ticks))


@cache
def account_of(kernel: Any, widths: tuple[object, ...]) -> Account:
    """Each width of a kernel is compiled by itself, and so has an account of its own."""
    function = kernel.py_func
    digest = source_digest(Path(function.__code__.co_filename))[:32]
    name = "-".join([f"{function.__module__}.{function.__qualname__}", *map(str, widths), digest])
    return Account(cache_directory() / f"{name}.interpreted")


def interpreting() -> AbstractContextManager[None]:
    """Within the block, this thread may interpret the kernels that are not in the cache.

    Each call must be short: one pass over its array arguments, or a small quota of work. No other thread may update
    the same counters meanwhile, since the interpreter's atomics are not atomic.
    """
    return _choosing(partial(_choose, set()))


def not_interpreting() -> AbstractContextManager[None]:
    """For a part of such a block that cannot keep to those terms."""
    return _choosing(lambda kernel, arguments: None)


@contextmanager
def _choosing(choose: Callable[..., Any]) -> Iterator[None]:
    token = stand_in.set(choose)
    try:
        yield
    finally:
        stand_in.reset(token)


def _choose(known_missing: set[Account], kernel: Any, arguments: tuple[Any, ...]) -> Callable[..., Any] | None:
    account = account_of(kernel, tuple(numba.typeof(argument) for argument in arguments if isinstance(argument, Width)))
    too_long = any(isinstance(argument, np.ndarray) and len(argument) > _LONGEST_ARRAY for argument in arguments)
    if too_long or account.seconds >= PATIENCE_SECONDS:
        return None
    if account not in known_missing and is_compiled(kernel, tuple(map(numba.typeof, arguments))):
        return None
    known_missing.add(account)
    return partial(_call, account, kernel)


def _call(account: Account, kernel: Any, *arguments: Any) -> Any:
    start = time.thread_time()
    # This stands in for compiling, so the clocks that rest for the compiler rest here too. Otherwise a time limit
    # would end a search with an empty cache that it lets finish with a full one.
    with as_compiling():
        try:
            return interpret(kernel, *arguments)
        finally:
            account.charge(time.thread_time() - start)
