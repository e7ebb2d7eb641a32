"""Where the parts of an edge stand in the rows of a table."""

import re
from dataclasses import dataclass

from relaxplex.graph.readers.lines import Lines, line_error, shown
from relaxplex.graph.readers.source import Source
from relaxplex.graph.readers.table.rows import BLANKS, Dialect, Row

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
    first_row_in_doubt: bool
    """It could be a header, unless the rest of the file has one of its labels."""
    columns: tuple[int, int] = (0, 1)
    """From 0, ascending."""
    weight: int | None = None
    """The column of the weights, if they are to be read."""
    attribute: str = ""
    """The key of the weights, if they stand in a dictionary at the end of each line."""

    @property
    def can_be_scanned(self) -> bool:
        return not self.attribute and not (self.dialect.terminator and self.dialect.delimiter == BLANKS)

    def body_lines(self, source: Source) -> Lines:
        lines = source.lines()
        lines.skip_to(self.body[0].number)
        return lines

    def ends_of(self, fields: list[str], line: int) -> tuple[str, str]:
        first, second = self.columns
        width = len(self.body[-1].fields)
        if (
            self.dialect.delimiter == "\t"
            and len(fields) > max(width, second)
            and first == 0
            and "" in (fields[0], fields[second])
        ):
            # Tabs also indent and align.
            filled = [field for field in fields if field]
            fields = filled if len(filled) == width else fields
        if len(fields) <= second or not fields[first] or not fields[second]:
            found = shown(self.dialect.delimiter.join(fields))
            raise line_error(line, f"an edge needs two vertices, but this row is {found}; the file may be cut short")
        return fields[first], fields[second]

    def with_attribute(self, fields: list[str], text: str) -> list[str]:
        """The fields among which `weight` counts."""
        if not self.attribute:
            return fields
        return re.findall(rf"""[{{,]\s*['"]{re.escape(self.attribute)}['"]:\s*(?:np\.\w+\()?([^,)}}]*)""", text)
