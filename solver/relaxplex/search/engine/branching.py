"""Splitting a node in two."""

from relaxplex.bitset.counters import LOWEST, Lanes, highest, lane, lanes, put, where
from relaxplex.bitset.sets import Bits, assign, count, discard, first, last, local, single, some, word_count
from relaxplex.bitset.span import Span
from relaxplex.runtime.jit import inline
from relaxplex.search.engine.rules.knapsack import Market, budget_of, can_afford
from relaxplex.search.engine.state.node import Node, count_excess, count_misses, make_child, push_branch
from relaxplex.search.engine.state.policy import COST_WEIGHT, PRICED, SLACK_WEIGHT, STRIDE
from relaxplex.search.engine.state.settings import Technique
from relaxplex.search.engine.state.workspace import VISITED, WORK, is_on


@inline
def branch(node: Node, market: Market, policy: Span, need: int, pool: Bits) -> None:
    """Stack the children that take the least promising vertices of `pool`, and drop those from it and from the node.

    Dropping one of many candidates seldom lets a rule fire, so large nodes drop several before the rules run again.
    Most children fail the knapsack, which is far cheaper to try here, with the parent's prices.
    """
    width, misses = node.width, node.level.misses
    child = Node(node.level, width, node.state, local(width), local(width), lanes(width), node.excess, lanes(width))
    score, price, choices = lanes(width), lanes(width), local(width)
    _score(node, market, policy, score)
    budget, probing = budget_of(node, market.owners), need > 1 and is_on(node.state, Technique.KNAPSACK)
    for turn in range(1 + count(pool) * policy[STRIDE] // 64):
        assign(choices, pool)
        if policy[PRICED] and some(pool & market.cheap):
            choices &= market.cheap
        v = first(choices & (score == highest(where(choices, score, LOWEST))))
        make_child(child, node, v)
        # Unless v is safe, it becomes an owner.
        owns = 1 if lane(node.excess, v) > 0 else 0
        put(price, where(misses[v], market.price + owns, market.price))
        if not probing or can_afford(child, price, budget - lane(price, v) + owns * lane(node.slack, v), need - 1):
            push_branch(child)
        else:
            node.state[VISITED] += 1
        discard(node.C, v)
        put(node.excess, where(misses[v], node.excess - 1, node.excess))
        if turn == 0 and is_on(node.state, Technique.DOMINANCE):
            _drop_dominated(node, v)
        node.state[WORK] += 30 + 10 * word_count(width)
        pool &= node.C
        if not some(pool):
            break
        put(score, where(misses[v], score - 1, score))


@inline
def _score(node: Node, market: Market, policy: Span, score: Lanes) -> None:
    if policy[PRICED]:
        put(score, market.crowding)
    else:
        put(score, node.excess)
    for _ in range(policy[SLACK_WEIGHT]):
        put(score, score + node.slack)
    for _ in range(-policy[SLACK_WEIGHT]):
        put(score, score - node.slack)
    for _ in range(policy[COST_WEIGHT]):
        put(score, score + node.cost)


@inline
def _drop_dominated(node: Node, v: int) -> None:
    """With v gone, drop each w with no more slack that misses all that v misses: a solution could swap v in for w."""
    width, misses, C = node.width, node.level.misses, node.C
    missed, dominated = local(width), local(width)
    # A member that only v made unsafe still counts.
    assign(missed, misses[v] & (C | (node.S & (node.excess > -1))))
    assign(dominated, C & (node.slack <= lane(node.slack, v)))
    if some(missed):
        # Two rows rule out nearly all, and spare the tally.
        low, high = first(missed), last(missed)
        dominated &= (misses[low] | single(low, width)) & (misses[high] | single(high, width))
        dominated &= where(misses[v], node.excess + 1, node.excess) + node.slack > count(missed & C) - 1
    if some(dominated):
        shared = lanes(width)
        count_misses(node, shared, missed)
        dominated &= where(missed, shared + 1, shared) == count(missed)
        if some(dominated):
            C -= dominated
            count_excess(node)
