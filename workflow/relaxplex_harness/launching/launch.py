"""One start of Snakemake: the jobs that it has left to do, and the folder for their tickets."""

import os
import shutil
import time
from collections.abc import Sequence
from contextlib import ExitStack
from functools import cached_property

from relaxplex_harness.describing.experiment import Experiment, Job, launches_dir
from relaxplex_harness.files import write_atomically
from relaxplex_harness.locks import hold
from relaxplex_harness.phrases import some
from relaxplex_harness.records.archive import Archive
from relaxplex_harness.records.record import read_status

SUMMARY_NAME = "experiment.yaml"
"""In the results folder: the experiment as it was when its last job ended."""


_MOST_NOTES = 5


class AlreadyRunningError(RuntimeError):
    """Another process is running this experiment in this folder."""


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
        self.logs_dir = experiment.logs_dir / self.directory.name
        self._locks = ExitStack()

    @cached_property
    def _archive(self) -> Archive:
        return Archive(self.experiment)

    @cached_property
    def pending(self) -> list[Job]:
        return [job for job in self.experiment.jobs if self._archive.answer(job, self._retry) is None]

    def has_work(self) -> bool:
        """Whether a job is left, or the config or a record has changed since the last launch that finished."""
        if not self.summary_path.exists() or self.pending or self._retried:
            return True
        if self._archive.last_change() > self.summary_path.stat().st_ctime:
            return True
        return self.summary_path.read_text(encoding="utf-8") != self.experiment.dumps()

    @cached_property
    def _retried(self) -> list[Job]:
        if not self._retry:
            return []
        return [job for job in self.experiment.jobs if read_status(self.experiment.record_path(job)) in self._retry]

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
        (self.directory / "graphs").mkdir(parents=True, exist_ok=True)
        for graph in self.experiment.graphs:
            self.experiment.missing_path(graph).unlink(missing_ok=True)

    def _set_aside_retried(self) -> None:
        for job in self._retried:
            kept = self.logs_dir / "retried" / job.record_name
            kept.parent.mkdir(parents=True, exist_ok=True)
            shutil.move(self.experiment.record_path(job), kept)

    def unaccounted(self) -> list[Job]:
        """The jobs of this launch that have neither a record nor a missing graph to show for it."""
        archive, missing = Archive(self.experiment), self.experiment.missing_graphs()
        return [job for job in self.pending if job.graph.name not in missing and archive.answer(job) is None]

    def finish(self) -> str:
        """Clear up. Returns what the user must be told about missing graphs, if anything."""
        shutil.rmtree(self.directory, ignore_errors=True)
        self._locks.close()
        missing = self.experiment.missing_graphs()
        if not missing:
            return ""
        count = f"{len(missing)} of {len(self.experiment.graphs)} graphs could not be had"
        notes = list(missing.values())
        if len(notes) > _MOST_NOTES:
            notes[_MOST_NOTES:] = [f"{self.experiment.results_dir / 'missing'} has such a note on each graph."]
        return "\n".join([*notes, f"{count}: {some(missing)}. The same command tries them again."])
