"""Starting threads within what the system allows. Past its limits, Python's own start can hang, and numba can abort."""

import logging
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from relaxplex.errors import OutOfMemoryError
from relaxplex.runtime.address_space import address_room, require_room, stack_bytes

log = logging.getLogger(__name__)
"""Gets a WARNING record when a search has fewer threads than were asked for."""
log.addHandler(logging.NullHandler())

_HEAP_BYTES = 64 << 20
"""The address space that glibc sets aside for a thread's allocations."""


def start_thread(work: Callable[[], object], name: str | None = None) -> threading.Thread:
    """A running daemon thread, or else OutOfMemoryError."""
    thread = threading.Thread(target=work, name=name, daemon=True)
    require_room(2 * stack_bytes(), "another thread")
    try:
        thread.start()
    except RuntimeError:
        raise OutOfMemoryError("the system refuses another thread; ask for fewer, or raise ulimit -u") from None
    return thread


def side_by_side(tasks: Sequence[Callable[[], object]], on_leaving: Callable[[], object] = lambda: None) -> None:
    """Run the first task here, and each other on a thread named as this one, by which a supervisor knows it.

    `on_leaving` is called before the others are awaited, whatever has happened. Their first failure is raised last.
    """
    threads: list[threading.Thread] = []
    failures: list[BaseException] = []

    def attempt(task: Callable[[], object]) -> None:
        try:
            task()
        except BaseException as failure:
            failures.append(failure)

    try:
        for task in tasks[1:]:
            threads.append(start_thread(partial(attempt, task), threading.current_thread().name))
        tasks[0]()
    finally:
        on_leaving()
        for thread in threads:
            thread.join()
    if failures:
        raise failures[0]


def affordable_threads(wanted: int, bytes_each: int) -> int:
    """How many threads to use, the caller's included, if each new one allocates that much."""
    # Half of the room is left to the search and the compiler.
    fitting = int(min(wanted - 1, address_room() / 2 / (stack_bytes() + _HEAP_BYTES + bytes_each)))
    started = _try_threads(fitting)
    # A thread counts against the system's limit for a moment after it is joined, and other processes count too.
    number = 1 + (fitting if started == fitting else started // 2)
    if number < wanted:
        cause = "address space (ulimit -v or -d)" if started == fitting else "threads (ulimit -u, or a container's)"
        log.warning("using %d of %d threads, to stay within the limit on %s", number, wanted, cause)
    return number


def _try_threads(number: int) -> int:
    """How many of that number can run at once."""
    release, threads = threading.Event(), []
    with suppress(OutOfMemoryError):
        for _ in range(number):
            threads.append(start_thread(release.wait))
    release.set()
    for thread in threads:
        thread.join()
    return len(threads)
