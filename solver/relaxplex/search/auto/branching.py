"""Splitting a node in two."""

from relaxplex.bitset.counters import LOWEST, highest, lane, lanes, put, where
from relaxplex.bitset.sets import Bits, assign, count, discard, first, local, some, word_count
from relaxplex.bitset.span import Span
from relaxplex.jit import inline
from relaxplex.search.auto.node import Node, count_misses, include, push_branch
from relaxplex.search.auto.policy import COST_WEIGHT, SLACK_WEIGHT, STRIDE
from relaxplex.search.auto.techniques import Technique
from relaxplex.search.auto.workspace import WORK, is_on


@inline
def branch(node: Node, policy: Span, pool: Bits) -> None:
    """Stack the children that take the least promising vertices of `pool`, and drop those vertices from the node.

    Dropping one of many candidates seldom lets a rule fire, so large nodes drop several before the rules run again.
    """
    width = node.width
    child = Node(node.level, width, node.state, local(width), local(width), lanes(width), node.excess, node.cost)
    for turn in range(1 + count(pool) * policy[STRIDE] // 64):
        v = _choose(node, policy, pool)
        assign(child.S, node.S)
        assign(child.C, node.C)
        put(child.slack, node.slack)
        include(child, v)
        push_branch(child)
        if turn == 0 and is_on(node.state, Technique.DOMINANCE):
            _drop_dominated(node, v)
        discard(node.C, v)
        pool &= node.C
        if not some(pool):
            break
        put(node.excess, where(node.level.misses[v], node.excess - 1, node.excess))
        node.state[WORK] += 8 + 6 * word_count(width)


@inline
def _choose(node: Node, policy: Span, pool: Bits) -> int:
    score = lanes(node.width)
    put(score, node.excess)
    for _ in range(policy[SLACK_WEIGHT]):
        put(score, score + node.slack)
    for _ in range(-policy[SLACK_WEIGHT]):
        put(score, score - node.slack)
    for _ in range(policy[COST_WEIGHT]):
        put(score, score + node.cost)
    return first(pool & (score == highest(where(pool, score, LOWEST))))


@inline
def _drop_dominated(node: Node, v: int) -> None:
    """Drop v, and each w with no more slack that misses all that v misses: a solution could swap v in for w."""
    missed, shared, C = local(node.width), lanes(node.width), node.C
    assign(missed, node.level.misses[v] & (C | (node.S & (node.excess > 0))))
    count_misses(node, shared, missed)
    C -= (where(missed, shared + 1, shared) == count(missed)) & (node.slack <= lane(node.slack, v))
