"""One job of the workflow: run an algorithm on an instance, and leave its record.

Usage: python -m relaxplex_harness.running.job LAUNCH_FILE GRAPH K ALGORITHM
"""

import os
import platform
import sys
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from relaxplex_harness.describing.experiment import Experiment, Job
from relaxplex_harness.files import digest, write_atomically
from relaxplex_harness.graphs.facts import GraphFacts, read_facts
from relaxplex_harness.launching.demand import ATTEMPTS
from relaxplex_harness.launching.launch import launches_dir
from relaxplex_harness.locks import hold
from relaxplex_harness.machine import cpu_model
from relaxplex_harness.records.record import COLUMNS, Record, write_record
from relaxplex_harness.running.attempt import Attempt, run_external, run_variant


def run_job(experiment: Experiment, job: Job, launch_dir: Path) -> None:
    """Raises OSError, and leaves no record, if the fault lies with the machine and not with the algorithm."""
    path = experiment.record_path(job)
    # A job can outlive a killed Snakemake. Its successor waits here, and then finds the record.
    with hold(launches_dir(experiment) / "jobs.lock", str(path)):
        if path.exists():
            return
        if (facts := read_facts(job.graph)) is None:
            raise FileNotFoundError(f"{job.graph.prepared_path} has disappeared")
        _check_room(path)
        attempt = (run_external if job.algorithm.external else run_variant)(experiment, job)
        if attempt.was_disturbed and _count_disturbance(launch_dir / "disturbed" / digest(str(path))) < ATTEMPTS:
            raise InterruptedError(f"the solver was killed by signal {-attempt.outcome.returncode}")
        if not path.exists():
            write_record(path, _record(experiment, job, facts, attempt))


def _check_room(path: Path) -> None:
    """On a full disk, fail before the run and not after it."""
    probe = path.with_suffix(".probe")
    write_atomically(probe, " " * 4096)
    probe.unlink()


def _count_disturbance(tally: Path) -> int:
    """A solver that dies at every attempt must get a record in the end, or the experiment would never finish."""
    count = int(tally.read_text()) + 1 if tally.exists() else 1
    write_atomically(tally, str(count))
    return count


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


def main(launch_file: str, graph: str, k: str, algorithm: str) -> None:
    experiment = Experiment.load(launch_file)
    try:
        run_job(experiment, experiment.job(graph, int(k), algorithm), Path(launch_file).parent)
    except (OSError, KeyboardInterrupt) as fault:
        sys.exit(f"No record was written: {str(fault) or 'interrupted'}")


if __name__ == "__main__":
    main(*sys.argv[1:])
