"""Taking one graph out of a zip or tar archive. The library's reader sees to compression."""

import errno
import os
import platform
import re
import tarfile
import uuid
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from lzma import LZMAError
from pathlib import Path
from typing import IO, TypeVar

from relaxplex.io.text.unpack import Unpacked
from relaxplex_harness.config.downloads import Settings
from relaxplex_harness.config.experiment import LAUNCH_VARIABLE
from relaxplex_harness.files import digest, write_atomically
from relaxplex_harness.graphs.download.sources import ARCHIVE_LIMIT_BYTES, Address, SourceError, is_named_after
from relaxplex_harness.graphs.download.transfer import download
from relaxplex_harness.locks import hold

_HEAD_BYTES = 16
_DAMAGE = (OSError, EOFError, RuntimeError, ValueError, LZMAError, tarfile.TarError, zipfile.BadZipFile, zlib.error)
"""zipfile raises RuntimeError for an encrypted member and for an unknown method."""
_Taken = TypeVar("_Taken")


class DamagedError(SourceError):
    """The file as a whole is of no use, as opposed to lacking one graph."""


def unpack(path: Path, graph: str, scratch: Path, limit: int) -> Path:
    """The plain file of the graph: `path` itself, or a file of at most `limit` bytes in `scratch`."""
    with _reporting_damage(), _member(path, graph) as (member, name), path.open("rb") as raw:
        content = Unpacked(member)
        if (chunk := content.read(_HEAD_BYTES)) == raw.read(_HEAD_BYTES):
            return path
        # The suffix can tell the reader the format. No name in an archive is ever used as a path.
        target = scratch / f"graph{''.join(re.findall(r'[.][a-z]{1,8}', name)[-2:])}"
        with target.open("wb") as file:
            while chunk:
                if file.tell() + len(chunk) > limit:
                    raise SourceError(f"it unpacks to more than {limit:,} bytes, too much for this graph")
                file.write(chunk)
                chunk = content.read()
        return target


@contextmanager
def _member(path: Path, graph: str) -> Iterator[tuple[IO[bytes], str]]:
    """The member of a zip or tar archive that is named after the graph, with its name; any other file as it is."""
    with path.open("rb") as file:
        members: Iterator[tuple[IO[bytes], str]]
        if file.peek(2).startswith(b"PK"):
            zipped = zipfile.ZipFile(file)
            members = ((zipped.open(name), name) for name in zipped.namelist() if is_named_after(name, graph))
        elif tarfile.is_tarfile(file):
            tar = tarfile.open(fileobj=file)  # noqa: SIM115
            named = (entry for entry in tar if entry.isfile() and is_named_after(entry.name, graph))
            members = ((stream, entry.name) for entry in named if (stream := tar.extractfile(entry)))
        else:
            members = iter([(file, path.name)])
        if (member := next(members, None)) is None:
            raise SourceError(f"the archive has no file named after {graph}")
        yield member


def _check_whole(path: Path) -> None:
    """Raises DamagedError if a compressed file fails its checksum, which taking out one member does not reach."""
    with _reporting_damage(), path.open("rb") as file:
        content = Unpacked(file)
        while content.read():
            pass


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except _DAMAGE as fault:
        if getattr(fault, "errno", None) in (errno.ENOSPC, errno.EDQUOT):
            raise
        raise DamagedError(f"damaged or unreadable ({fault})") from None


class BenchmarkArchive:
    """The one archive of a whole benchmark. It has gigabytes, so a launch downloads it once at most.

    A damaged copy is kept until another has arrived, since it still has the graphs before the damage.
    """

    def __init__(self, address: Address, path: Path, work: Path, settings: Settings) -> None:
        self._address, self._path, self._work, self._settings = address, path, work, settings
        launch = [address.url, os.environ.get(LAUNCH_VARIABLE) or uuid.uuid4().hex]
        self._downloaded = work / f"{digest(launch)}.downloaded"
        # A compute node may lack the network that the login node has.
        self._failure = work / f"{digest([*launch, platform.node()])}.failed"
        self._damaged = work / "archive.damaged"

    def obtain(self) -> None:
        """Leaves a copy, unread, or raises SourceError."""
        with hold(self._work / "archive.lock"):
            if not self._path.exists() or self._is_known_damaged():
                self._download()
            if not self._path.exists():
                raise SourceError(self._failure_text() or "it was downloaded in this launch, and has been deleted")

    def take(self, read: Callable[[Path], _Taken]) -> _Taken:
        """What `read` gets out of it. A copy from an earlier launch that proves damaged is replaced at once."""
        self.obtain()
        while True:
            copy = self._copy()
            try:
                return self._read(read)
            except DamagedError as fault:
                write_atomically(self._damaged, copy)
                self.obtain()
                if self._copy() == copy:
                    failure = self._failure_text()
                    raise DamagedError(f"{fault}; no new copy ({failure})" if failure else str(fault)) from None

    def _read(self, read: Callable[[Path], _Taken]) -> _Taken:
        try:
            return read(self._path)
        except DamagedError:
            raise
        except SourceError:
            # Damage can look like a missing or a wrong graph, and only the checksum at the end tells them apart.
            _check_whole(self._path)
            raise

    def _download(self) -> None:
        if self._settings.offline or self._downloaded.exists() or self._failure.exists():
            return
        self._path.parent.mkdir(exist_ok=True)
        try:
            download(self._address.url, self._path, self._work, ARCHIVE_LIMIT_BYTES, self._settings, self._address.site)
        except SourceError as fault:
            write_atomically(self._failure, str(fault))
        else:
            self._downloaded.touch()

    def _failure_text(self) -> str:
        return self._failure.read_text(encoding="utf-8") if self._failure.exists() else ""

    def _copy(self) -> str:
        """Tells a copy from the one that another job puts in its place."""
        status = self._path.stat()
        return f"{status.st_size} {status.st_mtime_ns}"

    def _is_known_damaged(self) -> bool:
        return self._damaged.exists() and self._damaged.read_text(encoding="utf-8") == self._copy()
