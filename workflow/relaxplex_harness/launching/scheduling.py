"""What jobs ask of the scheduler, and which runs share an allocation on a cluster.

These are estimates for packing jobs; the limits are enforced elsewhere.
"""

import math
import os
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

from relaxplex.runtime.memory import system_memory
from relaxplex_harness.config.build import ConfigError
from relaxplex_harness.config.catalogue import catalogue
from relaxplex_harness.config.experiment import Experiment, GraphSpec, Job
from relaxplex_harness.files import digest
from relaxplex_harness.proving.rounds import Limits
from relaxplex_harness.running.job import ATTEMPTS

SUBMISSIONS = 2 * ATTEMPTS
"""How often Snakemake starts a job. It may be lost or cancelled, as well as killed."""
PREPARATION_MINUTES = 60
"""For converting a graph, or for compiling."""
COMPILER_MB = 1500
"""For one process. On a machine, as many compile as the free memory allows."""

_PROCESS_MB = 700
"""Python and numba, with room for the compiler."""
_BYTES_PER_EDGE = 100
_BYTES_PER_VERTEX = 100
_LIGHT_MB = 1000
_STARTUP_MINUTES = 10
_SHORT_CUT_OFF_SECONDS = 60
_EASY_DEGENERACY = 30
_WALL_PER_CPU = 1.5
_SHORTEST_PART, _SHORTEST_SUBMITTED_PART = 2, 60
"""The CPU seconds that are worth a job of a proof."""
_COMPRESSED = (".gz", ".bz2", ".xz", ".zip", ".b")
GROUP = "short"
"""The name by which a profile sets the most runs in a group."""

_LEAST_GROUP_RUNS = 12
_MOST_GROUP_MINUTES = 12 * 60


def graph_memory_mb(graph: GraphSpec) -> int:
    n, m = _size(graph)
    return _PROCESS_MB + (_BYTES_PER_VERTEX * n + _BYTES_PER_EDGE * m >> 20)


def job_memory_mb(experiment: Experiment, graph: GraphSpec, attempt: int = 1) -> int:
    """A job that was killed may have outgrown its request, so the request rises, at last to the limit itself."""
    most = experiment.memory_limit_mb + _PROCESS_MB
    return most if attempt >= ATTEMPTS else min(most, graph_memory_mb(graph) * 4 ** (attempt - 1))


def next_memory_mb(experiment: Experiment, graph: GraphSpec, submission: int, kills: int) -> int:
    """A job that was only lost or cancelled asks for the same again. But not every kill is counted."""
    return job_memory_mb(experiment, graph, max(kills + 1, math.ceil(submission / 2)))


