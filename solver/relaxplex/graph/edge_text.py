"""A graph's edges as lines of text, `u v` with u < v, in ascending order."""

from collections.abc import Iterator

import numpy as np

from relaxplex.arrays import Bytes, Ints, Longs, read_only
from relaxplex.graph.sparse import Graph
from relaxplex.jit import inline, kernel

_CHUNK_BYTES = 1 << 20
_LONGEST_LINE = 48
_SPACE, _NEWLINE, _MINUS, _ZERO = b" \n-0"


def edge_lines(graph: Graph, first: int = 1, tag: str = "", names: Longs | None = None) -> Iterator[bytes]:
    """Chunks of lines. Vertex v is written as `names[v]`, or else as `first + v`; `tag` is a letter to start with."""
    table = read_only(np.ascontiguousarray(() if names is None else names, np.int64))
    text = np.empty(_CHUNK_BYTES, np.uint8)
    u = arc = 0
    while arc < len(graph.neighbours):
        u, arc, size = _write_lines(graph.offsets, graph.neighbours, u, arc, first, table, ord(tag or "\0"), text)
        yield text[:size].tobytes()


@kernel
def _write_lines(
    offsets: Longs, neighbours: Ints, u: int, arc: int, first: int, names: Longs, tag: int, text: Bytes
) -> tuple[int, int, int]:
    size = 0
    while arc < len(neighbours) and size + _LONGEST_LINE <= len(text):
        while offsets[u + 1] <= arc:
            u += 1
        v = neighbours[arc]
        arc += 1
        if u < v:
            if tag:
                text[size], text[size + 1] = tag, _SPACE
                size += 2
            size = _write_number(text, size, names[u] if len(names) else first + u, _SPACE)
            size = _write_number(text, size, names[v] if len(names) else first + v, _NEWLINE)
    return u, arc, size


@inline
def _write_number(text: Bytes, start: int, number: int, terminator: int) -> int:
    if number < 0:
        text[start] = _MINUS
        start += 1
    rest, ten = np.uint64(abs(number)), np.uint64(10)
    end, power = start + 1, ten
    while rest >= power:
        end += 1
        power *= ten
    for place in range(end - 1, start - 1, -1):
        text[np.uint64(place)] = np.uint64(_ZERO) + rest % ten
        rest //= ten
    text[end] = terminator
    return end + 1
