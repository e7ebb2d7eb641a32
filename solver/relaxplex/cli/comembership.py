"""Saving the co-membership table, and its heat map."""

import os

import numpy as np

from relaxplex.cli.outputs import delimiter_for, names_stream, open_output, save_picture, table_cell, table_lines
from relaxplex.cli.terminal import activity, say
from relaxplex.errors import FileError
from relaxplex.graph.labels import label_array
from relaxplex.graph.sparse import Graph
from relaxplex.search.listing.pairs import PairCounts

MAX_DRAWN = 80
"""More names do not fit along one side of a page."""
_ROWS_AT_ONCE = 100_000


def save_pairs(graph: Graph, pairs: PairCounts, title: str, path: str | None, plot: str | None) -> None:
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


def _write_table(graph: Graph, pairs: PairCounts, path: str) -> None:
    table, vertices, delimiter = pairs.table(), pairs.vertices, delimiter_for(path)
    names = label_array([table_cell(label) for label in graph.labels_of(vertices)])
    with open_output(path) as file:
        file.write(table_lines([("source", "target", "count")], delimiter))
        for start in range(0, len(table[0]), _ROWS_AT_ONCE):
            first, second, counts = (column[start : start + _ROWS_AT_ONCE] for column in table)
            ends = (names[np.searchsorted(vertices, end)] for end in (first, second))
            file.write(table_lines(zip(*ends, counts.tolist(), strict=True), delimiter))


def _draw_unasked(graph: Graph, pairs: PairCounts, title: str, table: str) -> None:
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


def _draw(graph: Graph, pairs: PairCounts, title: str, plot: str, like: str | None = None) -> None:
    vertices = pairs.vertices
    drawn = np.sort(vertices[np.argsort(-pairs.frequencies[vertices], kind="stable")[:MAX_DRAWN]])
    if len(drawn) < len(vertices):
        title += f"\nthe {len(drawn)} most frequent of their {len(vertices):,} vertices"

    def draw(format: str) -> tuple[bytes, str | None]:
        from relaxplex.cli.heat_map import draw_heat_map

        return draw_heat_map(pairs.among(drawn), graph.labels_of(drawn), title, format)

    save_picture(plot, draw, like)
