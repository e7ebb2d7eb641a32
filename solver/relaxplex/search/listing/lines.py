"""Results as lines of text. Python spells each label once, and a kernel joins the pieces."""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from relaxplex.bitset.span import Span, shift, span, spans
from relaxplex.graph.escaping import printable
from relaxplex.graph.sparse import Graph
from relaxplex.runtime.arrays import Longs
from relaxplex.runtime.jit import inline, kernel
from relaxplex.search.listing.batches import Batch

_CHUNK_BYTES = 1 << 16


class _Pieces(NamedTuple):
    """A piece of text is two numbers: its first word in `pool`, and its length in bytes."""

    pool: Any
    labels: Any
    """Beside a batch's vertices. Each ends in the separator."""
    heads: Any
    """What starts a line, by the result's size."""
    tail: Any
    """What ends a line, in place of its last separator."""
    separator: int


class Lines:
    """Labels between tabs, which no printed label holds, or else JSON objects."""

    def __init__(self, graph: Graph, as_json: bool, encoding: str = "utf-8") -> None:
        self._graph, self._as_json, self._encoding = graph, as_json, encoding
        self._separator = ", " if as_json else "\t"
        self._pool, self._used = np.empty(0, np.int64), 0
        self._labels, self._heads = np.zeros((graph.n, 2), np.int64), np.empty((0, 2), np.int64)
        self._tail = self._store(["]}\n" if as_json else "\n"])

    def chunks(self, batch: Batch) -> Iterator[memoryview]:
        """Whole lines. Each chunk is valid until the next is taken."""
        largest, done = int(batch.sizes.max()), 0
        pieces = self._pieces(batch, largest)
        longest_line = pieces.heads[largest, 1] + largest * pieces.labels[:, 1].max() + pieces.tail[0, 1]
        text = np.empty(_CHUNK_BYTES + longest_line + 8, np.uint8)
        while done < len(batch.starts) - 1:
            done, end = _join(batch, done, len(batch.starts) - 1, pieces, text)
            yield text[:end].data

    def _pieces(self, batch: Batch, largest: int) -> _Pieces:
        if len(fresh := np.unique(batch.vertices[self._labels[batch.vertices, 1] == 0])):
            spell = json.dumps if self._as_json else printable
            self._labels[fresh] = self._store(
                [spell(label) + self._separator for label in self._graph.labels_of(fresh)]
            )
        if largest >= len(self._heads):
            self._heads = self._store(
                [f'{{"size": {size}, "vertices": [' * self._as_json for size in range(2 * largest)]
            )
        return _Pieces(self._pool, self._labels[batch.vertices], self._heads, self._tail, len(self._separator))

    def _store(self, texts: list[str]) -> Longs:
        encoded = [text.encode(self._encoding, "backslashreplace") for text in texts]
        lengths = np.array([len(piece) for piece in encoded], np.int64)
        words = (lengths + 7) // 8
        start, self._used = self._used, self._used + int(words.sum())
        if self._used > len(self._pool):
            self._pool = np.resize(self._pool, 2 * self._used)
        padded = b"".join(piece + bytes(-len(piece) % 8) for piece in encoded)
        self._pool[start : self._used] = np.frombuffer(padded, "<i8")
        return np.column_stack([start + words.cumsum() - words, lengths])


@kernel
def _join(results: Batch, done: int, number: int, texts: _Pieces, output: np.ndarray) -> tuple[int, int]:
    """Write the lines after the first `done`, until a chunk is full. Returns how many are done, and the bytes."""
    batch, pieces, text, end = spans(results), spans(texts), span(output), 0
    while done < number and end < _CHUNK_BYTES:
        start, stop = batch.starts[done], batch.starts[done + 1]
        end = _copy(pieces.pool, shift(pieces.heads, 2 * (stop - start)), text, end)
        for index in range(start, stop):
            end = _copy(pieces.pool, shift(pieces.labels, 2 * batch.members[index]), text, end)
        end = _copy(pieces.pool, pieces.tail, text, end - pieces.separator)
        done += 1
    return done, end


@inline
def _copy(pool: Span, piece: Span, text: Span, start: int) -> int:
    """A word at a time, since the eight stores become one. The next piece overwrites the padding."""
    place, end = piece[0], start + piece[1]
    while start < end:
        word = pool[place]
        for byte in range(8):
            text[start + byte] = word >> 8 * byte & 255
        place, start = place + 1, start + 8
    return end
