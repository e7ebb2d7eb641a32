"""What an experiment has left to do, and what that will cost. Nothing is downloaded, and no record is made.

Usage: python -m relaxplex_harness.launching.plan LAUNCH_FILE [PROCESSES]
"""

import math
import random
import statistics
import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import groupby, pairwise
from multiprocessing import get_context
from pathlib import Path

from relaxplex.api import solve
from relaxplex.forecasting import lookout
from relaxplex.forecasting.cost import expected_cost
from relaxplex.graph.sparse import Graph
from relaxplex.plugins.mistakes import PluginError
from relaxplex.result import Status
from relaxplex.variants import AUTO
from relaxplex_harness.algorithms.plugged import isolated, variant_of
from relaxplex_harness.config.catalogue import catalogue
from relaxplex_harness.config.experiment import DOWNLOADS_DIR, Experiment, GraphSpec, Job
from relaxplex_harness.graphs.download.fetch import GraphUnavailable
from relaxplex_harness.graphs.download.sources import download_bytes, find_each
from relaxplex_harness.graphs.facts import read_facts
from relaxplex_harness.graphs.prepare import graph_at_hand
from relaxplex_harness.launching import scheduling
from relaxplex_harness.launching.launch import Launch
from relaxplex_harness.phrases import count, some
from relaxplex_harness.processes.process_tree import end_with_snakemake
from relaxplex_harness.processes.watchdog import Limits
from relaxplex_harness.records.samples import Samples

Row = tuple[str, str]
SAMPLE_SIZE = 800
_OVERHEAD_SECONDS = 0.06
"""What a run costs besides its search: docs/reference/performance.md."""
_AUTO_TRIAL_SECONDS = 0.3
"""`auto` has no forecast, so it is tried for this long."""
_PLUGIN_LIMITS = Limits(cpu_seconds=60, wall_seconds=600)


def describe(experiment: Experiment, processes: int = 0) -> Iterator[str]:
    """Line by line. With `processes`, so many forecast the cost, which can take some minutes."""
    return (f"{label:<12}{value}" for label, value in _rows(experiment, processes))


def _rows(experiment: Experiment, processes: int) -> Iterator[Row]:
    launch = Launch(experiment)
    statuses = Counter(found.record.status for job in experiment.jobs if (found := launch.index.covering(job)))
    left, graphs = launch.runnable, launch.graphs
    downloads = _to_download(experiment, graphs)
    absent = [graph.name for graph in graphs if graph.path and not Path(graph.path).is_file()]
    requests = [scheduling.job_memory_mb(experiment, graph) for graph in graphs] or [0]

    sizes = f"{count(len(experiment.graphs), 'graph')}, {count(len(experiment.algorithms), 'algorithm')}"
    yield "Experiment", f"{experiment.name}: {sizes}, k = {', '.join(map(str, experiment.k))}"
    yield "Cut-off", f"{experiment.time_limit:g} s, {'with' if experiment.forecast else 'without'} forecasts"
    yield "Jobs", f"{len(experiment.jobs):,}"
    yield "Finished", ", ".join(f"{number:,} {status}" for status, number in statuses.most_common()) or "0"
    yield "Left", f"{len(left):,}"
    if refused := len(launch.pending) - len(left):
        yield "Refused", f"{count(refused, 'job')} of {some(launch.checks.failed)}: a plug-in fails its check"
    if offline := experiment.download.get("offline"):
        yield "Downloads", "off"
    else:
        megabytes = sum(download_bytes(catalogue()[name]) for name in downloads) / 1e6
        yield "Downloads", f"about {megabytes:,.1f} MB, for {len(downloads):,} of the graphs"
    if missing := absent + downloads * bool(offline):
        yield "Missing", some(missing, 3)
    yield "Memory", f"{min(requests):,} to {max(requests):,} MB asked per job; limit {experiment.memory_limit_mb:,} MB"
    yield "Worst case", f"{_hours(len(left) * experiment.time_limit)} core-hours, if every job left times out"
    if settings := experiment.tightness:
        launch.checks.passing(experiment.algorithms)
        instances = sum(len(graph.k) for graph in Samples(experiment).graphs_left())
        hours = _hours(instances * settings.seconds)
        yield "Tightness", f"{count(instances, 'instance')} to sample, in about {hours} core-hours if all are hard"
    if processes:
        yield from _forecast(experiment, left, {*absent, *downloads}, processes)


