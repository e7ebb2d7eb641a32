"""One colour group and one partition group, within a budget. Sets are of ranks."""

from typing import Any

from relaxplex.bitset.sets import Bits, add, assign, count, discard, first, local, some, table
from relaxplex.bitset.span import Span
from relaxplex.bounds.workspace import Workspace
from relaxplex.runtime.jit import inline
from relaxplex.variants import Colouring


@inline
def colour_group(work: Workspace, pool: Bits, budget: int, group: Bits, joined: Span, width: Any) -> tuple[int, int]:
    """The paper's TryColor. Fills the empty `group` from `pool`, lists it in `joined`, and returns (size, cost).

    The cost, in 1..budget, is the most vertices that the group can give to a k-plex containing S.
    """
    rows, at_least = table(work.rows, width), table(work.at_least, width)
    true_slacks = work.colouring >= Colouring.TISUB.value
    free = local(width)
    assign(free, pool)
    if budget < work.k:
        # More than `budget` members whose slack exceeds it would cost too much.
        late = local(width)
        assign(late, pool)
        if true_slacks:
            late &= at_least[budget + 1]
        for _ in range(min(budget, count(late))):
            discard(late, first(late))
        free -= late
    rules = work.colouring == Colouring.RULES.value
    size, once, twice = 0, local(width), local(width)
    while some(free):
        v = first(free)
        if rules:
            twice |= once & rows[v]
            once |= rows[v]
        add(group, v)
        joined[size] = v
        size += 1
        discard(free, v)
        free -= rows[v]
    if not true_slacks:
        return size, min(size, work.k)
    cost = 1
    while count(group & at_least[cost + 1]) > cost:
        cost += 1
    if rules:
        size = _rule_1(work, pool, cost, group, joined, size, width)
        if cost > 1:
            # Two neighbours in the group are too many for a slack of cost - 1. With k = 2, that is most of the scan.
            assign(free, pool - (twice & at_least[cost - 1]))
            size = _rule_2(work, free, cost, group, joined, size, width)
    return size, cost


@inline
def _rule_1(work: Workspace, pool: Bits, cost: int, group: Bits, joined: Span, size: int, width: Any) -> int:
    """Add vertices for as long as the loose and the conflicting members together number at most `cost`."""
    rows, at_least = table(work.rows, width), table(work.at_least, width)
    room = cost - count(group & at_least[cost + 1])
    if room == 0:
        return size
    tight = local(width)
    assign(tight, group - at_least[cost + 1])
    for v in (pool - group) & at_least[cost]:
        conflicts = count(rows[v] & tight)
        if conflicts < room:
            add(group, v)
            joined[size] = v
            size += 1
            tight -= rows[v]
            room -= conflicts + 1
            if room == 0:
                break
    return size


@inline
def _rule_2(work: Workspace, pool: Bits, cost: int, group: Bits, joined: Span, size: int, width: Any) -> int:
    """Add vertices that cannot be taken together with `cost` other members."""
    rows, at_least = table(work.rows, width), table(work.at_least, width)
    for v in pool - group - at_least[cost]:
        if count(rows[v] & group) + work.ranked_slack[v] <= cost:
            add(group, v)
            joined[size] = v
            size += 1
    return size


@inline
def partition_group(work: Workspace, pool: Bits, budget: int, start: int, end: int, width: Any) -> tuple[int, int, int]:
    """The member of S, among ranks start..end-1, whose non-neighbours in `pool` are most per unit of cost.

    Returns (member, size, cost), with size 0 if none fits the budget.
    """
    rows = table(work.rows, width)
    best, best_size, best_cost = 0, 0, 1
    for u in range(start, end):
        size = count(pool - rows[u])
        cost = min(size, work.ranked_slack[u])
        if (cost <= budget) & (2 * (size * best_cost - best_size * cost) + (cost > best_cost) > 0):
            best, best_size, best_cost = u, size, cost
    return best, best_size, best_cost
