"""The slack knapsack, for all vertices at once. docs/auto.md has the proof."""

from typing import NamedTuple

from relaxplex.bitset.counters import Lanes, lanes, larger, put, total, where
from relaxplex.bitset.sets import Bits, assign, count, local, some
from relaxplex.runtime.jit import inline
from relaxplex.search.engine.state.node import Node, count_misses

_WORTH_DOUBLING = 12
"""Fewer constraints are loaded too evenly for their multipliers to matter."""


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


@inline
def apply_knapsack(node: Node, need: int, forced: Bits) -> bool:
    """`weigh_candidates` for a caller that keeps no `Knapsack`."""
    width = node.width
    return weigh_candidates(
        node, Knapsack(local(width), lanes(width), local(width), lanes(width), local(width)), need, forced
    )


@inline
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


@inline
def double_overloaded(node: Node, knapsack: Knapsack, need: int, forced: Bits) -> bool:
    """After `weigh_candidates`: the same again, with the overloaded constraints counted twice."""
    width, overloaded = node.width, knapsack.overloaded & knapsack.constraints
    if count(knapsack.constraints) < _WORTH_DOUBLING or not some(overloaded):
        return True
    doubled = Knapsack(knapsack.constraints, lanes(width), local(width), lanes(width), local(width))
    count_misses(node, doubled.weight, overloaded)
    put(doubled.weight, doubled.weight + knapsack.weight)
    same = Node(node.level, width, node.state, node.S, node.C, node.slack, node.excess, lanes(width))
    return _fill(same, doubled, budget_of(node, knapsack.constraints) + budget_of(node, overloaded), need, forced)


@inline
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
