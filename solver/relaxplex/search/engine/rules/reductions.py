"""The rules of one node, applied cheapest first until none changes it."""

from relaxplex.bitset.counters import lanes
from relaxplex.bitset.sets import Bits, add, assign, contains, count, first, local, some
from relaxplex.bitset.span import Span
from relaxplex.runtime.jit import inline
from relaxplex.search.engine.rules.cover import cover
from relaxplex.search.engine.rules.knapsack import Knapsack, double_overloaded, ignore_weights, weigh_candidates
from relaxplex.search.engine.state.node import Node, count_excess, count_misses, include
from relaxplex.search.engine.state.settings import COLOUR, FORCING, Technique
from relaxplex.search.engine.state.workspace import is_on

PRUNED, PLEX, UNDECIDED, SHRUNK = range(4)


@inline
def reduce_node(node: Node, knapsack: Knapsack, target: int, policy: Span, branching: Bits) -> int:
    """Seek `target` vertices. PLEX: all of S and C is a solution. UNDECIDED: each solution meets `branching`.

    The node's excess must be up to date, and is so again if the node is undecided.
    """
    S, C, forced = node.S, node.C, local(node.width)
    while True:
        need, size = target - count(S), count(C)
        verdict = PRUNED if size < need else apply_degree_rule(node, size - need)
        if verdict == PRUNED:
            return PRUNED
        if verdict == UNDECIDED:
            if not some((S | C) & (node.excess > 0)):
                return PLEX
            assign(forced, local(node.width))
            if policy[FORCING] and is_on(node.state, Technique.FORCING):
                _find_harmless(node, forced)
            if some(forced) or need <= 0 or not is_on(node.state, Technique.KNAPSACK):
                ignore_weights(node, knapsack)
            elif not weigh_candidates(node, knapsack, need, forced) or (
                count(C) == size and not some(forced) and not double_overloaded(node, knapsack, need, forced)
            ):
                return PRUNED
            for v in forced:
                if not contains(C, v):
                    return PRUNED
                include(node, v)
            if count(C) == size:
                assign(branching, C)
                return PRUNED if policy[COLOUR] and need > 0 and cover(node, need - 1, branching) else UNDECIDED
        if count(S) + count(C) < target:
            return PRUNED
        count_excess(node)


@inline
def apply_degree_rule(node: Node, spare: int) -> int:
    """Only `spare` candidates can be left out, so no vertex may have more excess. SHRUNK: candidates were dropped."""
    C = node.C
    if not some((node.S | C) & (node.excess > spare)):
        return UNDECIDED
    if some(node.S & (node.excess > spare)):
        return PRUNED
    C -= node.excess > spare
    return SHRUNK


@inline
def _find_harmless(node: Node, forced: Bits) -> None:
    """Candidates that some largest solution holds: any solution can be changed to take them, one by one."""
    misses, unsafe, eligible = node.level.misses, local(node.width), local(node.width)
    assign(eligible, node.C & (node.excess <= 1))
    if not some(eligible):
        return
    unsafe_missed = lanes(node.width)
    assign(unsafe, (node.S | node.C) & (node.excess > 0))
    count_misses(node, unsafe_missed, unsafe)
    assign(forced, (eligible - unsafe) & (unsafe_missed == 0))
    # A later change must not push out a vertex that an earlier one brought in.
    claimed = local(node.width)
    for v in (eligible - forced) & (unsafe_missed <= 2):
        missed = misses[v] & unsafe
        if some(missed & node.S):
            swappable = count(missed) == 1 and not contains(unsafe, v)
        else:
            swappable = count(missed) < 2 or some(missed & misses[first(missed)])
        if swappable and not some(misses[v] & claimed):
            add(forced, v)
            add(claimed, v)
            claimed |= missed & node.S
