"""Compiling in several processes, of which this is one. numba compiles under one lock, so threads would not help.

Run as a program, this module is one of the others. It takes pickled steps from its input, writes a byte as each is
done, and ends when its input does. So it cannot outlive the process that started it.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Generator
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any

from relaxplex.errors import OutOfMemoryError
from relaxplex.runtime.threads import start_thread

Steps = dict[str, Callable[[], object]]
"""They are pickled, and so hold no arrays: pickle would make the read-only ones writable, which is another type."""

PROCESS_BYTES = 600 << 20
"""About the peak of one compiling process."""
_POLL_SECONDS = 0.1
_IDLE_PERCENT = 60
"""Of one core."""

_assistants: set["subprocess.Popen[bytes]"] = set()


def default_processes() -> int:
    from relaxplex.runtime.memory import system_memory

    return max(1, min(len(_cores()), system_memory().room // PROCESS_BYTES))


def run_steps(steps: Steps, processes: int, if_idle: bool = False) -> Generator[str, None, None]:
    """Yields each step's name as it ends. With `if_idle`, another process starts only when a core has nothing to do."""
    waiting, returned, ended = deque(steps), SimpleQueue[str | None](), SimpleQueue[str | BaseException]()

    def work_here() -> None:
        try:
            while name := _take(waiting) or returned.get():
                _run(steps[name])
                ended.put(name)
        except BaseException as failure:
            ended.put(failure)

    def work_elsewhere() -> None:
        with suppress(OSError), _start_assistant() as process:
            while name := _take(waiting):
                if not _delegate(steps[name], process):
                    # If the step itself is at fault, it fails here too, where the error can be shown.
                    return returned.put(name)
                ended.put(name)

    worker, left, spare = start_thread(work_here), len(steps), processes - 1
    try:
        while left:
            if spare and len(waiting) > 1 and (not if_idle or _has_idle_core()):
                spare -= 1
                with suppress(OutOfMemoryError):
                    start_thread(work_elsewhere)
            # A signal that another thread takes does not end an untimed wait.
            with suppress(Empty):
                if isinstance(name := ended.get(timeout=_POLL_SECONDS), BaseException):
                    raise name
                left -= 1
                yield name
    finally:
        waiting.clear()
        returned.put(None)
        end_assistants()
    worker.join()


def end_assistants() -> None:
    """Any thread may call this."""
    for process in list(_assistants):
        process.kill()
        process.wait()
        _assistants.discard(process)


def _take(waiting: deque[str]) -> str | None:
    with suppress(IndexError):
        return waiting.popleft()
    return None


def _run(step: Callable[[], object]) -> None:
    from relaxplex.runtime.compiler_watch import collector_off

    with collector_off():
        step()
        gc.collect()
        # What the compiler keeps is kept for good, and every later collection would search it again.
        gc.freeze()


def _cores() -> set[int]:
    return os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else set(range(os.cpu_count() or 1))


def _has_idle_core() -> bool:
    import psutil

    busy, ours = psutil.cpu_percent(_POLL_SECONDS, percpu=True), _cores()
    return sum(100 - percent for core, percent in enumerate(busy) if core in ours) >= _IDLE_PERCENT


def _start_assistant() -> "subprocess.Popen[bytes]":
    process = subprocess.Popen(
        [sys.executable, "-P", "-m", __name__],
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    )
    _assistants.add(process)
    return process


def _delegate(step: Callable[[], object], process: Any) -> bool:
    """Whether the process lived to finish it."""
    with suppress(OSError):
        pickle.dump(step, process.stdin)
        process.stdin.flush()
        return bool(process.stdout.read(1))
    return False


def _assist() -> None:
    def answer(step: Callable[[], object]) -> None:
        try:
            _run(step)
            os.write(sys.stdout.fileno(), b".")
        except BaseException:
            os._exit(1)

    try:
        while True:
            start_thread(partial(answer, pickle.load(sys.stdin.buffer)))
    finally:
        os._exit(0)


if __name__ == "__main__":
    _assist()
