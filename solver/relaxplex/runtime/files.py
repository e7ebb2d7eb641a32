"""Replacing a file whole or not at all, with errors of our own family.

New content waits in a part file until it is complete. Only SIGKILL or a crash leaves one behind.
"""

import bz2
import errno
import gzip
import lzma
import os
import re
import secrets
import shutil
import signal
import stat
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from functools import partial
from typing import Any, BinaryIO

from relaxplex.errors import FileError, MissingFileError, RelaxplexError

FilePath = str | os.PathLike[str]

COMPRESSORS: dict[str, Any] = {
    # Given no name, gzip would store that of the part file, and `gunzip --name` restore it.
    ".gz": lambda file: gzip.GzipFile("", "wb", fileobj=file),
    ".bz2": partial(bz2.open, mode="wb"),
    ".xz": partial(lzma.open, mode="wb"),
}
_DESCRIPTORS = re.compile(r"/dev/fd|/proc/\d+(/task/\d+)?/fd")
_MOST_LINKS = 40
_ENDING_SIGNALS = [number for number in signal.Signals if number.name in ("SIGTERM", "SIGHUP", "SIGQUIT", "SIGXCPU")]
_in_use: set[str] = set()


@contextmanager
def file_errors(action: str, path: object) -> Iterator[None]:
    try:
        yield
    except (RelaxplexError, BrokenPipeError):
        raise
    except OSError as error:
        kind = MissingFileError if isinstance(error, FileNotFoundError) else FileError
        raise kind(f"cannot {action} {path}: {error.strerror or error}") from error


@contextmanager
def writing(path: FilePath) -> Iterator[BinaryIO]:
    """`replacing`, through the compressor that the extension names."""
    compress = COMPRESSORS.get(os.path.splitext(path)[1].lower(), nullcontext)
    with replacing(path) as file, compress(file) as out:
        yield out


@contextmanager
def replacing(path: FilePath, like: str | None = None) -> Iterator[BinaryIO]:
    """A file that appears at `path` whole or not at all, or else the stream that `path` names.

    It is open to the same users as the file that it replaces, or as the file `like`. A symbolic link is followed.
    Other hard links to the old file, and processes that have mapped it, keep the old content.
    """
    with file_errors("write", path):
        check_writable(path)
        if is_stream(path):
            number = _own_descriptor(path)
            # Opening a descriptor's file anew would write at another position than its other users do.
            with open(path, "ab") if number is None else open(os.dup(number), "wb") as file:
                yield file
        else:
            with _replacing_file(os.path.realpath(path), like) as file:
                yield file


@contextmanager
def _replacing_file(target: str, like: str | None) -> Iterator[BinaryIO]:
    exists = os.path.exists(target)
    model = target if exists else like
    with ExitStack() as stack:
        try:
            part = stack.enter_context(_part_file(os.path.dirname(target), private=model is not None))
            if model is not None:
                _copy_access(model, part.name)
        except OSError as error:
            if not exists or error.errno in (errno.ENOSPC, errno.EDQUOT):
                raise
            # The folder takes no new file, or the old one is another user's. Only its content can be replaced.
            stack.close()
            yield (content := stack.enter_context(tempfile.TemporaryFile()))
            content.seek(0)
            with open(target, "wb") as file:
                shutil.copyfileobj(content, file)
            return
        yield part
        part.close()
        try:
            os.replace(part.name, target)
        except OSError as error:
            # A file that is mounted into a container cannot be renamed over.
            if error.errno != errno.EBUSY:
                raise
            shutil.copyfile(part.name, target)


def check_writable(path: FilePath) -> None:
    """Raise FileError if `replacing` is bound to fail. Nothing is changed."""
    with file_errors("write", path):
        if (number := _own_descriptor(path)) is not None:
            os.write(number, b"")
        elif not os.path.basename(path) or os.path.isdir(path):
            raise FileError(f"cannot write {os.fspath(path)!r}: it is a folder")
        elif (status := existing(path)) is None:
            folder = os.path.dirname(os.path.realpath(path) if os.path.islink(path) else path) or "."
            if not os.path.isdir(folder):
                raise MissingFileError(f"cannot write {path}: there is no folder {folder}")
            with _part_file(folder, private=True):
                pass
        elif not stat.S_ISFIFO(status.st_mode):
            os.close(os.open(path, os.O_WRONLY))
        # Opening and closing a named pipe would tell its reader that the data has ended.
        elif not os.access(path, os.W_OK):
            raise FileError(f"cannot write {path}: permission denied")


def existing(path: FilePath | int) -> os.stat_result | None:
    try:
        return os.stat(path)
    except FileNotFoundError:
        return None


def is_stream(path: FilePath) -> bool:
    """Whether it names a pipe, a device or an open descriptor, which is written to and never replaced."""
    special = os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)
    return special or _descriptor_link(path) is not None


def _own_descriptor(path: FilePath) -> int | None:
    folder, name = _descriptor_link(path) or ("", "")
    return int(name) if folder.startswith(("/dev/", f"/proc/{os.getpid()}/")) else None


def _descriptor_link(path: FilePath) -> tuple[str, str] | None:
    """The folder and number of the descriptor that a path leads to, as /dev/stdout leads to /proc/self/fd/1."""
    for _ in range(_MOST_LINKS):
        folder, name = os.path.realpath(os.path.dirname(path)), os.path.basename(path)
        if _DESCRIPTORS.fullmatch(folder) and re.fullmatch("[0-9]{1,9}", name):
            return folder, name
        if not os.path.islink(path):
            break
        path = os.path.join(folder, os.readlink(path))
    return None


@contextmanager
def _part_file(folder: str, private: bool) -> Iterator[BinaryIO]:
    """A new file in `folder`, which is removed at the end unless it has been renamed."""
    path = os.path.join(folder, f".relaxplex-{secrets.token_hex(8)}.part")
    with _removal_on_signals():
        try:
            _in_use.add(path)
            with open(path, "xb", opener=partial(os.open, mode=0o600 if private else 0o666)) as file:
                yield file
        finally:
            _remove(path)


def _copy_access(model: str, path: str) -> None:
    """Give `path` the owner, group, mode and access list of `model`, or raise OSError."""
    wanted, held = os.stat(model), os.stat(path)
    if (wanted.st_uid, wanted.st_gid) != (held.st_uid, held.st_gid):
        os.chown(path, wanted.st_uid, wanted.st_gid)
    # The folder may have handed down an access list that the model does not have.
    with suppress(AttributeError, OSError):
        os.removexattr(path, "system.posix_acl_access")
    shutil.copystat(model, path)
    os.utime(path)


def _remove(path: str) -> None:
    with suppress(OSError):
        os.unlink(path)
    _in_use.discard(path)


@contextmanager
def _removal_on_signals() -> Iterator[None]:
    """A signal that the program handles or ignores is left to it. Only the main thread can set a handler."""
    in_main = threading.current_thread() is threading.main_thread()
    taken = [number for number in _ENDING_SIGNALS if in_main and signal.getsignal(number) == signal.SIG_DFL]
    try:
        for number in taken:
            signal.signal(number, _remove_all_and_end)
        yield
    finally:
        for number in taken:
            signal.signal(number, signal.SIG_DFL)


def _remove_all_and_end(number: int, _: object) -> None:
    for path in list(_in_use):
        _remove(path)
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
    # The first process of a container survives that.
    os._exit(128 + number)
