"""The slack knapsack, for all vertices at once. docs/internals/auto.md has the proof."""

from typing import NamedTuple

from relaxplex.bitset.counters import Lanes, lanes, larger, put, total, where
from relaxplex.bitset.sets import Bits, assign, count, local, some
from relaxplex.runtime.jit import inline
from relaxplex.search.engine.state.node import Node, count_misses

_WORTH_REWEIGHTING = 12
"""Fewer owners are loaded too evenly for weights to matter."""


class Market(NamedTuple):
    """A node's prices, and what its cheapest filling tells the branching."""

    owners: Bits
    """The members whose slacks pay."""
    price: Lanes
    """The owners that a vertex misses. It is kept for as long as the owners stay the same."""
    cheap: Bits
    """The candidates that the cheapest filling draws on."""
    crowding: Lanes
    """A vertex's non-neighbours among those, the ones that the filling takes for sure counted twice."""
    overloaded: Bits
    """The members that the filling would push past their slack."""


@inline
def clear_prices(node: Node, market: Market) -> None:
    assign(market.owners, local(node.width))
    put(market.price, lanes(node.width))


@inline
def ignore_prices(node: Node, market: Market) -> None:
    """Leave to the branching what it would get if all candidates were free."""
    put(node.cost, lanes(node.width))
    assign(market.cheap, node.C)
    put(market.crowding, node.excess + node.slack)


@inline
def apply_knapsack(node: Node, need: int, forced: Bits) -> bool:
    """`price_candidates` for a caller that keeps no market."""
    width = node.width
    return price_candidates(
        node, Market(local(width), lanes(width), local(width), lanes(width), local(width)), need, forced
    )


@inline
def price_candidates(node: Node, market: Market, need: int, forced: Bits) -> bool:
    """The slacks of the unsafe members must pay for `need` candidates; each costs the unsafe members that it misses.

    Returns False if they cannot. Otherwise it drops the candidates that are too dear, and adds those that cannot be
    spared to `forced`.
    """
    owners = local(node.width)
    assign(owners, node.S & (node.excess > 0))
    if not some(owners):
        clear_prices(node, market)
        ignore_prices(node, market)
        return True
    if some((owners - market.owners) | (market.owners - owners)):
        assign(market.owners, owners)
        count_misses(node, market.price, owners)
    return _fill(node, market, budget_of(node, owners), need, forced)


@inline
def reweight(node: Node, market: Market, need: int, forced: Bits) -> bool:
    """After `price_candidates`: the same again, with the overloaded owners counted twice."""
    width, overloaded = node.width, market.overloaded & market.owners
    if count(market.owners) < _WORTH_REWEIGHTING or not some(overloaded):
        return True
    weighted = Market(market.owners, lanes(width), local(width), lanes(width), local(width))
    count_misses(node, weighted.price, overloaded)
    put(weighted.price, weighted.price + market.price)
    same = Node(node.level, width, node.state, node.S, node.C, node.slack, node.excess, lanes(width))
    return _fill(same, weighted, budget_of(node, market.owners) + budget_of(node, overloaded), need, forced)


@inline
def can_afford(child: Node, price: Lanes, budget: int, need: int) -> bool:
    """The knapsack alone, to a fixed point, at prices that the parent gives. It needs no excess."""
    width, size = child.width, count(child.C)
    market, forced = Market(local(width), price, local(width), lanes(width), local(width)), local(width)
    while size >= need and _fill(child, market, budget, need, forced):
        if count(child.C) == size:
            return True
        size = count(child.C)
    return False


@inline
def budget_of(node: Node, owners: Bits) -> int:
    return total(where(owners, node.slack, 0))


@inline
def _fill(node: Node, market: Market, budget: int, need: int, forced: Bits) -> bool:
    """The rule, for any prices that no solution's candidates exceed `budget` in. C must have `need` vertices."""
    S, C, slack, cost, price, cheap = node.S, node.C, node.slack, node.cost, market.price, market.cheap
    spare, margin, sure = budget, 0, 0
    assign(cheap, C & (price <= 0))
    while count(cheap) < need:
        sure = count(cheap)
        spare -= need - sure
        if spare < 0:
            return False
        margin += 1
        assign(cheap, C & (price <= margin))

    # A vertex skips its non-neighbours beyond its slack, and each one skipped at a price must be bought dearer.
    missed, cheaper, surplus = lanes(node.width), local(node.width), count(cheap) - need
    count_misses(node, missed, cheap)
    put(market.crowding, missed)
    assign(market.overloaded, missed > slack)
    put(cost, larger(missed - slack - surplus, 0))
    put(cost, where(C - cheap, larger(cost, 1) + (price - (margin + 1)), cost))
    for step in range(margin - 1, -1, -1):
        assign(cheaper, C & (price <= step))
        if not some(cheaper):
            break
        count_misses(node, missed, cheaper)
        put(cost, cost + larger(missed - slack, 0))
        if step == margin - 1:
            put(market.crowding, market.crowding + where(cheaper, missed + 2, missed))
            if need - sure < surplus:
                assign(market.overloaded, missed + 1 > slack)
    forced |= C & (price <= margin - spare - 1)
    C -= cost > spare
    return not some(S & (cost > spare))
