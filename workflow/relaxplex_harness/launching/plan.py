"""What an experiment has left to do, and what that can cost. Nothing is downloaded or run.

Usage: python -m relaxplex_harness.launching.plan LAUNCH_FILE
"""

import sys
from collections import Counter
from pathlib import Path

from relaxplex_harness.describing import generated
from relaxplex_harness.describing.catalogue import catalogue
from relaxplex_harness.describing.experiment import DOWNLOADS_DIR, Experiment, GraphSpec
from relaxplex_harness.graphs.download.local import find_local
from relaxplex_harness.graphs.download.sizes import download_bytes
from relaxplex_harness.graphs.facts import read_facts
from relaxplex_harness.launching import demand
from relaxplex_harness.records.record import read_status


def describe(experiment: Experiment) -> str:
    runs = [(job, read_status(experiment.record_path(job))) for job in experiment.jobs]
    statuses = Counter(status for _, status in runs if status)
    left = [job for job, status in runs if status is None]
    graphs = list({job.graph.key: job.graph for job in left}.values())
    downloads = [catalogue()[graph.name] for graph in graphs if _needs_download(experiment, graph)]
    megabytes = sum(map(download_bytes, downloads)) / 1e6
    requests = [demand.job_memory_mb(experiment, graph) for graph in graphs] or [0]
    rows = {
        "Experiment": experiment.name,
        "Graphs": f"{len(experiment.graphs):,}",
        "k": ", ".join(map(str, experiment.k)),
        "Algorithms": f"{len(experiment.algorithms):,}",
        "Cut-off": f"{experiment.time_limit:g} s",
        "Jobs": f"{len(runs):,}",
        "Finished": ", ".join(f"{count:,} {status}" for status, count in statuses.most_common()) or "0",
        "Left": f"{len(left):,}",
        "Worst case": f"{len(left) * experiment.time_limit / 3600:,.1f} core-hours, if every job left times out",
        "Downloads": f"about {megabytes:,.1f} MB, for {len(downloads):,} of the graphs",
        "Memory": f"{min(requests):,} to {max(requests):,} MB asked per job; limit {experiment.memory_limit_mb:,} MB",
    }
    absent = [graph.name for graph in graphs if graph.path and not Path(graph.path).is_file()]
    if experiment.download.get("offline"):
        rows["Downloads"] = "off"
        absent += [entry.name for entry in downloads]
    if absent:
        rows["Missing"] = ", ".join(absent)
    return "\n".join(f"{label:<12}{value}" for label, value in rows.items())


def _needs_download(experiment: Experiment, graph: GraphSpec) -> bool:
    if not graph.in_catalogue or generated.is_defined(graph.name) or read_facts(graph):
        return False
    return not find_local(graph.name, [*experiment.graph_dirs, DOWNLOADS_DIR])


if __name__ == "__main__":
    print(describe(Experiment.load(sys.argv[1])))
