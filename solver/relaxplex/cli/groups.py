"""What `-o` and `--comembership` write: k-plexes as labels, tables or vertex attributes, and the pairs in them."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from relaxplex.cli.outputs import delimiter_for, names_stream, open_output, save_picture, table_cell, table_lines
from relaxplex.cli.terminal import activity, say
from relaxplex.errors import ArgumentError, FileError
from relaxplex.graph.labels import ids_of, label_array
from relaxplex.graph.sparse import Graph
from relaxplex.io.common.escaping import printable
from relaxplex.io.common.formats import extension
from relaxplex.io.write import DOCUMENTS, Columns, label_texts
from relaxplex.result import Result
from relaxplex.runtime.arrays import Ints
from relaxplex.runtime.memory import require_memory

if TYPE_CHECKING:
    from relaxplex.search.listing.batches import Batch
    from relaxplex.search.listing.pairs import PairCounts

_ROWS_AT_ONCE = 50_000
_BYTES_PER_MEMBERSHIP = 48
"""At the peak, while they are sorted by vertex and turned into text."""
MAX_DRAWN = 80
"""More names do not fit along one side of a page."""


def _document_format(path: str) -> str | None:
    format = extension(path)[1:]
    return format if format in DOCUMENTS else None


def check_labels(graph: Graph, path: str) -> None:
    """Refuse, before the search, labels that the file could not hold."""
    if format := _document_format(path):
        try:
            label_texts(graph, format)
        except ArgumentError as error:
            raise ArgumentError(f"cannot write {path}: {error}") from None


def save_result(graph: Graph, result: Result, path: str) -> None:
    with open_output(path) as file:
        if format := _document_format(path):
            group = np.zeros(graph.n, np.int8)
            group[ids_of(graph, result.vertices)] = 1
            file.writelines(DOCUMENTS[format](graph, {"group": group}))
        else:
            # A file that is named as a table will be opened by a spreadsheet, and is written for one.
            as_text = table_cell if extension(path) in (".csv", ".tsv") else printable
            file.write("".join(f"{as_text(label)}\n" for label in result.vertices).encode())


@contextmanager
def saving_groups(graph: Graph, path: str) -> Iterator[Callable[["Batch"], None]]:
    """Yields a function that takes the results of a listing. The file appears at the end."""
    if format := _document_format(path):
        memberships = _Memberships(graph.n)
        yield memberships.add
        with activity(f"writing {path}"), open_output(path) as file:
            file.writelines(DOCUMENTS[format](graph, memberships.columns()))
    else:
        table = GroupTable(graph, path)
        with open_output(path) as file:
            file.write(table.header)
            yield lambda batch: file.writelines(table.chunks(batch))


class GroupTable:
    """A row for each membership, as the results come. They are numbered from 1."""

    def __init__(self, graph: Graph, path: str) -> None:
        self._graph, self._delimiter, self._count = graph, delimiter_for(path), 0
        self._cells = np.full(graph.n, "", object)
        self.header = table_lines([("group", "vertex")], self._delimiter)

    def chunks(self, batch: "Batch") -> Iterator[memoryview]:
        fresh = np.unique(batch.vertices[self._cells[batch.vertices] == ""])
        self._cells[fresh] = [table_cell(label) + "\n" for label in self._graph.labels_of(fresh)]
        cells, starts = self._cells[batch.vertices], batch.starts.tolist()
        step = 1 + _ROWS_AT_ONCE // int(batch.sizes.max())
        for first in range(0, len(starts) - 1, step):
            bounds, parts = starts[first : first + step + 1], []
            rows = cells[batch.members[bounds[0] : bounds[-1]]].tolist()
            for start, end in pairwise(bounds):
                self._count += 1
                head = f"{self._count}{self._delimiter}"
                parts.append(head + head.join(rows[start - bounds[0] : end - bounds[0]]))
            yield memoryview("".join(parts).encode())


class _Memberships:
    """Keeps every membership, since a vertex's attributes are known only at the end."""

    def __init__(self, n: int) -> None:
        self._n = n
        self._members: list[Ints] = [np.empty(0, np.int32)]
        self._sizes: list[Ints] = [np.empty(0, np.int32)]
        self._total = 0

    def add(self, batch: "Batch") -> None:
        self._total += len(batch.members)
        require_memory(_BYTES_PER_MEMBERSHIP * self._total, "keeping the groups for vertex attributes")
        self._members.append(batch.vertices[batch.members])
        self._sizes.append(batch.sizes)

    def columns(self) -> Columns:
        members, sizes, n = np.concatenate(self._members), np.concatenate(self._sizes), self._n
        numbers = np.repeat(np.arange(1, len(sizes) + 1), sizes)[np.argsort(members, kind="stable")]
        counts = np.bincount(members, minlength=n)
        largest, lists, ends = np.zeros(n, np.int64), [""] * n, np.cumsum(counts)
        for v in np.flatnonzero(counts).tolist():
            own = numbers[ends[v] - counts[v] : ends[v]]
            largest[v], lists[v] = own[sizes[own - 1].argmax()], " ".join(map(str, own.tolist()))
        return {"group": largest, "groups": lists, "memberships": counts}


