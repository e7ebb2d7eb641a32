"""The memory limits of Linux's control groups, versions 1 and 2."""

import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple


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
