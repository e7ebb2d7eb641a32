"""Making a child's list: the feasibility filter, and the hosts' tests on pairs of vertices."""

from typing import Any

import numpy as np

from relaxplex.bitset.dense import set_bit
from relaxplex.bitset.entries import (
    SLACK_UNIT,
    copy_entries,
    discard_if,
    entries_in,
    entries_with_room,
    entry_lanes,
    slack_of,
    vertex_of,
)
from relaxplex.bitset.lanes import LANES, as_long, count_bits, low_bits
from relaxplex.bitset.sets import add, assign, below, contains, count, discard, local, table, word_count
from relaxplex.bitset.span import Span, shift
from relaxplex.bitset.width import BLOCK_WORDS, by_width
from relaxplex.runtime.control import NODES, stopped
from relaxplex.runtime.intrinsics import trailing_zeros
from relaxplex.runtime.jit import inline, inner
from relaxplex.search.hosts.whole_graph.stack import (
    COUNT,
    HEIGHT,
    WORDS,
    Stack,
    frame_at,
    matrix_of,
    members_of,
    open_child,
)

_ONE, _ALL = np.uint64(1), ~np.uint64(0)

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
            saturated &= saturated - _ONE
    child[size] = chosen - SLACK_UNIT
    kept = 0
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
