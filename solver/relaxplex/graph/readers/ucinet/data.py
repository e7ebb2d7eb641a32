"""The data of a DL file: one or more matrices, lists of edges, or lists of neighbours."""

import math
from array import array
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any

import numpy as np

from relaxplex.errors import ArgumentError
from relaxplex.graph.intake import find_name, listed
from relaxplex.graph.labels import label_array
from relaxplex.graph.numbers import integer, typed_labels
from relaxplex.graph.readers.edges import Edges
from relaxplex.graph.readers.lines import Lines, shown
from relaxplex.graph.readers.source import Source
from relaxplex.graph.readers.ucinet.header import Header, read_header, tokens
from relaxplex.graph.sparse import Graph
from relaxplex.graph.tabular.cells import weight_value
from relaxplex.graph.tabular.matrices import two_mode_labels

Tie = tuple[int, int, int, float]
"""The level, row and column, from 0, and the value."""
_MOST_UNNAMED = 1_000_000
_MISSING_FROM = 1e37
"""UCINET writes a missing value as 1E+38."""


def read_ucinet(source: Source) -> Graph:
    lines = source.lines()
    header = read_header(lines)
    source.check_counts(lines.number, max(header.size("row"), header.size("col")))
    two_mode = header.shape.endswith("2") or (not header.shape.endswith("1") and "n" not in header.counts)
    rows = _Side(header, "row", lines)
    same = header.labels.get("row") == header.labels.get("col") or len(header.labels.keys() & {"row", "col"}) == 1
    columns = rows if same and not two_mode else _Side(header, "col", lines)
    if header.size("row") != header.size("col") and (not two_mode or header.shape.endswith("half")):
        raise lines.error(f"the format {header.shape} needs as many rows as columns")
    if columns is rows and "row" not in header.labels:
        rows.name_all(header.labels.get("col", []))
    texts = (line for line in chain([header.rest], lines) if line.strip(" \t,;\x1a"))
    read = _listed_ties if "list" in header.shape else _matrix_ties
    edges, weights, chosen = Edges(), array("d"), _chosen_level(source, header)
    for level, u, v, value in read(header, texts, rows, columns, lines):
        if chosen in (None, level):
            edges.add(u, v)
            weights.append(value)
    source.note_encoding(lines)
    return _build(source, header, rows, columns, edges.as_array(), np.frombuffer(weights))


class _Side:
    """The labels of the rows or of the columns, as they are declared or appear."""

    def __init__(self, header: Header, side: str, lines: Lines) -> None:
        self.size, self._lines = header.size(side), lines
        self.places: dict[str, int] = {}
        self._folded: dict[str, int] = {}
        self._repeated = False
        self.name_all(header.labels.get(side, []))

    def name_all(self, labels: list[str]) -> None:
        self.places = {label: place for place, label in enumerate(labels)}
        self._folded = {label.casefold(): place for label, place in self.places.items()}
        self._repeated = len(self.places) < len(labels)

    def place(self, text: str, embedded: bool) -> int:
        if not embedded and (number := integer(text)) is not None:
            if not 1 <= number <= self.size:
                raise self._lines.error(f"vertex {number} is outside the declared range, 1 to {self.size}")
            return number - 1
        place = self.places.get(text, self._folded.get(text.casefold()))
        if self._repeated or (place is None and not embedded):
            raise self._lines.error(f"{shown(text)} is not the number of a vertex, or the label of just one")
        if place is None:
            if len(self.places) == self.size:
                raise self._lines.error(f"{shown(text)} is one label more than the {self.size:,} that are declared")
            place = self.places[text] = len(self.places)
        return place

    def labels(self, source: Source) -> list[Any] | None:
        if self._repeated:
            source.notes.append("some vertex names are repeated, so the vertices go by their numbers")
        if self._repeated or not self.places:
            return None
        if (unnamed := self.size - len(self.places)) > _MOST_UNNAMED:
            raise self._lines.error(f"only {len(self.places):,} of {self.size:,} vertices occur; the file may be cut")
        if unnamed:
            source.notes.append(f"{unnamed:,} of the declared vertices never occur; check that the file is whole")
        labels = list(self.places)
        return typed_labels(labels) + [f"unnamed {place + 1}" for place in range(len(labels), self.size)]


