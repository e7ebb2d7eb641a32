"""What the values in some rows say about each column, and about each pair of columns as the ends of edges."""

import math
import re
from collections import Counter
from enum import Enum
from functools import cached_property

import numpy as np

from relaxplex.graph.numbers import integer_label, number
from relaxplex.graph.tabular.cells import MISSING, weight_value
from relaxplex.runtime.arrays import Longs

SAMPLE_ROWS = 2000
_DATE = re.compile(
    r"(\d{4}([-/.])\d\d?\2\d\d?|\d\d?([-/.])\d\d?\3\d\d(\d\d)?)([ T]\d.*)?|\d\d?:\d\d(:[\d.]+)?( ?[AP]M)?"
)
_IN_LISTS = re.compile(r"[,;|\[\]']")
_MOST = 0.9
_CLOSE = 0.8
"""A correlation. That of the smaller and the larger end of random edges is 0.5."""

# The weights of the evidence, roughly as natural logarithms of odds. No one kind can outweigh all the others.
_SHARED_VALUES, _LIKE_VALUES, _STRUCTURE = 6.0, 4.0, 4.0
_FLAW = 2.0


class Kind(Enum):
    INTEGER = "integers"
    FRACTION = "measurements"
    DATE = "dates"
    TEXT = "text"


class Column:
    def __init__(self, cells: list[str], ranks: Longs) -> None:
        self.cells = cells
        self.ranks = ranks
        """The place of each cell among the values of the whole table, numbers first."""
        self.counts = Counter(cells)
        self.values = [cell for cell in self.counts if not MISSING.fullmatch(cell)]
        self.distinct = np.unique(ranks)
        steps = np.diff(ranks)
        self.rises = bool((steps >= 0).all())
        self.unique = len(self.distinct) == len(cells)

    @cached_property
    def integers(self) -> list[int]:
        return [value for cell in self.values if (value := integer_label(cell)) is not None]

    @cached_property
    def kind(self) -> Kind:
        most = max(_MOST * len(self.values), 1)
        if len(self.integers) >= most:
            return Kind.INTEGER
        numbers = [cell for cell in self.values if number(cell) is not None]
        # 007 is a label, and so is an id that a spreadsheet has rounded to 1.2E+15.
        if len(numbers) >= most and any(re.search(r"[.,]\d+$|[eE]-", cell) for cell in numbers):
            return Kind.FRACTION
        return Kind.DATE if sum(bool(_DATE.fullmatch(cell)) for cell in self.values) >= most else Kind.TEXT

    @cached_property
    def numeric(self) -> bool:
        """Whether it could hold weights."""
        return sum(weight_value(cell) is not None for cell in self.values) >= max(len(self.values) / 2, 1)

    @cached_property
    def gaps(self) -> float:
        """The share of its cells that are missing."""
        return 1 - sum(self.counts[value] for value in self.values) / len(self.cells)

    @property
    def counts_rows(self) -> bool:
        return self.rises and self.unique and len(self.cells) > 2

    @property
    def has_few_values(self) -> bool:
        return len(self.distinct) <= min(len(self.cells) / 2, max(5, math.sqrt(len(self.cells))))

    @cached_property
    def shapes(self) -> dict[str, float]:
        """The share of its values that each pattern of letters, digits and marks has."""
        counts = Counter(map(_shape, self.values[:200]))
        return {shape: count / counts.total() for shape, count in counts.items()}


