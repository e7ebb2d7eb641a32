"""Splitting a node."""

from relaxplex.bitset.counters import LOWEST, highest, lane, where
from relaxplex.bitset.sets import Bits, assign, contains, count, discard, first, local, single, some
from relaxplex.runtime.jit import inline
from relaxplex.search.engine.state.node import Node
from relaxplex.search.listing.node import ListingNode, push_frame, take
from relaxplex.search.listing.store import ADJACENT, ALIVE, NO_SWEEP, WEIGHT, WRITING

_WORTH_SWEEPING = 3
"""The fewest candidates. The last of them is left to the rules, which often settle the node without a branch."""
_HEAVIEST = 1 << 40
"""Weights stay below this, so that the counts of one quota of work fit in 64 bits."""


@inline
def branch(node: ListingNode) -> None:
    """Open the branch without a candidate, and take that candidate.

    Of a class of twins only the number taken matters to a count, so one branch stands for all choices of that many.
    """
    base, width = node.base, node.base.width
    pool, twins = local(width), local(width)
    assign(pool, base.S & (base.excess > 0))
    if some(pool):
        # The member of most excess is soon saturated.
        u = _most_excess(base, pool)
        assign(pool, base.C & base.level.misses[u])
        if lane(base.slack, u) == 1 and count(pool & (base.excess > 0)) >= _WORTH_SWEEPING:
            _put_adjacent_first(node, u)
            sweep(node, u)
            return
    else:
        assign(pool, base.C)
    v = _most_excess(base, pool)
    assign(twins, single(v, width))
    if not node.state[WRITING]:
        _find_twins(node, v, twins)
    number, weight = count(twins), node.state[WEIGHT]
    for taken in range(number):
        v = first(twins)
        if not contains(base.C, v):
            # Nor do the other twins fit, so none is left in C or worth keeping in X.
            break
        push_frame(node, base.C - twins, node.X | single(v, width), weight, NO_SWEEP)
        take(node, v)
        discard(twins, v)
        if number > 1:
            weight = weight * (number - taken) // (taken + 1)
    node.state[WEIGHT] = weight


@inline
def sweep(node: ListingNode, u: int) -> None:
    """Take the next of the unsafe candidates that miss u, a member of slack 1.

    Whichever is taken saturates u and so drops the others. The nodes between them would tell it nothing, and are
    passed without rules. Safe candidates are left to `branch`, since they may be twins.
    """
    base, pool = node.base, local(node.base.width)
    assign(pool, base.C & base.level.misses[u] & (base.excess > 0))
    v = first(pool)
    swept = u if count(pool) >= _WORTH_SWEEPING else NO_SWEEP
    push_frame(node, base.C - single(v, base.width), node.X | single(v, base.width), node.state[WEIGHT], swept)
    take(node, v)
    node.state[ALIVE] = node.state[ADJACENT]


@inline
def _put_adjacent_first(node: ListingNode, u: int) -> None:
    """Once for a whole sweep, in whose branches only the outsiders adjacent to u are alive."""
    outsiders, kept = node.outsiders, 0
    for place in range(node.state[ALIVE]):
        x = outsiders.order[place]
        outsiders.order[place] = outsiders.order[kept]
        outsiders.order[kept] = x
        kept += not contains(outsiders.misses[x], u)
    node.state[ADJACENT] = kept


@inline
def _most_excess(node: Node, pool: Bits) -> int:
    return first(pool & (node.excess == highest(where(pool, node.excess, LOWEST))))


@inline
def _find_twins(node: ListingNode, v: int, twins: Bits) -> None:
    """The safe candidates that no vertex tells from v, of those that can be violated or can extend a result."""
    base, outsiders, alive = node.base, node.outsiders, node.state[ALIVE]
    misses, judges, alike = base.level.misses, local(base.width), local(base.width)
    assign(judges, node.X | ((base.S | base.C) & (base.excess > (-1 if alive or some(node.X) else 0))))
    if contains(judges, v):
        return
    assign(alike, base.C - judges)
    for u in judges & misses[v]:
        alike &= misses[u]
    if count(alike) == 1:
        return
    for u in judges - misses[v]:
        alike -= misses[u]
    for place in range(alive):
        missed = outsiders.misses[outsiders.order[place]]
        if contains(missed, v):
            alike &= missed
        else:
            alike -= missed
    # A binomial coefficient of n is below 2**n.
    if count(alike) < 40 and node.state[WEIGHT] < _HEAVIEST >> count(alike):
        assign(twins, alike)
