"""Making a child's list: the feasibility filter, and the hosts' tests on pairs of vertices."""

from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from relaxplex.bitset.dense import has_bit, set_bit
from relaxplex.bitset.dispatch import by_width
from relaxplex.bitset.sets import add, assign, below, contains, count, discard, local, table, word_count
from relaxplex.bitset.span import Span, shift
from relaxplex.bitset.width import BLOCK_WORDS
from relaxplex.control import NODES, stopped
from relaxplex.jit import inline, inner
from relaxplex.search.lists.stack import (
    COUNT,
    HEIGHT,
    SLACK_UNIT,
    WORDS,
    Stack,
    frame_at,
    matrix_of,
    members_of,
    open_child,
    slack_of,
    vertex_of,
)

NO_PAIRS, TRIANGLES, PAIR_BOUND = range(3)
"""How a candidate is tested against the vertex just added: not at all, as Maplex does, or as DiseMKP does."""


@inline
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
        parent[WORDS], rows, members, depth, entry, offered, number, target, k, lb, test, control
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
    rows, u = table(matrix, width), vertex_of(chosen)
    row = shift(matrix, u * word_count(width))
    allowed = local(width)
    assign(allowed, below(64 * word_count(width) - 1, width))
    add(allowed, 64 * word_count(width) - 1)
    for i in range(size + 1):
        entry = members[i] if i < size else chosen
        apart = 1 - has_bit(row, vertex_of(entry))
        child[i] = entry - apart * SLACK_UNIT
        if apart & (slack_of(entry) == 1):
            allowed &= rows[vertex_of(entry)]
    candidates, kept = shift(child, size + 1), 0
    for i in range(number):
        v = vertex_of(offered[i])
        entry = offered[i] + (has_bit(row, v) - 1) * SLACK_UNIT
        candidates[kept] = entry
        kept += (entry >= SLACK_UNIT) & contains(allowed, v)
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
    row = shift(matrix, vertex_of(newest) * word_count(width))
    if test == TRIANGLES:
        start, need, per_slack, per_edge = 0, lb + 3 - 2 * k, 0, 2
    else:
        start, need, per_slack, per_edge = size, lb + 2 - size - slack_of(newest), 1, 1
    common = local(width)
    for i in range(start, size + number):
        add(common, vertex_of(entries[i]))
    common &= rows[vertex_of(newest)]
    kept = 0
    for i in range(number):
        if word_count(width) > 4 and stopped(control):
            break
        entry = candidates[i]
        v = vertex_of(entry)
        keep = count(rows[v] & common) + per_slack * slack_of(entry) + per_edge * has_bit(row, v) >= need
        candidates[kept] = entry
        kept += keep
        if has_bit(row, v) > keep:
            discard(common, v)
    return kept


@inline
def index_root(stack: Stack) -> None:
    """Call once the root's list has its final order."""
    for place in range(stack.frames[COUNT]):
        stack.root_place[vertex_of(stack.entries[place])] = place


@inner
def _shortlist(stack: Stack, u: int, start: int, end: int, need: int) -> tuple[Span, int]:
    """The root's entries at start..end-1, less the non-neighbours of u that share fewer than `need` neighbours with it.

    Both tests of pairs would drop those, one long row at a time. Walking two edges from u finds the rest sooner.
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
            stack.shortlist[number] = stack.entries[64 * index + np.int64(trailing_zeros(stack.marks[index]))]
            stack.marks[index] &= stack.marks[index] - np.uint64(1)
            number += 1
    return stack.shortlist, number
