"""A forecast of the CPU time that an experiment's jobs will take, from a sample of them."""

import math
import random
import statistics
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import groupby, pairwise
from multiprocessing import get_context
from typing import NamedTuple

from relaxplex.api import solve
from relaxplex.forecasting.cost import expected_cost
from relaxplex.graph.sparse import Graph
from relaxplex.result import Status
from relaxplex.variants import AUTO
from relaxplex_harness.config import forecasts
from relaxplex_harness.config.experiment import Experiment, Job
from relaxplex_harness.graphs.download import GraphUnavailable
from relaxplex_harness.graphs.prepare import graph_at_hand
from relaxplex_harness.launching import demand
from relaxplex_harness.running.owner import end_with_owner

SAMPLE_SIZE = 800
_OVERHEAD_SECONDS = 0.07
"""What a run costs besides its search: docs/reference/performance.md."""
_GLANCE_SECONDS = 0.3


class Estimate(NamedTuple):
    seconds: float
    error: float
    """Twice the standard error of the sampling of jobs. It leaves out the error of each job's forecast."""
    sampled: int


def estimate(experiment: Experiment, jobs: Sequence[Job], processes: int = 1) -> Estimate:
    """The jobs must be of our own algorithms, on graphs that need no download."""
    size = min(SAMPLE_SIZE, len(jobs))
    # One job from each stretch of the list, so that every graph has its share.
    draw, ends = random.Random(experiment.forecast_seed), [i * len(jobs) // size for i in range(size + 1)]
    sample = [jobs[draw.randrange(*stretch)] for stretch in pairwise(ends)]
    costs = [cost for part in _by_graph(experiment, sample, processes) for cost in part]
    spread = statistics.stdev(costs) * math.sqrt((1 - size / len(jobs)) / size) if size > 1 else 0.0
    return Estimate(len(jobs) * (statistics.fmean(costs) + _OVERHEAD_SECONDS), 2 * len(jobs) * spread, size)


def _by_graph(experiment: Experiment, sample: list[Job], processes: int) -> Iterator[list[float]]:
    parts = [list(jobs) for _, jobs in groupby(sample, key=lambda job: job.graph.key)]
    most_mb = max(demand.graph_memory_mb(part[0].graph) for part in parts)
    processes = min(processes, len(parts), demand.machine_memory_mb() // most_mb)
    if processes <= 1:
        yield from map(partial(_costs, experiment), parts)
    else:
        with ProcessPoolExecutor(processes, get_context("spawn"), end_with_owner) as pool:
            yield from pool.map(partial(_costs, experiment), parts)


def _costs(experiment: Experiment, jobs: list[Job]) -> list[float]:
    """What cannot be looked at counts as a timeout."""
    try:
        graph = graph_at_hand(experiment, jobs[0].graph)
        return [_cost(experiment, job, graph) for job in jobs]
    except (GraphUnavailable, MemoryError):
        return [experiment.time_limit] * len(jobs)


def _cost(experiment: Experiment, job: Job, graph: Graph) -> float:
    name, cut_off = job.algorithm.name, experiment.time_limit
    if name == AUTO.name:
        glance = solve(graph, job.k, name, min(cut_off, _GLANCE_SECONDS), clock="cpu")
        return glance.solve_seconds if glance.status == Status.OPTIMAL else cut_off
    horizon, seed = forecasts.horizon(experiment, job), forecasts.sampling_seed(experiment, job)
    cost = expected_cost(graph, job.k, name, cut_off, horizon=horizon, seed=seed)
    if cost.forecast_seconds is None:
        return cost.seconds
    return cost.seconds + forecasts.check_share(experiment, cost.forecast_seconds) * cut_off
