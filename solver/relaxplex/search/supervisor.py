"""Runs a host on a thread of its own, so that time limits, Ctrl-C and progress work while compiled code runs."""

import threading
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from numba.core import entrypoints, event

from relaxplex.control import NODES, SIZE
from relaxplex.result import Progress, Status
from relaxplex.search.run import Run

CLOCKS = {"wall": time.perf_counter, "cpu": time.process_time}
_POLL_SECONDS = 0.05


class _CompilerWatch(event.Listener):
    """Adds up the time for which one run's threads hold or await numba's lock, to compile or to load code."""

    def __init__(self, now: Callable[[], float]) -> None:
        self.thread_name = f"relaxplex-{id(self)}-search"
        self._now = now
        self._lock = threading.Lock()
        self._depth = 0
        self._entered = 0.0
        self._total = 0.0

    @property
    def compiling(self) -> bool:
        return self._depth > 0

    def reading(self) -> float:
        """The time on a clock that stands still during compilation."""
        with self._lock:
            return (self._entered if self._depth else self._now()) - self._total

    def on_start(self, _: Any) -> None:
        if threading.current_thread().name.startswith(self.thread_name):
            with self._lock:
                if self._depth == 0:
                    self._entered = self._now()
                self._depth += 1

    def on_end(self, _: Any) -> None:
        if threading.current_thread().name.startswith(self.thread_name):
            with self._lock:
                self._depth -= 1
                if self._depth == 0:
                    self._total += self._now() - self._entered


def _finish_starting() -> None:
    """numba leaves two chores to its first compiled call, where they would count as search."""
    entrypoints.init_all()
    np.ma.isMaskedArray(None)


def supervise(
    search: Callable[[], None],
    run: Run,
    time_limit: float | None,
    clock: str,
    progress: Callable[[Progress], None] | None,
) -> tuple[Status | None, float]:
    """Call `search`. Returns why it was stopped, if it was, and the seconds that it took."""
    _finish_starting()
    watch = _CompilerWatch(CLOCKS[clock])
    done = threading.Event()
    failures: list[BaseException] = []
    start = watch.reading()

    def work() -> None:
        try:
            search()
        except BaseException as failure:
            failures.append(failure)
        finally:
            done.set()

    reason = None
    with event.install_listener("numba:compiler_lock", watch):
        try:
            thread = threading.Thread(target=work, name=watch.thread_name, daemon=True)
            thread.start()
            while not done.wait(_POLL_SECONDS):
                seconds = watch.reading() - start
                if reason is None and time_limit is not None and seconds >= time_limit:
                    reason = Status.TIMEOUT
                    run.stop()
                if progress is not None:
                    size = max(len(run.best), int(run.control[SIZE]))
                    progress(Progress(size, run.upper_bound, int(run.control[NODES]), seconds))
            thread.join()
        except KeyboardInterrupt:
            reason = Status.INTERRUPTED
            run.stop()
            # The compiler cannot be interrupted: leave it to finish, and answer with what has been offered.
            while not done.wait(_POLL_SECONDS) and not watch.compiling:
                pass
        finally:
            run.stop()
    if failures:
        raise failures[0]
    return reason, watch.reading() - start