def _forecast(experiment: Experiment, left: list[Job], unseen: set[str], processes: int) -> Iterator[Row]:
    at_hand = [job for job in left if job.graph.name not in unseen]
    if jobs := [job for job in at_hand if not job.algorithm.external]:
        yield "Forecast", _estimate(experiment, jobs, processes)
    if waiting := len(left) - len(at_hand):
        graphs = count(len(unseen), "graph")
        yield "Left out", f"{count(waiting, 'job')} on {graphs} not at hand (the target `graphs` gets them)"
    if external := len(at_hand) - len(jobs):
        yield "Left out", f"{count(external, 'job')} of other programs"


def _hours(seconds: float) -> str:
    hours = seconds / 3600
    return f"{hours:.2g}" if 0.0001 <= hours < 1 else f"{hours:,.1f}"


def _to_download(experiment: Experiment, graphs: list[GraphSpec]) -> list[str]:
    lacking = [
        graph.name
        for graph in graphs
        if graph.in_catalogue and not catalogue()[graph.name].definition and not read_facts(graph)
    ]
    local = find_each(lacking, [*experiment.graph_dirs, DOWNLOADS_DIR]) if lacking else {}
    return [name for name in lacking if not local[name]]


def _estimate(experiment: Experiment, jobs: list[Job], processes: int) -> str:
    """Their CPU time, from a sample. The margin is two standard errors of the sampling, without those of forecasts."""
    size = min(SAMPLE_SIZE, len(jobs))
    # One job from each stretch of the list, so that every graph has its share.
    draw, ends = random.Random(experiment.forecast_seed), [i * len(jobs) // size for i in range(size + 1)]
    sample = [jobs[draw.randrange(*stretch)] for stretch in pairwise(ends)]
    costs = [cost for part in _by_graph(experiment, sample, processes) for cost in part]
    spread = statistics.stdev(costs) * math.sqrt((1 - size / len(jobs)) / size) if size > 1 else 0.0
    seconds = len(jobs) * (statistics.fmean(costs) + _OVERHEAD_SECONDS)
    scope = f"{count(len(jobs), 'job')} on {count(len({job.graph.key for job in jobs}), 'graph')}"
    basis = f", from a sample of {size:,} (± {_hours(2 * len(jobs) * spread)})" if size < len(jobs) else ""
    return f"{_hours(seconds)} core-hours on this CPU for {scope}{basis}"


def _by_graph(experiment: Experiment, sample: list[Job], processes: int) -> Iterator[list[float]]:
    parts = [list(jobs) for _, jobs in groupby(sample, key=lambda job: job.graph.key)]
    most_mb = max(scheduling.graph_memory_mb(part[0].graph) for part in parts)
    processes = min(processes, len(parts), scheduling.machine_memory_mb() // most_mb)
    if processes <= 1:
        yield from map(partial(_costs, experiment), parts)
    else:
        with ProcessPoolExecutor(processes, get_context("spawn"), end_with_snakemake) as pool:
            yield from pool.map(partial(_costs, experiment), parts)


def _costs(experiment: Experiment, jobs: list[Job]) -> list[float]:
    """What cannot be sampled counts as a timeout."""
    try:
        graph = graph_at_hand(experiment, jobs[0].graph)
        return [(_isolated_cost if job.algorithm.plugins else _cost)(experiment, job, graph) for job in jobs]
    except (GraphUnavailable, MemoryError):
        return [experiment.time_limit] * len(jobs)


def _isolated_cost(experiment: Experiment, job: Job, graph: Graph) -> float:
    lookout.load_kernels(job.algorithm.variant)
    try:
        return float(isolated(partial(_cost, experiment, job, graph), _PLUGIN_LIMITS))
    except PluginError:
        return experiment.time_limit


def _cost(experiment: Experiment, job: Job, graph: Graph) -> float:
    name, cut_off = job.algorithm.name, experiment.time_limit
    if name == AUTO.name:
        trial = solve(graph, job.k, name, min(cut_off, _AUTO_TRIAL_SECONDS), clock="cpu")
        return trial.solve_seconds if trial.status == Status.OPTIMAL else cut_off
    horizon, seed = experiment.horizon(job), experiment.sampling_seed(job)
    cost = expected_cost(graph, job.k, variant_of(job.algorithm), cut_off, horizon=horizon, seed=seed)
    if cost.forecast_seconds is None:
        return cost.seconds
    return cost.seconds + experiment.check_share(cost.forecast_seconds) * cut_off


def main(launch_file: str, processes: str = "1") -> None:
    end_with_snakemake()
    for line in describe(Experiment.load(launch_file), int(processes)):
        print(line, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
