"""What a solver returns, and its durations in words."""

from dataclasses import asdict, dataclass
from enum import StrEnum
from typing import Any

DAY = 86_400
_YEAR = 365.25 * DAY
_UNITS = {"years": _YEAR, "days": DAY, "hours": 3600, "minutes": 60, "seconds": 1}


class Status(StrEnum):
    OPTIMAL = "optimal"
    """The size is proved to be the largest."""
    SMALL_OPTIMUM = "small_optimum"
    """A host that only seeks k-plexes of 2k-1 vertices or more found none: size <= optimum <= 2k-2."""
    TIMEOUT = "timeout"
    INTERRUPTED = "interrupted"
    FOUND = "found"
    """Asked for `at_least` so many vertices, and the k-plex has them. A larger one may exist."""
    RULED_OUT = "ruled_out"
    """Asked for `at_least` so many vertices, and the upper bound is below that."""


@dataclass(frozen=True)
class Result:
    status: Status
    size: int
    vertices: list[Any]
    """The best k-plex found, in the caller's labels, checked against the input graph."""
    upper_bound: int
    """Proven; equals `size` when optimal."""
    nodes: int
    """The size of the search tree, counted as the host counts it in the paper's Table 1."""
    color_percent: float | None
    """Table 1's Percent: the share of colour groups among all groups that the bound accepted."""
    solve_seconds: float
    """Preprocessing and search, without start-up, compiling and reading."""
    n: int
    m: int
    k: int
    algorithm: str
    components: int
    """The number of connected parts of the k-plex. It can exceed 1 only below 2k-1 vertices."""

    def as_dict(self) -> dict[str, Any]:
        return asdict(self) | {"status": self.status.value}


@dataclass(frozen=True)
class Progress:
    """A running search, as a progress callback sees it."""

    size: int
    upper_bound: int
    nodes: int
    seconds: float
    proof_seconds: float | None = None
    """How much longer the proof is likely to take, once `auto` can tell. It errs low, and is no measurement."""


@dataclass(frozen=True)
class Forecast:
    """An estimate of a whole search from a sample of its tree. It errs low, and is no measurement."""

    nodes: int
    """Counted as in `Result`."""
    seconds: float
    """CPU time on this machine, with the preprocessing."""


def in_words(seconds: float, digits: int = 1) -> str:
    """An estimate as a person would say it, rounded down to so many digits."""
    if seconds >= 1e6 * _YEAR:
        return "a million years"
    if seconds < 2:
        return "a second"
    number, unit = next((int(seconds / length), unit) for unit, length in _UNITS.items() if seconds >= 2 * length)
    return f"{number - number % 10 ** max(0, len(str(number)) - digits):,} {unit}"
