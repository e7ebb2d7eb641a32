"""Taking one graph out of an archive. No name in an archive is ever used as a path."""

import bz2
import errno
import gzip
import lzma
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from relaxplex_harness.graphs.download.faults import DamagedError, SourceError
from relaxplex_harness.graphs.download.local import is_named_after

_DECOMPRESSORS: dict[bytes, Callable[..., Any]] = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ\0": lzma.open, b"BZh": bz2.open}
_MOST_LAYERS = 3
# zipfile raises RuntimeError for an encrypted member and for an unknown method.
_DAMAGE = (
    OSError,
    EOFError,
    RuntimeError,
    ValueError,
    lzma.LZMAError,
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
)


def unpack(path: Path, graph: str, scratch: Path, limit: int) -> Path:
    """The plain file of the graph: `path` itself, or a file of at most `limit` bytes in `scratch`."""
    with _reporting_damage():
        for layer in range(_MOST_LAYERS + 1):
            with _inner_file(path, graph) as inner:
                if inner is None:
                    return path
                stream, name = inner
                # The suffix can tell the reader the format.
                path = scratch / f"{layer}{''.join(re.findall(r'[.][a-z]{1,8}', name)[-2:])}"
                _copy(stream, path, limit)
    raise DamagedError("archives are nested too deeply")


def check_whole(path: Path) -> None:
    """Raises DamagedError if a compressed file fails its checksum, which taking out one member does not reach."""
    with _reporting_damage(), _opener(path)(path, "rb") as stream:
        while stream.read(1 << 20):
            pass


@contextmanager
def _reporting_damage() -> Iterator[None]:
    try:
        yield
    except _DAMAGE as fault:
        if getattr(fault, "errno", None) in (errno.ENOSPC, errno.EDQUOT):
            raise
        raise DamagedError(f"damaged or unreadable ({fault})") from None


def _starts_with(path: Path, magic: bytes) -> bool:
    with path.open("rb") as file:
        return file.read(len(magic)) == magic


def _opener(path: Path) -> Callable[..., Any]:
    return next((opener for magic, opener in _DECOMPRESSORS.items() if _starts_with(path, magic)), open)


@contextmanager
def _inner_file(path: Path, graph: str) -> Iterator[tuple[IO[bytes], str] | None]:
    """What is one layer down, with its name; None for a plain file. The contents decide, not the suffix."""
    if _starts_with(path, b"PK"):
        with zipfile.ZipFile(path) as archive:
            name = _zip_member(archive, graph)
            with archive.open(name) as member:
                yield member, name
        return
    opener = _opener(path)
    with opener(path, "rb") as stream:
        if tarfile.is_tarfile(path):
            with tarfile.open(fileobj=stream, mode="r|") as tar:
                yield _tar_member(tar, graph)
        else:
            yield None if opener is open else (stream, path.stem)


def _zip_member(archive: zipfile.ZipFile, graph: str) -> str:
    for name in archive.namelist():
        if is_named_after(name.rpartition("/")[2], graph):
            return name
    raise SourceError(f"the archive has no file named after {graph}")


def _tar_member(tar: tarfile.TarFile, graph: str) -> tuple[IO[bytes], str]:
    for member in tar:
        if member.isfile() and is_named_after(member.name.rpartition("/")[2], graph):
            stream = tar.extractfile(member)
            assert stream is not None
            return stream, member.name
    raise SourceError(f"the archive has no file named after {graph}")


def _copy(stream: IO[bytes], target: Path, limit: int) -> None:
    with target.open("wb") as file:
        while chunk := stream.read(1 << 20):
            if file.tell() + len(chunk) > limit:
                raise SourceError(f"it unpacks to more than {limit:,} bytes, too much for this graph")
            file.write(chunk)
