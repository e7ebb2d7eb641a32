"""The slack knapsack, for all vertices at once. docs/auto.md has the proof."""

from relaxplex.bitset.counters import lanes, larger, put, total, where
from relaxplex.bitset.sets import Bits, assign, count, local, some
from relaxplex.jit import inline
from relaxplex.search.auto.node import Node, count_misses


@inline
def apply_knapsack(node: Node, need: int, forced: Bits) -> bool:
    """The slacks of the unsafe members must pay for `need` candidates; each costs the unsafe members that it misses.

    Returns False if they cannot. Otherwise it drops the candidates that are too dear, and adds those that cannot be
    spared to `forced`.
    """
    S, C, slack, cost = node.S, node.C, node.slack, node.cost
    price, skipped, cheap = lanes(node.width), lanes(node.width), local(node.width)
    owners = S & (node.excess > 0)
    if not some(owners):
        put(cost, price)
        return True
    count_misses(node, price, owners)
    spare, margin = total(where(owners, slack, 0)), 0
    while count(C & (price <= margin)) < need:
        spare -= need - count(C & (price <= margin))
        if spare < 0:
            return False
        margin += 1

    # A vertex skips its non-neighbours beyond its slack, and each one skipped at a price must be bought dearer.
    put(cost, where(C, larger(price - (margin + 1), 0), 0))
    for step in range(margin + 1):
        assign(cheap, C & (price <= step))
        if some(cheap):
            count_misses(node, skipped, cheap)
            put(skipped, larger(skipped - slack - max(count(cheap) - need, 0), 0))
            if step == margin:
                put(skipped, where(C - cheap, larger(skipped, 1), skipped))
            put(cost, cost + skipped)
    forced |= C & (price <= margin - spare - 1)
    C -= cost > spare
    return not some(S & (cost > spare))
