"""The bytes of a file or a pipe, unpacked, and readable more than once."""

import bz2
import gzip
import io
import lzma
import re
import shutil
import struct
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath
from typing import IO, Any

from relaxplex.errors import GraphFormatError, RelaxplexError
from relaxplex.graph import limits
from relaxplex.io.common.formats import names_a_graph

CHUNK_BYTES = 1 << 20
_MAX_LAYERS = 3
_PACKED = re.compile(
    rb"(?P<gzip>\x1f\x8b)|(?P<bzip2>BZh[1-9](1AY&|\x17rE8))|(?P<xz>\xfd7zXZ)|(?P<zip>PK\x03\x04|PK\x05\x06)"
)
_OPENERS: dict[str, Any] = {"gzip": gzip.open, "bzip2": bz2.open, "xz": lzma.open}
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, struct.error, zlib.error, lzma.LZMAError, zipfile.BadZipFile)
_NO_GRAPH = re.compile(r"(^|/)(\.[^./]|__macosx/|(readme|licen[cs]e|meta\.)[^/]*$)|\.(html?|md|pdf|bib)$", re.I)


class Replay(io.RawIOBase):
    """A pipe that can be rewound, since what has been read of it is kept in a temporary file."""

    def __init__(self, pipe: IO[Any], kept: IO[bytes]) -> None:
        self._pipe, self._kept = pipe, kept
        self._size = 0
        self._ended = False

    def seekable(self) -> bool:
        return True

    def seek(self, offset: int, whence: int = io.SEEK_SET) -> int:
        if whence == io.SEEK_END:
            self._keep(limits.MAX_UNPACKED_BYTES + 1)
        return self._kept.seek(offset, whence)

    def readinto(self, buffer: Any) -> int:
        self._keep(self._kept.tell() + len(buffer))
        data = self._kept.read(len(buffer))
        buffer[: len(data)] = data
        return len(data)

    def _keep(self, size: int) -> None:
        position = self._kept.tell()
        self._kept.seek(self._size)
        while self._size < size and not self._ended:
            data = self._pipe.read(CHUNK_BYTES)
            self._ended = not data
            self._size += self._kept.write(data.encode(errors="surrogateescape") if isinstance(data, str) else data)
            check_size(self._size)
        self._kept.seek(position)


class Unpacked:
    """The content of a file, whatever it is packed in."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = self._stream = file
        self._packing = ""
        self.is_workbook = False
        """A workbook is a zip archive, and is left packed."""
        for _ in range(_MAX_LAYERS + 1):
            with self._damage():
                self._stream.seek(0)
                packed = _PACKED.match(self._stream.read(16))
                self._stream.seek(0)
                if packed is None:
                    return
                outer, self._packing = self._packing, str(packed.lastgroup)
                if self._packing == "zip" and "xl/workbook.xml" in zipfile.ZipFile(self._stream).namelist():
                    self._packing, self.is_workbook = outer, True
                    return
                self._stream = _OPENERS.get(self._packing, _open_zip)(self._stream)
        raise GraphFormatError(f"the file is packed more than {_MAX_LAYERS} times over; unpack it first")

    def rewind(self) -> None:
        with self._damage():
            self._stream.seek(0)

    def read(self, size: int = CHUNK_BYTES) -> bytes:
        """The next `size` bytes, or fewer at the end. Memory follows what is there, not what is asked for."""
        parts = []
        with self._damage():
            while size > 0 and (part := self._stream.read(min(size, CHUNK_BYTES))):
                parts.append(part)
                size -= len(part)
                check_size(self._stream.tell(), self._file.tell())
        return b"".join(parts)

    @contextmanager
    def as_file(self) -> Iterator[IO[bytes]]:
        """The content as a file on disk, which can be mapped."""
        self.rewind()
        if not self._packing and not isinstance(self._file, Replay):
            yield self._file
            return
        with tempfile.TemporaryFile() as copy:
            shutil.copyfileobj(self, copy, CHUNK_BYTES)
            copy.seek(0)
            yield copy

    @contextmanager
    def _damage(self) -> Iterator[None]:
        try:
            yield
        except _DAMAGE as error:
            if isinstance(error, RelaxplexError) or not self._packing:
                raise
            raise GraphFormatError(f"the {self._packing} data is cut short or damaged ({error})") from None


def check_size(size: int, packed_size: int | None = None) -> None:
    if size > limits.MAX_UNPACKED_BYTES:
        raise GraphFormatError(f"the content passes the limit of {limits.MAX_UNPACKED_BYTES >> 30} GB")
    if packed_size is not None and size > max(limits.EXPANSION_GRACE_BYTES, limits.MAX_EXPANSION * packed_size):
        raise GraphFormatError(
            f"the file unpacks to more than the limit of {limits.MAX_EXPANSION} times its size; "
            "if it really is a graph, unpack it first"
        )


def _open_zip(file: IO[bytes]) -> IO[bytes]:
    archive = zipfile.ZipFile(file)
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
        raise GraphFormatError("this is an office document, or a spreadsheet that is not .xlsx; save the edges as CSV")
    names = [name for name in archive.namelist() if not name.endswith("/")]
    if len(names) > 1:
        names = [name for name in names if not _NO_GRAPH.search(name)]
        graphs = [name for name in names if names_a_graph(name) or PurePosixPath(name).name.startswith("out.")]
        names = graphs or names
    if len(names) != 1:
        found = f"{len(names)} files that may be graphs ({', '.join(names[:5])})" if names else "no graph file"
        raise GraphFormatError(f"the zip archive holds {found}; it must hold one")
    member = archive.getinfo(names[0])
    if member.flag_bits & 1:
        raise GraphFormatError("the zip archive is encrypted; unpack it first")
    check_size(member.file_size, member.compress_size)
    return archive.open(member)