def sampling_memory_mb(experiment: Experiment, graph: GraphSpec, submission: int) -> int:
    """Each sampled node has a matrix of bytes, which in a dense graph may span all vertices."""
    assert experiment.tightness
    n, m = _size(graph)
    matrices = experiment.tightness.nodes * min(n, 4 * m // max(n, 1)) ** 2 >> 20
    return min(next_memory_mb(experiment, graph, submission, 0) + matrices, experiment.memory_limit_mb + _PROCESS_MB)


def sampling_minutes(experiment: Experiment, graph: GraphSpec) -> int:
    """Few tries come near their limit, and a job that runs out of time is submitted again."""
    assert experiment.tightness
    return math.ceil(len(graph.k) * experiment.tightness.cpu_limit / 60) + _STARTUP_MINUTES


def is_heavy(graph: GraphSpec) -> bool:
    """Whether reading it is too much for a login node."""
    return graph_memory_mb(graph) > _LIGHT_MB


def job_minutes(experiment: Experiment) -> int:
    return math.ceil(experiment.wall_time_limit / 60) + _STARTUP_MINUTES


def longest_allocation(config: dict[str, Any], experiment: Experiment) -> int | None:
    """The site's limit in minutes, if the config states one. Raises ConfigError if a run does not fit into it."""
    minutes = config.get("max_allocation_minutes")
    if minutes is not None and minutes < (needed := job_minutes(experiment)):
        raise ConfigError(
            f"max_allocation_minutes: a run needs {needed} minutes, its wall limit and {_STARTUP_MINUTES} to start;"
            " lower time_limit or wall_time_limit, or choose a longer partition"
        )
    return None if minutes is None else int(minutes)


def round_limits(
    slice_seconds: float, parts: int | None, slots: int, submits: bool, most_minutes: int | None
) -> Limits:
    """For a proof. Unless the config says otherwise, a round has a part for each job that can run."""
    if most_minutes is not None:
        slice_seconds = min(slice_seconds, 60 * (most_minutes - _STARTUP_MINUTES) / _WALL_PER_CPU)
    shortest = _SHORTEST_SUBMITTED_PART if submits else _SHORTEST_PART
    return Limits(int(parts or slots), min(shortest, slice_seconds), slice_seconds)


def part_minutes(seconds: float) -> int:
    return math.ceil(_WALL_PER_CPU * seconds / 60) + _STARTUP_MINUTES


def is_short(experiment: Experiment, graph: GraphSpec) -> bool:
    """Whether its jobs are likely to take less time than a cluster needs to start them."""
    if experiment.forecast or experiment.time_limit <= _SHORT_CUT_OFF_SECONDS:
        return True
    return graph.in_catalogue and catalogue()[graph.name].degeneracy <= _EASY_DEGENERACY


def machine_memory_mb() -> int:
    """What all jobs together may ask for: most of what this process may use."""
    return int(0.9 * system_memory().limit) >> 20


def _size(graph: GraphSpec) -> tuple[int, int]:
    """Vertices and edges, guessed where the graph has not been read yet."""
    if graph.in_catalogue:
        entry = catalogue()[graph.name]
        return entry.n, entry.m
    if graph.path is None:
        return int(graph.parameters.get("n", 0)), int(graph.parameters.get("m", 0))
    with suppress(OSError):
        m = os.path.getsize(graph.path) // (2 if graph.path.endswith(_COMPRESSED) else 8)
        return m // 4, m
    return 0, 0


class GroupSlot(NamedTuple):
    group: str
    minutes: int
    """Its share of the group's time, since Snakemake asks for the sum."""
    is_first: bool


def group_slots(
    experiment: Experiment, jobs: Sequence[Job], most_runs: int, job_limit: int, most_minutes: int | None = None
) -> dict[str, GroupSlot]:
    """For each job that is likely to be short, by its key. Groups shrink until they fill `job_limit`.

    `most_minutes` is the site's longest allocation, which must hold at least one run.
    """
    short = [job for job in jobs if is_short(experiment, job.graph)]
    # A group asks for the memory of its largest graph. Among like graphs the order is random, to spread long runs.
    short.sort(key=lambda job: (graph_memory_mb(job.graph).bit_length(), digest(job.key)))
    size = min(most_runs, max(_LEAST_GROUP_RUNS, math.ceil(len(short) / job_limit)))
    if most_minutes is not None:
        # In proportion, so that a group is no likelier to run out of time. Each member has a whole minute or more.
        size = max(
            1, min(size, most_runs * most_minutes // _MOST_GROUP_MINUTES, most_minutes - job_minutes(experiment))
        )
    found: dict[str, GroupSlot] = {}
    for start in range(0, len(short), size):
        members = short[start : start + size]
        minutes = min(_group_minutes(experiment, len(members)), most_minutes or math.inf)
        share, rest = divmod(int(minutes), len(members))
        for place, job in enumerate(members):
            found[job.key] = GroupSlot(f"{GROUP}-{start // size}", share + (place < rest) or 1, place == 0)
    return found


def _group_minutes(experiment: Experiment, runs: int) -> int:
    """Few runs last until the cut-off. A group that does run out of time is submitted again, and carries on."""
    alone = job_minutes(experiment)
    worst_case = alone + math.ceil((runs - 1) * experiment.wall_time_limit / 60)
    return min(worst_case + runs - 1, max(_MOST_GROUP_MINUTES, 2 * alone + runs))
