"""Which runs share an allocation on a cluster, and for how long each allocation asks."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from relaxplex_harness.config.experiment import Experiment, Job
from relaxplex_harness.files import digest
from relaxplex_harness.launching import demand

GROUP = "short"
"""The name by which a profile sets the most runs in a group."""

_LEAST_RUNS = 12
_MOST_MINUTES = 12 * 60


class Seat(NamedTuple):
    group: str
    minutes: int
    """Its share of the group's time, since Snakemake asks for the sum."""
    is_first: bool


def seats(
    experiment: Experiment, jobs: Sequence[Job], most_runs: int, slots: int, most_minutes: int | None = None
) -> dict[str, Seat]:
    """For each job that is likely to be short, by its key. Groups are smaller where `slots` would stay empty.

    `most_minutes` is the site's longest allocation, which must hold at least one run.
    """
    short = [job for job in jobs if demand.is_short(experiment, job.graph)]
    # A group asks for the memory of its largest graph. Among like graphs the order is random, to spread long runs.
    short.sort(key=lambda job: (demand.graph_memory_mb(job.graph).bit_length(), digest(job.key)))
    size = min(most_runs, max(_LEAST_RUNS, math.ceil(len(short) / slots)))
    if most_minutes is not None:
        # In proportion, so that a group is no likelier to run out of time. Each member has a whole minute or more.
        size = max(
            1, min(size, most_runs * most_minutes // _MOST_MINUTES, most_minutes - demand.job_minutes(experiment))
        )
    found: dict[str, Seat] = {}
    for start in range(0, len(short), size):
        members = short[start : start + size]
        minutes = min(_minutes(experiment, len(members)), most_minutes or math.inf)
        share, rest = divmod(int(minutes), len(members))
        for place, job in enumerate(members):
            found[job.key] = Seat(f"{GROUP}-{start // size}", share + (place < rest) or 1, place == 0)
    return found


def _minutes(experiment: Experiment, runs: int) -> int:
    """Few runs last until the cut-off. A group that does run out of time is submitted again, and carries on."""
    alone = demand.job_minutes(experiment)
    worst_case = alone + math.ceil((runs - 1) * experiment.wall_time_limit / 60)
    return min(worst_case + runs - 1, max(_MOST_MINUTES, 2 * alone + runs))
