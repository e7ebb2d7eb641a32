"""The rules of one node, with the slack knapsack. `reduce_node` applies them, cheapest first, to a fixed point."""

from typing import NamedTuple

from relaxplex.bitset.counters import Lanes, lanes, larger, put, total, where
from relaxplex.bitset.sets import Bits, add, assign, contains, count, first, local, some
from relaxplex.bitset.span import Span
from relaxplex.runtime.jit import inline, pasted
from relaxplex.search.engine.rules.cover import cover
from relaxplex.search.engine.state.levels import Node, count_excess, count_misses, include, is_on
from relaxplex.search.engine.state.problem import COLOUR, FORCING, Technique

_WORTH_DOUBLING = 12
"""Fewer constraints are loaded too evenly for their multipliers to matter."""
PRUNED, PLEX, UNDECIDED, SHRUNK = range(4)


class Knapsack(NamedTuple):
    """A node's weights, and what its lightest filling tells the branching."""

    constraints: Bits
    """The members whose slacks make up the budget."""
    weight: Lanes
    """How many of them a vertex misses. It is kept for as long as they stay the same."""
    light: Bits
    """The candidates that the lightest filling draws on."""
    crowding: Lanes
    """A vertex's non-neighbours among those, the ones that the filling takes for sure counted twice."""
    overloaded: Bits
    """The members that the filling would push past their slack."""


@pasted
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


@inline
def clear_weights(node: Node, knapsack: Knapsack) -> None:
    assign(knapsack.constraints, local(node.width))
    put(knapsack.weight, lanes(node.width))


@inline
def ignore_weights(node: Node, knapsack: Knapsack) -> None:
    """Leave to the branching what it would get if no candidate had any weight."""
    put(node.cost, lanes(node.width))
    assign(knapsack.light, node.C)
    put(knapsack.crowding, node.excess + node.slack)


@pasted
def apply_knapsack(node: Node, need: int, forced: Bits) -> bool:
    """`weigh_candidates` for a caller that keeps no `Knapsack`."""
    width = node.width
    return weigh_candidates(
        node, Knapsack(local(width), lanes(width), local(width), lanes(width), local(width)), need, forced
    )


@pasted
def weigh_candidates(node: Node, knapsack: Knapsack, need: int, forced: Bits) -> bool:
    """The slacks of the unsafe members must bear `need` candidates; each weighs as many of those as it misses.

    Returns False if they cannot. Otherwise it drops the candidates that are too heavy, and adds those that cannot be
    spared to `forced`.
    """
    constraints = local(node.width)
    assign(constraints, node.S & (node.excess > 0))
    if not some(constraints):
        clear_weights(node, knapsack)
        ignore_weights(node, knapsack)
        return True
    if some((constraints - knapsack.constraints) | (knapsack.constraints - constraints)):
        assign(knapsack.constraints, constraints)
        count_misses(node, knapsack.weight, constraints)
    return _fill(node, knapsack, budget_of(node, constraints), need, forced)


@pasted
def double_overloaded(node: Node, knapsack: Knapsack, need: int, forced: Bits) -> bool:
    """After `weigh_candidates`: the same again, with the overloaded constraints counted twice."""
    width, overloaded = node.width, local(node.width)
    assign(overloaded, knapsack.overloaded & knapsack.constraints)
    if count(knapsack.constraints) < _WORTH_DOUBLING or not some(overloaded):
        return True
    doubled = Knapsack(knapsack.constraints, lanes(width), local(width), lanes(width), local(width))
    count_misses(node, doubled.weight, overloaded)
    put(doubled.weight, doubled.weight + knapsack.weight)
    same = Node(node.level, width, node.state, node.S, node.C, node.slack, node.excess, lanes(width))
    return _fill(same, doubled, budget_of(node, knapsack.constraints) + budget_of(node, overloaded), need, forced)


@pasted
def fits_knapsack(child: Node, weight: Lanes, budget: int, need: int) -> bool:
    """The knapsack alone, to a fixed point, at weights that the parent gives. It needs no excess."""
    width, size = child.width, count(child.C)
    knapsack, forced = Knapsack(local(width), weight, local(width), lanes(width), local(width)), local(width)
    while size >= need and _fill(child, knapsack, budget, need, forced):
        if count(child.C) == size:
            return True
        size = count(child.C)
    return False


@inline
def budget_of(node: Node, constraints: Bits) -> int:
    return total(where(constraints, node.slack, 0))


@inline
def _fill(node: Node, knapsack: Knapsack, budget: int, need: int, forced: Bits) -> bool:
    """The rule, for any weights that no solution's candidates exceed `budget` in. C must have `need` vertices."""
    S, C, slack, cost, weight, light = node.S, node.C, node.slack, node.cost, knapsack.weight, knapsack.light
    spare, margin, sure = budget, 0, 0
    assign(light, C & (weight <= 0))
    while count(light) < need:
        sure = count(light)
        spare -= need - sure
        if spare < 0:
            return False
        margin += 1
        assign(light, C & (weight <= margin))

    # A vertex skips its non-neighbours beyond its slack, and each one skipped must be replaced by a heavier one.
    missed, lighter, surplus = lanes(node.width), local(node.width), count(light) - need
    count_misses(node, missed, light)
    put(knapsack.crowding, missed)
    assign(knapsack.overloaded, missed > slack)
    put(cost, larger(missed - slack - surplus, 0))
    put(cost, where(C - light, larger(cost, 1) + (weight - (margin + 1)), cost))
    for step in range(margin - 1, -1, -1):
        assign(lighter, C & (weight <= step))
        if not some(lighter):
            break
        count_misses(node, missed, lighter)
        put(cost, cost + larger(missed - slack, 0))
        if step == margin - 1:
            put(knapsack.crowding, knapsack.crowding + where(lighter, missed + 2, missed))
            if need - sure < surplus:
                assign(knapsack.overloaded, missed + 1 > slack)
    forced |= C & (weight <= margin - spare - 1)
    C -= cost > spare
    return not some(S & (cost > spare))
