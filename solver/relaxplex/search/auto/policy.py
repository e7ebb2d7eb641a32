"""The choices that no one setting gets right on every graph. `trial` picks among them."""

from typing import NamedTuple


class Policy(NamedTuple):
    colour: int = 0
    """Cover the candidates with partition and colour groups, and branch on one that is left over."""
    second_knapsack: int = 0
    """Repeat the knapsack for the members that the cheapest candidates overload."""
    focus: int = 0
    """Branch on a non-neighbour of the member with the least slack."""
    slack_weight: int = 1
    """The branching vertex has the highest excess + slack_weight * slack + cost_weight * extra knapsack cost."""
    cost_weight: int = 1
    dominance: int = 0
    x: int = 0
    y: int = 0


COLOUR, SECOND_KNAPSACK, FOCUS, SLACK_WEIGHT, COST_WEIGHT, DOMINANCE, X, Y = range(len(Policy._fields))

POLICIES = (
    Policy(),
    Policy(cost_weight=0),
    Policy(colour=1, cost_weight=0),
    Policy(slack_weight=-1, cost_weight=0),
    Policy(cost_weight=3, second_knapsack=1),
    Policy(focus=1, cost_weight=0),
)
"""The first is used until the first trial."""
