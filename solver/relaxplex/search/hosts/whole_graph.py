"""What Maplex and DiseMKP share: a search over one bit matrix of the whole graph, with an explicit stack.

The frame at depth d is a node with |S| = d. Its list is S in order of entry, then C. Nothing is undone: a child writes
its own list after its parent's, from the candidates that are feasible and pass the host's test on pairs.
A frame whose list has become short gets a narrower matrix of its own, which its whole subtree then uses.
"""

from typing import Any, NamedTuple

import numpy as np

from relaxplex.bitset.dense import ONE, Matrix, fill_matrix, new_words, renumber, set_bit
from relaxplex.bitset.lanes import (
    LANES,
    MOST_ENTRY_LANES,
    SLACK_UNIT,
    as_long,
    copy_entries,
    count_bits,
    discard_if,
    entries_in,
    entries_with_room,
    entry_lanes,
    low_bits,
    slack_of,
    vertex_of,
)
from relaxplex.bitset.sets import add, assign, below, contains, count, discard, local, table
from relaxplex.bitset.span import Span, shift
from relaxplex.bitset.width import BLOCK_WORDS, by_width, word_count, words_for
from relaxplex.bounds.workspace import Workspace, enter_member, new_workspace, workspace_bytes
from relaxplex.graph.sparse import Graph
from relaxplex.reduce.peel import degrees_of
from relaxplex.runtime.arrays import Ints, Words
from relaxplex.runtime.control import NODES, SIZE, raise_if_stopped, stopped
from relaxplex.runtime.intrinsics import trailing_zeros
from relaxplex.runtime.jit import inline, inner, pasted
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
_ALL = ~np.uint64(0)

NO_PAIRS, TRIANGLES, PAIR_BOUND = range(3)
"""How a candidate is tested against the vertex just added: not at all, as Maplex does, or as DiseMKP does."""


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
def enter_members(work: Workspace, members: Span, size: int) -> None:
    for i in range(size):
        enter_member(work, i, vertex_of(members[i]), slack_of(members[i]))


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


@pasted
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
    rewind(stack, order, k)
    return stack, new_workspace(n, k, bound, run.control, most_groups)


def rewind(stack: Stack, order: Ints, k: int) -> None:
    """Make `order` the root's list, of a new stack or of one that has been searched."""
    stack.tally[:] = 0
    stack.entries[: len(order)] = order.astype(np.int64) + k * SLACK_UNIT


def release(run: Run, stack: Stack) -> Words:
    """Empty a stack's matrix for the next `prepare`. For a sparse graph, that is far quicker than fresh memory."""
    words, n = stack.frames[[WORDS, HEIGHT]]
    fill_matrix(stack.rows, words, stack.offsets, stack.neighbours, False, run.control)
    stack.rows[n * words :] = 0
    return stack.rows


@pasted
def descend(
    stack: Stack, depth: int, chosen: int, start: int, end: int, k: int, lb: int, test: int, control: Span
) -> Span:
    """Count and return the child that adds the candidate at position `chosen`, and is offered those at start..end-1.

    If the child has at most lb vertices in all, its candidates may not have been fully tested.
    """
    control[NODES] += 1
    parent, child = frame_at(stack, depth), open_child(stack, depth)
    members = members_of(stack, parent)
    entry, offered, number = members[depth + chosen], shift(members, depth + start), end - start
    if depth == 0 and parent[WORDS] > BLOCK_WORDS and lb + 3 > 2 * k:
        offered, number = _shortlist(stack, vertex_of(entry), start, end, lb + 3 - 2 * k)
    rows, target = matrix_of(stack, parent).rows, members_of(stack, child)
    child[COUNT] = _extend_by_width(
        parent[WORDS], (rows, members, depth, entry, offered, number, target, k, lb, test, control)
    )
    return child


@inner
def _extend(
    width: Any,
    matrix: Span,
    members: Span,
    size: int,
    chosen: int,
    offered: Span,
    number: int,
    child: Span,
    k: int,
    lb: int,
    test: int,
    control: Span,
) -> int:
    rows, u, step = table(matrix, width), vertex_of(chosen), entry_lanes()
    # The neighbours of all the members that u saturates.
    allowed = local(width)
    assign(allowed, below(64 * word_count(width), width))
    if slack_of(chosen) == 1:
        allowed &= rows[u]
    for start in range(0, size, step):
        part = shift(members, start)
        adjacent = entries_in(part, rows[u])
        saturated = low_bits(min(step, size - start)) & ~(adjacent | entries_with_room(part))
        copy_entries(shift(child, start), part, _ALL, adjacent)
        while saturated:
            allowed &= rows[vertex_of(part[trailing_zeros(saturated)])]
            saturated &= saturated - ONE
    child[size] = chosen - SLACK_UNIT
    kept = as_long(0)
    for start in range(0, number, step):
        part = shift(offered, start)
        adjacent = entries_in(part, rows[u])
        feasible = (
            low_bits(min(step, number - start)) & entries_in(part, allowed) & (adjacent | entries_with_room(part))
        )
        copy_entries(shift(child, size + 1 + kept), part, feasible, adjacent)
        kept += count_bits(feasible)
    if test == NO_PAIRS or size + 1 + kept <= lb:
        return kept
    return _test_pairs(matrix, child, size + 1, kept, k, lb, test, control, width)


