"""What jobs ask of the scheduler. These are estimates for packing jobs; the limits are enforced elsewhere."""

import math
import os
from contextlib import suppress
from typing import Any

from relaxplex.runtime.memory import system_memory
from relaxplex_harness.config.catalogue import catalogue
from relaxplex_harness.config.experiment import Experiment, GraphSpec
from relaxplex_harness.config.validation import ConfigError
from relaxplex_harness.running.strikes import ATTEMPTS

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
_COMPRESSED = (".gz", ".bz2", ".xz", ".zip", ".b")


def graph_memory_mb(graph: GraphSpec) -> int:
    n, m = _size(graph)
    return _PROCESS_MB + (_BYTES_PER_VERTEX * n + _BYTES_PER_EDGE * m >> 20)


def job_memory_mb(experiment: Experiment, graph: GraphSpec, attempt: int = 1) -> int:
    """A job that was killed may have outgrown its request, so the request rises, at last to the limit itself."""
    most = experiment.memory_limit_mb + _PROCESS_MB
    return most if attempt >= ATTEMPTS else min(most, graph_memory_mb(graph) * 4 ** (attempt - 1))


def next_memory_mb(experiment: Experiment, graph: GraphSpec, submission: int, strikes: int) -> int:
    """A job that was only lost or cancelled asks for the same again. But not every kill leaves a strike."""
    return job_memory_mb(experiment, graph, max(strikes + 1, math.ceil(submission / 2)))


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
