"""The ends of the edges: a known pair of names, or else the first two columns after a row index.

Signs in a sample of rows that those are not the ends lead to a refusal, and to nothing else.
"""

import re
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np

from relaxplex.errors import ArgumentError, GraphFormatError
from relaxplex.io.common.builder import GraphBuilder, find_name
from relaxplex.io.common.cells import MISSING, integer_label, number, rough_value
from relaxplex.io.schema import column_names as naming
from relaxplex.runtime.arrays import Ints

Pair = tuple[int, int]

SAMPLE_ROWS = 2000
_FEW_EDGES = 5
"""Shorter lists often have no label in both columns, for no deeper reason."""
_FIRST_EDGES = 1000
_MAX_COLUMNS = 20
_LONG_SAMPLE = 300
"""In a sample of more rows, the ends of a large graph may share few values, but still span the same range."""

# Thresholds of the signs. They are set by the tables in the tests, and a poor one can only cost or spare a refusal.
_ENOUGH_ROWS = 10
_LOW_OVERLAP, _RIVAL_OVERLAP = 0.1, 0.2
"""Two ends share many values. Below the first they share next to none; from the second, other columns may be ends."""
_RARER_LOOPS = 3
"""Two ends are equal at least so many times more rarely than unrelated columns are."""
_MOST, _MANY = 0.9, 0.6
"""The shares of a column's values that give it its kind, and that make it a further list of vertices."""

_DATE = re.compile(
    r"(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3\d\d(\d\d)?)([ T]\d.*)?|\d\d?:\d\d(:[\d.]+)?( ?[AP]M)?"
)
_TIME_RANGES = ((1900, 2100), (19000101, 21001231), *((9e8 * unit, 2e9 * unit) for unit in (1, 1e3, 1e6, 1e9)))
"""Years, dates such as 20240131, and Unix times from 1998 to 2033 in seconds down to nanoseconds."""
_IN_LISTS = re.compile(r"[,;|\[\]']")


def find_ends(builder: GraphBuilder, names: list[str], rows: list[list[str]], filled: list[int]) -> Pair:
    """From 0, ascending. The values can only make it refuse.

    `names` is empty without a header. `rows` is a sample, and `filled` the columns that hold anything.
    """
    if builder.options.columns is not None:
        first, second = sorted(column_number(column, names, "--columns") for column in builder.options.columns)
        if first == second:
            raise ArgumentError("the two columns must differ")
        return first, second
    columns, known = filled if len(filled) > 1 else [0, 1], naming.known_pair(names)
    while len(columns) > 2 and _is_row_index(columns[0], names, rows):
        columns = columns[1:]
    ends = known or (columns[0], columns[1])
    if builder.infers_layout and (doubt := _find_doubt(names, rows, ends, filled, known is not None)):
        problem, (first, second) = doubt
        flag = f"pass --columns {first + 1},{second + 1} if {_title(names, (first, second))} hold the edges"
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
    words = naming.words(names[column])
    referring = words == ["id"] and sum("id" in naming.words(name) for name in names[column:]) == 2
    distinct = len({tuple(row[column : column + 1]) for row in rows}) == len(rows)
    return words[:1] in ([], ["unnamed"]) or (distinct and not referring)


def check_modes(builder: GraphBuilder, names: Sequence[str], edges: Ints) -> None:
    """Remark on two modes, and refuse to merge them: user 7 is not movie 7. `names` are those of the two columns."""
    if not len(edges):
        return
    if not np.isin(edges[:_FIRST_EDGES, 0], edges[:_FIRST_EDGES, 1]).any():
        sides = np.zeros((2, int(edges.max()) + 1), np.bool_)
        sides[0, edges[:, 0]] = sides[1, edges[:, 1]] = True
        if not (sides[0] & sides[1]).any():
            first, second = np.count_nonzero(sides, axis=1).tolist()
            if len(edges) >= _FEW_EDGES and 1 < min(first, second) < len(edges):
                builder.note_two_modes(first, second)
            return
    if builder.infers_layout and len(names) == 2 and naming.are_two_modes(*names):
        raise GraphFormatError(
            f"{names[0][:40]!r} and {names[1][:40]!r} sound like two kinds of vertex, but share labels; "
            "give the two kinds different labels, or pass --columns if a label means the same in both"
        )


