"""Choosing the column or attribute that holds the weights."""

from collections.abc import Sequence

from relaxplex.errors import ArgumentError
from relaxplex.graph.intake import Intake, listed
from relaxplex.graph.tabular import names as naming
from relaxplex.graph.tabular.ends import column_number
from relaxplex.graph.tabular.profile import Profile

_MAX_COLUMNS = 100


def given_weight(intake: Intake, names: Sequence[str], width: int) -> int | None:
    """The column that the caller named, from 0."""
    if intake.options.weight is None:
        return None
    column = column_number(intake.options.weight, names, "--weight")
    if column >= width:
        raise ArgumentError(f"--weight: there is no column {column + 1}; the rows have {width}")
    intake.honour_weight()
    return column


def weight_column(intake: Intake, names: Sequence[str], rows: list[list[str]], ends: tuple[int, int]) -> int | None:
    """The column to hold against --min-weight, or None if there is no such flag or column."""
    width = max([len(names), *map(len, rows)])
    column = given_weight(intake, names, width)
    if column in ends:
        raise ArgumentError("--weight names a column that holds the ends of the edges; see --columns")
    if not intake.needs_weights or column is not None:
        return column if intake.needs_weights else None
    others = [column for column in range(min(width, _MAX_COLUMNS)) if column not in ends]
    titles = {column: names[column] if column < len(names) else "" for column in others}
    numeric = {column for column, profile in Profile(rows, others).columns.items() if profile.numeric}
    if not names:
        titles = {column: str(column + 1) for column in numeric}
    title = usual_weight(intake, {title: column in numeric for column, title in titles.items()})
    return next((column for column in titles if titles[column] == title), None)


def usual_weight(intake: Intake, numeric: dict[str, bool]) -> str | None:
    """Of these columns or attributes, each numeric or not, the one called weight or else the only one that may be."""
    if called := [name for name in numeric if name.casefold() == "weight"]:
        return called[0]
    possible = sorted(name for name in numeric if numeric[name] and (name.isdigit() or naming.may_be_weight(name)))
    if len(possible) > 1:
        raise ArgumentError(f"the weights could be in any of {listed(possible)}; pass --weight")
    if possible and not possible[0].isdigit():
        intake.notes.append(f"the weights are read from {possible[0]!r}; --weight picks others")
    return possible[0] if possible else None
