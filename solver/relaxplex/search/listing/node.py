"""A node of the listing search, and its rules. Each keeps every maximal k-plex of the target size or more."""

from typing import NamedTuple

import numpy as np

from relaxplex.bitset.counters import lanes_at, put, tally, where
from relaxplex.bitset.lanes import as_long
from relaxplex.bitset.sets import Bits, assign, contains, count, local, some, table
from relaxplex.bitset.span import Span, shift
from relaxplex.bitset.width import word_count
from relaxplex.runtime.jit import inline, pasted
from relaxplex.search.engine.rules.reductions import PLEX, PRUNED, SHRUNK, UNDECIDED, apply_degree_rule, apply_knapsack
from relaxplex.search.engine.state.levels import OPEN, WORK, Node, include
from relaxplex.search.listing.store import (
    ADJACENT,
    ALIVE,
    FRAME_PARTS,
    FRAME_SETS,
    SWEPT,
    WEIGHT,
    Outsiders,
    lane_words,
)

_WORTH_THE_KNAPSACK = 3
"""With fewer vertices to come, the knapsack costs more time than it saves."""


class ListingNode(NamedTuple):
    base: Node
    X: Bits
    """Vertices of the level that are in no result below the node, and can each be added to S."""
    counted: Bits
    """`excess` holds for the candidates in this set, of which some may have left C since."""
    outsiders: Outsiders
    frames: Span
    state: Span


@inline
def count_excess(node: ListingNode) -> None:
    base, words = node.base, word_count(node.base.width)
    base.state[WORK] += 16 + 5 * words * words
    tally(base.excess, base.level.slices, base.C, base.S | base.C | node.X)
    put(base.excess, base.excess - base.slack)
    assign(node.counted, base.C)


@inline
def update_excess(node: ListingNode) -> None:
    """Allow for the candidates that were dropped. One that has joined S changes no excess."""
    base, gone = node.base, local(node.base.width)
    assign(gone, node.counted - (base.S | base.C))
    if not some(gone):
        return
    if count(gone) > 4 * word_count(base.width):
        count_excess(node)
        return
    for v in gone:
        put(base.excess, where(base.level.misses[v], base.excess - 1, base.excess))
    assign(node.counted, base.C)


@inline
def take(node: ListingNode, v: int) -> None:
    """Move v from C to S. What no longer fits leaves X by the rule by which it leaves C."""
    C, X = node.base.C, node.X
    C |= X
    include(node.base, v)
    X &= C
    C -= X


@inline
def push_frame(node: ListingNode, C: Bits, X: Bits, weight: int, swept: int) -> None:
    """Open a branch that is the node with these sets."""
    base, words = node.base, word_count(node.base.width)
    frame = shift(node.frames, base.level.header[OPEN] * FRAME_PARTS * lane_words(words))
    base.level.header[OPEN] += 1
    sets, numbers = table(frame, base.width), shift(frame, FRAME_SETS * words)
    sets[0], sets[1], sets[2], sets[3] = base.S, C, X, node.counted
    numbers[0], numbers[1] = np.uint64(node.state[ALIVE]), np.uint64(weight)
    numbers[2], numbers[3] = np.uint64(swept + 1), np.uint64(node.state[ADJACENT])
    put(lanes_at(shift(frame, lane_words(words)), base.width), base.slack)
    put(lanes_at(shift(frame, 2 * lane_words(words)), base.width), base.excess)


@inline
def pop_frame(node: ListingNode) -> None:
    base, words = node.base, word_count(node.base.width)
    base.level.header[OPEN] -= 1
    frame = shift(node.frames, base.level.header[OPEN] * FRAME_PARTS * lane_words(words))
    sets, numbers = table(frame, base.width), shift(frame, FRAME_SETS * words)
    assign(base.S, sets[0])
    assign(base.C, sets[1])
    assign(node.X, sets[2])
    assign(node.counted, sets[3])
    node.state[ALIVE], node.state[WEIGHT] = as_long(numbers[0]), as_long(numbers[1])
    node.state[SWEPT], node.state[ADJACENT] = as_long(numbers[2]) - 1, as_long(numbers[3])
    put(base.slack, lanes_at(shift(frame, lane_words(words)), base.width))
    put(base.excess, lanes_at(shift(frame, 2 * lane_words(words)), base.width))


@pasted
def reduce_node(node: ListingNode, target: int) -> int:
    """PLEX: all of S and C is the node's one result."""
    base, X = node.base, node.X
    S, C, excess, forced = base.S, base.C, base.excess, local(base.width)
    while True:
        need, size = target - count(S), count(C)
        if size < need:
            return PRUNED
        update_excess(node)
        verdict = apply_degree_rule(base, size - need)
        if verdict == PRUNED:
            return PRUNED
        if verdict == SHRUNK:
            continue
        X -= excess > size - need
        if _is_extended(node, size - need):
            return PRUNED
        if not some((S | C) & (excess > 0)):
            return PLEX
        if need < _WORTH_THE_KNAPSACK:
            return UNDECIDED
        assign(forced, local(base.width))
        if not apply_knapsack(base, need, forced):
            return PRUNED
        for v in forced:
            if not contains(C, v):
                return PRUNED
            take(node, v)
        if count(C) == size:
            return UNDECIDED


@inline
def _is_extended(node: ListingNode, spare: int) -> bool:
    """Whether one vertex extends every solution below the node. On the way, outsiders that extend none are put last."""
    base, outsiders, alive = node.base, node.outsiders, node.state[ALIVE]
    tight = local(base.width)
    assign(tight, (base.S | base.C) & (base.excess > -1))
    for x in node.X & (base.excess <= 0):
        if not some(base.level.misses[x] & tight):
            return True
    if not alive:
        return False
    saturated, kept = local(base.width), 0
    assign(saturated, base.S & (base.slack == 0))
    base.state[WORK] += 4 * alive
    for place in range(alive):
        x = outsiders.order[place]
        missed = outsiders.misses[x]
        slack = outsiders.allowances[x] - count(missed & base.S)
        excess = count(missed & base.C) - slack
        if (excess <= 0) & (not some(missed & tight)):
            return True
        outsiders.order[place] = outsiders.order[kept]
        outsiders.order[kept] = x
        kept += (slack >= 0) & (excess <= spare) & (not some(missed & saturated))
    node.state[ALIVE] = kept
    return False
