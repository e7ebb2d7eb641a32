"""Runs a host on a thread of its own, so that time limits, Ctrl-C and progress work while compiled code runs."""

import threading
import time
from collections.abc import Callable
from typing import Any, Protocol

import numpy as np
from numba.core import entrypoints, event

from relaxplex.result import Progress, Status
from relaxplex.runtime.control import NODES, SIZE
from relaxplex.runtime.threads import start_thread
from relaxplex.search.run import Run
from relaxplex.search.sampling import MODE, NAPS, OFF, PAUSING

CLOCKS = {"wall": time.perf_counter, "cpu": time.process_time}
_POLL_SECONDS = 0.05
_SHORTEST_POLL = 0.001


class Interlude(Protocol):
    """Work for the supervising thread, during which the search is paused and its clock stands still.

    A host pauses in the hooks of its probe, so there is no interlude before its first node.
    """

    due: float
    """When to call it next, on the run's clock."""

    def __call__(self, progress: Progress) -> bool:
        """True ends the run as a timeout."""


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


def _progress(run: Run, seconds: float) -> Progress:
    size = max(len(run.best), int(run.control[SIZE]))
    return Progress(size, run.upper_bound, int(run.control[NODES]), seconds, run.proof_seconds)


def _poll_seconds(interlude: Interlude | None, seconds: float) -> float:
    """How long to wait for a search that has had these seconds. While a pause is overdue, polls grow apart."""
    if interlude is None:
        return _POLL_SECONDS
    return min(max(abs(interlude.due - seconds), _SHORTEST_POLL), _POLL_SECONDS)


def _has_paused(run: Run) -> bool:
    """Ask a search that has reached its tree to pause, and tell whether it has."""
    cells = run.probe.cells
    if run.control[NODES] and cells[MODE] == OFF:
        cells[NAPS] = 0
        cells[MODE] = PAUSING
        time.sleep(_SHORTEST_POLL / 10)
    return bool(cells[MODE] == PAUSING and cells[NAPS])


def supervise(
    search: Callable[[], None],
    run: Run,
    time_limit: float | None,
    clock: str,
    progress: Callable[[Progress], None] | None,
    interlude: Interlude | None = None,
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

    reason, seconds = None, 0.0
    with event.install_listener("numba:compiler_lock", watch):
        try:
            thread = start_thread(work, watch.thread_name)
            while not done.wait(_poll_seconds(interlude, seconds)):
                seconds = watch.reading() - start
                if reason is None and time_limit is not None and seconds >= time_limit:
                    reason = Status.TIMEOUT
                    run.stop()
                if progress is not None:
                    progress(_progress(run, seconds))
                if reason is None and interlude is not None and seconds >= interlude.due and _has_paused(run):
                    seconds = watch.reading() - start
                    try:
                        if interlude(_progress(run, seconds)):
                            reason = Status.TIMEOUT
                            run.stop()
                    finally:
                        start = watch.reading() - seconds
                    run.probe.cells[MODE] = OFF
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
