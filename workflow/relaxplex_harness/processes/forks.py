"""Run a function under limits, in a fork of this process. What was loaded here need not be loaded there."""

import ctypes
import os
import signal
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from relaxplex_harness.processes.process_tree import die_with_parent
from relaxplex_harness.processes.watchdog import PAUSE, RESUME, Child, Limits, Outcome, Watchdog

STARTUP_SECONDS = 3600
"""For loading and compiling, and for waiting while another job compiles. It only has to catch a hang."""
ANSWER_BYTES = 1 << 28

_HANDLED = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP, signal.SIGCHLD, signal.SIGIO)
_MADV_COLLAPSE, _HUGE_PAGE = 25, 2 << 20
_clock: int | None = None
"""In the fork of `run_forked`: the descriptor through which it switches the watchdog's clock."""


def fork(work: Callable[[], object]) -> int:
    """Returns the child's id. The child has none of our signal handlers, and never returns to the caller's code."""
    _flush()
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, _HANDLED)
    try:
        if child := os.fork():
            return child
        code = 1
        try:
            signal.set_wakeup_fd(-1)
            for number in _HANDLED:
                signal.signal(number, signal.SIG_DFL)
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
            work()
            code = 0
        except BaseException:
            traceback.print_exc()
        finally:
            _flush()
            os._exit(code)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def use_huge_pages() -> None:
    """Have Linux put the heap in huge pages, which a fork copies and drops at a stroke. An old kernel just refuses."""
    advise = ctypes.CDLL(None).madvise
    for line in Path("/proc/self/maps").read_bytes().splitlines():
        span, access, _, _, _, *name = line.split()
        if access == b"rw-p" and name in ([], [b"[heap]"]):
            start, end = (int(address, 16) for address in span.split(b"-"))
            for page in range(-(-start // _HUGE_PAGE), end // _HUGE_PAGE):
                advise(ctypes.c_void_p(page * _HUGE_PAGE), ctypes.c_size_t(_HUGE_PAGE), _MADV_COLLAPSE)


def redirect_output(stdout: int, stderr: int) -> None:
    os.dup2(stdout, 1)
    os.dup2(stderr, 2)
    sys.stdout, sys.stderr = (open(n, "w", 1, "utf-8", "backslashreplace", closefd=False) for n in (1, 2))  # noqa: SIM115


def run_forked(work: Callable[[], object], limits: Limits) -> Outcome:
    """This process is the watchdog, so it must have no other child. Raises KeyboardInterrupt if it is told to stop."""
    handlers = {number: signal.getsignal(number) for number in _HANDLED}
    try:
        outcome = Watchdog(partial(_start, work), limits, os.getppid()).run()
    finally:
        signal.set_wakeup_fd(-1)
        for number, handler in handlers.items():
            signal.signal(number, handler)
    if outcome is None:
        raise KeyboardInterrupt
    return outcome


def resume_clock() -> None:
    """In the work of `run_forked`: count from now on."""
    _tell_watchdog(RESUME)


def pause_clock() -> None:
    """In the work of `run_forked`: stop counting, to compile or to write up the answer."""
    _tell_watchdog(PAUSE)


def _tell_watchdog(message: bytes) -> None:
    assert _clock is not None
    os.write(_clock, message)
    os.read(_clock, 1)  # Waiting for the receipt keeps work from landing on the wrong side of the reading.


def _start(work: Callable[[], object], clock: int) -> Child:
    (stdout, stdout_end), (stderr, stderr_end) = os.pipe(), os.pipe()

    def begin() -> None:
        global _clock
        _clock = clock
        os.setpgid(0, 0)
        die_with_parent()
        redirect_output(stdout_end, stderr_end)
        work()

    child = fork(begin)
    os.close(stdout_end)
    os.close(stderr_end)
    return Child(child, stdout, stderr)


def _flush() -> None:
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError):
            stream.flush()
