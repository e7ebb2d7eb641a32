"""Text as people save it, turned into numbered lines. The scanners take clean lines from the same chunks."""

import codecs
from collections.abc import Iterator
from functools import lru_cache
from itertools import islice

from relaxplex.errors import GraphFormatError
from relaxplex.graph import limits
from relaxplex.io.text.unpack import Unpacked

_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be", "cp1252")
"""Other code pages cannot be told from cp1252 by a few names, so the caller has to name them."""
_UNICODE_MARKS = [(codecs.BOM_UTF8, b""), *((end.encode(), b"\n") for end in "\u0085\u2028\u2029")]


def line_error(number: int, problem: str) -> GraphFormatError:
    return GraphFormatError(f"line {number}: {problem}")


def shown(text: str) -> str:
    """A piece of the file, short and printable enough for a message."""
    text = text.strip()
    return repr(text if len(text) <= 60 else text[:57] + "...")


class Lines:
    """An iterator over lines. `chunk[position:]` is the unread part of a chunk: UTF-8, and ended by a line feed."""

    def __init__(self, content: Unpacked, encoding: str | None) -> None:
        self.chunk = b""
        self.position = 0
        self.number = 0
        """The number of the last line taken, from 1."""
        self.encoding = encoding
        """The caller's, or the one found; None while the text is plain ASCII."""
        self.unended = ""
        """The last line of the file, if it has been reached and has no line end."""
        content.rewind()
        self.short = len(content.read(limits.SMALL_BYTES)) < limits.SMALL_BYTES
        """Whether the text is too short to be worth a compiled scanner."""
        content.rewind()
        self._chunks = self._whole_lines(self._utf8(content))

    def __iter__(self) -> "Lines":
        return self

    def __next__(self) -> str:
        if not self.fill():
            raise StopIteration
        end = self.chunk.index(b"\n", self.position)
        line = self.chunk[self.position : end]
        self.position = end + 1
        self.number += 1
        return line.decode()

    def fill(self) -> bool:
        """Make sure that the chunk has an unread line. False at the end of the file."""
        if self.position == len(self.chunk):
            self.chunk, self.position = next(self._chunks, b""), 0
        return bool(self.chunk)

    def take_chunks(self, count: int) -> bytes:
        """The unread lines of that many chunks. They are not counted, so this ends the reading."""
        return b"".join([self.chunk[self.position :], *islice(self._chunks, count - 1)])

    def error(self, problem: str) -> GraphFormatError:
        return line_error(max(self.number, 1), problem)

    def _utf8(self, content: Unpacked) -> Iterator[bytes]:
        data, decoder = content.read(), None
        while data:
            following = content.read()
            if decoder is None and (self.encoding or not data.isascii() or b"\0" in data):
                self.encoding = self.encoding or _encoding(data + following)
                decoder = codecs.getincrementaldecoder(self.encoding)()
            try:
                yield decoder.decode(data, final=not following).encode() if decoder else data
            except UnicodeError as error:
                before = data[: getattr(error, "start", 0)].decode(str(self.encoding), "ignore")
                problem = f"the text is cut short, holds binary data, or is not {self.encoding}; see --encoding"
                raise line_error(self.number + before.count("\n") + 1, problem) from None
            data = following

    def _whole_lines(self, blocks: Iterator[bytes]) -> Iterator[bytes]:
        rest, after_return = b"", False
        for block in blocks:
            # A CR LF pair may straddle two blocks.
            data = rest + (block.removeprefix(b"\n") if after_return else block)
            after_return = block.endswith(b"\r")
            data = _plain(data)
            end = data.rfind(b"\n") + 1
            if (data.find(b"\n") if end else len(data)) > limits.MAX_LINE_BYTES:
                raise line_error(self.number + 1, f"longer than the limit of {limits.MAX_LINE_BYTES >> 20} MB")
            if end:
                yield data[:end]
            rest = data[end:]
        # DOS programs end a file with Ctrl-Z.
        if rest := rest.rstrip(b"\x1a"):
            self.unended = rest.decode()
            yield rest + b"\n"


@lru_cache(1)  # A reader goes over the start of a file several times.
def _encoding(data: bytes) -> str:
    import chardet

    return chardet.detect(data, max_bytes=len(data), include_encodings=_ENCODINGS)["encoding"] or "utf-8"


def _plain(data: bytes) -> bytes:
    """With line feeds for line ends, and without byte-order marks, which joined files also have in the middle."""
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    for mark, plain in () if data.isascii() else _UNICODE_MARKS:
        # One byte is found many times faster than three.
        if mark[:1] in data and mark[-1:] in data:
            data = data.replace(mark, plain)
    return data
