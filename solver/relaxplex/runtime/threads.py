"""Staying within the system's limits on threads and address space, past which Python can hang and numba can abort.

`ulimit -v` and `ulimit -d` count memory that is only set aside, such as a thread's stack.
"""

import logging
import math
import threading
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial

from relaxplex.errors import OutOfMemoryError

log = logging.getLogger(__name__)
"""Gets a WARNING record when a search has fewer threads than were asked for."""
log.addHandler(logging.NullHandler())

_HEAP_BYTES = 64 << 20
"""The address space that glibc sets aside for a thread's allocations."""
_USUAL_STACK_BYTES = 8 << 20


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


def address_room() -> float:
    """The bytes that this process may still map; infinite without a limit."""
    limits = {"vms": _limit("RLIMIT_AS"), "data": _limit("RLIMIT_DATA")}
    if min(limits.values()) == math.inf:
        return math.inf
    import psutil

    used = psutil.Process().memory_info()
    return max(0, min(limit - getattr(used, field, 0) for field, limit in limits.items()))


def require_room(size: int, purpose: str) -> None:
    """For work that does not fail cleanly: LLVM and OpenBLAS end the process, and a new thread hangs."""
    if (room := address_room()) < size:
        raise OutOfMemoryError(f"{purpose} needs {size >> 20:,} MB, and ulimit -v or -d leaves {int(room) >> 20:,} MB")


def stack_bytes() -> int:
    limit = _limit("RLIMIT_STACK")
    return _USUAL_STACK_BYTES if limit == math.inf else int(limit)


def _limit(name: str) -> float:
    try:
        import resource
    except ImportError:
        # Windows has no such limits.
        return math.inf
    limit = resource.getrlimit(getattr(resource, name))[0]
    return math.inf if limit == resource.RLIM_INFINITY else limit
