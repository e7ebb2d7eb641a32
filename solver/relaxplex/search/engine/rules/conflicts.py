"""Conflicts among groups: a vertex needs no branch if, beside it, some groups cannot all give their full cost."""

from typing import NamedTuple

from relaxplex.bitset.counters import Lanes, lane, lanes, set_lane
from relaxplex.bitset.sets import Bits, add, assign, contains, count, discard, last, local, some, word_count
from relaxplex.runtime.jit import inline
from relaxplex.search.engine.state.node import Node, free_row, include, make_child
from relaxplex.search.engine.state.workspace import WORK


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


@inline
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
