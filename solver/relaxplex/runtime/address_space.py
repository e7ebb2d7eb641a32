"""The limits of `ulimit -v` and `ulimit -d`. They count memory that is only set aside, such as a thread's stack."""

import math

from relaxplex.errors import OutOfMemoryError

_USUAL_STACK_BYTES = 8 << 20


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
