"""Tables that would pass for an edge list with extra columns, and are something else."""

import numpy as np

from relaxplex.graph.numbers import integers, number
from relaxplex.graph.readers.lines import line_error
from relaxplex.graph.readers.source import Source
from relaxplex.graph.readers.table.layout import Layout
from relaxplex.graph.readers.table.matrix import cell_block
from relaxplex.graph.readers.table.rows import Row
from relaxplex.graph.tabular.ends import first_rows
from relaxplex.graph.tabular.matrices import is_block_of_ties
from relaxplex.graph.tabular.names import known_pair, names_source_and_target

_OR_EDGES = "or --format edgelist to read the first two columns as edges"
_MOST_COLUMNS = 40
"""Of an edge list that has only numbers, and no header."""


def refuse_matrix(source: Source, rows: list[Row]) -> None:
    """Without labels, nothing says what the rows and columns of a block of numbers stand for."""
    whole, line = source.head.complete, rows[0].number
    sample = first_rows([row.fields for row in rows])
    flags = f"pass --format adjacency-matrix, or --format two-mode-matrix if rows and columns differ, {_OR_EDGES}"
    square = _is_matrix(rows, whole) or (len(rows) > 4 and _is_matrix(rows[1:], whole))
    if square or _is_block(rows) or _is_triangle(rows):
        raise line_error(line, f"this looks like a matrix; {sample}; {flags}")


def _is_triangle(rows: list[Row]) -> bool:
    steps = set(np.diff([len(row.fields) for row in rows]).tolist())
    if len(rows) < 4 or steps not in ({1}, {-1}):
        return False
    # Lists of neighbours shrink like that in a complete graph, but repeat no entry.
    cells = [row.fields[1:] for row in rows]
    return any(len(set(row)) < len(row) for row in cells) and cell_block(cells, max(map(len, cells))) is not None


def _is_block(rows: list[Row]) -> bool:
    if any(known_pair(row.fields) and len(row.fields) < 5 for row in rows[:5]) or names_source_and_target(
        rows[0].fields
    ):
        return False
    width = len(rows[-1].fields)
    body = [row.fields for row in rows if len(row.fields) == width]
    for top, side in ((0, 0), (0, 1), (1, 0), (1, 1)):
        cells = cell_block([fields[side:] for fields in body[top:]], width - side)
        if cells is not None:
            filled = cells[:, ~np.isnan(cells).all(axis=0)]
            return len(filled) > 2 and filled.shape[1] > 1 + side and is_block_of_ties(filled)
    return False


def _is_matrix(rows: list[Row], whole: bool) -> bool:
    n, seen = len(rows[0].fields), len(rows)
    if n < 3 or seen > n or (whole and seen < n and n < 8) or any(len(row.fields) != n for row in rows):
        return False
    values = [[number(field) for field in row.fields[:seen]] for row in rows]
    if any(None in row for row in values):
        return False
    if seen == n > 5 or min(seen, n) > _MOST_COLUMNS:
        return True
    block = np.array(values)
    return bool(np.isin(block, (0, 1)).all() or (block == block.T).all() or (n > 3 and not block.diagonal().any()))


def refuse_stray_labels(layout: Layout) -> None:
    """Rows without a header in which vertices seem to stand outside the two columns."""
    if layout.names:
        return
    rows, (first, second) = [row.fields for row in layout.body], layout.columns
    line = layout.body[0].number
    if all(fields[0].endswith(":") for fields in rows):
        raise line_error(line, f"the rows look like lists of neighbours; pass --format adjacency-list, {_OR_EDGES}")
    labels = {
        field
        for fields in rows
        for field in fields[first : second + 1]
        if field[:1].isalnum() and number(field) is None
    }
    strays = labels.intersection(field for fields in rows for field in fields[second + 1 :])
    if len(strays) > (0 if len(set(map(len, rows))) == 1 else 1):
        raise line_error(
            line,
            "names of vertices also stand after the second column; put names that hold the delimiter in quotes, "
            "or pass --columns, or --format adjacency-list",
        )


def refuse_lists(source: Source, layout: Layout) -> None:
    """Rows of integers that may each list the neighbours of a vertex."""
    rows = [values for row in layout.body if (values := integers(row.fields))]
    if layout.names or len(rows) < len(layout.body) or len(rows[0]) < 2:
        return
    line = layout.body[0].number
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
