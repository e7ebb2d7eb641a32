"""One start of Snakemake: the jobs that it has left to do, and the folder for their tickets."""

import os
import shutil
import time
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path

from relaxplex_harness.experiment import Experiment, Job
from relaxplex_harness.files import write_atomically
from relaxplex_harness.locks import hold


class AlreadyRunningError(RuntimeError):
    """Another process is running this experiment in this folder."""


def launches_dir(experiment: Experiment) -> Path:
    return Path(".snakemake/relaxplex", experiment.name)


def hold_experiment(experiment: Experiment, stack: ExitStack) -> None:
    """Keep others from running the experiment, or changing its records, until the stack closes or the process ends."""
    try:
        stack.enter_context(hold(launches_dir(experiment) / "launch.lock", wait=False))
    except BlockingIOError:
        raise AlreadyRunningError(f"the experiment {experiment.name} is already running in this folder") from None


class Launch:
    """Only `start` and `finish` write anything, so a dry run leaves no trace."""

    def __init__(self, experiment: Experiment) -> None:
        self.experiment = experiment
        self.directory = launches_dir(experiment) / f"{time.strftime('%Y%m%d-%H%M%S')}-{os.getpid()}"
        self.experiment_path = self.directory / "experiment.json"
        """Jobs read this copy, so the config can be edited while they run."""
        self.summary_path = experiment.results_dir / "experiment.yaml"
        self._locks = ExitStack()

    @cached_property
    def _arrivals(self) -> list[float | None]:
        """When each job's record came into this folder. Unlike the modification time, a copy cannot backdate it."""
        return [_change_time(self.experiment.record_path(job)) for job in self.experiment.jobs]

    @cached_property
    def pending(self) -> list[Job]:
        return [job for job, arrival in zip(self.experiment.jobs, self._arrivals, strict=True) if arrival is None]

    def has_work(self) -> bool:
        """Whether a job is left, or the config or a record has changed since the last launch that finished."""
        summarised = _change_time(self.summary_path)
        if summarised is None or any(arrival is None or arrival > summarised for arrival in self._arrivals):
            return True
        return self.summary_path.read_text(encoding="utf-8") != self.experiment.dumps()

    def start(self, exclusive: bool) -> None:
        """A launch that is not `exclusive` runs no job, and can report on one that does."""
        if exclusive:
            hold_experiment(self.experiment, self._locks)
            for tickets in self.directory.parent.glob("*/graphs"):
                shutil.rmtree(tickets.parent, ignore_errors=True)
            for graph in self.experiment.graphs:
                self.experiment.missing_path(graph).unlink(missing_ok=True)
        write_atomically(self.experiment_path, self.experiment.dumps())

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