_extend_by_width = by_width(_extend)


@inline
def _test_pairs(
    matrix: Span, entries: Span, size: int, number: int, k: int, lb: int, test: int, control: Span, width: Any
) -> int:
    """Drop each candidate that has too few neighbours in common with the newest member. Later tests see the drop."""
    rows, newest, candidates = table(matrix, width), entries[size - 1], shift(entries, size)
    if test == TRIANGLES:
        first, need, per_slack, per_edge = 0, lb + 3 - 2 * k, 0, 2
    else:
        first, need, per_slack, per_edge = size, lb + 2 - size - slack_of(newest), 1, 1
    row, common = rows[vertex_of(newest)], local(width)
    for i in range(first, size + number):
        add(common, vertex_of(entries[i]))
    common &= row
    kept, spare = 0, size + number - lb
    for start in range(0, number, LANES):
        part, length, passed = shift(candidates, start), min(LANES, number - start), np.uint64(0)
        for i in range(length):
            v = vertex_of(part[i])
            adjacent = as_long(contains(row, v))
            keep = as_long(count(rows[v] & common) + per_slack * slack_of(part[i]) + per_edge * adjacent >= need)
            passed |= np.uint64(keep) << np.uint64(i)
            spare += keep - 1
            if spare == 0:
                return 0
            if word_count(width) <= 2:
                discard_if(common, v, 1 - keep)
            elif adjacent > keep:
                discard(common, v)
        for i in range(0, length, entry_lanes()):
            mask = passed >> np.uint64(i) & low_bits(entry_lanes())
            copy_entries(shift(candidates, kept), shift(part, i), mask, _ALL)
            kept += count_bits(mask)
        if word_count(width) > 4 and stopped(control):
            break
    return kept


@inline
def index_root(stack: Stack) -> None:
    """Call once the root's list has its final order."""
    for place in range(stack.frames[COUNT]):
        stack.root_place[vertex_of(stack.entries[place])] = place


@inner
def child_room(stack: Stack, depth: int, chosen: int, start: int, end: int, lb: int) -> int:
    """For sampling, before `descend`. In a sparse graph, only the neighbours that it is offered tell a root's worth."""
    if depth:
        return depth + 1 + end - start - lb
    u, room = vertex_of(stack.entries[chosen]), 1
    for edge in range(stack.offsets[u], stack.offsets[u + 1]):
        room += start <= stack.root_place[stack.neighbours[edge]] < end
    return room


@inner
def _shortlist(stack: Stack, u: int, start: int, end: int, need: int) -> tuple[Span, int]:
    """The root's entries at start..end-1, less the non-neighbours of u that share fewer than `need` neighbours with it.

    Both tests of pairs would drop those, one long row at a time. Following two edges from u finds the rest sooner.
    """
    offsets, neighbours, place, n = stack.offsets, stack.neighbours, stack.root_place, stack.frames[HEIGHT]
    if (offsets[u + 1] - offsets[u]) * (offsets[n] // n) > n * (stack.frames[WORDS] // 2):
        return shift(stack.entries, start), end - start
    # Roots are taken from right to left, so this base rises with every call and the tallies need no clearing.
    base = (n - place[u]) * n
    for edge in range(offsets[u], offsets[u + 1]):
        v = neighbours[edge]
        if start <= place[v] < end:
            set_bit(stack.marks, place[v])
            for onward in range(offsets[v], offsets[v + 1]):
                w = neighbours[onward]
                tally = max(stack.tally[w], base) + 1
                stack.tally[w] = tally
                if tally == base + need and start <= place[w] < end:
                    set_bit(stack.marks, place[w])
    number = 0
    for index in range(start // 64, (end + 63) // 64):
        while stack.marks[index]:
            stack.shortlist[number] = stack.entries[64 * index + as_long(trailing_zeros(stack.marks[index]))]
            stack.marks[index] &= stack.marks[index] - np.uint64(1)
            number += 1
    return stack.shortlist, number
