"""The explicit stack of a search, and its making from a reduced graph. The frame at depth d is a node with |S| = d.

A frame's list is S in order of entry, then C. Nothing is undone: a child writes its own list after its parent's.
A frame whose list has become short gets a narrower matrix of its own, which its whole subtree then uses.
"""

from typing import Any, NamedTuple

import numpy as np

from relaxplex.bitset.dense import Matrix, fill_matrix, new_words, renumber
from relaxplex.bitset.entries import MOST_ENTRY_LANES, SLACK_UNIT, vertex_of
from relaxplex.bitset.span import Span, shift
from relaxplex.bitset.width import BLOCK_WORDS, words_for
from relaxplex.bounds.workspace import Workspace, new_workspace, workspace_bytes
from relaxplex.graph.sparse import Graph
from relaxplex.reduce.peel import degrees_of
from relaxplex.runtime.arrays import Ints, Words
from relaxplex.runtime.control import SIZE, raise_if_stopped
from relaxplex.runtime.jit import inline, inner
from relaxplex.runtime.memory import require_memory
from relaxplex.search.run import Run
from relaxplex.variants import Bound

LIST, COUNT, CURSOR, ROWS, WORDS, NAMES, HEIGHT, FRAME = range(8)
"""The fields of a frame. LIST, ROWS and NAMES are offsets; COUNT is |C|; HEIGHT is the rows of its matrix.
The candidates at positions below CURSOR are still to be branched on, from right to left."""

WIDEST_COPY = 8 * BLOCK_WORDS
"""The most words to a row of a frame's own matrix."""
_ENTRY_BYTES = 12
"""An entry of a list, and Maplex's branch bound for it."""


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


def prepare(run: Run, graph: Graph, order: Ints, bound: Bound, rows: Words | None = None) -> tuple[Stack, Workspace]:
    """`graph` must hold every k-plex that is larger than the run's best. `order` becomes the root's list.

    The stack is as deep as the run's upper bound. `rows` is memory from `release`, for a graph that has shrunk.
    """
    n, k, words = graph.n, run.k, words_for.py_func(graph.n)  # type: ignore[attr-defined]
    deepest = run.upper_bound
    # A group within the budget costs at least 1, and each later one holds a maximal independent set.
    most_groups = min(n, deepest + int(degrees_of(graph).max()) + 1)
    # Each narrower matrix has at most half the rows and half the words of the one before.
    matrix_words = n * words + 2 * 64 * min(words, WIDEST_COPY) ** 2
    entries = n * (deepest + 2) + MOST_ENTRY_LANES
    if rows is None:
        needed = 8 * matrix_words + _ENTRY_BYTES * entries + workspace_bytes(n, k, most_groups)
        require_memory(needed, f"searching a reduced graph of {n:,} vertices as a bit matrix")
        rows = new_words(matrix_words)
    fill_matrix(rows, words, graph.offsets, graph.neighbours, True, run.control)
    raise_if_stopped(run.control)
    stack = Stack(
        frames=np.zeros((deepest + 2) * FRAME, np.int64),
        entries=np.empty(entries, np.int64),
        rows=rows,
        names=np.arange(n + 2 * 64 * WIDEST_COPY, dtype=np.int32),
        best=np.empty(deepest + 1, np.int32),
        offsets=graph.offsets,
        neighbours=graph.neighbours,
        root_place=np.empty(n, np.int32),
        tally=np.zeros(n, np.int64),
        marks=new_words(words),
        shortlist=np.empty(n + MOST_ENTRY_LANES, np.int64),
    )
    stack.frames[[COUNT, WORDS, HEIGHT]] = n, words, n
    _list_root(stack, order, k)
    return stack, new_workspace(n, k, bound, run.control, most_groups)


def rewind(stack: Stack, order: Ints, k: int) -> None:
    """Make a stack that has been searched as `prepare` left it."""
    stack.tally[:] = 0
    _list_root(stack, order, k)


def _list_root(stack: Stack, order: Ints, k: int) -> None:
    stack.entries[: len(order)] = order.astype(np.int64) + k * SLACK_UNIT


def release(run: Run, stack: Stack) -> Words:
    """Empty a stack's matrix for the next `prepare`. For a sparse graph, that is far quicker than fresh memory."""
    words, n = stack.frames[[WORDS, HEIGHT]]
    fill_matrix(stack.rows, words, stack.offsets, stack.neighbours, False, run.control)
    stack.rows[n * words :] = 0
    return stack.rows
