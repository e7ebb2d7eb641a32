"""One start of Snakemake: the jobs that it has left to do, and the folder for their tickets."""

import os
import shutil
import time
from collections.abc import Sequence
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path

from relaxplex_harness.describing.experiment import Experiment, Job
from relaxplex_harness.files import write_atomically
from relaxplex_harness.locks import hold
from relaxplex_harness.records.record import read_status

SUMMARY_NAME = "experiment.yaml"
"""In the results folder: the experiment as it was when its last job ended."""


class AlreadyRunningError(RuntimeError):
    """Another process is running this experiment in this folder."""


def launches_dir(experiment: Experiment) -> Path:
    return Path(".snakemake/relaxplex", experiment.name)


class Launch:
    """Only `start` and `finish` write anything, so a dry run leaves no trace."""

    def __init__(self, experiment: Experiment, retry: str | Sequence[str] = ()) -> None:
        """`retry` names the statuses whose records are to be set aside, and their jobs run again."""
        self.experiment = experiment
        self._retry = {retry} if isinstance(retry, str) else set(retry)
        self.directory = launches_dir(experiment) / f"{time.strftime('%Y%m%d-%H%M%S')}-{os.getpid()}"
        self.experiment_path = self.directory / "experiment.json"
        """Jobs read this copy, so the config can be edited while they run."""
        self.summary_path = experiment.results_dir / SUMMARY_NAME
        self._locks = ExitStack()

    @cached_property
    def _arrivals(self) -> list[float | None]:
        """When each job's record came into this folder. Unlike the modification time, a copy cannot backdate it."""
        return [_change_time(self.experiment.record_path(job)) for job in self.experiment.jobs]

    @cached_property
    def pending(self) -> list[Job]:
        jobs = zip(self.experiment.jobs, self._arrivals, strict=True)
        return [job for job, arrival in jobs if arrival is None] + self._retried

    @cached_property
    def _retried(self) -> list[Job]:
        if not self._retry:
            return []
        return [job for job in self.experiment.jobs if read_status(self.experiment.record_path(job)) in self._retry]

    def has_work(self) -> bool:
        """Whether a job is left, or the config or a record has changed since the last launch that finished."""
        summarised = _change_time(self.summary_path)
        if summarised is None or self.pending or max(filter(None, self._arrivals)) > summarised:
            return True
        return self.summary_path.read_text(encoding="utf-8") != self.experiment.dumps()

    def start(self, prepares: bool, solves: bool) -> None:
        """A launch that neither prepares graphs nor solves takes no lock, so it can report on a running one."""
        if prepares or solves:
            self._take_over()
        if solves:
            self._set_aside_retried()
        write_atomically(self.experiment_path, self.experiment.dumps())

    def _take_over(self) -> None:
        """Take the experiment's lock, and clear what earlier launches have left."""
        try:
            self._locks.enter_context(hold(self.directory.parent / "launch.lock", wait=False))
        except BlockingIOError:
            raise AlreadyRunningError(f"{self.experiment.name} is already running in this folder") from None
        for tickets in self.directory.parent.glob("*/graphs"):
            shutil.rmtree(tickets.parent, ignore_errors=True)
        for graph in self.experiment.graphs:
            self.experiment.missing_path(graph).unlink(missing_ok=True)

    def _set_aside_retried(self) -> None:
        for job in self._retried:
            record = self.experiment.record_path(job)
            kept = self.experiment.logs_dir / self.directory.name / "retried"
            kept /= record.relative_to(self.experiment.records_dir)
            kept.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(record, kept)

    def finish(self) -> str:
        """Clear up. Returns what the user must be told about missing graphs, if anything."""
        shutil.rmtree(self.directory, ignore_errors=True)
        self._locks.close()
        missing = self.experiment.missing_graphs()
        if not missing:
            return ""
        count = f"{len(missing)} of {len(self.experiment.graphs)} graphs could not be had"
        return "\n".join([*missing.values(), f"{count}: {', '.join(missing)}. The same command tries them again."])


def _change_time(path: Path) -> float | None:
    try:
        return path.stat().st_ctime
    except FileNotFoundError:
        return None
