"""The techniques that can be switched off, and the policies of the search. Neither affects the answer."""

from enum import IntEnum
from typing import NamedTuple


class Technique(IntEnum):
    """Bits of a mask."""

    KNAPSACK = 1
    FORCING = 2
    DOMINANCE = 4
    RENUMBERING = 8
    SUPPORT = 16
    COLOURING = 32
    TRIAL = 64
    SYMMETRY = 128
    LOCAL_SEARCH = 256
    COMPONENTS = 512
    CONFLICTS = 1024


class Policy(NamedTuple):
    """The search branches on the candidate of highest crowding + slack_weight * slack + cost_weight * knapsack cost."""

    slack_weight: int
    cost_weight: int
    colour: bool = False
    """First cover the candidates with partition and colour groups, and choose among those left over."""
    stride: int = 2
    """How many 64ths of the vertices to choose from are branched on before the rules run again."""
    by_filling: bool = True
    """Prefer the candidates of the knapsack's lightest filling. Otherwise the excess stands for the crowding."""
    forcing: bool = True


SLACK_WEIGHT, COST_WEIGHT, COLOUR, STRIDE, BY_FILLING, FORCING = range(len(Policy._fields))

COLOURING_POLICY = Policy(slack_weight=1, cost_weight=1, colour=True, stride=20)
POLICIES = (
    Policy(slack_weight=1, cost_weight=1, forcing=False),
    COLOURING_POLICY,
    Policy(slack_weight=1, cost_weight=3, stride=0),
    Policy(slack_weight=-1, cost_weight=0, by_filling=False),
)
"""The first is used until the first trial among them."""
