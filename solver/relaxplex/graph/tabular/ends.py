"""Choosing the two columns that hold the ends of the edges.

The names, or else the order of the columns, propose a pair, and the values have to bear it out. Another pair is only
taken if the evidence for it is decisive, and if the columns that it displaces look like attributes of an edge.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from relaxplex.errors import ArgumentError, GraphFormatError
from relaxplex.graph.intake import find_name
from relaxplex.graph.tabular import names as naming
from relaxplex.graph.tabular.profile import Column, Kind, Profile

Pair = tuple[int, int]

_MAX_COLUMNS = 40
_BENEFIT_OF_DOUBT = 1.5
"""The lead that another pair needs to cast doubt on one that has names, or has only a few rows to show."""
_FEW_ROWS = 11
_CLEAR_LEAD = 3.0
_PLAUSIBLE, _CONVINCING = 4.0, 11.0


class Ends(NamedTuple):
    pair: Pair
    """From 0, ascending."""
    remark: str = ""
    supported: bool = True
    """False if nothing but the order of the columns speaks for them."""


def column_number(column: str | int, names: Sequence[str], flag: str) -> int:
    """The position from 0 of a column that is given by name, or by position from 1."""
    if isinstance(column, str):
        return names.index(find_name(column, names, "column", flag))
    if column < 1:
        raise ArgumentError(f"{flag}: columns are counted from 1")
    return column - 1


def given_ends(columns: Sequence[str | int], names: Sequence[str]) -> Pair:
    first, second = sorted(column_number(column, names, "--columns") for column in columns)
    if first == second:
        raise ArgumentError("the two columns must differ")
    return first, second


def choose_ends(names: list[str], rows: list[list[str]], filled: list[int], weigh_values: bool = True) -> Ends:
    """`names` is empty without a header. `rows` is a sample, and `filled` the columns that may hold ends at all."""
    return _Survey(names, rows, filled if len(filled) > 1 else [0, 1]).choose(weigh_values)


def starts_with_index(rows: list[list[str]]) -> bool:
    """Whether the first of three or more columns numbers the rows, and the next two are likelier ends."""
    profile = Profile(rows, [0, 1, 2])
    first = profile.columns[0]
    return first.kind == Kind.INTEGER and first.unique and profile.evidence((1, 2)) > profile.evidence((0, 1))


def first_rows(rows: list[list[str]]) -> str:
    texts = (" ".join(" ".join(row[:12]).split()) for row in rows[:3])
    return "the first rows are " + ", ".join(repr(text if len(text) <= 50 else text[:47] + "...") for text in texts)


class _Survey:
    def __init__(self, names: list[str], rows: list[list[str]], filled: list[int]) -> None:
        self._names = names if sum(map(bool, names)) >= 2 else []
        self._rows = rows
        self._named = naming.named_ends(self._names)
        by_name = naming.possible_ends(self._names)
        self._candidates = by_name if len(by_name) > 1 else filled
        self._proposed = self._named or (self._candidates[0], self._candidates[1])
        self._names_conflict = self._named is None and bool(
            naming.directed_pair(self._names) or (len(by_name) < 2 and any(map(naming.sounds_like_a_column, names)))
        )
        # A column called id, or nothing, may yet be an end. One that is called weight is not.
        others = [column for column in filled if not naming.is_attribute(self._name(column))]
        self._columns = sorted({*self._proposed, *(others if len(by_name) > 1 else filled)[:_MAX_COLUMNS]})

    def choose(self, weigh_values: bool) -> Ends:
        if not weigh_values:
            if self._names_conflict:
                raise self._doubt("the names do not tell which two columns hold the edges")
            return self._as_proposed(True)
        self._profile = Profile(self._rows, self._columns)
        self._evidence = {pair: self._profile.evidence(pair) for pair in combinations(self._columns, 2)}
        ends = self._weigh()
        self._refuse_times(ends.pair)
        self._refuse_lists(ends.pair)
        return ends

    def _weigh(self) -> Ends:
        rival = max(filter(self._competes, self._evidence), key=self._evidence.__getitem__, default=None)
        own = self._evidence[self._proposed]
        lead = self._evidence[rival] - own if rival else -own - _CONVINCING
        fault = self._fault(lead)
        contested = lead > (_BENEFIT_OF_DOUBT if self._names or len(self._rows) < _FEW_ROWS else 0)
        if rival and (contested or fault) and self._is_decisive(rival):
            return Ends(rival, f"the edges are read from {self._title(rival)}; --columns picks others")
        if self._names_conflict and not (lead < -_CLEAR_LEAD and own >= _PLAUSIBLE and self._tells_much):
            raise self._doubt("the names do not tell which two columns hold the edges")
        if rival and contested:
            raise self._doubt(f"the edges could be in {self._title(self._proposed)} or in {self._title(rival)}", rival)
        if fault:
            raise self._doubt(fault)
        if rival and lead > 0 and not self._names:
            remark = f"{self._title(rival)} would also do as edges, but {self._title(self._proposed)} are read"
            return Ends(self._proposed, f"{remark}; --columns picks others")
        return self._as_proposed(own >= _PLAUSIBLE and lead < 0)

    @property
    def _tells_much(self) -> bool:
        return len(self._columns) > 2 and len(self._rows) > 2

    def _refuse_times(self, pair: Pair) -> None:
        """The start and the end of a spell share their values too."""
        names = {self._name(column).lower() for column in pair}
        if names == {"start", "end"}:
            suspect, least = self._profile.is_ordered(pair), 0.0
        else:
            suspect = (pair != self._named or names == {"from", "to"}) and self._profile.is_interval(pair)
            least = _CONVINCING if pair == self._named else _PLAUSIBLE
        others = [other for other in self._evidence if set(other).isdisjoint(pair)] if suspect else []
        for other in sorted(others, key=self._evidence.__getitem__, reverse=True):
            likewise = least and self._profile.is_interval(other) and pair == self._proposed
            if self._evidence[other] > least and not likewise and not self._same_graph(other, pair):
                raise self._doubt(f"{self._title(pair)} could be times, and the edges in {self._title(other)}", other)

    def _refuse_lists(self, pair: Pair) -> None:
        """Rows that name several neighbours, in one cell or in further columns."""
        profile = self._profile
        if profile.packs_lists(pair[1], pair[0]):
            raise self._doubt(f"the cells of column {pair[1] + 1} look like lists; give each edge a row of its own")
        if not self._names or naming.directed_pair(self._names):
            return
        for column in sorted(set(self._columns) - set(pair)):
            name = self._name(column)
            # Numbers of any kind fall among those of the vertices.
            telling = profile.columns[column].kind == Kind.TEXT or naming.sounds_like_a_column(name)
            if telling and not naming.is_index(name) and profile.repeats_vertices(column, pair):
                raise self._doubt(f"vertices also stand in {name[:40]!r}, as for --format adjacency-list")

    def _as_proposed(self, supported: bool) -> Ends:
        if self._named or not self._names or len(self._candidates) == 2:
            return Ends(self._proposed)
        remark = f"the edges are read from {self._title(self._proposed)}; --columns picks others"
        return Ends(self._proposed, remark, supported)

    def _competes(self, pair: Pair) -> bool:
        if pair == self._proposed or self._evidence[pair] <= 0 or self._same_graph(pair, self._proposed):
            return False
        apart, own = set(pair).isdisjoint(self._proposed), self._evidence[self._proposed]
        if any(self._numbers_rows(column) for column in pair if column not in self._proposed):
            return False
        if self._named:
            # Names are overruled only by values that contradict them.
            separate = self._profile.sharing(self._proposed) == 0 and self._profile.likeness(self._proposed) < 0.7
            crowded = all(self._profile.columns[column].has_few_values for column in self._proposed) and own < 8
            return self._profile.sharing(pair) > 0 and (crowded if apart else separate)
        if self._profile.is_sorted_list(self._proposed) and (own >= _CONVINCING or self._evidence[pair] < _CONVINCING):
            return False
        # Two further columns, such as a first and a last year, can look like ends too.
        return not (apart and (own >= _CONVINCING or (own >= _PLAUSIBLE and self._profile.is_interval(pair))))

    def _numbers_rows(self, column: int) -> bool:
        name = self._name(column)
        return bool(name) and naming.is_index(name) and self._profile.columns[column].counts_rows

    def _same_graph(self, pair: Pair, other: Pair) -> bool:
        """Whether two pairs give the same edges under other labels, as ids and names do."""
        a, b = (
            [rank for column in columns for rank in self._profile.columns[column].ranks.tolist()]
            for columns in (pair, other)
        )
        return len(set(a)) == len(set(b)) == len(set(zip(a, b, strict=True))) < len(a) and set(pair).isdisjoint(other)

    def _fault(self, lead: float) -> str:
        """Why the proposed columns cannot be taken for edges, whatever else there is."""
        if self._named or self._profile.sharing(self._proposed) > 0.5 > len(self._columns) - 2:
            return ""
        columns = self._profile.columns
        a, b = (columns[column] for column in self._proposed)
        rows, separate = len(a.cells), self._profile.sharing(self._proposed) < 0.2
        if separate and rows > 2 and Kind.FRACTION in (a.kind, b.kind) and self._profile.sharing(self._proposed) < 0.1:
            return f"{self._title(self._proposed)} hold measurements rather than vertices"
        if separate and rows > 3 and a.counts_rows and a.kind == Kind.INTEGER and b.unique and b.kind == Kind.TEXT:
            return "this looks like a numbered list of vertices rather than edges"
        if separate and rows > 9 and len(columns) > 2 and a.unique and b.has_few_values and self._names:
            return "this looks like a table of vertices and their attributes rather than edges"
        if rows > 3 and len({*a.cells, *b.cells}) <= 2 and (a.ranks == b.ranks).any():
            return f"{self._title(self._proposed)} hold only two values, like the cells of a matrix"
        first, *rest = columns.values()
        labelled = first.kind == Kind.TEXT and first.unique and rows > 3
        if (
            labelled
            and len(rest) > 1
            and all(column.numeric for column in rest)
            and (first is a or lead > -_CLEAR_LEAD)
        ):
            return "this looks like one row of numbers for each vertex; if it is a matrix, see --format two-mode-matrix"
        return ""

    def _is_decisive(self, pair: Pair) -> bool:
        best = self._evidence[pair]
        others = [
            evidence
            for other, evidence in self._evidence.items()
            if other != pair and evidence > best - _CLEAR_LEAD and not self._same_graph(pair, other)
        ]
        if self._named or others or best < _PLAUSIBLE or self._profile.sharing(pair) == 0:
            return False
        end = self._profile.columns[pair[0]]
        displaced = [self._profile.columns[column] for column in self._proposed if column not in pair]
        if not self._names:
            # Without a header, a time or a layer could as well be a vertex of another kind.
            return end.kind != Kind.FRACTION and all(column.kind == Kind.FRACTION for column in displaced)
        return all(_is_attribute(column, end) for column in displaced)

    def _name(self, column: int) -> str:
        return self._names[column] if column < len(self._names) else ""

    def _title(self, pair: Pair) -> str:
        first, second = map(self._name, pair)
        return f"{first[:40]!r} and {second[:40]!r}" if first and second else f"columns {pair[0] + 1} and {pair[1] + 1}"

    def _doubt(self, problem: str, rival: Pair | None = None) -> GraphFormatError:
        flag = f"pass --columns, such as --columns {rival[0] + 1},{rival[1] + 1}" if rival else "pass --columns"
        if not self._names:
            flag += ", or --format edgelist to take the first two"
        return GraphFormatError(f"{problem}; {first_rows([self._names] * bool(self._names) + self._rows[:3])}; {flag}")


def _is_attribute(column: Column, end: Column) -> bool:
    """Whether a column looks like a time, a row number, a weight or a category, beside the ends of edges."""
    if column.kind in (Kind.FRACTION, Kind.DATE) or column.has_few_values:
        return True
    if column.kind == Kind.INTEGER:
        return end.kind == Kind.TEXT or column.rises
    return False
