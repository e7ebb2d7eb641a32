"""What every reader is given: the content, the caller's options, and a place for remarks."""

import re
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

from relaxplex.graph import limits
from relaxplex.io.common.builder import Intake, Options
from relaxplex.io.common.cells import SPREADSHEET_ERROR
from relaxplex.io.text.lines import Lines, line_error
from relaxplex.io.text.unpack import Unpacked

HEAD_ROWS = 300
_HEAD_LINES = 100_000
_HEAD_CHARACTERS = 1 << 20
_BLANK = re.compile(r'(?:[\s,;|]|"")*+"?$|[-=+|:\s]{5,}$|```\w*\s*$')
# A spreadsheet puts a comment in quotes, but then as the only cell of its row.
_COMMENT = re.compile(rf'\s*(?!{SPREADSHEET_ERROR})(#|%|//|"[#%]+\s(?:[^"]|"")*+"?[\s,;]*$)')


class Line(NamedTuple):
    number: int
    text: str


class Head(NamedTuple):
    """The start of a text, from which its format and layout are told."""

    lines: list[Line]
    complete: bool


class Source(Intake):
    def __init__(self, content: Unpacked, name: str, options: Options, chosen_format: str | None) -> None:
        super().__init__(options, chosen_format)
        self.content, self.name = content, name
        self.format = ""

    @property
    def guesses_layout(self) -> bool:
        return super().guesses_layout and self.format != "konect"

    def switch_to(self, content: Unpacked, options: Options) -> None:
        """Go on with a text that has been made from the file."""
        self.content, self.options = content, options
        for cached in ("head", "comment", "head_data"):
            self.__dict__.pop(cached, None)

    def lines(self, first: int = 1) -> Lines:
        """Start again, from that line. An earlier iterator must not be used after this."""
        lines = Lines(self.content, self.options.encoding)
        while lines.number < first - 1 and next(lines, None) is not None:
            pass
        return lines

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
        """Matches the start of a comment line. In a table of names, some such lines are rows: see `Dialect`."""
        if (marks := self.options.comments) is not None:
            return re.compile(rf"\s*[{re.escape(marks)}]" if marks else "(?!)")
        return _COMMENT

    def holds_data(self, line: str) -> bool:
        return not (_BLANK.match(line) or self.comment.match(line))

    @cached_property
    def head_data(self) -> list[Line]:
        return [line for line in self.head.lines if self.holds_data(line.text)]

    def reads_lengths(self) -> bool:
        """For a format in which each listed pair is an edge, whatever its length: whether to read those at all."""
        self.options = replace(self.options, all_edges=True)
        return self.needs_weights

    def note(self, number: int, remark: str) -> None:
        self.notes.append(f"line {number}: {remark}")

    def note_encoding(self, lines: Lines) -> None:
        if self.options.encoding is None and lines.encoding and not lines.encoding.lower().startswith("utf"):
            self.notes.append(f"the text is not UTF-8 and is read as {lines.encoding}; --encoding names another")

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
