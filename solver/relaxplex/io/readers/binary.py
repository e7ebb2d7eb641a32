"""The binary layout of Maplex, kPlexS and KPLEX, and our own."""

import numpy as np

from relaxplex.errors import GraphFormatError
from relaxplex.graph.sparse import Graph
from relaxplex.graph.store import map_graph
from relaxplex.io.text.edges import Edges
from relaxplex.io.text.input_file import InputFile

KPLEXS_START = b"\x04\0\0\0"
_BLOCK = 1 << 18


def read_stored(infile: InputFile) -> Graph:
    infile.check_options(weighted=False)
    with infile.content.as_file() as file:
        return map_graph(file, verify=True)


def read_kplexs(infile: InputFile) -> Graph:
    """32-bit little-endian numbers: 4, n, 2m, the degrees, then the neighbours of each vertex, with ids from 0."""
    infile.content.rewind()
    word_size, n, arcs = _numbers(infile, 3, "header").tolist()
    if word_size != 4:
        raise GraphFormatError("a kplexs-bin file starts with the number 4, and this one does not")
    infile.check_counts(1, n, arcs // 2)
    row_ends = np.cumsum(_numbers(infile, n, "degrees"), dtype=np.int64)
    if (total := int(row_ends[-1]) if n else 0) != arcs:
        raise GraphFormatError(f"the header declares {arcs:,} neighbours, but the degrees add up to {total:,}")
    edges = Edges()
    for start in range(0, arcs, _BLOCK):
        neighbours = _numbers(infile, min(_BLOCK, arcs - start), "neighbours")
        if neighbours.max() >= n:
            raise GraphFormatError(f"vertex {neighbours.max()} is outside the declared range, 0 to {n - 1}")
        origins = np.searchsorted(row_ends, np.arange(start, start + len(neighbours)), "right")
        edges.extend(np.column_stack([origins, neighbours]))
    if infile.content.read(1):
        raise GraphFormatError("data follows the last neighbour that the header declares")
    graph = infile.build(edges.as_array(), n, None, both_ways=True)
    if 2 * graph.m > arcs:
        infile.miscount(1, f"{arcs // 2:,} edges, each listed from both ends", "some are listed from one end only")
    return graph


def _numbers(infile: InputFile, count: int, part: str) -> np.ndarray:
    data = infile.content.read(4 * count)
    if len(data) < 4 * count:
        raise GraphFormatError(f"the file is cut short in its {part}")
    return np.frombuffer(data, "<u4")
