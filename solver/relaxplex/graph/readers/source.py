"""What every reader is given: the content, the caller's options, and a place for remarks."""

import codecs
import re
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from relaxplex.arrays import Ints
from relaxplex.errors import ArgumentError
from relaxplex.graph import limits
from relaxplex.graph.build import build_rows
from relaxplex.graph.readers.lines import LEGACY_ENCODING, Lines, line_error
from relaxplex.graph.readers.unpack import Unpacked
from relaxplex.graph.sparse import Graph

HEAD_ROWS = 300
_HEAD_LINES = 100_000
_HEAD_CHARACTERS = 1 << 20
_BLANK = re.compile(r'[\s,;|"]*$|[-=+|:\s]{5,}$|```\w*\s*$')
SPREADSHEET_ERROR = r"#(N/A|REF!|VALUE!|NAME\?|NUM!|NULL!|DIV/0!)"
_COMMENT = re.compile(rf'\s*(?!{SPREADSHEET_ERROR})("?[#%]+\s|#|%|//)')
_COMMENT_AMONG_HASHTAGS = re.compile(r"\s*(#(?!\w)|%|//)")
_HASHTAG_AS_SECOND_END = re.compile(r'\s*(?![#%]+\s)[^\s,;|]+[\s,;|]+"?#\w[^\s,;|]*\s*($|[,;|\t]| [-\d{])')
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " "}


@dataclass
class Options:
    """See `read_graph`."""

    header: bool | None = None
    columns: tuple[str | int, str | int] | None = None
    delimiter: str | None = None
    comments: str | None = None
    encoding: str | None = None
    ignore_counts: bool = False

    def __post_init__(self) -> None:
        if self.columns is not None and (
            not isinstance(self.columns, tuple | list)
            or len(self.columns) != 2
            or not all(isinstance(column, str) or (isinstance(column, int) and column > 0) for column in self.columns)
        ):
            raise ArgumentError(f"columns must be two names, or two positions from 1, not {self.columns!r}")
        if self.delimiter is not None:
            self.delimiter = _DELIMITER_NAMES.get(self.delimiter, self.delimiter)
            if not re.fullmatch(r"[\t !#-&*,/:-@\\^-`|~]", str(self.delimiter)):
                raise ArgumentError(f"the delimiter must be one punctuation mark, tab or space, not {self.delimiter!r}")
        if self.comments and not re.fullmatch(r"[^\d\s-]+", self.comments):
            raise ArgumentError(f"a comment cannot start with a digit, a space or a minus sign: {self.comments!r}")
        try:
            if self.encoding is not None and "a".encode(self.encoding):
                codecs.getincrementaldecoder(self.encoding)
        except (LookupError, ValueError):
            raise ArgumentError(f"unknown encoding {self.encoding!r}") from None

    @property
    def describe_table(self) -> bool:
        return any(option is not None for option in (self.header, self.columns, self.delimiter))


class Line(NamedTuple):
    number: int
    text: str


class Head(NamedTuple):
    """The start of a text, from which its format and layout are told."""

    lines: list[Line]
    complete: bool


@dataclass
class Source:
    content: Unpacked
    name: str
    options: Options
    chosen_format: str | None
    """The caller's choice, which settles doubts."""
    format: str = ""
    notes: list[str] = field(default_factory=list)
    dropped: list[str] = field(default_factory=list)

    def lines(self) -> Lines:
        """Start again from the first line. An earlier iterator must not be used after this."""
        return Lines(self.content, self.options.encoding)

    @cached_property
    def head(self) -> Head:
        lines, taken, rows, size = self.lines(), [], 0, 0
        for text in lines:
            taken.append(Line(lines.number, text))
            if text.strip() and not text.lstrip().startswith(("#", "%", "c ")):
                rows, size = rows + 1, size + len(text)
            if rows >= HEAD_ROWS or (size >= _HEAD_CHARACTERS and rows > 3) or lines.number >= _HEAD_LINES:
                break
        return Head(taken, not lines.fill())

    @cached_property
    def comment(self) -> re.Pattern[str]:
        """Matches the start of a comment line."""
        if (marks := self.options.comments) is not None:
            return re.compile(rf"\s*[{re.escape(marks)}]" if marks else "(?!)")
        if any(_HASHTAG_AS_SECOND_END.match(line.text) for line in self.head.lines[:HEAD_ROWS]):
            return _COMMENT_AMONG_HASHTAGS
        return _COMMENT

    def holds_data(self, line: str) -> bool:
        return not (_BLANK.match(line) or self.comment.match(line))

    @cached_property
    def head_data(self) -> list[Line]:
        return [line for line in self.head.lines if self.holds_data(line.text)]

    def build(self, edges: Ints, n: int, labels: Any, both_ways: bool = False) -> Graph:
        """Build the graph, and record what it leaves out. Some formats list each edge `both_ways`."""
        offsets, neighbours, loops = build_rows(edges, n)
        graph = Graph(offsets, neighbours, labels)
        repeats = len(edges) - loops - graph.m * (2 if both_ways else 1)
        counts = {"loop": loops, "repeated or reversed edge": repeats}
        self.dropped[:0] = [f"{count:,} {what}{'s' * (count > 1)}" for what, count in counts.items() if count > 0]
        return graph

    def drop(self, what: str) -> None:
        if what not in self.dropped:
            self.dropped.append(what)

    def note(self, number: int, remark: str) -> None:
        self.notes.append(f"line {number}: {remark}")

    def note_encoding(self, lines: Lines) -> None:
        if lines.guessed_encoding:
            self.notes.append(f"the text is not UTF-8 and is read as {LEGACY_ENCODING}; --encoding names another")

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
