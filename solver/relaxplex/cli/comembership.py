"""Saving the co-membership table, and its heat map."""

import csv
import io
import os

import numpy as np

from relaxplex.arrays import Ints, Longs
from relaxplex.cli.reading import check_target
from relaxplex.cli.terminal import activity, interruptible, say
from relaxplex.graph.escaping import cell_text
from relaxplex.graph.files import replacing
from relaxplex.graph.labels import label_array
from relaxplex.graph.sparse import Graph
from relaxplex.listing.pairs import PairCounts

MAX_DRAWN = 80
"""More names do not fit along one side of a page."""
_ROWS_AT_ONCE = 100_000

Table = tuple[Ints, Ints, Longs]


def save_pairs(graph: Graph, pairs: PairCounts, title: str, path: str | None, plot: str | None, file: str) -> None:
    """With no `plot` named, a heat map goes beside the table, if that is a file and all its vertices fit."""
    table = first, second, _ = pairs.table()
    vertices = first[first == second]
    if path is not None:
        with activity(f"writing {path}"):
            _write_table(graph, table, vertices, path)
    if plot is not None and not len(vertices):
        say(f"{plot} is not written: there is nothing to draw")
    elif plot is not None:
        _draw(graph, table, title, plot)
    elif len(vertices) > MAX_DRAWN:
        say(f"{len(vertices):,} vertices are too many for a heat map; --plot PATH draws the {MAX_DRAWN} most frequent")
    elif path is not None and os.path.isfile(path) and len(vertices):
        plot = f"{os.path.splitext(path)[0]}-heatmap.png"
        check_target(plot, file)
        _draw(graph, table, title, plot)
        say(f"the heat map is in {plot}")


def _write_table(graph: Graph, table: Table, vertices: Ints, path: str) -> None:
    names = label_array([cell_text(label) for label in graph.labels_of(vertices)])
    with replacing(path) as file, io.TextIOWrapper(file, "utf-8", newline="") as text:
        writer = csv.writer(text, "excel-tab" if path.lower().endswith(".tsv") else "excel", lineterminator="\n")
        writer.writerow(("source", "target", "count"))
        for start in range(0, len(table[0]), _ROWS_AT_ONCE):
            first, second, counts = (column[start : start + _ROWS_AT_ONCE] for column in table)
            ends = (names[np.searchsorted(vertices, end)] for end in (first, second))
            writer.writerows(zip(*ends, counts.tolist(), strict=True))


def _draw(graph: Graph, table: Table, title: str, plot: str) -> None:
    first, second, counts = table
    vertices, frequencies = first[first == second], counts[first == second]
    drawn = np.sort(vertices[np.argsort(-frequencies, kind="stable")[:MAX_DRAWN]])
    if len(drawn) < len(vertices):
        title += f"\nthe {len(drawn)} most frequent of their {len(vertices):,} vertices"
    kept, shared = np.isin(first, drawn) & np.isin(second, drawn), np.zeros((len(drawn), len(drawn)), np.int64)
    rows, columns = np.searchsorted(drawn, first[kept]), np.searchsorted(drawn, second[kept])
    shared[rows, columns] = shared[columns, rows] = counts[kept]

    def draw() -> tuple[bytes, str | None]:
        from relaxplex.cli.heat_map import draw_heat_map

        return draw_heat_map(shared, graph.labels_of(drawn), title, plot[-3:].lower())

    picture, remark = interruptible(f"drawing {plot}", draw)
    with replacing(plot) as file:
        file.write(picture)
    if remark:
        say(f"{plot}: {remark}")
