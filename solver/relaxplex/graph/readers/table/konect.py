"""What the comments at the top of a KONECT file declare."""

import re

import numpy as np

from relaxplex.graph.readers.lines import line_error
from relaxplex.graph.readers.source import Source
from relaxplex.runtime.arrays import Ints, Longs

_COUNTS = re.compile(r"\s*%\s*([0-9]{1,18})\s+([0-9]{1,18})\s+([0-9]{1,18})\s*$")


def kind(source: Source) -> list[str]:
    """Such as sym and unweighted."""
    return re.findall(r"\w+", next(line.text for line in source.head.lines if line.text.strip()).lower())


def is_dynamic(source: Source) -> bool:
    return "dynamic" in kind(source)


def remaining(source: Source, edges: Ints, signs: np.ndarray, times: np.ndarray) -> Longs:
    """The rows that last added an edge which is still there at the end. +1 adds and -1 removes, in order of time."""
    if not np.isin(signs, (-1, 1)).all() or 0 < np.isnan(times).sum() < len(times):
        raise line_error(1, "each row of a dynamic KONECT graph needs +1 or -1, and a time; the file may be cut short")
    u, v = (edges if "asym" in kind(source) else np.sort(edges, axis=1)).astype(np.int64).T
    pairs = u << 32 | v
    order = np.lexsort((times, pairs))
    last = order[np.diff(pairs[order], append=-1) != 0]
    source.note(1, f"the graph is dynamic, and is read as it is at the end, after {int((signs < 0).sum()):,} removals")
    return last[signs[last] > 0]


def declared_vertices(source: Source, edges: np.ndarray) -> range | None:
    if "bip" in kind(source):
        raise line_error(
            1,
            "this KONECT graph is bipartite, so a number means one vertex in the first column and another in the "
            "second; give the two sides different labels, or pass --format edgelist to merge them",
        )
    if "asym" in kind(source):
        source.drop("directions")
    for line, text in source.head.lines[:5]:
        if match := _COUNTS.match(text):
            m, n = int(match[1]), max(int(match[2]), int(match[3]))
            source.check_counts(line, n, m)
            if m != len(edges):
                source.miscount(line, f"{m:,} edges", f"the file lists {len(edges):,}")
            elif not m or 1 <= edges.min() <= edges.max() <= n:
                return range(1, n + 1)
            elif len(np.unique(edges)) != n:
                source.miscount(line, f"{n:,} vertices", f"the edges run from {edges.min()} to {edges.max()}")
    return None
