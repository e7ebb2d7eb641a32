"""Matrices in text: whole or half, with labels or without, of one mode or two. Bare ones are refused unless named."""

from collections.abc import Iterator
from functools import lru_cache, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from relaxplex.errors import GraphFormatError
from relaxplex.graph.sparse import Graph
from relaxplex.io.common.cells import UNSTATED, decimal_mark, number, rough_value, typed_labels
from relaxplex.io.delimited.dialect import BLANKS, Dialect, Row, all_rows, find_dialect, head_rows
from relaxplex.io.delimited.header import note_title
from relaxplex.io.schema.column_names import known_pair, names_source_and_target
from relaxplex.io.schema.ends import first_rows
from relaxplex.io.schema.matrices import Entries, build_matrix, is_binary_or_sparse, is_matrix, looks_like_adjacency
from relaxplex.io.schema.weights import read_weight
from relaxplex.io.text.input_file import InputFile, line_error, shown

_MAX_TITLES = 4
_value = lru_cache(1 << 12)(rough_value)
OR_EDGES = "or --format edgelist to read the first two columns as edges"
_MOST_COLUMNS = 40
"""Of an edge list that has only numbers, and no header."""


class Grid(NamedTuple):
    dialect: Dialect
    first_line: int
    """Of the rows of cells."""
    width: int
    columns: list[str] | None
    has_side: bool
    """Whether each row starts with its label."""


def cell_block(rows: list[list[str]], width: int) -> np.ndarray | None:
    """The rows as numbers, padded with NaN; None unless all cells are numbers, truth values or missing."""
    block = np.full((len(rows), width), np.nan)
    for index, row in enumerate(rows):
        if None in (values := list(map(_value, row[:width]))):
            return None
        block[index, : len(values)] = values
    return block


def find_grid(infile: InputFile, dialect: Dialect, head: list[Row]) -> Grid | None:
    """The matrix under a row of labels, if the table is one."""
    for start in range(0 if infile.options.header is False else min(_MAX_TITLES + 1, len(head) - 2)):
        if grid := _under(dialect, head[start].fields, head[start + 1 :], infile.head_is_all):
            note_title(infile, head[:start])
            return grid
        if len(head[start].fields) == len(head[start + 1].fields) > 2 and dialect.delimiter != BLANKS:
            break
    return None


def read_matrix(infile: InputFile) -> Graph:
    """For a caller who has named the format, so that labels may be absent."""
    dialect = find_dialect(infile)
    head = head_rows(infile, dialect)
    if (grid := find_grid(infile, dialect, head)) is None:
        top, headed = head[0].fields, infile.options.header
        words = None in map(_value, top[1:])
        # A crosstab of numbered vertices has a word in its corner.
        corner = not words and [_value(row.fields[0]) is None for row in head[:2]] == [True, False]
        if headed is None:
            unnamed = not top[0] and all(top[1:]) and "0" not in top[2:]
            headed = len(set(top)) == len(top) and (words or corner or unnamed)
        body = head[headed:] or head
        widest = max(len(row.fields) for row in body)
        beside = headed and (corner or not top[0] or widest > len(top))
        side = beside or any(_value(row.fields[0]) is None for row in body)
        columns = (_column_labels(top, body) or None if side else top) if headed else None
        # A lower half without its diagonal starts with a label alone, and lacks a column.
        width = len(columns) if columns else widest - side + (side and len(body[0].fields) == 1)
        grid = Grid(dialect, body[0].number, width, columns, side)
    return read_grid(infile, grid)


def read_grid(infile: InputFile, grid: Grid) -> Graph:
    head = [row.fields[grid.has_side :] for row in head_rows(infile, grid.dialect) if row.number >= grid.first_line]
    decimal = decimal_mark((cell for row in head for cell in row[:100]), grid.dialect.delimiter)
    weight = lru_cache(1 << 12)(partial(read_weight, infile, decimal=decimal))
    entries, labels, lines = Entries(grid.width), [], infile.lines(grid.first_line)
    for line, label, cells in _placed(grid, all_rows(infile, grid.dialect, lines)):
        try:
            values = list(map(weight, cells))
        except GraphFormatError as error:
            raise line_error(line, str(error)) from None
        if UNSTATED in values:
            word = shown(cells[values.index(UNSTATED)])
            raise line_error(line, f"expected a matrix of numbers, but it holds {word}")
        entries.add(np.array([values + [np.nan] * (grid.width - len(values))], np.float64))
        labels.append(label)
    chosen = infile.format if infile.format.endswith("-matrix") else None
    rows = typed_labels(labels) if grid.has_side else None
    try:
        graph, infile.format = build_matrix(infile, entries, rows, grid.columns and typed_labels(grid.columns), chosen)
    except GraphFormatError as error:
        raise lines.error(str(error)) from None
    return graph


