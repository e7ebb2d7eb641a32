"""Where the parts of an edge stand in the rows of a table."""

from dataclasses import dataclass

from relaxplex.graph.readers.lines import Lines, line_error, shown
from relaxplex.graph.readers.source import Source
from relaxplex.graph.readers.table.rows import Dialect, Row

HEADER_FLAGS = "pass --header or --no-header"


@dataclass(frozen=True)
class Layout:
    dialect: Dialect
    body: list[Row]
    """The first rows that hold edges."""
    names: list[str]
    """Empty if there is no header."""
    first_line: int
    """Of the header, or else of the body."""
    header_is_like_an_edge: bool = False
    columns: tuple[int, int] = (0, 1)
    """From 0, ascending."""
    weight: int | None = None
    """The column of the weights, if they are to be read."""
    key: str = ""
    """What stands before each weight, if that is in a dictionary at the end of the line."""

    def body_lines(self, source: Source) -> Lines:
        lines = source.lines()
        lines.skip_to(self.body[0].number)
        return lines

    def ends_of(self, fields: list[str], line: int) -> tuple[str, str]:
        first, second = self.columns
        if len(fields) <= second or not fields[first] or not fields[second]:
            found = shown(self.dialect.delimiter.join(fields))
            raise line_error(line, f"an edge needs two vertices, but this row is {found}; the file may be cut short")
        return fields[first], fields[second]
