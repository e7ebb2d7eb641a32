"""A node of the dense search, held in registers, and the moves on it."""

from typing import NamedTuple

from relaxplex.bitset.counters import Lanes, lanes_at, put, where
from relaxplex.bitset.sets import Bits, add, assign, discard, single, word_count
from relaxplex.bitset.span import Span
from relaxplex.bitset.tally import tally
from relaxplex.bitset.width import Width
from relaxplex.runtime.jit import inline
from relaxplex.search.engine.state.workspace import OPEN, WORK, Level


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
    """What the knapsack has to spend on top of its cheapest filling if the vertex is taken."""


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
