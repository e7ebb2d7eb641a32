"""Tables that would pass for an edge list with extra columns, and are something else."""

import numpy as np

from relaxplex.graph.numbers import integers
from relaxplex.graph.readers.lines import line_error
from relaxplex.graph.readers.source import Source
from relaxplex.graph.readers.table.layout import Layout
from relaxplex.graph.readers.table.matrix import cell_block
from relaxplex.graph.readers.table.rows import Row
from relaxplex.graph.tabular.ends import first_rows
from relaxplex.graph.tabular.matrices import is_block_of_ties, is_square_of_ties
from relaxplex.graph.tabular.names import known_pair, names_source_and_target

_OR_EDGES = "or --format edgelist to read the first two columns as edges"
_MOST_COLUMNS = 40
"""Of an edge list that has only numbers, and no header."""


def refuse_matrix(source: Source, rows: list[Row]) -> None:
    """Without labels, nothing says what the rows and columns of a block of numbers stand for."""
    fields = [row.fields for row in rows]
    headed = any(known_pair(row) and len(row) < 5 for row in fields[:5]) or names_source_and_target(fields[0])
    if not headed and (_is_block(fields, source.head.complete) or _is_triangle(fields)):
        flags = f"pass --format adjacency-matrix, or --format two-mode-matrix if rows and columns differ, {_OR_EDGES}"
        raise line_error(rows[0].number, f"this looks like a matrix; {first_rows(fields)}; {flags}")


def _is_triangle(rows: list[list[str]]) -> bool:
    if len(rows) < 4 or set(np.diff(list(map(len, rows))).tolist()) not in ({1}, {-1}):
        return False
    # Lists of neighbours shrink like that in a complete graph, but repeat no entry.
    cells = [row[1:] for row in rows]
    return any(len(set(row)) < len(row) for row in cells) and cell_block(cells, max(map(len, cells))) is not None


def _is_block(rows: list[list[str]], whole: bool) -> bool:
    """It may have a first row or a first column of words."""
    body = [row for row in rows if len(row) == len(rows[-1])]
    for top, side in ((0, 0), (0, 1), (1, 0), (1, 1)):
        if (cells := cell_block([row[side:] for row in body[top:]], len(rows[-1]) - side)) is not None:
            height, width = (cells := cells[:, ~np.isnan(cells).all(axis=0)]).shape
            square = 2 < height <= width and (height == width or width >= 8 or not whole) and not side
            if square and (height == width > 5 or height > _MOST_COLUMNS or is_square_of_ties(cells[:, :height])):
                return True
            return height > 2 and width > 1 + side and is_block_of_ties(cells)
    return False


def refuse_lists(source: Source, layout: Layout) -> None:
    """Rows that may each list the neighbours of a vertex."""
    rows, line = [values for row in layout.body if (values := integers(row.fields))], layout.body[0].number
    if all(row.fields[0].endswith(":") for row in layout.body):
        raise line_error(line, f"the rows look like lists of neighbours; pass --format adjacency-list, {_OR_EDGES}")
    if layout.names or len(rows) < len(layout.body) or len(rows[0]) < 2:
        return
    if len(rows) == 2 and len(rows[0]) == len(rows[1]) > 4:
        raise line_error(line, f"two long rows look like an edge list on its side; transpose it, {_OR_EDGES}")
    # The first row may hold counts, and the last may be cut.
    widths = {len(row) for row in rows[len(rows[0]) == 2 or rows[0][0] == rows[0][1] : -1]}
    if len(widths) > 1 or len(rows[-1]) > max(widths, default=0):
        widths.add(len(rows[-1]))
    if max(widths) <= 2:
        return
    arcs = {(row[0], v) for row in rows for v in row[1:]}
    symmetric = not _repeats_first(rows) and all(u != v and (v, u) in arcs for u, v in arcs)
    if symmetric or (len(widths) > 1 and widths != {2, 3} and (max(widths) > 4 or not _repeats_first(rows))):
        raise line_error(
            line, f"the rows look like lists of neighbours; pass --format adjacency-list or --format metis, {_OR_EDGES}"
        )
    if len(widths) > 1 and not _repeats_first(rows):
        source.note(line, "some rows have a third number, read as a weight; if it is a neighbour, see --format")


def _repeats_first(rows: list[list[int]]) -> bool:
    return len({row[0] for row in rows}) < len(rows)
