"""One start of Snakemake: the jobs that it has left to do, and the folder for their marker files."""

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
from relaxplex_harness.launching.checks import Checks
from relaxplex_harness.locks import hold
from relaxplex_harness.phrases import count, some
from relaxplex_harness.records.index import RecordIndex, SetAside, Stored, move_record
from relaxplex_harness.records.samples import Samples
from relaxplex_harness.records.staleness import same_code

SUMMARY_NAME = "experiment.yaml"
"""In the results folder: the experiment as it was when its last job ended."""

_MOST_NOTES = 5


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
        self.checks = Checks(experiment)
        self._locks = ExitStack()

    @cached_property
    def index(self) -> RecordIndex:
        """As it was before the start."""
        return RecordIndex(self.experiment)

    @cached_property
    def pending(self) -> list[Job]:
        return [
            job
            for job in self.experiment.jobs
            if job.algorithm.name in self._rerun or self.index.covering(job, self._retry) is None
        ]

    @cached_property
    def runnable(self) -> list[Job]:
        """The pending jobs, without those of a plug-in that fails its check."""
        passing = self.checks.passing(job.algorithm for job in self.pending)
        return [job for job in self.pending if job.algorithm.name in passing]

    @property
    def graphs(self) -> list[GraphSpec]:
        """Those of the runnable jobs."""
        return list({job.graph.key: job.graph for job in self.runnable}.values())

    @property
    def solvers(self) -> list[str]:
        """Our algorithms that the runnable jobs need."""
        return list(dict.fromkeys(job.algorithm.variant for job in self.runnable if not job.algorithm.external))

    def has_work(self) -> bool:
        """Whether a job is left, or the config, the code or a record has changed since the last launch finished."""
        if not self.summary_path.exists() or self.pending:
            return True
        if self._retry and any(self._retried(job, self.index) for job in self.experiment.jobs):
            return True
        if self.index.last_change() > self.summary_path.stat().st_ctime:
            return True
        return self.summary_path.read_text(encoding="utf-8") != self.experiment.dumps()

    def reasons(self) -> list[str]:
        """Why jobs that have records are pending."""
        found: dict[str, Counter[str]] = defaultdict(Counter)
        for job in self.pending:
            asked = job.algorithm.name in self._rerun and self.index.covering(job)
            if reason := "a rerun was asked for" if asked else self.index.why_stale(job):
                found[reason][job.algorithm.name] += 1
        return [
            f"The records of {count(names.total(), 'run')} of {some(names, 25)} no longer count: {reason}."
            for reason, names in found.items()
        ]

    def start(self, prepares: bool, solves: bool) -> None:
        """A launch that neither prepares graphs nor solves takes no lock, so it can report on a running one."""
        if prepares or solves:
            self._take_over()
            Samples(self.experiment).remove_stale_figures()
        if solves:
            self._set_aside()
        write_atomically(self.experiment_path, self.experiment.dumps())

    def _take_over(self) -> None:
        """Take the experiment's lock, or raise BlockingIOError. Then clear what earlier launches have left."""
        self._locks.enter_context(hold(self.directory.parent / "launch.lock", wait=False))
        for markers in self.directory.parent.glob("*/graphs"):
            shutil.rmtree(markers.parent, ignore_errors=True)
        (self.directory / "graphs").mkdir(parents=True, exist_ok=True)
        for graph in self.experiment.graphs:
            self.experiment.missing_path(graph).unlink(missing_ok=True)

    def _set_aside(self) -> None:
        """At every cut-off, or a record that is set aside at one would still cover the others."""
        index, batch = RecordIndex(self.experiment), self.directory.name
        for job in self.experiment.jobs:
            if job.algorithm.name not in self._rerun:
                index.put_in_place(job, batch)
                continue
            for stored in index.stored(job):
                if not (stored.stale and stored.aside):
                    move_record(
                        job, stored.path, _place_after_rerun(job, stored).folder(self.experiment.results_dir) / batch
                    )
        if self._retry:
            index = RecordIndex(self.experiment)
            for job in self.experiment.jobs:
                for stored in self._retried(job, index):
                    move_record(job, stored.path, self.logs_dir / "retried")

    def _retried(self, job: Job, index: RecordIndex) -> list[Stored]:
        """A timeout at a longer cut-off stays, since the new run will say less."""
        return [
            stored
            for stored in index.stored(job)
            if not stored.stale and stored.record and stored.record.status in self._retry
            if stored.record.status != "timeout" or stored.record.time_limit <= self.experiment.time_limit
        ]

    def unaccounted(self) -> list[Job]:
        """The jobs of this launch that have neither a record nor a missing graph to show for it."""
        index, missing = RecordIndex(self.experiment), self.experiment.missing_graphs()
        return [job for job in self.runnable if job.graph.name not in missing and index.covering(job) is None]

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


def _place_after_rerun(job: Job, stored: Stored) -> SetAside:
    if stored.stale or stored.record is None:
        return SetAside.CHANGED
    return SetAside.REPEATED if same_code(job.algorithm, stored.record) else SetAside.RERUN


def _remove_empty_logs(logs: Path) -> None:
    """Snakemake makes one for each job, and a cluster's quota counts files."""
    for folder, _, names in os.walk(logs, topdown=False):
        with suppress(OSError):
            for path in (Path(folder, name) for name in names):
                if not path.stat().st_size:
                    path.unlink()
            os.rmdir(folder)
