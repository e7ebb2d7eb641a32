"""Telling when numba compiles or loads code, which no clock of a search may count."""

import gc
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any, Self

import numpy as np
from numba.core import entrypoints, event

_EVENT = "numba:compiler_lock"


class CompilerWatch(event.Listener):
    """Within its block, calls `pause` when threads come to hold or await numba's lock, and `resume` when none does.

    It heeds the threads whose names start with `thread_name`.
    """

    def __init__(
        self,
        pause: Callable[[], object] | None = None,
        resume: Callable[[], object] | None = None,
        thread_name: str = "",
    ) -> None:
        self._pause, self._resume, self._thread_name = pause, resume, thread_name
        self._lock, self._depth = threading.Lock(), 0
        self.has_compiled = False

    def __enter__(self) -> Self:
        event.register(_EVENT, self)
        return self

    def __exit__(self, *_: object) -> None:
        event.unregister(_EVENT, self)

    @property
    def compiling(self) -> bool:
        return self._depth > 0

    def on_start(self, _: Any) -> None:
        self._count(1)

    def on_end(self, _: Any) -> None:
        self._count(-1)

    def _count(self, step: int) -> None:
        if threading.current_thread().name.startswith(self._thread_name):
            with self._lock:
                before = self.compiling
                self._depth, self.has_compiled = self._depth + step, True
                if self.compiling != before and (notify := self._resume if before else self._pause):
                    notify()


def as_compiling() -> AbstractContextManager[None]:
    """Every watch takes the block for compiling."""
    return event.trigger_event(_EVENT)


@contextmanager
def collector_off() -> Iterator[None]:
    """The compiler makes millions of objects and keeps most, so searching them for garbage is a waste."""
    was_on = gc.isenabled()
    gc.disable()
    with as_compiling():
        try:
            yield
        finally:
            if was_on:
                # Put off any longer, this would count against a search's time limit.
                gc.collect(1)
                gc.enable()


def finish_starting() -> None:
    """numba leaves two chores to its first compiled call, where no watch would see them."""
    entrypoints.init_all()
    np.ma.isMaskedArray(None)
