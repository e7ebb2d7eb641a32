"""The explicit stack of a search. The frame at depth d is a node with |S| = d.

A frame's list is S in order of entry, then C. Nothing is undone: a child writes its own list after its parent's.
A frame whose list has become short gets a narrower matrix of its own, which its whole subtree then uses.
"""

from typing import Any, NamedTuple

from relaxplex.bitset.dense import Matrix, renumber
from relaxplex.bitset.dispatch import words_for
from relaxplex.bitset.entries import SLACK_UNIT
from relaxplex.bitset.span import Span, shift
from relaxplex.bitset.width import BLOCK_WORDS
from relaxplex.bounds.workspace import Workspace
from relaxplex.runtime.control import SIZE
from relaxplex.runtime.jit import inline, inner

LIST, COUNT, CURSOR, ROWS, WORDS, NAMES, HEIGHT, FRAME = range(8)
"""The fields of a frame. LIST, ROWS and NAMES are offsets; COUNT is |C|; HEIGHT is the rows of its matrix.
The candidates at positions below CURSOR are still to be branched on, from right to left."""

WIDEST_COPY = 8 * BLOCK_WORDS
"""The most words to a row of a frame's own matrix."""


class Stack(NamedTuple):
    """Arrays in Python, spans in compiled code."""

    frames: Any
    entries: Any
    rows: Any
    names: Any
    """For each matrix, its vertices' ids in the graph."""
    best: Any

    # For `shortlist`.
    offsets: Any
    neighbours: Any
    root_place: Any
    tally: Any
    marks: Any
    shortlist: Any


@inline
def vertex_of(entry: int) -> int:
    return entry & (SLACK_UNIT - 1)


@inline
def slack_of(entry: int) -> int:
    return entry >> 32


@inline
def frame_at(stack: Stack, depth: int) -> Span:
    return shift(stack.frames, depth * FRAME)


@inline
def members_of(stack: Stack, frame: Span) -> Span:
    return shift(stack.entries, frame[LIST])


@inline
def matrix_of(stack: Stack, frame: Span) -> Matrix:
    return Matrix(shift(stack.rows, frame[ROWS]), frame[WORDS])


@inline
def open_child(stack: Stack, depth: int) -> Span:
    """The frame below `depth`, with its list still to be written."""
    parent, child = frame_at(stack, depth), frame_at(stack, depth + 1)
    child[LIST] = parent[LIST] + depth + parent[COUNT]
    child[ROWS], child[WORDS], child[NAMES], child[HEIGHT] = parent[ROWS], parent[WORDS], parent[NAMES], parent[HEIGHT]
    return child


@inline
def record(stack: Stack, frame: Span, size: int, control: Span) -> None:
    """Keep the first `size` entries of the frame's list as the best k-plex."""
    for i in range(size):
        stack.best[i] = stack.names[frame[NAMES] + vertex_of(members_of(stack, frame)[i])]
    control[SIZE] = size


@inline
def narrow(stack: Stack, work: Workspace, frame: Span, size: int) -> None:
    """Give the frame a matrix of its own, if that at least halves the rows. The tree does not change."""
    words = words_for(size + frame[COUNT])
    if 2 * words <= frame[WORDS] and words <= WIDEST_COPY:
        _copy_matrix(stack, work.vertex, work.scratch, work.control, frame, size + frame[COUNT], words)


@inner
def _copy_matrix(stack: Stack, old: Span, scratch: Span, control: Span, frame: Span, height: int, words: int) -> None:
    source, entries, names = matrix_of(stack, frame), members_of(stack, frame), shift(stack.names, frame[NAMES])
    for i in range(height):
        old[i] = vertex_of(entries[i])
        entries[i] += i - old[i]
        names[frame[HEIGHT] + i] = names[old[i]]
    frame[ROWS] += (frame[HEIGHT] * frame[WORDS] + BLOCK_WORDS - 1) & -BLOCK_WORDS
    frame[NAMES] += frame[HEIGHT]
    frame[WORDS], frame[HEIGHT] = words, height
    renumber(source, old, height, old, height, matrix_of(stack, frame), scratch, control)
