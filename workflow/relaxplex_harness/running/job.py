"""One job of the workflow: make an attempt unless there is a record, and decide whether its outcome becomes one.

Usage: python -m relaxplex_harness.running.job LAUNCH_FILE GRAPH K ALGORITHM [local|cluster]
"""

import os
import platform
import sys
import time
from contextlib import suppress
from datetime import UTC, datetime
from importlib import import_module
from pathlib import Path
from typing import Any

from relaxplex.runtime.memory import system_memory
from relaxplex_harness.config.experiment import LAUNCH_VARIABLE, Experiment, Job, launches_dir
from relaxplex_harness.files import digest, write_atomically
from relaxplex_harness.graphs.facts import GraphFacts, is_sound, untouched_facts
from relaxplex_harness.locks import hold
from relaxplex_harness.machine import cpu_model
from relaxplex_harness.processes.process_tree import end_with_snakemake
from relaxplex_harness.proving.rounds import PART, SPLIT
from relaxplex_harness.records.index import SetAside, at_cut_off, move_record
from relaxplex_harness.records.record import COLUMNS, Record, RecordError, read_record, write_record
from relaxplex_harness.records.staleness import Staleness
from relaxplex_harness.running.attempt import Attempt, run_external, run_variant

ATTEMPTS = 3
"""A solver that is killed this often gets a record, or the experiment would never finish."""

_BEGUN, _KILLED = "?", "!"
_MOST_REPAIRS = 2
_SIGNAL_SECONDS = 1
"""A scheduler signals a job's processes one by one, so a solver may end a moment before its job hears why."""


class KillCount:
    """How often a launch has seen a job's run killed. That decides its next allocation, and when to give up on it.

    Each attempt leaves a mark, which `end` removes. So the mark stays if the whole job is killed.
    """

    def __init__(self, launch_dir: Path, job: Job) -> None:
        self._path = launch_dir / "kills" / digest(job.record_name)
        try:
            self._marks = self._path.read_text()
        except FileNotFoundError:
            self._marks = ""

    @property
    def count(self) -> int:
        """Also the attempts that were killed whole, as a scheduler may do to a job that outgrows its memory."""
        return len(self._marks)

    def begin(self) -> None:
        self._path.parent.mkdir(parents=True, exist_ok=True)
        self._path.write_text(self._marks + _BEGUN)

    def end(self) -> None:
        with suppress(OSError):
            if self._marks:
                self._path.write_text(self._marks)
            else:
                self._path.unlink()

    def note_kill(self) -> bool:
        """Note that the solver was killed and the job was not. Returns whether that was its last attempt."""
        self._marks += _KILLED
        self._path.write_text(self._marks)
        return self._marks.count(_KILLED) >= ATTEMPTS


def run_job(experiment: Experiment, job: Job, launch_dir: Path, on_cluster: bool = False) -> None:
    """Raises OSError, and leaves no record, if the fault lies with the machine and not with the algorithm."""
    path = experiment.record_path(job)
    # A cluster's job can outlive a killed Snakemake. Its successor waits here, and then finds the record.
    with hold(launches_dir(experiment) / "jobs.lock", str(path)):
        if _is_recorded(experiment, job):
            return
        _check_room(path)
        for _ in range(_MOST_REPAIRS + 1):
            if (facts := untouched_facts(job.graph) or _repair(experiment, job)) is None:
                return
            attempt = _attempt(experiment, job, KillCount(launch_dir, job), on_cluster)
            if _graph_was_sound(job, facts, attempt):
                break
        else:
            raise OSError(f"{job.graph.prepared_path} was damaged during each of {_MOST_REPAIRS + 1} attempts")
        if not _is_recorded(experiment, job):
            if path.exists():
                move_record(job, path, SetAside.CHANGED.folder(experiment.results_dir) / launch_dir.name)
            write_record(path, _record(experiment, job, facts, attempt))


def _is_recorded(experiment: Experiment, job: Job) -> bool:
    try:
        record = read_record(experiment.record_path(job))
    except (FileNotFoundError, RecordError):
        return False
    if Staleness(experiment).reason(job, record):
        return False
    return record.status != "hopeless" or at_cut_off(experiment, job, record) is not None


def _repair(experiment: Experiment, job: Job) -> GraphFacts | None:
    """Check every byte, and make the graph again if need be. None if it cannot be had, which the launch reports."""
    # It loads the readers, which few jobs need.
    from relaxplex_harness.graphs.prepare import prepare

    return prepare(experiment, job.graph)


def _graph_was_sound(job: Job, facts: GraphFacts, attempt: Attempt) -> bool:
    """The launch has checked every byte. A run does so again only if the file was written to, or before it blames."""
    if untouched_facts(job.graph) != facts:
        return False
    if attempt.fields["status"] not in ("error", "memout") or is_sound(job.graph, facts):
        return True
    job.graph.facts_path.unlink(missing_ok=True)
    return False


def _check_room(path: Path) -> None:
    """On a full disk, fail before the run and not after it."""
    probe = path.with_suffix(".probe")
    write_atomically(probe, " " * 4096)
    probe.unlink()


def _attempt(experiment: Experiment, job: Job, kills: KillCount, on_cluster: bool) -> Attempt:
    """Raises InterruptedError unless the outcome is the algorithm's own."""
    kills.begin()
    try:
        attempt = (run_external if job.algorithm.external else run_variant)(experiment, job)
        if on_cluster and attempt.outcome.returncode and not attempt.outcome.exceeded:
            time.sleep(_SIGNAL_SECONDS)
    finally:
        kills.end()
    if not attempt.was_killed_from_outside:
        return attempt
    cause = attempt.fields["reason"] if attempt.fields["status"] == "memout" else "the solver was killed"
    if not kills.note_kill():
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


def run_named(launch_file: str, graph: str, k: str, task: str, *details: str) -> None:
    """The task is an algorithm's key, or a kind of job of a proof."""
    run = import_module("relaxplex_harness.proving.jobs").run_named if task in (SPLIT, PART) else _run_algorithm
    run(launch_file, graph, k, task, *details)


def _run_algorithm(launch_file: str, graph: str, k: str, algorithm: str, place: str = "local") -> None:
    os.environ[LAUNCH_VARIABLE] = Path(launch_file).parent.name
    experiment = Experiment.load(launch_file)
    run_job(experiment, experiment.job(graph, int(k), algorithm), Path(launch_file).parent, place == "cluster")


def main(*arguments: str) -> None:
    # Idle BLAS threads spin for a while, and a process with threads must not fork.
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    end_with_snakemake()
    try:
        run_named(*arguments)
    except (OSError, KeyboardInterrupt) as fault:
        sys.exit(f"No record was written: {str(fault) or 'interrupted'}")


if __name__ == "__main__":
    main(*sys.argv[1:])
