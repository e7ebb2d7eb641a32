"""One job of the workflow: make an attempt unless there is a record, and decide whether its outcome becomes one.

Usage: python -m relaxplex_harness.running.job LAUNCH_FILE GRAPH K ALGORITHM [local|cluster]
"""

import os
import platform
import sys
import time
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from relaxplex.memory import system_memory
from relaxplex_harness.describing.experiment import Experiment, Job, launches_dir
from relaxplex_harness.files import write_atomically
from relaxplex_harness.graphs.facts import GraphFacts, read_facts
from relaxplex_harness.locks import hold
from relaxplex_harness.machine import cpu_model
from relaxplex_harness.records.archive import at_cut_off
from relaxplex_harness.records.record import COLUMNS, Record, read_record, read_status, write_record
from relaxplex_harness.running.attempt import Attempt, run_external, run_variant
from relaxplex_harness.running.owner import end_with_owner
from relaxplex_harness.running.strikes import Strikes

_SIGNAL_SECONDS = 1
"""A scheduler signals a job's processes one by one, so a solver may end a moment before its job hears why."""


def run_job(experiment: Experiment, job: Job, launch_dir: Path, on_cluster: bool = False) -> None:
    """Raises OSError, and leaves no record, if the fault lies with the machine and not with the algorithm."""
    path = experiment.record_path(job)
    # A cluster's job can outlive a killed Snakemake. Its successor waits here, and then finds the record.
    with hold(launches_dir(experiment) / "jobs.lock", str(path)):
        if _is_recorded(experiment, job):
            return
        if (facts := read_facts(job.graph)) is None:
            raise FileNotFoundError(f"{job.graph.prepared_path} has disappeared")
        _check_room(path)
        attempt = _attempt(experiment, job, Strikes(launch_dir, job), on_cluster)
        if not _is_recorded(experiment, job):
            write_record(path, _record(experiment, job, facts, attempt))


def _is_recorded(experiment: Experiment, job: Job) -> bool:
    """Only a forecast that no longer settles the job is ever written over."""
    path = experiment.record_path(job)
    status = read_status(path)
    return at_cut_off(experiment, job, read_record(path)) is not None if status == "hopeless" else status is not None


def _check_room(path: Path) -> None:
    """On a full disk, fail before the run and not after it."""
    probe = path.with_suffix(".probe")
    write_atomically(probe, " " * 4096)
    probe.unlink()


def _attempt(experiment: Experiment, job: Job, strikes: Strikes, on_cluster: bool) -> Attempt:
    """Raises InterruptedError unless the outcome is the algorithm's own."""
    strikes.begin()
    try:
        attempt = (run_external if job.algorithm.external else run_variant)(experiment, job)
        if on_cluster and attempt.outcome.returncode and not attempt.outcome.exceeded:
            time.sleep(_SIGNAL_SECONDS)
    finally:
        strikes.take_back()
    if not attempt.was_disturbed:
        return attempt
    cause = attempt.fields["reason"] if attempt.fields["status"] == "memout" else "the solver was killed"
    if not strikes.confirm():
        raise InterruptedError(cause)
    if on_cluster and (allowed := system_memory().limit >> 20) < experiment.memory_limit_mb:
        raise InterruptedError(f"{cause}, in an allocation of {allowed:,} MB, which is less than memory_limit_mb")
    return attempt


def _record(experiment: Experiment, job: Job, facts: GraphFacts, attempt: Attempt) -> Record:
    fields: dict[str, Any] = {column: value for column, value in attempt.fields.items() if column in COLUMNS}
    fields |= {
        "benchmark": job.graph.benchmark,
        "graph": job.graph.name,
        "synthetic": job.graph.synthetic,
        "k": job.k,
        "algorithm": job.algorithm.name,
        "cpu_seconds": attempt.outcome.cpu_seconds,
        "wall_seconds": attempt.outcome.wall_seconds,
        "peak_memory_mb": round(attempt.outcome.peak_memory_mb, 1),
        "n": facts.n,
        "m": facts.m,
        "fingerprint": facts.fingerprint,
        "time_limit": experiment.time_limit,
        "wall_time_limit": experiment.wall_time_limit,
        "memory_limit_mb": experiment.memory_limit_mb,
        "host": platform.node(),
        "cpu": cpu_model(),
        "load": round(os.getloadavg()[0] / (os.cpu_count() or 1), 2),
        "finished": datetime.now(UTC).isoformat(timespec="seconds"),
    }
    return Record(**fields)


def run_named(launch_file: str, graph: str, k: str, algorithm: str, place: str = "local") -> None:
    experiment = Experiment.load(launch_file)
    run_job(experiment, experiment.job(graph, int(k), algorithm), Path(launch_file).parent, place == "cluster")


def main(launch_file: str, graph: str, k: str, algorithm: str, place: str = "local") -> None:
    # Idle BLAS threads spin for a while, and a process with threads must not fork.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    end_with_owner()
    try:
        run_named(launch_file, graph, k, algorithm, place)
    except (OSError, KeyboardInterrupt) as fault:
        sys.exit(f"No record was written: {str(fault) or 'interrupted'}")


if __name__ == "__main__":
    main(*sys.argv[1:])
