"""METIS: a header `n m [fmt [ncon]]`, then one line of neighbours per vertex. An empty line is a vertex too."""

import re
from typing import NamedTuple

import numpy as np

from relaxplex.graph.build import count_edges
from relaxplex.graph.sparse import Graph
from relaxplex.io.common.cells import integers
from relaxplex.io.common.formats import format_by_extension
from relaxplex.io.text.edges import Edges, Values, vertex_ids
from relaxplex.io.text.input_file import InputFile, line_error, shown
from relaxplex.io.text.scan_integers import scan_rows
from relaxplex.runtime.arrays import Bytes, Longs

_HEADER = re.compile(r"\s*([0-9]{1,30})\s+([0-9]{1,30})(?:\s+([01]{1,3})(?:\s+([0-9]{1,3}))?)?\s*")


class _Header(NamedTuple):
    line: int
    n: int
    m: int
    skip: int
    """Sizes and weights at the start of each row."""
    step: int
    """2 if a weight follows each neighbour."""
    has_fmt: bool


def read_metis(infile: InputFile) -> Graph:
    header = _header(infile)
    if header is None:
        number, text = (infile.head_data or infile.head)[0]
        raise line_error(number, f"expected the METIS header, 'VERTICES EDGES', not {shown(text)}")
    _, n, m, skip, step, _ = header
    infile.check_counts(header.line, n, m)
    if skip or step > 1:
        infile.drop("weights")
    lines, edges = infile.lines(header.line + 1), Edges()
    not_rows = header.line

    def scan(text: Bytes, position: int, ends: Longs) -> tuple[int, int, int]:
        return scan_rows(text, position, lines.number + 1 - not_rows, n, skip, step, ends)

    weights = Values(infile) if step > 1 and infile.reads_lengths() else None
    for line in edges.scan_with(lines, scan) if weights is None else lines:
        vertex, fields = lines.number - not_rows, line.split()
        if infile.comment.match(line) or (vertex > n and not fields):
            not_rows += 1
        elif vertex > n:
            raise lines.error(f"a row follows those of the {n:,} declared vertices; in METIS an empty line is a row")
        elif len(fields) < skip or (len(fields) - skip) % step:
            raise lines.error("a weight is missing; the file may be cut short")
        else:
            row = vertex_ids(lines, fields[skip::step], n)
            edges.extend(np.column_stack([np.full(len(row), vertex), row]))
            if weights is not None:
                for text in fields[skip + 1 :: step]:
                    weights.add([text], lines.number)
    listed, ids = len(edges), edges.from_one()
    distinct = None if weights is None else count_edges(ids, n)
    graph = infile.build(ids, n, range(1, n + 1), None if weights is None else weights.as_array(), both_ways=True)
    distinct = graph.m if distinct is None else distinct
    # Editors trim the empty rows at the end, so it is the edges that show whether the file is whole.
    if m != distinct or listed < 2 * m:
        found = f"up to its last line, {lines.number}, the file lists {listed:,} ends of {distinct:,} edges"
        infile.miscount(header.line, f"{m:,} edges, each listed from both ends", found)
    return graph


def looks_like_metis(infile: InputFile) -> bool:
    """Whether the head of a file of numbers is METIS rather than an edge list. Raises if it is both."""
    header = _header(infile)
    if header is None:
        return False
    rest = [line.text for line in infile.head if line.number > header.line]
    rows = [integers(text.split()) for text in rest if not infile.comment.match(text)]
    if None in rows:
        return False
    widths = {len(row) for row in rows if row}
    named = format_by_extension(infile.name) == "metis"
    if not widths:
        return header.m == 0 and (named or 0 < min(header.n, 1000) <= len(rows))
    if named and (len(widths) > 1 or 1 in widths):
        return True
    lists = [row[header.skip :: header.step] for row in rows if row is not None]
    mutual = _mutual_arcs(lists, header.n)
    if mutual is None:
        return False
    if len(widths) > 1 or 1 in widths:
        return mutual > 0 or len(widths) > 2
    if sum(map(len, lists)) != 2 * header.m and max(map(len, lists)) * header.n != 2 * header.m:
        return False
    if widths == {2} and not header.has_fmt and not named:
        # Both readings of a triangle are the same graph.
        if mutual and header.m > 3:
            raise line_error(
                header.line, "the rows fit both METIS and an edge list; pass --format metis or --format edgelist-n-m"
            )
        return False
    return named or mutual > 0


def _mutual_arcs(lists: list[list[int]], n: int) -> int | None:
    """How many entries are confirmed by the other end's row; None if the rows cannot be the start of a METIS file."""
    arcs = {(u, v) for u, row in enumerate(lists, 1) for v in row}
    if len(arcs) < sum(map(len, lists)) or any(u == v or not (u <= n and 1 <= v <= n) for u, v in arcs):
        return None
    inside = [(v, u) in arcs for u, v in arcs if v <= len(lists)]
    return len(inside) if all(inside) else None


def _header(infile: InputFile) -> _Header | None:
    """The first line that starts with a digit; any above it are a title."""
    line = next((line for line in infile.head_data if line.text.lstrip()[0].isdigit()), None)
    if line is None or (match := _HEADER.fullmatch(line.text)) is None:
        return None
    sizes, vertex_weights, edge_weights = map(int, (match[3] or "").zfill(3))
    skip = sizes + vertex_weights * int(match[4] or 1)
    return _Header(line.number, int(match[1]), int(match[2]), skip, 1 + edge_weights, match[3] is not None)
