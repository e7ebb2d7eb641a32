"""Runs a host on a thread of its own, so that time limits, Ctrl-C and progress work while compiled code runs."""

import threading
import time
from collections.abc import Callable
from typing import Protocol

from relaxplex.result import Progress, Status
from relaxplex.runtime.compiler_watch import CompilerWatch, finish_starting
from relaxplex.runtime.control import NODES, SIZE
from relaxplex.runtime.threads import start_thread
from relaxplex.search.run import Run
from relaxplex.search.sampling import MODE, NAPS, OFF, PAUSING

CLOCKS = {"wall": time.perf_counter, "cpu": time.process_time}
_POLL_SECONDS = 0.05
_SHORTEST_POLL = 0.001


class Interlude(Protocol):
    """Work for the supervising thread, during which the search is paused and its clock stands still.

    A host pauses in its hooks, so there is no interlude before its first node.
    """

    due: float
    """When to call it next, on the run's clock."""

    def __call__(self, progress: Progress) -> bool:
        """True ends the run as a timeout."""


class _Stopwatch:
    """The seconds since it was made, less the pauses. Any thread may pause it, and pauses may overlap."""

    def __init__(self, now: Callable[[], float]) -> None:
        self._now, self._lock = now, threading.Lock()
        self._pauses, self._banked, self._since = 0, 0.0, now()

    def seconds(self) -> float:
        with self._lock:
            return self._banked + (0 if self._pauses else self._now() - self._since)

    def pause(self, step: int = 1) -> None:
        with self._lock:
            now = self._now()
            self._banked += 0 if self._pauses else now - self._since
            self._pauses, self._since = self._pauses + step, now

    def resume(self) -> None:
        self.pause(-1)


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
    cells = run.hooks.cells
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
    finish_starting()
    stopwatch, thread_name = _Stopwatch(CLOCKS[clock]), f"relaxplex-{id(run)}-search"
    done = threading.Event()
    failures: list[BaseException] = []

    def work() -> None:
        try:
            search()
        except BaseException as failure:
            failures.append(failure)
        finally:
            done.set()

    reason, seconds = None, 0.0
    with CompilerWatch(stopwatch.pause, stopwatch.resume, thread_name) as watch:
        try:
            thread = start_thread(work, thread_name)
            while not done.wait(_poll_seconds(interlude, seconds)):
                seconds = stopwatch.seconds()
                if reason is None and time_limit is not None and seconds >= time_limit:
                    reason = Status.TIMEOUT
                    run.stop()
                if progress is not None:
                    progress(_progress(run, seconds))
                if reason is None and interlude is not None and seconds >= interlude.due and _has_paused(run):
                    stopwatch.pause()
                    try:
                        if interlude(_progress(run, stopwatch.seconds())):
                            reason = Status.TIMEOUT
                            run.stop()
                    finally:
                        stopwatch.resume()
                    run.hooks.cells[MODE] = OFF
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
    return reason, stopwatch.seconds()
