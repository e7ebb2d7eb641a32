"""Splitting a node in two."""

from relaxplex.bitset.counters import Lanes, highest, lane, lanes, put, where
from relaxplex.bitset.sets import Bits, assign, count, discard, first, local, some
from relaxplex.bitset.span import Span
from relaxplex.jit import inline
from relaxplex.search.auto.node import Node, count_misses, include, push_branch
from relaxplex.search.auto.policy import COST_WEIGHT, DOMINANCE, FOCUS, SLACK_WEIGHT

_LOWEST = -(1 << 30)


@inline
def branch(node: Node, policy: Span, pool: Bits) -> None:
    """Stack the child that takes the least promising vertex of `pool`, and turn the node into the one that drops it."""
    width = node.width
    v = _choose(node, policy, pool)
    child = Node(node.level, width, node.state, local(width), local(width), lanes(width), node.excess, node.cost)
    assign(child.S, node.S)
    assign(child.C, node.C)
    put(child.slack, node.slack)
    include(child, v)
    push_branch(child)
    if policy[DOMINANCE]:
        _drop_dominated(node, v)
    discard(node.C, v)


@inline
def _keep_highest(pool: Bits, score: Lanes) -> None:
    pool &= score == highest(where(pool, score, _LOWEST))


@inline
def _choose(node: Node, policy: Span, pool: Bits) -> int:
    score, tightest = lanes(node.width), local(node.width)
    assign(tightest, node.S & (node.excess > 0))
    if policy[FOCUS] and some(tightest):
        _keep_highest(tightest, score - node.slack)
        _keep_highest(tightest, node.excess)
        if policy[FOCUS] == 2:
            if some(pool - node.level.misses[first(tightest)]):
                pool -= node.level.misses[first(tightest)]
        elif some(pool & node.level.misses[first(tightest)]):
            pool &= node.level.misses[first(tightest)]
    put(score, node.excess)
    for _ in range(policy[SLACK_WEIGHT]):
        put(score, score + node.slack)
    for _ in range(-policy[SLACK_WEIGHT]):
        put(score, score - node.slack)
    for _ in range(policy[COST_WEIGHT]):
        put(score, score + node.cost)
    _keep_highest(pool, score)
    return first(pool)


@inline
def _drop_dominated(node: Node, v: int) -> None:
    """A solution without v can swap in v for a w that has no more slack and misses all that v misses."""
    missed, shared, C = local(node.width), lanes(node.width), node.C
    assign(missed, node.level.misses[v] & (C | (node.S & (node.excess > 0))))
    count_misses(node, shared, missed)
    C -= (where(missed, shared + 1, shared) == count(missed)) & (node.slack <= lane(node.slack, v))
