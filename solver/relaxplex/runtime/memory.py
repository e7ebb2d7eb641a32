"""Refusing an allocation that would not fit the machine or its control group (Linux's version 1 or 2)."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

import psutil

from relaxplex.errors import MemoryLimitError, OutOfMemoryError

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


class _Names(NamedTuple):
    limit: str
    usage: str
    page_cache: tuple[str, str]
    """Keys of memory.stat. The kernel drops those pages before it kills anything."""


_NAMES = {
    "cgroup": _Names("memory.limit_in_bytes", "memory.usage_in_bytes", ("total_inactive_file", "total_active_file")),
    "cgroup2": _Names("memory.max", "memory.current", ("inactive_file", "active_file")),
}
_USUAL_MOUNTS = {"cgroup": ("/", "/sys/fs/cgroup/memory"), "cgroup2": ("/", "/sys/fs/cgroup")}


def memory_groups(root: Path = Path("/")) -> Iterator[tuple[int, int]]:
    """For this process's group and each ancestor with a limit: the limit, and the bytes that cannot be reclaimed."""
    mounts = _USUAL_MOUNTS | dict(_mounts(root))
    for kind, group in _own_groups(root):
        mounted_group, mount_point = mounts[kind]
        # A container sees only a part of the hierarchy. Its top is then the nearest group that can be read.
        visible = group.is_relative_to(mounted_group) and ".." not in group.parts
        below = group.relative_to(mounted_group) if visible else PurePosixPath()
        for step in (below, *below.parents):
            folder, names = root / mount_point.lstrip("/") / step, _NAMES[kind]
            if (limit := _number(folder / names.limit)) is not None:
                yield limit, max(0, (_number(folder / names.usage) or 0) - _page_cache(folder, names))


def _own_groups(root: Path) -> Iterator[tuple[str, PurePosixPath]]:
    for line in _lines(root / "proc/self/cgroup"):
        _, controllers, path = line.split(":", 2)
        if not controllers or "memory" in controllers.split(","):
            yield "cgroup" if controllers else "cgroup2", PurePosixPath(path)


def _mounts(root: Path) -> Iterator[tuple[str, tuple[str, str]]]:
    """For each version, the group that is mounted and the place where it is."""
    for line in _lines(root / "proc/self/mountinfo"):
        mount, _, system = (part.split(" ") for part in line.partition(" - "))
        if system[0] == "cgroup2" or (system[0] == "cgroup" and "memory" in system[-1].split(",")):
            yield system[0], (_unescape(mount[3]), _unescape(mount[4]))


def _unescape(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), path)


def _page_cache(folder: Path, names: _Names) -> int:
    counts = dict(line.split()[:2] for line in _lines(folder / "memory.stat"))
    return sum(int(counts.get(key, 0)) for key in names.page_cache)


def _number(path: Path) -> int | None:
    """None if the file is absent, or says `max`."""
    with suppress(OSError, ValueError):
        return int(path.read_bytes())
    return None


def _lines(path: Path) -> list[str]:
    with suppress(OSError):
        return path.read_text(encoding="utf-8", errors="surrogateescape").splitlines()
    return []
