"""The one archive of a whole benchmark. It has gigabytes, so a launch downloads it once at most."""

import platform
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from relaxplex_harness.files import digest, write_atomically
from relaxplex_harness.graphs.download.faults import DamagedError, SourceError
from relaxplex_harness.graphs.download.launch import launch_id
from relaxplex_harness.graphs.download.mirrors import Address
from relaxplex_harness.graphs.download.settings import Settings
from relaxplex_harness.graphs.download.sizes import ARCHIVE_LIMIT_BYTES
from relaxplex_harness.graphs.download.transfer import download
from relaxplex_harness.graphs.download.unpack import check_whole
from relaxplex_harness.locks import hold

_Taken = TypeVar("_Taken")


class Archive:
    """A damaged copy is kept until another has arrived, since it still has the graphs before the damage."""

    def __init__(self, address: Address, path: Path, work: Path, settings: Settings) -> None:
        self._address, self._path, self._work, self._settings = address, path, work, settings
        launch = [address.url, launch_id() or uuid.uuid4().hex]
        self._downloaded = work / f"{digest(launch)}.downloaded"
        # A compute node may lack the network that the login node has.
        self._failure = work / f"{digest([*launch, platform.node()])}.failed"
        self._damaged = work / "archive.damaged"

    def bring(self) -> None:
        """Leaves a copy, unread, or raises SourceError."""
        with hold(self._work / "archive.lock"):
            if not self._path.exists() or self._is_known_damaged():
                self._download()
            if not self._path.exists():
                raise SourceError(self._failure_text() or "it was downloaded in this launch, and has been deleted")

    def take(self, read: Callable[[Path], _Taken]) -> _Taken:
        """What `read` gets out of it. A copy from an earlier launch that proves damaged is replaced at once."""
        self.bring()
        while True:
            copy = self._copy()
            try:
                return self._read(read)
            except DamagedError as fault:
                write_atomically(self._damaged, copy)
                self.bring()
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
            check_whole(self._path)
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
