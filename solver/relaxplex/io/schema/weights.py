"""The column or attribute that holds the weights, and the value of its cells."""

from collections.abc import Collection, Sequence

from relaxplex.errors import ArgumentError, GraphFormatError
from relaxplex.io.common.builder import GraphBuilder, listed
from relaxplex.io.common.cells import UNSTATED, rough_value, weight_value
from relaxplex.io.schema import column_names as naming
from relaxplex.io.schema.ends import Column, column_number

_MAX_COLUMNS = 100
_ROWS_TO_RISE = 8
"""Fewer weights may rise by chance."""


def weight_column(
    builder: GraphBuilder,
    names: Sequence[str],
    rows: list[list[str]],
    ends: tuple[int, int],
    categorical: Collection[int] = (),
) -> int | None:
    """From 0: the column that --weight names, or the one called weight, or else the only one that can hold weights."""
    width = max([len(names), *map(len, rows)])
    if builder.options.weight is not None:
        if (place := column_number(builder.options.weight, names, "--weight")) >= width:
            raise ArgumentError(f"--weight: there is no column {place + 1}; the rows have {width}")
        if place in ends:
            raise ArgumentError("--weight names a column that holds the ends of the edges; see --columns")
        builder.used_options.add("weight")
        return place
    titles = {
        place: names[place] if place < len(names) else str(place + 1)
        for place in range(min(width, _MAX_COLUMNS))
        if place not in ends and (place > ends[1] or place < len(names))
    }
    numeric = {titles[place]: column for place in titles if (column := Column(rows, place)).is_numeric}
    types = {name for name, column in numeric.items() if column.place in categorical and not naming.is_weight(name)}
    possible = [name for name in numeric if not naming.is_no_weight(name) and name not in types]
    possible = [name for name in possible if numeric[name].counts or naming.is_weight(name)] or possible
    if builder.options.min_weight is None or builder.options.sum:
        possible = [name for name in possible if naming.is_weight(name) or not _is_time(builder, name, numeric[name])]
    if builder.compares_weights:
        name = _chosen(builder, possible)
    else:
        # ego_age says something about a vertex, and nothing about the edge.
        of_ends = [set(naming.words(names[end])) for end in ends if end < len(names) and names[end]]
        possible = [name for name in possible if not any(end < set(naming.words(name)) for end in of_ends)]
        name = _default_weight(builder, {name: numeric[name] for name in possible}, bool(names))
    return None if name is None else numeric[name].place


def usual_weight(builder: GraphBuilder, numeric: dict[str, bool]) -> str | None:
    """The same among the attributes of edges, each numeric or not. Unasked, only one with a weight's name is read."""
    return _chosen(builder, [name for name in numeric if numeric[name] and not naming.is_no_weight(name)])


def read_weight(builder: GraphBuilder, text: str, decimal: str) -> float:
    """Where only the sign of a weight counts, a word stands for an edge, and 1,200 is positive either way."""
    if (value := weight_value(text, decimal)) is not None:
        return value
    value = rough_value(text)
    if builder.compares_weights:
        problem = "is not a number; see --weight" if value is None else "can be read in two ways; write 1200 or 1.2"
        raise GraphFormatError(f"the weight {text[:60]!r} {problem}")
    builder.knows_weights &= value is None
    return UNSTATED if value is None else value


def _chosen(builder: GraphBuilder, possible: list[str]) -> str | None:
    if called := [name for name in possible if name.casefold() == "weight"]:
        return called[0]
    if not builder.compares_weights:
        possible = list(filter(naming.is_weight, possible))
    elif len(possible) > 1:
        raise ArgumentError(f"the weights could be in any of {listed(sorted(possible))}; pass --weight")
    elif possible and (builder.options.sum or not possible[0].isdigit()):
        builder.notes.append(f"the weights are read from column {possible[0]!r}; --weight picks others")
    return possible[0] if len(possible) == 1 else None


def _default_weight(builder: GraphBuilder, columns: dict[str, Column], named: bool) -> str | None:
    builder.has_unread_weights = any(len(column.counts) > 1 for column in columns.values())
    strengths = [name for name in columns if not naming.is_measure(name)]
    chosen = _chosen(builder, strengths) or (strengths[0] if len(strengths) == 1 or (strengths and not named) else None)
    for name in filter(naming.is_weight, () if builder.options.all_edges else strengths):
        if name != chosen and any((rough_value(str(cell)) or 0) < 0 for cell in columns[name].counts):
            flags = f"pass --weight {name!r} and --min-weight, or --all-edges"
            raise GraphFormatError(f"{name!r} has negative values, which may mark foes; {flags}")
    if chosen and not naming.is_weight(chosen) and 0 in columns[chosen].numbers and not builder.options.all_edges:
        builder.notes.append(f"column {chosen!r} is read as the weight; if it is a type or a time, pass --all-edges")
    return chosen


def _is_time(builder: GraphBuilder, name: str, column: Column) -> bool:
    rising = column.rises and len(column.cells) >= _ROWS_TO_RISE and len(column.counts) > 2
    if rising and not builder.options.all_edges and (builder.options.sum or column.numbers[0] <= 0):
        if not name.isdigit():
            flags = f"pass --weight {name!r}, or --all-edges if it is a time"
            raise GraphFormatError(f"{name!r} only rises, so it could be a time or a weight; {flags}")
        builder.notes.append(f"column {column.place + 1} only rises, and is taken for a time; see --weight")
    return column.is_time or (rising and (name.isdigit() or builder.options.all_edges))
