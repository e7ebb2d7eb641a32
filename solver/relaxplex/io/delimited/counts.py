"""What an edge list declares: its size in a first line `n m` or in SNAP's comment, and KONECT's kind and size."""

import re

import numpy as np

from relaxplex.io.common.cells import integers
from relaxplex.io.delimited.dialect import Layout, Row
from relaxplex.io.text.input_file import InputFile, line_error
from relaxplex.runtime.arrays import Ints, Longs

_SNAP_COUNTS = re.compile(r"\s*#\s*nodes:\s*([0-9]{1,18})\s+edges:\s*([0-9]{1,18})", re.IGNORECASE)
_COUNT_NAMES = re.compile(r"|n m|(nodes|vertices) edges", re.IGNORECASE)
_FLAGS = "pass --format edgelist-n-m if it gives the counts, or --format edgelist if it is an edge"
_KONECT_COUNTS = re.compile(r"\s*%\s*([0-9]{1,18})\s+([0-9]{1,18})\s+([0-9]{1,18})\s*$")


def apply_counts(infile: InputFile, layout: Layout, edges: np.ndarray) -> tuple[np.ndarray, range | None]:
    """The rows that are edges, and the vertices, if the file declares them."""
    line, counts = layout.body[0].number, _first_row_counts(layout)
    if infile.format == "konect":
        return edges, declared_vertices(infile, edges)
    if infile.format == "edgelist-n-m":
        if counts is None:
            raise line_error(line, "expected the counts, 'VERTICES EDGES'")
    elif (
        counts is None
        or infile.chosen_format is not None
        or infile.options.header is not None
        or not _are_counts(infile, layout.body[0], *counts, edges[1:])
    ):
        _note_snap_counts(infile, len(edges))
        return edges, None
    infile.format = "edgelist-n-m"
    return edges[1:], _counted_vertices(infile, line, *counts, edges[1:], [0, 1])


def _first_row_counts(layout: Layout) -> tuple[int, int] | None:
    """`n m`, or the `n n m` of a MatrixMarket file that has lost its banner."""
    values = integers(layout.body[0].fields) or []
    if len(values) == 3 and values[0] == values[1]:
        del values[0]
    usable = len(values) == 2 and min(values) >= 0 and layout.columns == (0, 1)
    return (values[0], values[1]) if usable and _COUNT_NAMES.fullmatch(" ".join(layout.names)) else None


def _are_counts(infile: InputFile, row: Row, n: int, m: int, edges: np.ndarray) -> bool:
    """Whether a first row `n m` counts the `edges` below it. Raises if it may as well be an edge."""
    line, listed = row.number, len(edges)
    if not listed:
        if m == 0:
            raise line_error(line, f"'{n} {m}' is the only row; {_FLAGS}")
        if n < m <= n * (n - 1) // 2:
            infile.note(line, f"'{n} {m}' is read as the only edge; if it gives counts, the file is cut short")
        return False
    low, high = int(edges.min()), int(edges.max())
    in_range = low >= 0 and high <= n - (low == 0)
    fits = m == listed or (in_range and _lists_twice(m, edges))
    if not (in_range or fits):
        return False
    has_n, has_m = (low <= value <= high and bool((edges == value).any()) for value in (n, m))
    if len(row.fields) == 3:
        return fits and in_range
    if fits and (in_range or (not has_n and not has_m and len(np.unique(edges)) == n)):
        if (m <= n + 1 or not in_range) and not (has_n and has_m and _same_either_way(n, m, edges)):
            if has_m and low > 0:
                raise line_error(line, f"'{n} {m}' fits as the counts of vertices and edges, and as an edge; {_FLAGS}")
            infile.note(line, f"'{n} {m}' is read as the counts of vertices and edges; see --format edgelist")
        return True
    possible = m <= n * (n - 1) // 2
    if possible and m > high + 1 and (in_range or m >= 10):
        found = f"{listed:,} edges follow, on the vertices {low} to {high}, so the file may be cut short"
        if not infile.options.ignore_counts:
            raise line_error(line, f"'{n} {m}' looks like the counts of vertices and edges, but {found}; {_FLAGS}")
        return True
    if in_range and possible and (m > listed or not has_n):
        infile.note(line, f"'{n} {m}' is read as an edge; as counts it would not fit the {listed:,} edges below it")
    return False


