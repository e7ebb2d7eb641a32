"""The two columns that hold the ends of the edges: a known pair of names, or else the first two after a row index."""

from collections.abc import Sequence

from relaxplex.errors import ArgumentError, GraphFormatError
from relaxplex.graph.intake import Intake, find_name
from relaxplex.graph.tabular import names as naming
from relaxplex.graph.tabular.plausibility import Pair, find_doubt, title

SAMPLE_ROWS = 2000


def find_ends(intake: Intake, names: list[str], rows: list[list[str]], filled: list[int]) -> Pair:
    """From 0, ascending. The values can only make it refuse.

    `names` is empty without a header. `rows` is a sample, and `filled` the columns that hold anything.
    """
    if intake.options.columns is not None:
        first, second = sorted(column_number(column, names, "--columns") for column in intake.options.columns)
        if first == second:
            raise ArgumentError("the two columns must differ")
        return first, second
    columns, known = filled if len(filled) > 1 else [0, 1], naming.known_pair(names)
    while len(columns) > 2 and _is_row_index(columns[0], names, rows):
        columns = columns[1:]
    ends = known or (columns[0], columns[1])
    if intake.guesses_layout and (doubt := find_doubt(names, rows, ends, filled, known is not None)):
        problem, (first, second) = doubt
        flag = f"pass --columns {first + 1},{second + 1} if {title(names, (first, second))} hold the edges"
        raise GraphFormatError(f"{problem}; {first_rows([names] * bool(names) + rows[:3])}; {flag}")
    return ends


def column_number(column: str | int, names: Sequence[str], flag: str) -> int:
    """The position from 0 of a column that is given by name, or by position from 1."""
    if isinstance(column, str):
        return names.index(find_name(column, names, "column", flag))
    if column < 1:
        raise ArgumentError(f"{flag}: columns are counted from 1")
    return column - 1


def first_rows(rows: list[list[str]]) -> str:
    texts = (" ".join(" ".join(row[:12]).split()) for row in rows[:3])
    return "the first rows are " + ", ".join(repr(text if len(text) <= 50 else text[:47] + "...") for text in texts)


def _is_row_index(column: int, names: list[str], rows: list[list[str]]) -> bool:
    if column >= len(names) or not naming.is_index(names[column]):
        return False
    # A column that repeats its values is an end, and so is id beside parent_id.
    referring = sum("id" in naming.words(name) for name in names[column:]) == 2 and naming.words(names[column]) == [
        "id"
    ]
    distinct = len({tuple(row[column : column + 1]) for row in rows}) == len(rows)
    return naming.words(names[column])[:1] in ([], ["unnamed"]) or (distinct and not referring)
