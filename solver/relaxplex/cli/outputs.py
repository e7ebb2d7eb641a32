"""The files that a command writes: checking their names before any long work, and opening them."""

import os
import select
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any, BinaryIO

from relaxplex.cli.terminal import interruptible, say
from relaxplex.errors import ArgumentError
from relaxplex.io.common.escaping import cell_text, quoted
from relaxplex.io.common.formats import extension
from relaxplex.runtime.files import check_writable, existing, file_errors, is_stream, replacing, writing

_PICTURES = (".png", ".pdf", ".svg")


def check_outputs(file: str, outputs: Iterable[tuple[str, str | None]], plugins: Iterable[str] = ()) -> None:
    """Refuse an output that cannot be written, or would destroy the input `file`, another output or what is printed.

    Each output is an option's name and its path, if it was given. `plugins` are inputs too, as FILE.py:NAME.
    """
    source = _identity(sys.stdin if file == "-" else file)
    taken = {_identity(reference.rpartition(":")[0]): reference for reference in plugins}
    printed = {_identity(sys.stderr): "standard error", _identity(sys.stdout): "standard output"}
    for option, path in outputs:
        if path is None:
            continue
        if path != "-":
            check_writable(path)
        if (identity := _identity(sys.stdout if path == "-" else path)) is None:
            continue
        if identity == source:
            raise ArgumentError(f"cannot write {path}: it is the input")
        if identity in taken:
            raise ArgumentError(f"{taken[identity]} and {option} {path} need different files")
        if identity in printed and not names_stream(path):
            raise ArgumentError(f"cannot write {path}: {printed[identity]} goes there too")
        taken[identity] = f"{option} {path}"


def _identity(file: str | IO[Any]) -> object:
    """The same for all names of one file. None for a terminal, a socket or /dev/null, which hold nothing to destroy."""
    with suppress(AttributeError, OSError):
        status = existing(file if isinstance(file, str) else file.fileno())
        if status is None:
            return os.path.normcase(os.path.realpath(str(file)))
        return None if stat.S_ISCHR(status.st_mode) or stat.S_ISSOCK(status.st_mode) else (status.st_dev, status.st_ino)
    return file if file is sys.stdout else None


def names_stream(path: str) -> bool:
    return path == "-" or is_stream(path)


def is_standard_output(path: str) -> bool:
    """/dev/null is not, even where standard output goes there too."""
    with suppress(AttributeError, OSError):
        return path == "-" or (path != os.devnull and os.path.samestat(os.stat(path), os.fstat(sys.stdout.fileno())))
    return False


@contextmanager
def open_output(path: str) -> Iterator[BinaryIO]:
    if path == "-":
        with file_errors("write", "standard output"):
            yield sys.stdout.buffer
            sys.stdout.buffer.flush()
    else:
        with writing(path) as file:
            yield file


def delimiter_for(path: str) -> str:
    return "\t" if extension(path) == ".tsv" else ","


def table_cell(label: object) -> str:
    """Quoted at either delimiter, and at the semicolon by which many spreadsheets split a CSV file."""
    text = cell_text(label)
    return quoted(text) if not text or any(mark in text for mark in '",;') else text


def table_lines(rows: Iterable[tuple[object, ...]], delimiter: str) -> bytes:
    """Labels must have passed through `table_cell`."""
    return "".join([delimiter.join(map(str, row)) + "\n" for row in rows]).encode()


def check_picture_name(plot: str | None) -> None:
    if plot is not None and not plot.lower().endswith(_PICTURES):
        raise ArgumentError(f"the name of a plot must end in one of {', '.join(_PICTURES)}, unlike {plot!r}")


def save_picture(path: str, draw: Callable[[str], tuple[bytes, str | None]], like: str | None = None) -> None:
    """`draw` takes the format, and returns the picture and any remark."""
    picture, remark = interruptible(f"drawing {path}", lambda: draw(path[-3:].lower()))
    with replacing(path, like) as file:
        file.write(picture)
    if remark:
        say(f"{path}: {remark}")


class Pipe:
    """Standard output for a stream that its reader may leave at any time, as `head` does."""

    def __init__(self) -> None:
        self._broken = False

    @property
    def closed(self) -> bool:
        """Whether the reader has gone. This is seen without a write, since the next one may be hours away."""
        # Windows has no poll, and a replaced sys.stdout may have no descriptor.
        with suppress(AttributeError, OSError):
            watch = select.poll()
            watch.register(sys.stdout.fileno(), select.POLLERR)
            return self._broken or any(events & select.POLLERR for _, events in watch.poll(0))
        return self._broken

    def write(self, chunks: Iterable[memoryview]) -> None:
        with suppress(BrokenPipeError), file_errors("write", "the results"):
            try:
                for chunk in chunks:
                    # With PYTHONUNBUFFERED the stream is raw, and may take only a part.
                    while chunk:
                        chunk = chunk[sys.stdout.buffer.write(chunk) :]
                sys.stdout.buffer.flush()
            except OSError:
                self._broken = True
                # Python would fail again at exit, on what is left in the buffer.
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
                raise