def _lists_twice(m: int, edges: np.ndarray) -> bool:
    """Whether there are m edges in both directions, going by the sums of the two columns."""
    return len(edges) == 2 * m and bool(edges[:, 0].sum() == edges[:, 1].sum())


def _same_either_way(n: int, m: int, edges: np.ndarray) -> bool:
    repeated = n == m or bool((np.sort(edges, axis=1) == sorted((n, m))).all(axis=1).any())
    return repeated and len(np.unique(edges)) == n


def _counted_vertices(
    infile: InputFile, line: int, n: int, m: int, edges: np.ndarray, firsts: list[int]
) -> range | None:
    """Those that a line of counts declares, or None if the labels are not numbered from any of `firsts`."""
    infile.check_counts(line, n, m)
    if len(edges) != m and not _lists_twice(m, edges):
        infile.miscount(line, f"{m:,} edges", f"the file lists {len(edges):,}")
    for first in firsts:
        if not len(edges) or first <= edges.min() <= edges.max() < first + n:
            if first == 0 and len(edges) and edges.min() > 0:
                infile.note(line, f"neither 0 nor {n} has an edge; the vertices are taken to be 0 to {n - 1}")
            return range(first, first + n)
    if (found := len(np.unique(edges))) != n:
        infile.miscount(line, f"{n:,} vertices", f"the edges have {found:,}, from {edges.min()} to {edges.max()}")
    return None


def _note_snap_counts(infile: InputFile, listed: int) -> None:
    """Only a remark: people cut samples from these files and keep the comment."""
    for line, text in infile.head[:10]:
        if (match := _SNAP_COUNTS.match(text)) and int(match[2]) not in (listed, 2 * listed, listed / 2):
            infile.note(line, f"the comment declares {int(match[2]):,} edges, but the file lists {listed:,}")


def kind(infile: InputFile) -> list[str]:
    """The words that start a KONECT file, such as sym and unweighted."""
    first = next(line.text for line in infile.head if line.text.strip())
    return re.findall(r"\w+", first.lower()) if infile.format == "konect" else []


def remaining(infile: InputFile, edges: Ints, signs: np.ndarray, times: np.ndarray) -> Longs:
    """The rows that last added an edge which is still there at the end. +1 adds and -1 removes, in order of time."""
    if not np.isin(signs, (-1, 1)).all() or 0 < np.isnan(times).sum() < len(times):
        raise line_error(1, "each row of a dynamic KONECT graph needs +1 or -1, and a time; the file may be cut short")
    u, v = (edges if "asym" in kind(infile) else np.sort(edges, axis=1)).astype(np.int64).T
    pairs = u << 32 | v
    order = np.lexsort((times, pairs))
    last = order[np.diff(pairs[order], append=-1) != 0]
    infile.note(1, f"the graph is dynamic, and is read as it is at the end, after {int((signs < 0).sum()):,} removals")
    return last[signs[last] > 0]


def declared_vertices(infile: InputFile, edges: np.ndarray) -> range | None:
    if "bip" in kind(infile):
        raise line_error(
            1,
            "this KONECT graph is bipartite, so a number means one vertex in the first column and another in the "
            "second; give the two sides different labels, or pass --format edgelist to merge them",
        )
    if "asym" in kind(infile):
        infile.drop("directions")
    for line, text in infile.head[:5]:
        if match := _KONECT_COUNTS.match(text):
            return _counted_vertices(infile, line, max(int(match[2]), int(match[3])), int(match[1]), edges, [1])
    return None
