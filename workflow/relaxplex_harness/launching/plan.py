"""What an experiment has left to do, and what that will cost. Nothing is downloaded, and no record is made.

Usage: python -m relaxplex_harness.launching.plan LAUNCH_FILE [PROCESSES]
"""

import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from relaxplex_harness.config import generated
from relaxplex_harness.config.catalogue import catalogue
from relaxplex_harness.config.experiment import DOWNLOADS_DIR, Experiment, GraphSpec, Job
from relaxplex_harness.graphs.download.local import find_each
from relaxplex_harness.graphs.download.sizes import download_bytes
from relaxplex_harness.graphs.facts import read_facts
from relaxplex_harness.launching import demand
from relaxplex_harness.phrases import count, some
from relaxplex_harness.records.archive import Archive
from relaxplex_harness.running.owner import end_with_owner

Row = tuple[str, str]


def describe(experiment: Experiment, processes: int = 0) -> str:
    """With `processes`, so many forecast the cost, which can take some minutes."""
    return "\n".join(_lines(experiment, processes))


def _lines(experiment: Experiment, processes: int) -> Iterator[str]:
    return (f"{label:<12}{value}" for label, value in _rows(experiment, processes))


def _rows(experiment: Experiment, processes: int) -> Iterator[Row]:
    archive = Archive(experiment)
    answers = [(job, archive.answer(job)) for job in experiment.jobs]
    statuses = Counter(answer.record.status for _, answer in answers if answer)
    left = [job for job, answer in answers if answer is None]
    graphs = list({job.graph.key: job.graph for job in left}.values())
    downloads = _to_download(experiment, graphs)
    absent = [graph.name for graph in graphs if graph.path and not Path(graph.path).is_file()]
    requests = [demand.job_memory_mb(experiment, graph) for graph in graphs] or [0]

    sizes = f"{count(len(experiment.graphs), 'graph')}, {count(len(experiment.algorithms), 'algorithm')}"
    yield "Experiment", f"{experiment.name}: {sizes}, k = {', '.join(map(str, experiment.k))}"
    yield "Cut-off", f"{experiment.time_limit:g} s, {'with' if experiment.forecast else 'without'} forecasts"
    yield "Jobs", f"{len(answers):,}"
    yield "Finished", ", ".join(f"{number:,} {status}" for status, number in statuses.most_common()) or "0"
    yield "Left", f"{len(left):,}"
    if offline := experiment.download.get("offline"):
        yield "Downloads", "off"
    else:
        megabytes = sum(download_bytes(catalogue()[name]) for name in downloads) / 1e6
        yield "Downloads", f"about {megabytes:,.1f} MB, for {len(downloads):,} of the graphs"
    if missing := absent + downloads * bool(offline):
        yield "Missing", some(missing, 3)
    yield "Memory", f"{min(requests):,} to {max(requests):,} MB asked per job; limit {experiment.memory_limit_mb:,} MB"
    yield "Worst case", f"{_hours(len(left) * experiment.time_limit)} core-hours, if every job left times out"
    if processes:
        yield from _forecast(experiment, left, {*absent, *downloads}, processes)


def _forecast(experiment: Experiment, left: list[Job], unseen: set[str], processes: int) -> Iterator[Row]:
    if jobs := [job for job in left if job.graph.name not in unseen and not job.algorithm.external]:
        # It loads numba.
        from relaxplex_harness.launching.cost import estimate

        seconds, error, sampled = estimate(experiment, jobs, processes)
        scope = f"{count(len(jobs), 'job')} on {count(len({job.graph.key for job in jobs}), 'graph')}"
        basis = f", from a sample of {sampled:,} (± {_hours(error)})" if sampled < len(jobs) else ""
        yield "Forecast", f"{_hours(seconds)} core-hours on this CPU for {scope}{basis}"
    others = {
        f"on {count(len(unseen), 'graph')} not at hand (the target `graphs` gets them)": [
            job for job in left if job.graph.name in unseen
        ],
        "of other programs": [job for job in left if job.graph.name not in unseen and job.algorithm.external],
    }
    for words, jobs in others.items():
        if jobs:
            yield "Left out", f"{count(len(jobs), 'job')} {words}"


def _hours(seconds: float) -> str:
    hours = seconds / 3600
    return f"{hours:.2g}" if 0.0001 <= hours < 1 else f"{hours:,.1f}"


def _to_download(experiment: Experiment, graphs: list[GraphSpec]) -> list[str]:
    lacking = [
        graph.name
        for graph in graphs
        if graph.in_catalogue and not generated.is_defined(graph.name) and not read_facts(graph)
    ]
    local = find_each(lacking, [*experiment.graph_dirs, DOWNLOADS_DIR]) if lacking else {}
    return [name for name in lacking if not local[name]]


def main(launch_file: str, processes: str = "1") -> None:
    end_with_owner()
    for line in _lines(Experiment.load(launch_file), int(processes)):
        print(line, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
