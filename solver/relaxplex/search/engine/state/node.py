"""A node of the dense search, held in registers: the moves on it, and leaving its level."""

from typing import NamedTuple

from relaxplex.bitset.counters import Lanes, lane, lanes_at, put, where
from relaxplex.bitset.sets import Bits, add, assign, count, discard, single, squeeze, word_count
from relaxplex.bitset.span import Span, shift
from relaxplex.bitset.tally import tally
from relaxplex.bitset.width import Width
from relaxplex.runtime.intrinsics import atomic_max
from relaxplex.runtime.jit import inline
from relaxplex.search.engine.state.settings import Technique
from relaxplex.search.engine.state.workspace import (
    BEATEN,
    FOUND,
    ID_START,
    OPEN,
    ROWS_START,
    SETTLED,
    STACK_START,
    WORDS,
    WORK,
    Level,
    Workspace,
    is_on,
    push_level,
    words_to_hold,
)


class Node(NamedTuple):
    level: Level
    width: Width
    state: Span
    S: Bits
    """A k-plex."""
    C: Bits
    """Vertices that can each be added to S."""
    slack: Lanes
    """How many more non-neighbours a vertex can bear, once it is in S."""
    excess: Lanes
    """Its non-neighbours in C, less its slack. A vertex with no excess is safe: it cannot be violated."""
    cost: Lanes
    """What the knapsack has to spend on top of its lightest filling if the vertex is taken."""


@inline
def count_misses(node: Node, target: Lanes, among: Bits) -> None:
    """The non-neighbours in one set of every vertex of S and C. Nearly all of the search's time is spent here."""
    words = word_count(node.width)
    node.state[WORK] += 16 + 5 * words * words
    tally(target, node.level.slices, among, node.S | node.C)


@inline
def count_excess(node: Node) -> None:
    count_misses(node, node.excess, node.C)
    put(node.excess, node.excess - node.slack)


@inline
def make_child(child: Node, parent: Node, v: int) -> None:
    """Give `child` the sets and slacks that the parent would have with v taken."""
    assign(child.S, parent.S)
    assign(child.C, parent.C)
    put(child.slack, parent.slack)
    include(child, v)


@inline
def include(node: Node, v: int) -> None:
    """Move v from C to S, and drop the candidates that no longer fit."""
    misses, S, C, slack = node.level.misses, node.S, node.C, node.slack
    add(S, v)
    discard(C, v)
    put(slack, where(misses[v], slack - 1, slack))
    C &= slack > -1
    for u in S & (slack == 0) & (misses[v] | single(v, node.width)):
        C -= misses[u]


@inline
def free_row(node: Node) -> int:
    """The stack has two spare rows for each candidate from this one on, since each open branch took a vertex away."""
    return 2 * node.level.header[OPEN]


@inline
def push_branch(node: Node) -> None:
    stack, header = node.level.stack, node.level.header
    stack[2 * header[OPEN]] = node.S
    stack[2 * header[OPEN] + 1] = node.C
    header[OPEN] += 1


@inline
def pop_branch(node: Node) -> None:
    """A branch is two sets and nothing else, so there is nothing to undo and any thread can take it."""
    stack, header = node.level.stack, node.level.header
    header[OPEN] -= 1
    assign(node.S, stack[2 * header[OPEN]])
    assign(node.C, stack[2 * header[OPEN] + 1])
    count_misses(node, node.slack, node.S)
    put(node.slack, lanes_at(node.level.allowance, node.width) - node.slack)


@inline
def is_worth_narrowing(node: Node, live: Bits) -> bool:
    return 4 * words_to_hold(count(live)) <= 3 * word_count(node.width) and is_on(node.state, Technique.RENUMBERING)


@inline
def narrow(space: Workspace, node: Node, live: Bits) -> None:
    """Carry the node over to a new level that holds only its `live` vertices."""
    level, width = node.level, node.width
    settled = level.header[SETTLED]
    for u in node.S - live:
        space.settled[settled] = level.ids[u]
        settled += 1
    header = push_level(space, count(live), settled)
    row, place = shift(space.arena, header[ROWS_START]), header[ID_START]
    for v in live:
        squeeze(row, level.misses[v], live, width)
        space.ids[place], space.slacks[place] = level.ids[v], lane(node.slack, v)
        row, place = shift(row, header[WORDS]), place + 1
    squeeze(shift(space.arena, header[STACK_START]), node.S, live, width)
    squeeze(shift(space.arena, header[STACK_START] + header[WORDS]), node.C, live, width)


@inline
def record(space: Workspace, node: Node) -> None:
    size = node.level.header[SETTLED]
    for index in range(size):
        space.best[index] = space.settled[index]
    for v in node.S | node.C:
        space.best[size] = node.level.ids[v]
        size += 1
    space.state[FOUND] = size
    atomic_max(space.shared, BEATEN, size)
