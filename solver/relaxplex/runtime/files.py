"""Opening and replacing files, with errors of our own family."""

import errno
import os
import re
import shutil
import stat
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, nullcontext
from importlib import import_module
from typing import BinaryIO

from relaxplex.errors import FileError, MissingFileError, RelaxplexError
from relaxplex.io.common.formats import COMPRESSORS
from relaxplex.runtime.part_files import copy_access, part_file

FilePath = str | os.PathLike[str]

_DESCRIPTORS = re.compile(r"/dev/fd|/proc/\d+(/task/\d+)?/fd")
_MOST_LINKS = 40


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
    compressor = COMPRESSORS.get(os.path.splitext(path)[1].lower())
    with replacing(path) as file, _compressing(compressor, file) if compressor else nullcontext(file) as out:
        yield out


def _compressing(module: str, file: BinaryIO) -> BinaryIO:
    # gzip would store the name of the part file, and `gunzip --name` restore it.
    library = import_module(module)
    return library.GzipFile("", "wb", fileobj=file) if module == "gzip" else library.open(file, "wb")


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
            part = stack.enter_context(part_file(os.path.dirname(target), private=model is not None))
            if model is not None:
                copy_access(model, part.name)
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
            with part_file(folder, private=True):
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
