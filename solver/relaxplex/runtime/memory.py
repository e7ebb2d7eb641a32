"""Refusing an allocation that would not fit, before it is made."""

import os
from typing import NamedTuple

import psutil

from relaxplex.errors import MemoryLimitError, OutOfMemoryError
from relaxplex.runtime.cgroups import memory_groups

LIMIT_VARIABLE = "RELAXPLEX_MEMORY_LIMIT_MB"
"""Caps the whole process, for jobs that share a machine."""

_MB = 1 << 20


class Memory(NamedTuple):
    """In bytes."""

    limit: int
    room: int


def system_memory() -> Memory:
    """What the machine allows this process: its memory, or less in a container, a cluster's job or a systemd scope."""
    machine = psutil.virtual_memory()
    bounds = [(machine.total, machine.available), *((limit, limit - held) for limit, held in memory_groups())]
    return Memory(min(limit for limit, _ in bounds), max(0, min(room for _, room in bounds)))


def require_memory(size: int, purpose: str) -> None:
    """Raise OutOfMemoryError unless `size` more bytes fit."""
    if size < 16 * _MB:
        return
    rooms: dict[type[OutOfMemoryError], int] = {}
    if limit := os.environ.get(LIMIT_VARIABLE):
        rooms[MemoryLimitError] = int(float(limit) * _MB) - psutil.Process().memory_info().rss
    rooms[OutOfMemoryError] = system_memory().room
    for error, room in rooms.items():
        if size > room:
            raise error(f"{purpose} needs {size // _MB:,} MB, and {max(room, 0) // _MB:,} MB are left")