def _under(dialect: Dialect, top: list[str], body: list[Row], complete: bool) -> Grid | None:
    widest = max(len(row.fields) for row in body)
    if len(top) < 2 or widest > len(top) + 1 or (widest < 3 and len(top) < 4):
        return None
    rows, first_line = [row.fields for row in body], body[0].number
    numbers = [number(field) for field in top]
    if top[0] and numbers.count(None) == len(top) == widest and _is_bare_square(top, rows, complete):
        return Grid(dialect, first_line, len(top), top, False)
    if numbers[0] is not None and any(value % 1 for value in numbers if value):
        return None
    columns, labels = _column_labels(top, body), [row[0] for row in rows]
    corner = top[0] if len(columns) < len(top) else ""
    cells = cell_block([row[1:] for row in rows], len(columns))
    known = [_value(field) is not None for row in rows[-20:] for field in row[1:20]]
    if cells is None and sum(known) < 0.8 * len(known):
        return None
    if top[0] and None not in numbers[1:] and columns[: len(labels)] != labels:
        # Numbers above the cells may be a row of cells themselves, or the first edge of a list.
        steps = {b - a for a, b in pairwise(np.array(numbers[1:], float))}
        beyond = cells is not None and min(np.array(numbers[1:], float)) > np.nan_to_num(cells).max()
        if numbers[0] is not None or min(steps, default=0) <= 0 or not (beyond or (steps == {1} and len(top) > 3)):
            return None
    elif (numbers[0] is not None and len(columns) < 3) or (None not in numbers and len(set(top)) < len(top)):
        return None
    return Grid(dialect, first_line, len(columns), columns, True) if is_matrix(corner, columns, labels, cells) else None


def _is_bare_square(top: list[str], rows: list[list[str]], complete: bool) -> bool:
    """Whether the rows have no labels, and are those of the columns in the same order."""
    if len(top) < 3 or names_source_and_target(top) or (len(rows) != len(top) if complete else len(rows) >= len(top)):
        return False
    cells = cell_block(rows, len(top))
    if cells is None or not looks_like_adjacency(square := cells[:, : len(rows)]):
        return False
    return is_binary_or_sparse(cells) or (len(top) > 3 and np.allclose(square, square.T, equal_nan=True))


def _column_labels(top: list[str], body: list[Row]) -> list[str]:
    """The header without its corner, which R and aligned text leave out."""
    longer = max(len(row.fields) for row in body) > len(top)
    is_label = top[0] in {row.fields[0] for row in body} and top[0] not in top[1:]
    return top if top[0] and (longer or is_label) else top[1:]


def _placed(grid: Grid, rows: Iterator[Row]) -> Iterator[tuple[int, str, list[str]]]:
    """The line, label and cells of each row. Empty cells vanish between blanks, and at the end of a row."""
    lengths: list[int] = []
    line, gaps = 0, False
    for line, fields in rows:
        cells = fields[grid.has_side :]
        lengths.append(len(cells))
        step = lengths[1] - lengths[0] if len(lengths) > 1 else 0
        regular = len(cells) == lengths[0] + step * (len(lengths) - 1) and (
            (step == 0 and len(cells) == grid.width)
            or (step in (1, len(lengths) > 1) and lengths[0] <= 1)
            or (step in (-1, -(len(lengths) > 1)) and lengths[0] >= grid.width - 1)
        )
        if len(cells) > grid.width or (grid.dialect.delimiter == BLANKS and not regular):
            raise line_error(line, f"expected a matrix of {grid.width} columns, but this row has {len(cells)} values")
        if grid.dialect.delimiter == BLANKS and lengths[0] > 1:
            cells = [""] * (grid.width - len(cells)) + cells
        gaps = gaps or "" in cells[: len(lengths) - 1]
        yield line, fields[0], cells
    steps = set(np.diff(lengths[:-1]).tolist())
    complete = not gaps and len(lengths) > 2 and (steps == {1} or (steps == {0} and lengths[0] == grid.width))
    # The last cell is on the diagonal, which may be empty.
    square = len(lengths) == grid.width and steps == {0}
    if (
        complete
        and grid.dialect.delimiter != BLANKS
        and lengths[-1] < min(lengths[-2] + max(steps), grid.width) - square
    ):
        raise line_error(line, "the last row of the matrix is short; the file may be cut")


def refuse_matrix(infile: InputFile, rows: list[Row]) -> None:
    """Without labels, nothing says what the rows and columns of a block of numbers stand for."""
    fields = [row.fields for row in rows]
    headed = any(known_pair(row) and len(row) < 5 for row in fields[:5]) or names_source_and_target(fields[0])
    if infile.infers_layout and not headed and (_is_block(fields, infile.head_is_all) or _is_triangle(fields)):
        flags = f"pass --format adjacency-matrix, or --format two-mode-matrix if rows and columns differ, {OR_EDGES}"
        raise line_error(rows[0].number, f"this looks like a matrix; {first_rows(fields)}; {flags}")


def _is_triangle(rows: list[list[str]]) -> bool:
    if len(rows) < 4 or set(np.diff(list(map(len, rows))).tolist()) not in ({1}, {-1}):
        return False
    # Lists of neighbours shrink like that in a complete graph, but repeat no entry.
    cells = [row[1:] for row in rows]
    return any(len(set(row)) < len(row) for row in cells) and cell_block(cells, max(map(len, cells))) is not None


def _is_block(rows: list[list[str]], complete: bool) -> bool:
    """It may have a first row or a first column of words."""
    body = [row for row in rows if len(row) == len(rows[-1])]
    for top, side in ((0, 0), (0, 1), (1, 0), (1, 1)):
        if (cells := cell_block([row[side:] for row in body[top:]], len(rows[-1]) - side)) is not None:
            height, width = (cells := cells[:, ~np.isnan(cells).all(axis=0)]).shape
            square = 2 < height <= width and (height == width or width >= 8 or not complete) and not side
            if square and (height == width > 5 or height > _MOST_COLUMNS or looks_like_adjacency(cells[:, :height])):
                return True
            return height > 2 and width > 1 + side and is_binary_or_sparse(cells)
    return False
