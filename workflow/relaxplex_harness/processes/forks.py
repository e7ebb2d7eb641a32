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
from relaxplex_harness.processes.watchdog import Child, watch
from relaxplex_harness.running.limits import CLOCK_VARIABLE, Limits, Outcome, read_outcome

_HANDLED = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP, signal.SIGCHLD, signal.SIGIO)
_MADV_COLLAPSE, _HUGE_PAGE = 25, 2 << 20
_is_fork = False
"""Whether `fork` made this process, which then has a single thread and serves a single run."""


def fork(work: Callable[[], object]) -> int:
    """Returns the child's id. The child has none of our signal handlers, and never returns to the caller's code."""
    global _is_fork
    _flush()
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, _HANDLED)
    try:
        if child := os.fork():
            return child
        code, _is_fork = 1, True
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


def gather_pages() -> None:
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
    """As `limits.run_limited`, for a function.

    A watchdog collects every child of its process. So it needs a fork of its own, unless this process is one already.
    """
    if _is_fork:
        return _watch_here(work, limits)
    reader, writer = os.pipe()
    with open(reader, "rb") as answers:
        try:
            watchdog = fork(partial(_watch, work, limits, os.getpid(), reader, writer))
        finally:
            os.close(writer)
        try:
            answer = answers.read()
        except BaseException:
            os.kill(watchdog, signal.SIGTERM)
            answers.read()
            raise
        finally:
            returncode = os.waitstatus_to_exitcode(os.waitpid(watchdog, 0)[1])
    return read_outcome(answer, watchdog, returncode)


def _watch_here(work: Callable[[], object], limits: Limits) -> Outcome:
    handlers = {number: signal.getsignal(number) for number in _HANDLED}
    try:
        answer = watch(partial(_start, work), limits, os.getppid())
    finally:
        signal.set_wakeup_fd(-1)
        for number, handler in handlers.items():
            signal.signal(number, handler)
    if not answer:
        raise KeyboardInterrupt
    return read_outcome(answer.encode(), os.getpid(), 0)


def _watch(work: Callable[[], object], limits: Limits, caller: int, reader: int, writer: int) -> None:
    os.close(reader)
    os.setsid()
    answer = watch(partial(_start, work), limits, caller)
    with open(writer, "w", encoding="utf-8") as file:
        file.write(answer)


def _start(work: Callable[[], object], clock: int | None) -> Child:
    (stdout, stdout_end), (stderr, stderr_end) = os.pipe(), os.pipe()

    def begin() -> None:
        os.setpgid(0, 0)
        die_with_parent()
        redirect_output(stdout_end, stderr_end)
        if clock is not None:
            os.environ[CLOCK_VARIABLE] = str(clock)
        work()

    child = fork(begin)
    os.close(stdout_end)
    os.close(stderr_end)
    return Child(child, stdout, stderr)


def _flush() -> None:
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError):
            stream.flush()
