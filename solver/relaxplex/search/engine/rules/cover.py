"""RelaxPUB's partition and colour groups, formed in bit order with no sorting, and the conflicts among them.

A vertex needs no branch if, beside it, some groups cannot all give their full cost.
"""

from typing import NamedTuple

from relaxplex.bitset.counters import LOWEST, Lanes, highest, lane, lanes, put, set_lane, where
from relaxplex.bitset.lanes import as_long
from relaxplex.bitset.sets import Bits, add, assign, contains, count, discard, first, last, local, some
from relaxplex.bitset.width import word_count
from relaxplex.runtime.jit import inline, pasted
from relaxplex.search.engine.state.levels import WORK, Node, count_misses, free_row, include, is_on, make_child
from relaxplex.search.engine.state.problem import Technique

_WORTH_CONFLICTS = 5
"""Fewer groups seldom hold a conflict."""


class Groups(NamedTuple):
    """Disjoint sets of candidates, by number. The sets themselves lie in the spare rows of the stack."""

    free: Bits
    """The numbers of those that no conflict has used."""
    costs: Lanes
    """The most vertices that each can give."""


@inline
def add_group(node: Node, groups: Groups, members: Bits, cost: int) -> None:
    number = count(groups.free)
    node.level.stack[free_row(node) + number] = members
    set_lane(groups.costs, number, cost)
    add(groups.free, number)


@pasted
def absorb_into_groups(node: Node, groups: Groups, pool: Bits) -> None:
    """Take vertices out of the pool, each with a conflict of its own, until one has none."""
    while some(pool) and _spend_conflict(node, groups, last(pool)):
        discard(pool, last(pool))


@inline
def _spend_conflict(node: Node, groups: Groups, v: int) -> bool:
    """Take v, then all of each group that has only its cost left. If a group falls short, those involved are used."""
    width, rows, base = node.width, node.level.stack, free_row(node)
    trial = Node(node.level, width, node.state, local(width), local(width), lanes(width), node.excess, node.cost)
    beside_v, waiting, left, free = local(width), local(width), local(width), groups.free
    make_child(trial, node, v)
    assign(beside_v, trial.C)
    assign(waiting, free)
    progress = True
    while progress:
        progress = False
        node.state[WORK] += 10 + count(waiting) * (2 + word_count(width))
        for number in waiting:
            cost = lane(groups.costs, number)
            assign(left, rows[base + number] & trial.C)
            if cost == 2 and count(left) > 2 and count(left & (trial.slack > 0)) < 2:
                _keep_matched(node, left)
            if count(left) <= cost:
                discard(waiting, number)
                progress = True
                if count(left) < cost or not _take_all(trial, left):
                    if count(rows[base + number] & beside_v) < cost:
                        discard(free, number)
                    else:
                        free &= waiting
                    return True
    return False


@inline
def _keep_matched(node: Node, group: Bits) -> None:
    """At most one vertex of the group has slack, so two of them can only be taken if they are adjacent."""
    for u in group:
        if count(group - node.level.misses[u]) == 1:
            discard(group, u)
    node.state[WORK] += 12


@inline
def _take_all(trial: Node, vertices: Bits) -> bool:
    for u in vertices:
        if not contains(trial.C, u):
            return False
        include(trial, u)
        trial.state[WORK] += 6 + 3 * word_count(trial.width)
    return True


@pasted
def cover(node: Node, budget: int, pool: Bits) -> bool:
    """Take from `pool` groups that can give S at most `budget` vertices in all. Returns whether that empties it."""
    groups, group = Groups(local(node.width), lanes(node.width)), local(node.width)
    budget = _take_partition_groups(node, groups, budget, pool)
    while 0 < budget < count(pool):
        cost = _colour_group(node, budget, pool, group)
        if cost == 0:
            cost = 1
            add(group, last(pool))
        node.state[WORK] += 25 + count(group) * (2 + 2 * word_count(node.width))
        add_group(node, groups, group, cost)
        pool -= group
        budget -= cost
    if count(pool) <= budget:
        return True
    if count(groups.free) >= _WORTH_CONFLICTS and is_on(node.state, Technique.CONFLICTS):
        absorb_into_groups(node, groups, pool)
    return not some(pool)


@inline
def _take_partition_groups(node: Node, groups: Groups, budget: int, pool: Bits) -> int:
    """A member's non-neighbours give at most its slack. Take them while that beats the rate that the rest needs."""
    excess, unsafe, group = lanes(node.width), local(node.width), local(node.width)
    put(excess, node.excess)
    assign(unsafe, node.S & (excess > 0))
    while some(unsafe):
        member, size, cost = 0, 0, 1
        for u in unsafe:
            slack = lane(node.slack, u)
            if slack <= budget and (lane(excess, u) + slack) * cost > size * slack:
                member, size, cost = u, lane(excess, u) + slack, slack
        if size * (budget + 1) <= count(pool) * cost:
            break
        budget -= cost
        assign(group, pool & node.level.misses[member])
        add_group(node, groups, group, as_long(cost))
        pool -= group
        count_misses(node, excess, pool)
        put(excess, excess - node.slack)
        unsafe &= excess > 0
    return budget


@inline
def _colour_group(node: Node, budget: int, pool: Bits, group: Bits) -> int:
    """Fill `group` from the pool and return its cost, which is 0 if no group is within the budget."""
    misses, slack, width = node.level.misses, node.slack, node.width
    free, untouched, touched_once = local(width), local(width), local(width)
    assign(group, free)
    assign(free, pool & (slack <= budget - 1))
    if not some(free):
        return 0
    if some(free & (slack > 0)):
        free &= slack > 0
    assign(untouched, pool)
    assign(touched_once, pool)
    # The vertex with the fewest non-neighbours is the hardest to place later, so it starts the group.
    fewest = lanes(width)
    put(fewest, fewest - node.excess - slack)
    v = last(free & (fewest == highest(where(free, fewest, LOWEST))))
    while True:
        add(group, v)
        free &= misses[v]
        assign(touched_once, (touched_once & misses[v]) | untouched)
        untouched &= misses[v]
        if not some(free):
            break
        v = last(free)
    cost = 1
    while count(group & (slack > cost - 1)) > cost:
        cost += 1
    if cost > 1:
        touched_once -= untouched | group
        _add_pairs(node, cost, group, touched_once)
    # At a lower cost, the conflicts find the same vertices for less.
    if cost > 2:
        _add_tight_vertices(node, cost, group, pool)
    return cost


@inline
def _add_pairs(node: Node, cost: int, group: Bits, partners: Bits) -> None:
    """Rule 1, for partners with one neighbour in the independent set, so that the group induces a matching.

    With no loose vertex, cost + 1 members would all have to be matched; for an even cost any number of pairs will do.
    """
    misses, slack = node.level.misses, node.slack
    loose = count(group & (slack > cost - 1))
    pairs = (cost - loose) >> 1
    partners &= slack > cost - 2
    if loose == 0 and cost & 1 == 0:
        pairs = count(group)
        partners &= slack <= cost - 1
    while pairs and some(partners):
        v = last(partners)
        partners &= misses[first(group - misses[v])] & misses[v]
        add(group, v)
        pairs -= 1


@inline
def _add_tight_vertices(node: Node, cost: int, group: Bits, pool: Bits) -> None:
    """Rule 2: a vertex may join if its neighbours in the group and its slack are too few to pass the cost."""
    missed = lanes(node.width)
    count_misses(node, missed, group)
    for v in (pool - group) & (missed - node.slack > count(group) - cost):
        if count(group - node.level.misses[v]) + lane(node.slack, v) < cost:
            add(group, v)