class Column:
    def __init__(self, rows: list[list[str]], place: int) -> None:
        self.place = place
        self.texts = [row[place] if place < len(row) else "" for row in rows]
        self.cells = [text if (value := integer_label(text)) is None else value for text in self.texts]
        self.counts = Counter(cell for cell in self.cells if not MISSING.fullmatch(str(cell)))
        self.integers = [cell for cell in self.cells if isinstance(cell, int)]
        self.numbers = [value for value in map(number, self.texts) if value is not None]
        self.unique = len(self.counts) == len(rows)

    @cached_property
    def kind(self) -> str:
        texts, most = [cell for cell in self.counts if isinstance(cell, str)], _MOST * len(self.counts)
        # 007 is a label, and 0.5 is not.
        if any("." in text or "," in text for text in texts) and None not in map(number, texts):
            return "measurements"
        if len(self.counts) - len(texts) > most:
            return "integers"
        return "dates" if sum(bool(_DATE.fullmatch(text)) for text in texts) > most else "text"

    @property
    def is_numeric(self) -> bool:
        numbers = sum(count for cell, count in self.counts.items() if rough_value(str(cell)) is not None)
        return 2 * numbers >= self.counts.total()

    @property
    def rises(self) -> bool:
        return len(self.numbers) == len(self.cells) and all(a <= b for a, b in pairwise(self.numbers))

    @property
    def is_time(self) -> bool:
        """A 0 may stand for a time that is not known."""
        times = list(filter(None, self.numbers)) if self.kind != "text" else []
        in_range = bool(times) and any(low <= min(times) and max(times) <= high for low, high in _TIME_RANGES)
        return in_range or self.kind == "dates"


class _Edges:
    """Two columns, read as edges."""

    def __init__(self, a: Column, b: Column) -> None:
        self.a, self.b, self.pair, self.rows = a, b, (a.place, b.place), len(a.cells)
        shared = a.counts.keys() & b.counts.keys()
        self.shared = len(shared)
        self.overlap = self.shared / max(len(a.counts) + len(b.counts) - self.shared, 1)
        if self.rows > _LONG_SAMPLE and a.kind == b.kind == "integers":
            lows, highs = sorted(map(min, (a.integers, b.integers))), sorted(map(max, (a.integers, b.integers)))
            self.overlap = max(self.overlap, (highs[0] - lows[1]) / (highs[1] - lows[0] + 1) / 2)
        self.loops = sum(u == v for u, v in zip(a.cells, b.cells, strict=True))
        self.loops_by_chance = sum(a.counts[value] * b.counts[value] for value in shared) / self.rows
        self.repeats = self.rows - len(set(zip(a.cells, b.cells, strict=True)))

    @property
    def are_intervals(self) -> bool:
        """Whether the second is always a little later than the first, as an end is after a start."""
        a, b = self.a.integers, self.b.integers
        longest = (max(b) - min(a)) / 4 if len(a) == len(b) == self.rows > 4 else None
        return longest is not None and all(0 <= end - start <= longest for start, end in zip(a, b, strict=True))

    def relabels(self, other: "_Edges") -> bool:
        """Whether they are the same edges, as ids and names are."""
        mine, theirs = self.a.cells + self.b.cells, other.a.cells + other.b.cells
        return len(set(mine)) == len(set(theirs)) == len(set(zip(mine, theirs, strict=True))) < len(mine)


def _find_doubt(
    names: list[str], rows: list[list[str]], ends: Pair, filled: list[int], known: bool
) -> tuple[str, Pair] | None:
    """What speaks against these ends, and the columns to suggest. `known`: whether their names chose them."""
    columns = {place: Column(rows, place) for place in sorted({*ends, *filled[:_MAX_COLUMNS]})}
    titles = {place: names[place] if place < len(names) else "" for place in columns}
    own = _Edges(columns[ends[0]], columns[ends[1]])
    free = [column for place, column in columns.items() if place in ends or not naming.is_attribute(titles[place])]
    others = [_Edges(a, b) for a, b in combinations(free, 2) if a.kind == b.kind and a.kind in ("integers", "text")]
    others = [other for other in others if other.pair != ends and other.loops <= other.rows / 5]
    others.sort(key=lambda other: -other.overlap)
    if problem := _implausibility(own, columns, titles, known):
        return f"{_title(names, ends)} {problem}", next((other.pair for other in others if other.overlap), ends)
    for other in others:
        if _is_likelier(other, own, titles, known) and not other.relabels(own):
            return f"{_title(names, ends)} look less like edges than {_title(names, other.pair)}", other.pair
    return None


def _title(names: list[str], pair: Pair) -> str:
    first, second = (names[place][:40] if place < len(names) else "" for place in pair)
    return f"{first!r} and {second!r}" if first and second else f"columns {pair[0] + 1} and {pair[1] + 1}"


