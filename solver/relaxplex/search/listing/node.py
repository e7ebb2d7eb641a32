"""A node of the listing search: one of `auto`'s, with the vertices that could extend its results."""

from typing import NamedTuple

import numpy as np

from relaxplex.bitset.counters import lanes_at, put, where
from relaxplex.bitset.lanes import as_long
from relaxplex.bitset.sets import Bits, assign, count, local, some, table, word_count
from relaxplex.bitset.span import Span, shift
from relaxplex.bitset.tally import tally
from relaxplex.runtime.jit import inline
from relaxplex.search.engine.state.node import Node, include
from relaxplex.search.engine.state.workspace import OPEN, WORK
from relaxplex.search.listing.outsiders import Outsiders
from relaxplex.search.listing.store import ADJACENT, ALIVE, FRAME_PARTS, FRAME_SETS, SWEPT, WEIGHT, lane_words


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