def _chosen_level(source: Source, header: Header) -> int | None:
    """The matrix that --weight picks, or None for all."""
    count, wanted, names = header.size("level"), source.options.weight, header.labels.get("level", [])
    if wanted is not None and (count > 1 or names):
        source.honoured.add("weight")
        numbered = isinstance(wanted, int) and 1 <= wanted <= count and str(wanted) not in names
        return int(wanted) - 1 if numbered else names.index(find_name(wanted, names, "matrix", "--weight"))
    if count > 1:
        choice = listed(names) or f"1 to {count}"
        if source.compares_weights:
            raise ArgumentError(f"the weights could be in any of the matrices {choice}; pass --weight")
        source.notes.append(f"the ties of the matrices {choice} are merged; --weight picks one")
    return None


def _matrix_ties(header: Header, texts: Iterator[str], rows: _Side, columns: _Side, lines: Lines) -> Iterator[Tie]:
    """Rows may be wrapped anywhere, so only the number of values shows that the file is whole."""
    words = (word for text in texts for word in tokens(text) if word != "!")

    def take(count: int) -> list[str]:
        if len(taken := list(islice(words, count))) < count:
            raise lines.error("the file ends before its matrices do; it may be cut short")
        return taken

    skip, empty = int(not header.diagonal), rows.size * columns.size <= 1 - header.diagonal
    for level in range(0 if empty and not header.embedded else header.size("level") * bool(rows.size)):
        heads = [columns.place(label, True) for label in take(columns.size)] if "col" in header.embedded else None
        for row in range(rows.size):
            u = rows.place(take(1)[0], True) if "row" in header.embedded else row
            lower = range(min(row + 1 - skip, columns.size)) if header.shape != "upperhalf" else range(0)
            first = row + (skip if header.shape == "upperhalf" else 1)
            upper = range(first, columns.size) if header.shape != "lowerhalf" else range(0)
            for column, text in zip(chain(lower, upper), take(len(lower) + len(upper)), strict=True):
                if text != "0" and (value := _value(text, lines)) and not math.isnan(value):
                    yield level, u, heads[column] if heads else column, value
    if (extra := next(words, None)) is not None:
        raise lines.error(f"{shown(extra)} follows the last value that the DL header declares")


def _listed_ties(header: Header, texts: Iterator[str], rows: _Side, columns: _Side, lines: Lines) -> Iterator[Tie]:
    level, last = 0, -1
    for text in texts:
        first, *rest = tokens(text) or ["!"]
        if first == "!":
            level += 1
            continue
        if level >= header.size("level"):
            raise lines.error(f"this starts a list after the {header.size('level'):,} that the DL header declares")
        u, value, last = rows.place(first, "row" in header.embedded), 1.0, level
        if header.shape.startswith("edge") and len(rest) > 1:
            if len(rest) > 2:
                raise lines.error(
                    f"expected two vertices and a value, not {shown(text)}; put names with spaces in quotes"
                )
            value = _value(rest.pop(), lines)
        elif header.shape.startswith("edge") and not rest and lines.unended == text:
            raise lines.error("an edge needs two vertices; the file may be cut short")
        for word in rest:
            yield level, u, columns.place(word, "col" in header.embedded), value
    if last < 0 or level + 1 < header.size("level"):
        raise lines.error("the file ends before its lists do; it may be cut short")


def _value(text: str, lines: Lines) -> float:
    if (value := weight_value(text)) is None:
        raise lines.error(f"expected a number, not {shown(text)}")
    return math.nan if _MISSING_FROM <= value < math.inf else value


def _build(
    source: Source, header: Header, rows: _Side, columns: _Side, edges: np.ndarray, weights: np.ndarray
) -> Graph:
    if (weights != 1).any():
        source.drop("weights")
    labels = rows.labels(source)
    others = labels if columns is rows else columns.labels(source)
    if columns is not rows and labels and others and set(labels) == set(others):
        places = {label: place for place, label in enumerate(labels)}
        edges[:, 1] = np.array([places[label] for label in others])[edges[:, 1]]
    elif columns is not rows and not header.shape.endswith("half"):
        source.note_two_modes(rows.size, columns.size)
        edges[:, 1] += rows.size
        n = rows.size + columns.size
        source.check_counts(1, n)
        # Labels are made only for a side that the file is large enough to hold.
        named = (labels or others) and all(side.places or side.size <= _MOST_UNNAMED for side in (rows, columns))
        names = two_mode_labels(labels, others, (rows.size, columns.size)) if named else range(1, n + 1)
        return source.build(edges, n, names, weights)
    names = range(1, rows.size + 1) if labels is None else label_array(labels)
    directed = not header.shape.endswith("half")
    return source.build(edges, rows.size, names, weights, directed, both_ways=header.shape == "fullmatrix")
