"""What every reader is given: a file as numbered lines of UTF-8, whatever its encoding, and the caller's options."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, lru_cache
from itertools import islice
from typing import NamedTuple

from relaxplex.errors import GraphFormatError
from relaxplex.graph import limits
from relaxplex.io.common.builder import GraphBuilder, Options
from relaxplex.io.common.cells import SPREADSHEET_ERROR
from relaxplex.io.text.unpack import Unpacked

_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-le", "utf-32-be", "cp1252")
"""Other code pages cannot be told from cp1252 by a few names, so the caller has to name them."""
_UNICODE_MARKS = [(codecs.BOM_UTF8, b""), *((end.encode(), b"\n") for end in "\u0085\u2028\u2029")]
HEAD_ROWS = 300
_HEAD_LINES = 100_000
_HEAD_CHARACTERS = 1 << 20
_BLANK = re.compile(r'(?:[\s,;|]|"")*+"?$|[-=+|:\s]{5,}$|```\w*\s*$')
# A spreadsheet puts a comment in quotes, but then as the only cell of its row.
_COMMENT = re.compile(rf'\s*(?!{SPREADSHEET_ERROR})(#|%|//|"[#%]+\s(?:[^"]|"")*+"?[\s,;]*$)')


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
        self._chunks = self._complete_lines(self._utf8(content))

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

    def _complete_lines(self, blocks: Iterator[bytes]) -> Iterator[bytes]:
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


class Line(NamedTuple):
    number: int
    text: str


class InputFile(GraphBuilder):
    def __init__(self, content: Unpacked, name: str, options: Options, chosen_format: str | None) -> None:
        super().__init__(options, chosen_format)
        self.content, self.name = content, name
        self.head_is_all = False
        """Whether `head`, once it has been read, is the whole text."""
        self._lines: Lines | None = None

    def lines(self, first: int = 1) -> Lines:
        """Start again, from that line. An earlier iterator must not be used after this."""
        lines = self._lines = Lines(self.content, self.options.encoding)
        while lines.number < first - 1 and next(lines, None) is not None:
            pass
        return lines

    @cached_property
    def head(self) -> list[Line]:
        """The start of the text, from which its format and layout are told."""
        lines, taken, rows, size = self.lines(), [], 0, 0
        for text in lines:
            taken.append(Line(lines.number, text))
            if text.strip() and not text.lstrip().startswith(("#", "%", "c ")):
                rows, size = rows + 1, size + len(text)
            if rows >= HEAD_ROWS or (size >= _HEAD_CHARACTERS and rows > 3) or lines.number >= _HEAD_LINES:
                break
        self.head_is_all = not lines.fill()
        return taken

    @cached_property
    def comment(self) -> re.Pattern[str]:
        """Matches the start of a comment line. In a table of names, some such lines are rows: see `Dialect`."""
        if (marks := self.options.comments) is not None:
            return re.compile(rf"\s*[{re.escape(marks)}]" if marks else "(?!)")
        return _COMMENT

    def holds_data(self, line: str) -> bool:
        return not (_BLANK.match(line) or self.comment.match(line))

    @cached_property
    def head_data(self) -> list[Line]:
        return [line for line in self.head if self.holds_data(line.text)]

    def reads_lengths(self) -> bool:
        """For a format in which each listed pair is an edge, whatever its length: whether to read those at all."""
        self.options = replace(self.options, all_edges=True)
        return self.needs_weights

    def note(self, number: int, remark: str) -> None:
        self.notes.append(f"line {number}: {remark}")

    def note_encoding(self) -> None:
        found = self._lines and self._lines.encoding
        if self.options.encoding is None and found and not found.lower().startswith("utf"):
            self.notes.append(f"the text is not UTF-8 and is read as {found}; --encoding names another")

    def miscount(self, number: int, declared: str, found: str) -> None:
        """Refuse a file whose header, on that line, disagrees with its body, unless the caller allows it."""
        problem = f"the header declares {declared}, but {found}"
        if not self.options.ignore_counts:
            raise line_error(number, f"{problem}; the file may be cut short or edited; --ignore-counts reads it as is")
        self.note(number, problem)

    def check_counts(self, number: int, n: int, m: int = 0) -> None:
        """Refuse declared sizes past the limits, before any memory is spent on them."""
        for count, limit, what in ((n, limits.MAX_VERTICES, "vertices"), (m, limits.MAX_EDGES, "edges")):
            if not 0 <= count <= limit:
                raise line_error(number, f"the header declares {count:,} {what}; the limit is 0 to {limit:,}")