def _implausibility(own: _Edges, columns: dict[int, Column], titles: dict[int, str], known: bool) -> str:
    a, b, rows = own.a, own.b, own.rows
    rest = [column for column in columns.values() if column not in (a, b)]
    for end in () if known else (a, b):
        if naming.is_attribute(titles[end.place]) and (own.overlap < _LOW_OVERLAP or (rest and end.kind != "text")):
            return "are named like a weight, a time or a type, and not like two ends"
        if (
            end.kind in ("measurements", "dates")
            and own.overlap < _LOW_OVERLAP
            and (rest or a.kind != b.kind or rows >= _ENOUGH_ROWS)
        ):
            return f"hold {end.kind} rather than vertices"
    interval = titles[a.place].lower() in ("from", "von") or a.kind == "dates"
    if rest and a.is_time and (interval if b.is_time else not known and not own.shared):
        return "hold times rather than vertices"
    if b.kind == "text" and a.unique:
        lists = sum(len(set(a.texts).intersection(map(str.strip, _IN_LISTS.split(text)))) > 1 for text in b.texts)
        if lists >= max(2, rows / 20):
            return "look like lists of neighbours; give each edge a row of its own"
    labels = {cell for cell in (*a.counts, *b.counts) if str(cell)[0].isalnum()}
    for column in rest:
        # A column may well name one of the two ends of its row, as a winner does.
        third = {cell for cell, *pair in zip(column.cells, a.cells, b.cells, strict=True) if cell not in pair} - {""}
        name, many = titles[column.place], len(third & labels) >= max(3, _MANY * len(third))
        if titles[b.place]:
            series = titles[b.place] != name and naming.is_series([titles[b.place], name])
            listed = many and (series or (column.kind == "text" and a.unique and not known))
        else:
            listed = column.place > b.place and any(number(str(cell)) is None for cell in third & labels)
        if listed:
            return "are followed by more vertices; quote names that hold the delimiter, or see --format adjacency-list"
    if known or rows < 4:
        return ""
    numbered = a.rises and b.kind == "text" and (b.unique or rest)
    few_values = rest and rows >= _ENOUGH_ROWS and len(b.counts) <= 5 and titles[b.place]
    numeric = rest and a.kind == "text" and all(column.is_numeric for column in (b, *rest))
    if a.unique and not own.shared and (numbered or few_values or numeric):
        return "look like a list of vertices rather than edges; for a matrix, see --format two-mode-matrix"
    if own.loops and len(a.counts | b.counts) <= 2:
        return "hold only two values, like the cells of a matrix"
    return ""


def _is_likelier(other: _Edges, own: _Edges, titles: dict[int, str], known: bool) -> bool:
    """Ends share their values, and seldom form loops. A time, a layer or a weight beside one end does not do both."""
    text, apart = other.a.kind == "text", set(other.pair).isdisjoint(own.pair)
    if other.overlap < _RIVAL_OVERLAP and not (text and other.shared > 1):
        return False
    if known and apart:
        # In `boss, staff, from, to` the known names belong to an interval.
        firm = "source" in {titles[place].lower() for place in own.pair}
        return not firm and other.pair < own.pair and other.loops <= other.loops_by_chance / _RARER_LOOPS
    if own.overlap == 0 or (own.overlap < other.overlap / 4 and not known):
        if apart and not text and own.a.kind == own.b.kind == "text":
            return own.repeats > 0 and not other.loops
        # The start of a long sorted list has few first ends, as a weight has few values.
        return own.repeats > 0 or own.a.kind != own.b.kind or other.a is not own.a or not (own.a.rises and other.loops)
    if known or other.loops > other.loops_by_chance / _RARER_LOOPS:
        return False
    if apart and own.are_intervals and not other.are_intervals:
        return True
    if (
        own.loops > own.loops_by_chance / _RARER_LOOPS
        and other.loops_by_chance >= 1
        and other.overlap > 0.7 * own.overlap
    ):
        return True
    counts_rows = own.rows > 4 and any(
        end.unique and end.rises and end not in (other.a, other.b) for end in (own.a, own.b)
    )
    ordered = own.a.rises and not text and all(u < v for u, v in zip(other.a.integers, other.b.integers, strict=False))
    if own.repeats > other.repeats and ordered and other.a is own.b:
        return True
    return (own.repeats > other.repeats or counts_rows) and own.overlap < 0.75 * other.overlap
