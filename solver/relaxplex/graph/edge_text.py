"""A graph's edges as lines of text, in ascending order, and the fingerprint that is made of them."""

import hashlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.runtime.arrays import Bytes, Ints, Longs, read_only
from relaxplex.runtime.jit import inline, kernel

_CHUNK_BYTES = 1 << 20
_LONGEST_LINE = 48
_SPACE, _NEWLINE, _MINUS, _ZERO = b" \n-0"


def fingerprint(graph: Graph) -> str:
    """The SHA-256 of one line `u v` per edge, with u < v, ids from 1, and the edges in ascending order."""
    digest = hashlib.sha256()
    for chunk in edge_lines(graph):
        digest.update(chunk)
    return digest.hexdigest()


def edge_lines(
    graph: Graph, first: int = 1, tag: str = "", names: Longs | None = None, larger_first: bool = False
) -> Iterator[bytes]:
    """Chunks of lines `u v`, after the letter `tag`. Vertex v is written as `names[v]`, or else as `first + v`."""
    rows, letter = (graph.offsets, graph.neighbours), ord(tag or "\0")
    table = read_only(np.ascontiguousarray(() if names is None else names, np.int64))
    text = np.empty(_CHUNK_BYTES, np.uint8)
    u = arc = 0
    while arc < len(graph.neighbours):
        u, arc, size = _write_lines(*rows, u, arc, first, table, letter, larger_first, text)
        yield text[:size].tobytes()


def neighbour_lines(graph: Graph) -> Iterator[bytes]:
    """Chunks of text with one line per vertex, which lists its neighbours, numbered from 1."""
    text = np.empty(_CHUNK_BYTES, np.uint8)
    u = arc = 0
    while u < graph.n:
        u, arc, size = _write_rows(graph.offsets, graph.neighbours, u, arc, text)
        yield text[:size].tobytes()


@kernel
def _write_lines(
    offsets: Longs, neighbours: Ints, u: int, arc: int, first: int, names: Longs, tag: int, swap: bool, text: Bytes
) -> tuple[int, int, int]:
    size = 0
    while arc < len(neighbours) and size + _LONGEST_LINE <= len(text):
        while offsets[u + 1] <= arc:
            u += 1
        v = np.int64(neighbours[arc])
        arc += 1
        if u < v:
            if tag:
                text[size], text[size + 1] = tag, _SPACE
                size += 2
            left, right = (v, u) if swap else (u, v)
            size = _write_number(text, size, names[left] if len(names) else first + left, _SPACE)
            size = _write_number(text, size, names[right] if len(names) else first + right, _NEWLINE)
    return u, arc, size


@kernel
def _write_rows(offsets: Longs, neighbours: Ints, u: int, arc: int, text: Bytes) -> tuple[int, int, int]:
    size = 0
    while u + 1 < len(offsets) and size + _LONGEST_LINE <= len(text):
        if arc == offsets[u + 1]:
            text[size] = _NEWLINE
            size += 1
            u += 1
        else:
            last = arc + 1 == offsets[u + 1]
            size = _write_number(text, size, neighbours[arc] + 1, _NEWLINE if last else _SPACE)
            arc += 1
            u += last
    return u, arc, size


@inline
def _write_number(text: Bytes, start: int, number: Any, terminator: int) -> int:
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
