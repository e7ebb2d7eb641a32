"""The rounds of a proof. A round's parts run side by side, and the next round waits for the last of them.

A long round wastes the cores whose parts end early, and a short one pays often for splitting and starting.
"""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from relaxplex_harness.files import write_atomically

SPLIT, PART = "split", "part"
"""The two kinds of job."""

_SHARE_OF_FORECAST = 0.6
"""Parts differ, and their forecast may be too high. A round should end before many of them do."""
_ALL_BUSY = 0.9
_SHARE_IF_BUSY, _SHARE_IF_IDLE = 0.4, 0.03
"""A round lasts at least this share of the time so far, so that a forecast that stays too low costs few rounds."""
_UNDIVIDED_SHARE = 0.02


class Limits(NamedTuple):
    parts: int
    """The most in a round."""
    shortest: float
    """The CPU seconds that are worth a job."""
    longest: float


class JobTime(NamedTuple):
    round: int
    job: str
    """`SPLIT` or `PART`."""
    cpu_seconds: float


def undivided_seconds(limits: Limits, forecast: float, past: Sequence[JobTime]) -> float:
    """How much longer the search should stay whole, if that is worth a job; else 0.

    Only the whole search lowers the upper bound, and favours local search. Either can save a proof most of its work.
    """
    due = min(_UNDIVIDED_SHARE * forecast / limits.parts, limits.longest)
    spent = sum(time.cpu_seconds for time in past)
    return due - spent if due >= 2 * max(spent, limits.shortest) and all(time.job == PART for time in past) else 0


def part_seconds(limits: Limits, forecasts: Sequence[float], past: Sequence[JobTime]) -> float:
    """How long each part of the next round may run, given their forecasts. `past` is in the order of rounds."""
    by_round = groupby((time for time in past if time.job == PART), key=lambda time: time.round)
    rounds = [[time.cpu_seconds for time in times] for _, times in by_round]
    last = rounds[-1] if rounds else []
    share = _SHARE_IF_BUSY if last and sum(last) >= _ALL_BUSY * len(last) * max(last) else _SHARE_IF_IDLE
    so_far = sum(map(max, rounds))
    seconds = max(_SHARE_OF_FORECAST * sum(forecasts) / max(len(forecasts), 1), share * so_far, 2 * limits.shortest)
    return min(seconds, limits.longest)


@dataclass(frozen=True)
class Round:
    """The output of the job that splits. Without parts, the proof has ended."""

    news: str
    """For the line of progress."""
    solver_digest: str = ""
    number: int = 0
    """Counted over all launches."""
    seconds: float = 0
    """For each part."""
    parts: list[tuple[str, str | None]] = field(default_factory=list)
    """Each one's id, and the file of the archive that holds it. The whole search is in none."""

    def write(self, path: Path) -> None:
        write_atomically(path, json.dumps(asdict(self)))

    @classmethod
    def read(cls, path: str | Path) -> "Round":
        return cls(**json.loads(Path(path).read_bytes()))
