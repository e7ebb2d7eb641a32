"""How long each kernel has been interpreted on this machine. Without it, a short job run daily would never compile.

An account is a file in the cache with one byte for each hundredth of a second, so processes add to it with no lock.
"""

import os
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from relaxplex.runtime.jit import cache_directory
from relaxplex.runtime.sources import source_digest

_TICK_SECONDS = 0.01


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
