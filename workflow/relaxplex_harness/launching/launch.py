"""One start of Snakemake: the jobs that it has left to do, and the folder for their tickets."""

import os
import shutil
import time
from collections import Counter, defaultdict
from collections.abc import Collection
from contextlib import ExitStack, suppress
from functools import cached_property
from pathlib import Path

from relaxplex_harness.config.experiment import Experiment, GraphSpec, Job, launches_dir
from relaxplex_harness.files import write_atomically
from relaxplex_harness.locks import hold
from relaxplex_harness.phrases import count, some
from relaxplex_harness.records.archive import Archive, Aside, Stored, move_record
from relaxplex_harness.records.staleness import same_code

SUMMARY_NAME = "experiment.yaml"
"""In the results folder: the experiment as it was when its last job ended."""

_MOST_NOTES = 5


class AlreadyRunningError(RuntimeError):
    """Another process is running this experiment in this folder."""


class Launch:
    """Only `start` and `finish` change the results, so a dry run leaves them as they are."""

    def __init__(self, experiment: Experiment, retry: Collection[str] = (), rerun: Collection[str] = ()) -> None:
        """The records of the statuses in `retry`, and of the algorithms in `rerun`, are to be made again."""
        self.experiment = experiment
        self._retry, self._rerun = retry, rerun
        self.directory = launches_dir(experiment) / f"{time.strftime('%Y%m%d-%H%M%S')}-{os.getpid()}"
        self.experiment_path = self.directory / "experiment.json"
        """Jobs read this copy, so the config can be edited while they run."""
        self.summary_path = experiment.results_dir / SUMMARY_NAME
        self.logs_dir = experiment.logs_dir / self.directory.name
        self._locks = ExitStack()

    @cached_property
    def archive(self) -> Archive:
        """As it was before the start."""
        return Archive(self.experiment)

    @cached_property
    def pending(self) -> list[Job]:
        return [
            job
            for job in self.experiment.jobs
            if job.algorithm.name in self._rerun or self.archive.answer(job, self._retry) is None
        ]

    @property
    def graphs(self) -> list[GraphSpec]:
        """Those of the pending jobs."""
        return list({job.graph.key: job.graph for job in self.pending}.values())

    @property
    def solvers(self) -> list[str]:
        """Our algorithms among the pending jobs."""
        return list(dict.fromkeys(job.algorithm.name for job in self.pending if not job.algorithm.external))

    def has_work(self) -> bool:
        """Whether a job is left, or the config, the code or a record has changed since the last launch finished."""
        if not self.summary_path.exists() or self.pending:
            return True
        if self._retry and any(map(self._retried, self.experiment.jobs)):
            return True
        if self.archive.last_change() > self.summary_path.stat().st_ctime:
            return True
        return self.summary_path.read_text(encoding="utf-8") != self.experiment.dumps()

    def reasons(self) -> list[str]:
        """Why jobs that have records are pending."""
        found: dict[str, Counter[str]] = defaultdict(Counter)
        for job in self.pending:
            asked = job.algorithm.name in self._rerun and self.archive.answer(job)
            if reason := "a rerun was asked for" if asked else self.archive.why_stale(job):
                found[reason][job.algorithm.name] += 1
        return [
            f"The records of {count(names.total(), 'run')} of {some(names, 25)} no longer count: {reason}."
            for reason, names in found.items()
        ]

    def start(self, prepares: bool, solves: bool) -> None:
        """A launch that neither prepares graphs nor solves takes no lock, so it can report on a running one."""
        if prepares or solves:
            self._take_over()
        if solves:
            self._set_aside()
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

    def _set_aside(self) -> None:
        """At every cut-off, or a record that is set aside at one would still answer at the others."""
        archive, batch = Archive(self.experiment), self.directory.name
        for job in self.experiment.jobs:
            if job.algorithm.name not in self._rerun:
                archive.put_in_place(job, batch)
                continue
            for stored in archive.stored(job):
                if not (stored.stale and stored.aside):
                    move_record(job, stored.path, self._rerun_folder(job, stored) / batch)
        if self._retry:
            archive = Archive(self.experiment)
            for job in self.experiment.jobs:
                for stored in self._retried(job, archive):
                    move_record(job, stored.path, self.logs_dir / "retried")

    def _rerun_folder(self, job: Job, stored: Stored) -> Path:
        repeated = stored.record and not stored.stale and same_code(job.algorithm, stored.record)
        aside = Aside.CHANGED if stored.stale else Aside.REPEATED if repeated else Aside.RERUN
        return aside.folder(self.experiment.results_dir)

    def _retried(self, job: Job, archive: Archive | None = None) -> list[Stored]:
        """A timeout at a longer cut-off stays, since the new run will say less."""
        return [
            stored
            for stored in (archive or self.archive).stored(job)
            if not stored.stale and stored.record and stored.record.status in self._retry
            if stored.record.status != "timeout" or stored.record.time_limit <= self.experiment.time_limit
        ]

    def unaccounted(self) -> list[Job]:
        """The jobs of this launch that have neither a record nor a missing graph to show for it."""
        archive, missing = Archive(self.experiment), self.experiment.missing_graphs()
        return [job for job in self.pending if job.graph.name not in missing and archive.answer(job) is None]

    def finish(self) -> str:
        """Clear up. Returns what the user must be told about missing graphs, if anything."""
        shutil.rmtree(self.directory, ignore_errors=True)
        _remove_empty_logs(self.logs_dir)
        self._locks.close()
        missing = self.experiment.missing_graphs()
        if not missing:
            return ""
        number = f"{len(missing)} of {len(self.experiment.graphs)} graphs could not be had"
        notes = list(missing.values())
        if len(notes) > _MOST_NOTES:
            notes[_MOST_NOTES:] = [f"{self.experiment.results_dir / 'missing'} has such a note on each graph."]
        return "\n".join([*notes, f"{number}: {some(missing)}. The same command tries them again."])


def _remove_empty_logs(logs: Path) -> None:
    """Snakemake makes one for each job, and a cluster's quota counts files."""
    for folder, _, names in os.walk(logs, topdown=False):
        with suppress(OSError):
            for path in (Path(folder, name) for name in names):
                if not path.stat().st_size:
                    path.unlink()
            os.rmdir(folder)
