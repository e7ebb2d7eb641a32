"""Refusing an allocation that would not fit, before it is made."""

import os

import psutil

from relaxplex.errors import OutOfMemoryError

LIMIT_VARIABLE = "RELAXPLEX_MEMORY_LIMIT_MB"
"""Caps the whole process, for jobs that share a machine."""

_MB = 1 << 20


def require_memory(size: int, purpose: str) -> None:
    """Raise OutOfMemoryError unless `size` more bytes fit."""
    if size < 16 * _MB:
        return
    room = psutil.virtual_memory().available
    if limit := os.environ.get(LIMIT_VARIABLE):
        room = min(room, int(float(limit) * _MB) - psutil.Process().memory_info().rss)
    if size > room:
        raise OutOfMemoryError(f"{purpose} needs {size // _MB:,} MB, and {max(room, 0) // _MB:,} MB are left")
