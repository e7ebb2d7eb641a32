"""Locks that end with their process, so that a killed run leaves nothing to clear by hand."""

import errno
import fcntl
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def hold(path: Path, subject: str = "", wait: bool = True) -> Iterator[None]:
    """Lock one byte of a file, chosen by `subject`, so that one file serves thousands of jobs.

    Without `wait`, raises BlockingIOError if another process has it. On a file system without locks it does nothing.
    """
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a") as file:
        try:
            fcntl.lockf(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB), 1, zlib.crc32(subject.encode()) >> 1)
        except OSError as fault:
            if fault.errno in (errno.EACCES, errno.EAGAIN):
                raise BlockingIOError(f"another process holds {path}") from None
            if fault.errno not in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP):
                raise
        yield