def save_pairs(graph: Graph, pairs: "PairCounts", title: str, path: str | None, plot: str | None) -> None:
    """With no `plot` named, a heat map goes beside the table, if that is a file and all its vertices fit."""
    number = len(pairs.vertices)
    if path is not None:
        with activity(f"writing {path}"):
            _write_table(graph, pairs, path)
    if plot is not None and not number:
        say(f"{plot} is not written: there is nothing to draw")
    elif plot is not None:
        _draw(graph, pairs, title, plot)
    elif number > MAX_DRAWN:
        say(f"{number:,} vertices are too many for a heat map; --plot PATH draws the {MAX_DRAWN} most frequent")
    elif path is not None and not names_stream(path) and number:
        _draw_unasked(graph, pairs, title, path)


def _write_table(graph: Graph, pairs: "PairCounts", path: str) -> None:
    table, vertices, delimiter = pairs.table(), pairs.vertices, delimiter_for(path)
    names = label_array([table_cell(label) for label in graph.labels_of(vertices)])
    with open_output(path) as file:
        file.write(table_lines([("source", "target", "count")], delimiter))
        for start in range(0, len(table[0]), _ROWS_AT_ONCE):
            first, second, counts = (column[start : start + _ROWS_AT_ONCE] for column in table)
            ends = (names[np.searchsorted(vertices, end)] for end in (first, second))
            file.write(table_lines(zip(*ends, counts.tolist(), strict=True), delimiter))


def _draw_unasked(graph: Graph, pairs: "PairCounts", title: str, table: str) -> None:
    """It replaces nothing, is as private as the table that it shows, and cannot make the command fail."""
    plot = f"{os.path.splitext(table)[0]}-heatmap.png"
    if os.path.lexists(plot):
        say(f"{plot} exists and is left as it is; --plot PATH draws the heat map of this table")
        return
    try:
        _draw(graph, pairs, title, plot, like=table)
        say(f"the heat map is in {plot}")
    except FileError as error:
        say(f"{error}; --plot PATH draws the heat map elsewhere")


def _draw(graph: Graph, pairs: "PairCounts", title: str, plot: str, like: str | None = None) -> None:
    vertices = pairs.vertices
    drawn = np.sort(vertices[np.argsort(-pairs.frequencies[vertices], kind="stable")[:MAX_DRAWN]])
    if len(drawn) < len(vertices):
        title += f"\nthe {len(drawn)} most frequent of their {len(vertices):,} vertices"

    def draw(format: str) -> tuple[bytes, str | None]:
        from relaxplex.cli.heat_map import draw_heat_map

        return draw_heat_map(pairs.among(drawn), graph.labels_of(drawn), title, format)

    save_picture(plot, draw, like)