class Profile:
    """The columns of rows of text. Short rows end in empty cells."""

    def __init__(self, rows: list[list[str]], columns: list[int]) -> None:
        cells = {column: [row[column] if column < len(row) else "" for row in rows] for column in columns}
        keys = {cell: _sort_key(cell) for cell in set().union(*cells.values())}
        ranks = {key: rank for rank, key in enumerate(sorted(set(keys.values())))}
        self.columns = {
            column: Column(texts, np.array([ranks[keys[text]] for text in texts], np.int64))
            for column, texts in cells.items()
        }

    def sharing(self, pair: tuple[int, int]) -> float:
        """From 0 to 1: how far the two columns hold the same values."""
        a, b = (self.columns[column].distinct for column in pair)
        return len(np.intersect1d(a, b, assume_unique=True)) / math.sqrt(len(a) * len(b))

    def likeness(self, pair: tuple[int, int]) -> float:
        """From 0 to 1: how far their values look alike. The sample of a large graph shares few."""
        a, b = (self.columns[column] for column in pair)
        if a.kind == b.kind == Kind.INTEGER:
            narrower = min(max(column.integers) - min(column.integers) + 1 for column in (a, b))
            return narrower / (max(a.integers + b.integers) - min(a.integers + b.integers) + 1)
        if Kind.FRACTION in (a.kind, b.kind) or Kind.DATE in (a.kind, b.kind):
            return 0.0
        fewer, more = sorted((len(a.distinct), len(b.distinct)))
        return sum(min(share, b.shapes.get(shape, 0)) for shape, share in a.shapes.items()) * math.sqrt(fewer / more)

    def is_sorted_list(self, pair: tuple[int, int]) -> bool:
        """Whether they list edges as a program does: each once, by its smaller end, which comes first."""
        a, b = (self.columns[column] for column in pair)
        once = len(np.unique(a.ranks << 32 | b.ranks)) == len(a.ranks)
        return once and a.rises and not a.unique and a.kind == b.kind and bool((a.ranks < b.ranks).all())

    def is_ordered(self, pair: tuple[int, int]) -> bool:
        """Whether they hold numbers or dates, and one of them is never the later."""
        a, b = (self.columns[column] for column in pair)
        return Kind.TEXT not in (a.kind, b.kind) and bool((a.ranks <= b.ranks).all() or (a.ranks >= b.ranks).all())

    def is_interval(self, pair: tuple[int, int]) -> bool:
        """Whether they could be a start and an end in time: one is never far behind the other."""
        a, b = (self.columns[column] for column in pair)
        varied = min(len(a.distinct), len(b.distinct)) > 2
        return varied and self.is_ordered(pair) and bool(np.corrcoef(a.ranks, b.ranks)[0, 1] > _CLOSE)

    def repeats_vertices(self, column: int, pair: tuple[int, int]) -> bool:
        """Whether a third column mostly holds labels of the pair, other than those of its own row, as a winner is."""
        a, b = (self.columns[end].cells for end in pair)
        rows = zip(self.columns[column].cells, a, b, strict=True)
        third = {cell for cell, u, v in rows if cell not in (u, v) and not MISSING.fullmatch(cell)}
        return len(third & {*a, *b}) >= max(3, 0.6 * len(third))

    def packs_lists(self, column: int, keys: int) -> bool:
        """Whether the cells of a column list several labels of another, which has one row for each."""
        known, cells = set(self.columns[keys].cells), self.columns[column].cells
        lists = sum(len(known.intersection(map(str.strip, _IN_LISTS.split(cell)))) > 1 for cell in cells)
        return self.columns[keys].unique and lists >= max(2, len(cells) / 20)

    def evidence(self, pair: tuple[int, int]) -> float:
        """How much speaks for these two columns being the ends of edges; about 0 for unrelated ones.

        Weights and layer numbers can have the values of vertices. What tells them apart is structure: beside a column
        of ends they give loops and repeated pairs as often as chance would, and the other end does not.
        """
        a, b = (self.columns[column] for column in pair)
        sharing, likeness = self.sharing(pair), self.likeness(pair)
        kinship = _SHARED_VALUES * sharing + _LIKE_VALUES * likeness
        structure = _loops(a.ranks, b.ranks) + _orientation(a.ranks, b.ranks) * sharing
        # Any table that is keyed by two columns has no repeats in them, so that says less if they are unrelated.
        related = sharing > 0 or likeness > 0.05 or _lies_within(a, b)
        structure += _repeats(a.ranks, b.ranks) * (1 if related else 0.5)
        flaws = (a.counts_rows != b.counts_rows) + sum(
            (column.kind in (Kind.FRACTION, Kind.DATE)) + 4 * column.gaps for column in (a, b)
        )
        return kinship + structure - _FLAW * flaws


def _lies_within(a: Column, b: Column) -> bool:
    """As the first column does at the start of a long sorted list."""
    return a.kind == b.kind == Kind.INTEGER and min(b.integers) - max(b.integers) / 10 <= max(a.integers) <= max(
        b.integers
    )


def _loops(a: Longs, b: Longs) -> float:
    size = int(max(a.max(), b.max())) + 1
    seen = int((a == b).sum())
    by_chance = float(np.bincount(a, minlength=size) @ np.bincount(b, minlength=size)) / len(a)
    if not seen:
        return min(by_chance, _STRUCTURE)
    if seen > 0.8 * len(a) > 1:
        return -4 * _STRUCTURE
    if seen < by_chance / 3 or seen > 3 * by_chance + 3:
        return 0.0
    return -min(_FLAW / 2 + seen / 2, _STRUCTURE)


def _repeats(a: Longs, b: Longs) -> float:
    pairs = a << 32 | b
    seen = len(a) - len(np.unique(pairs))
    if seen:
        return -_FLAW * (0.25 + seen / len(a))
    ties_a, ties_b = (float((counts * (counts - 1)).sum()) / 2 for counts in (np.bincount(a), np.bincount(b)))
    by_chance = ties_a * ties_b / max(len(a) * (len(a) - 1) / 2, 1)
    # In a sorted list the second end also rises while the first one stays.
    in_order = (np.diff(pairs) > 0).all() or (np.diff(b << 32 | a) > 0).all()
    order = math.log(2) * min(ties_a if (np.diff(a) >= 0).all() else ties_b, len(a)) if in_order else 0.0
    return min(by_chance, _STRUCTURE) + min(order, _STRUCTURE)


def _orientation(a: Longs, b: Longs) -> float:
    """Many programs put the smaller end first, or last."""
    for low, high in ((a, b), (b, a)):
        if (low <= high).all():
            by_chance = float(np.searchsorted(np.sort(low), high, "right").mean()) / len(a)
            return min(-len(a) * math.log(by_chance), 1.5 * _STRUCTURE)
    return 0.0


def _sort_key(cell: str) -> tuple[int, float, str]:
    value = integer_label(cell)
    value_or_number = number(cell) if value is None else value
    return (1, 0, cell) if value_or_number is None else (0, value_or_number, "")


def _shape(label: str) -> str:
    if len(label) == 1 and label.isalpha():
        return "letter"
    return re.sub(r"\d+", "0", re.sub(r"[^\W\d_A-Z]+", "a", re.sub(r"[A-Z]+", "A", label[:60])))
