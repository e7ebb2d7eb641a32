"""Results in bulk: sorted, checked against the input graph, and written as lines of text.

The check uses nothing that the search has built. Successive results share most of their vertices. So a run of them, a
*window*, is checked in one small matrix, at the cost of a few population counts for each member.
"""

import json
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from relaxplex.bitset.dense import ONE, set_bit
from relaxplex.bitset.lanes import count_bits
from relaxplex.bitset.span import Span, first_at_least, shift, span, spans
from relaxplex.errors import WrongAnswerError
from relaxplex.graph.check import check_plex
from relaxplex.graph.sparse import Graph
from relaxplex.io.common.escaping import printable
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.jit import inline, kernel
from relaxplex.runtime.memory import require_memory

_SPREAD = 80
"""A window ends once it has this many vertices beyond those of its first result."""
_CHUNK_BYTES = 1 << 16


class Batch(NamedTuple):
    vertices: Ints
    """Ids of the input graph, window by window, ascending in each."""
    members: Ints
    """Places in `vertices`, result by result, ascending in each."""
    starts: Ints
    """Where each result starts in `members`, and where the last ends."""
    windows: Ints
    """Each window's first result."""

    @property
    def sizes(self) -> Ints:
        return np.diff(self.starts)

    def head(self, number: int) -> "Batch":
        """At most that many results."""
        if number >= len(self.starts) - 1:
            return self
        members = self.members[: self.starts[number]]
        return Batch(self.vertices, members, self.starts[: number + 1], self.windows[self.windows < number])


class _Tables(NamedTuple):
    k: int
    offsets: Any
    neighbours: Any
    ids: Any
    marks: Any
    """Each vertex's place in the window, plus one; 0 for the others."""
    rows: Any
    """The window's adjacency matrix."""
    inside: Any
    """The result in hand, as a row."""


class Checker:
    """For one thread. `ids` gives the input graph's id of each searched vertex, and no result exceeds `largest`."""

    def __init__(self, graph: Graph, k: int, ids: Ints, largest: int) -> None:
        self._graph, capacity = graph, min(2 * largest + _SPREAD, len(ids))
        words = capacity // 64 + 1
        require_memory(4 * graph.n + 8 * capacity * words, "checking the results")
        rows, inside = np.empty(capacity * words, np.uint64), np.zeros(words + 16, np.uint64)
        self._tables = _Tables(k, graph.offsets, graph.neighbours, ids, np.zeros(graph.n, np.int32), rows, inside)

    def batch_of(self, entries: Ints) -> Batch:
        """For each result, `entries` has its size and then its vertices."""
        batch, ends = Batch(*(np.empty(len(entries) + 1, np.int32) for _ in Batch._fields)), np.zeros(3, np.int64)
        done = _sort_and_check(entries, self._tables, batch, ends)
        if done < len(entries):
            check_plex(self._graph, self._tables.k, self._tables.ids[entries[done + 1 :][: entries[done]]])
            raise WrongAnswerError("two checks of one result disagree")
        vertices, results, windows = ends
        starts = batch.starts[: results + 1].copy()
        return Batch(
            batch.vertices[:vertices].copy(), batch.members[: starts[-1]], starts, batch.windows[:windows].copy()
        )


@kernel
def _sort_and_check(entries: Ints, arrays: _Tables, output: Batch, ends: Longs) -> int:
    """Returns where the first wrong result starts, if any. `ends` gets the numbers of vertices, results and windows."""
    tables, batch, found = spans(arrays), spans(output), span(entries)
    done = used = results = windows = batch.starts[0] = 0
    while done < len(entries):
        window = shift(batch.vertices, used)
        end, n = _open_window(tables, found, done, len(entries), window)
        words = (n + 63) // 64
        _load_matrix(tables, window, n, words)
        batch.windows[windows] = results
        while done < end:
            size, start = found[done], batch.starts[results]
            if not _check_result(tables, shift(found, done + 1), size, words, shift(batch.members, start), used):
                return done
            done, results = done + size + 1, results + 1
            batch.starts[results] = start + size
        for place in range(n):
            tables.marks[window[place]] = 0
        used, windows = used + n, windows + 1
    ends[0], ends[1], ends[2] = used, results, windows
    return done


@inline
def _open_window(tables: _Tables, found: Span, start: int, end: int, window: Span) -> tuple[int, int]:
    """List and mark the vertices of the next results, ascending. Returns where those end, and the window's size."""
    n, limit = 0, found[start] + _SPREAD
    while start < end and n < limit:
        for index in range(start + 1, start + 1 + found[start]):
            v = tables.ids[found[index]]
            if not tables.marks[v]:
                tables.marks[v], place = 1, n
                while place and window[place - 1] > v:
                    window[place] = window[place - 1]
                    place -= 1
                window[place] = v
                n += 1
        start += found[start] + 1
    for place in range(n):
        tables.marks[window[place]] = place + 1
    return start, n


@inline
def _load_matrix(tables: _Tables, window: Span, n: int, words: int) -> None:
    for index in range(n * words):
        tables.rows[index] = 0
    for place in range(n):
        row, slot, end = (
            shift(tables.rows, place * words),
            tables.offsets[window[place]],
            tables.offsets[window[place] + 1],
        )
        if end - slot <= 32 * n:
            for index in range(slot, end):
                if tables.marks[tables.neighbours[index]]:
                    set_bit(row, tables.marks[tables.neighbours[index]] - 1)
        else:
            # A hub's row is bisected, not read.
            for other in range(n):
                slot = first_at_least(tables.neighbours, slot, end, window[other])
                if slot < end and tables.neighbours[slot] == window[other]:
                    set_bit(row, other)


@inline
def _check_result(tables: _Tables, vertices: Span, size: int, words: int, members: Span, first: int) -> bool:
    """Whether they are a k-plex. `members` gets their places, counted from `first`."""
    inside, listed, fewest = tables.inside, 0, size
    for index in range(size):
        set_bit(inside, tables.marks[tables.ids[vertices[index]]] - 1)
    for word in range(words):
        rest = np.uint64(inside[word])
        while rest:
            place, links = 64 * word + count_bits(~rest & (rest - ONE)), 0
            rest &= rest - ONE
            for index in range(words):
                links += count_bits(tables.rows[place * words + index] & inside[index])
            members[listed] = first + place
            listed, fewest = listed + 1, min(fewest, links)
    for word in range(words):
        inside[word] = 0
    return listed == size and fewest + tables.k >= size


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
    """Labels between tabs, which no printed label holds, or else JSON objects. Each label is spelt only once."""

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
