"""The rules of one node. Each keeps every maximal k-plex of the target size or more."""

from relaxplex.bitset.sets import assign, contains, count, local, some
from relaxplex.runtime.jit import inline
from relaxplex.search.engine.rules.knapsack import apply_knapsack
from relaxplex.search.engine.rules.reductions import PLEX, PRUNED, SHRUNK, UNDECIDED, apply_degree_rule
from relaxplex.search.engine.state.workspace import WORK
from relaxplex.search.listing.node import ListingNode, take, update_excess
from relaxplex.search.listing.store import ALIVE

_WORTH_PRICING = 3
"""With fewer vertices to come, the knapsack costs more time than it saves."""


@inline
def reduce_node(node: ListingNode, target: int) -> int:
    """PLEX: all of S and C is the node's one result."""
    base, X = node.base, node.X
    S, C, excess, forced = base.S, base.C, base.excess, local(base.width)
    while True:
        need, size = target - count(S), count(C)
        if size < need:
            return PRUNED
        update_excess(node)
        verdict = apply_degree_rule(base, size - need)
        if verdict == PRUNED:
            return PRUNED
        if verdict == SHRUNK:
            continue
        X -= excess > size - need
        if _is_extended(node, size - need):
            return PRUNED
        if not some((S | C) & (excess > 0)):
            return PLEX
        if need < _WORTH_PRICING:
            return UNDECIDED
        assign(forced, local(base.width))
        if not apply_knapsack(base, need, forced):
            return PRUNED
        for v in forced:
            if not contains(C, v):
                return PRUNED
            take(node, v)
        if count(C) == size:
            return UNDECIDED


@inline
def _is_extended(node: ListingNode, spare: int) -> bool:
    """Whether one vertex extends every solution below the node. On the way, outsiders that extend none are put last."""
    base, outsiders, alive = node.base, node.outsiders, node.state[ALIVE]
    tight = local(base.width)
    assign(tight, (base.S | base.C) & (base.excess > -1))
    for x in node.X & (base.excess <= 0):
        if not some(base.level.misses[x] & tight):
            return True
    if not alive:
        return False
    saturated, kept = local(base.width), 0
    assign(saturated, base.S & (base.slack == 0))
    base.state[WORK] += 4 * alive
    for place in range(alive):
        x = outsiders.order[place]
        missed = outsiders.misses[x]
        slack = outsiders.allowances[x] - count(missed & base.S)
        excess = count(missed & base.C) - slack
        if (excess <= 0) & (not some(missed & tight)):
            return True
        outsiders.order[place] = outsiders.order[kept]
        outsiders.order[kept] = x
        kept += (slack >= 0) & (excess <= spare) & (not some(missed & saturated))
    node.state[ALIVE] = kept
    return False
