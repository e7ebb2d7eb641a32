"""Compiling in several processes. numba compiles under one lock, so threads would not help."""

import os
import signal
from collections.abc import Callable, Generator

from relaxplex.errors import OutOfMemoryError
from relaxplex.runtime.threads import start_thread

Steps = dict[str, Callable[[], object]]
"""They are pickled, and so hold no arrays: pickle would make the read-only ones writable, which is another type."""

PROCESS_BYTES = 600 << 20
"""About the peak of one compiling process."""


def default_processes() -> int:
    from relaxplex.runtime.memory import system_memory

    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return max(1, min(cores, system_memory().room // PROCESS_BYTES))


def run_steps(steps: Steps, processes: int) -> Generator[str, None, None]:
    """Yields each step's name as it ends."""
    import multiprocessing
    from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, ProcessPoolExecutor, wait

    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(processes, multiprocessing.get_context("spawn"), _end_with_parent) as pool:
        try:
            # The new processes inherit this, and so leave Ctrl-C to this one.
            handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
            try:
                pending = {pool.submit(step): name for name, step in steps.items()}
            finally:
                signal.signal(signal.SIGINT, handler)
            while pending:
                # A signal that another thread takes does not end an untimed wait.
                for future in wait(pending, 0.1, FIRST_COMPLETED).done:
                    future.result()
                    yield pending.pop(future)
        except BrokenExecutor:
            raise OutOfMemoryError("a compiling process was killed; try fewer, with --jobs") from None
        except BaseException:
            for process in set(multiprocessing.active_children()) - others:
                process.terminate()
            raise


def _end_with_parent() -> None:
    """A pool's process would otherwise wait for ever for the next step of a command that was killed."""
    from multiprocessing import parent_process

    def watch() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    start_thread(watch)
