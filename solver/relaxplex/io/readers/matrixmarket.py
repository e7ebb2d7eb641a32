"""MatrixMarket, with the Network Repository's dialects."""

import re
from collections.abc import Iterator

from relaxplex.graph.sparse import Graph
from relaxplex.io.common.cells import integers, number, words
from relaxplex.io.text.edges import Edges, Values, edge_ids
from relaxplex.io.text.input_file import InputFile, Lines, line_error, shown
from relaxplex.io.text.scan_integers import Pairs

BANNER = re.compile(r'[\s"]*+%*\s*matrixmarket[\s,;"]+matrix\b', re.IGNORECASE)


def read_matrixmarket(infile: InputFile) -> Graph:
    banner = next((line for line in infile.head if BANNER.match(line.text)), None)
    kind, start = (words(banner.text.lower()), banner.number + 1) if banner else (["pattern"], 1)
    size_line, sizes, start = _find_sizes(infile, start, kind)
    n = sizes[0]
    if sizes[1] != n:
        raise line_error(
            size_line,
            f"the matrix is {n} x {sizes[1]}, and an adjacency matrix is square; "
            "--format edgelist --header takes rows and columns as the same vertices",
        )
    infile.check_counts(size_line, *sizes[1:])
    if "general" in kind:
        infile.drop("directions")
    if "pattern" not in kind:
        infile.drop("weights")
    weights = (
        Values(infile, 2, decimal=".") if infile.needs_weights and not {"pattern", "complex"} & set(kind) else None
    )
    lines, edges = infile.lines(start), Edges(weights)
    if "array" in kind:
        _read_array(infile, lines, edges, weights, _cells(n, kind), 2 if "complex" in kind else 1)
    else:
        for line in edges.scan(lines, Pairs(1, n)):
            if infile.holds_data(line):
                edges.add(*edge_ids(lines, words(line), n))
                if weights is not None:
                    weights.add(line.split() if len(line.split()) == 3 else words(line), lines.number)
        if len(edges) != sizes[2]:
            found = f"up to its last line, {lines.number}, the file lists {len(edges):,}"
            infile.miscount(size_line, f"{sizes[2]:,} entries", found)
        if "pattern" not in kind and len(words(lines.unended)) == 2 and infile.holds_data(lines.unended):
            infile.miscount(lines.number, "a value for each entry", "this last one has none")
    values = None if weights is None else weights.as_array()
    ids = edges.from_one()
    # With a diagonal it is the matrix of a numerical problem, whose signs say nothing about friends and foes.
    signs = values is not None and not (ids[:, 0] == ids[:, 1]).any()
    return infile.build(ids, n, range(1, n + 1), values, directed="general" in kind, signs=signs)


def _find_sizes(infile: InputFile, start: int, kind: list[str]) -> tuple[int, list[int], int]:
    """The line with the sizes, which may be a comment; the sizes; and the line at which the entries start."""
    wanted = 2 if "array" in kind else 3
    lines, commented = infile.lines(start), None
    for line in lines:
        sizes = integers(words(line.strip().lstrip("%#").partition("%")[0])) or []
        if not infile.holds_data(line):
            if len(sizes) == wanted == 3 and sizes[1] in (sizes[0], sizes[2]):
                # Files that came from KONECT give the number of entries first.
                commented = lines.number, sizes if sizes[0] == sizes[1] else sizes[::-1]
            continue
        if len(sizes) == wanted and (
            commented is None or "pattern" in kind or _can_be_sizes(infile, lines.number, sizes)
        ):
            return lines.number, sizes, lines.number + 1
        if commented is None:
            raise lines.error(
                f"expected the sizes, 'ROWS COLUMNS ENTRIES', not {shown(line)}; --format edgelist reads edges alone"
            )
        return *commented, lines.number
    if commented is None:
        raise lines.error("the file ends before the sizes of the matrix")
    return *commented, lines.number + 1


def _can_be_sizes(infile: InputFile, line: int, sizes: list[int]) -> bool:
    """Three integers may also be an entry with its value. Sizes are square, and no entry below passes them."""
    entries = [integers(words(text)[:2]) or [] for later, text in infile.head_data if later > line]
    return sizes[0] == sizes[1] and all(index <= sizes[0] for entry in entries for index in entry)


def _cells(n: int, kind: list[str]) -> Iterator[tuple[int, int]]:
    """The cells that a dense file lists, column by column."""
    for column in range(1, n + 1):
        first = 1 if "general" in kind else column + ("skew-symmetric" in kind)
        for row in range(first, n + 1):
            yield row, column


def _read_array(
    infile: InputFile, lines: Lines, edges: Edges, weights: Values | None, cells: Iterator[tuple[int, int]], parts: int
) -> None:
    for line in filter(infile.holds_data, lines):
        values, cell = [number(text) for text in line.split()], next(cells, None)
        if cell is None or None in values or len(values) != parts:
            raise lines.error(f"expected {'one value' if cell else 'the end of the matrix'}, not {shown(line)}")
        if any(values):
            edges.add(*cell)
            if weights is not None:
                weights.add(["", "", line.strip()], lines.number)
    if next(cells, None):
        raise lines.error("the file ends before the matrix does; it may be cut short")
