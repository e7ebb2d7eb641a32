"""Opening and replacing files, with errors of our own family."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from relaxplex.errors import FileError, MissingFileError, RelaxplexError

FilePath = str | os.PathLike[str]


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
def replacing(path: FilePath) -> Iterator[BinaryIO]:
    """A file that appears at `path` whole or not at all. Processes that have mapped the old one keep it."""
    with file_errors("write", path):
        if os.path.exists(path) and not os.path.isfile(path):
            # A pipe or a device, such as /dev/null, must be written to and not replaced.
            with open(path, "wb") as file:
                yield file
            return
        target = Path(os.path.realpath(path))
        draft = target.with_name(f".relaxplex-{secrets.token_hex(8)}.part")
        try:
            with draft.open("xb") as file:
                yield file
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
