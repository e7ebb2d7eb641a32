"""What several unbiased samples of a search tree show together."""

from collections.abc import Iterable

LONE_DISCOUNT = 30
"""What one sample shows, with no other to bear it out, is divided by this."""
WITNESSES = 3
"""How many of the latest samples count."""


def borne_out(estimates: Iterable[float]) -> float:
    """A figure that is too high only if two of the estimates are, or if one is far too high."""
    *_, second, largest = sorted([0.0, 0.0, *estimates])
    return max(second, largest / LONE_DISCOUNT)
