"""What happens before and after Snakemake schedules its jobs.

`onstart` and `onerror` would not do: they are skipped in a module and in a cluster's jobs, and cannot fail a launch.
"""

import logging
import os
import secrets
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.logging import logger
from snakemake.scheduling.job_scheduler import JobScheduler

from relaxplex_harness.launching.launch import AlreadyRunningError, Launch
from relaxplex_harness.launching.progress import Hush, ProgressLine
from relaxplex_harness.phrases import count, some
from relaxplex_harness.running import client
from relaxplex_harness.running.owner import OWNER_VARIABLE
from relaxplex_harness.running.process_tree import adopt_orphans

_SUBSAMPLE = 200
_MOST_FAILURES_IN_A_ROW = 100
"""On one machine, so many mean a fault that every job will meet, such as a full disk."""


def attach(workflow: Any, launch: Launch) -> None:
    """Call this while the Snakefile is read."""
    schedule, is_module = JobScheduler.schedule, not workflow.modifier.is_main_snakefile()

    def schedule_in_session(scheduler: Any) -> bool:
        if scheduler.workflow is not workflow or scheduler.dryrun:
            return schedule(scheduler)
        _mend(scheduler)
        with _owning_jobs():
            if not workflow.is_main_process:
                return schedule(scheduler)
            return _run(launch, scheduler, partial(schedule, scheduler), is_module)

    JobScheduler.schedule = schedule_in_session


def _mend(scheduler: Any) -> None:
    # Under a limit, each finished job leaves a timer that wakes the scheduler every second, until that fills a core.
    # No flag turns off the default of 100 jobs a second. Any other limit is the user's, and stays.
    limiter = scheduler.job_rate_limiter
    if limiter and (limiter.max_jobs, limiter.timespan) == (100, 1):
        scheduler.job_rate_limiter = None
    # A module does not bring its profile along.
    scheduler.subsample = scheduler.subsample or _SUBSAMPLE
    if type(scheduler._executor).__module__ == "snakemake_executor_plugin_slurm":
        from relaxplex_harness.launching.slurm import PatientExecutor

        PatientExecutor.take_over(scheduler._executor)
    if not scheduler.workflow.is_main_process:
        # One member's failure must not cost the rest of its group their turn.
        scheduler.keepgoing = True
        if getattr(scheduler.workflow.executor_settings, "array_execs", None):
            # Each task of an array is started as the array's first job, and would wait for that one's ticket.
            scheduler.touch = True


@contextmanager
def _owning_jobs() -> Iterator[None]:
    """The first run starts a resident process. It becomes this one's child, where a scheduler can see it."""
    address = f"relaxplex-{secrets.token_hex(16)}"
    os.environ.update({OWNER_VARIABLE: str(os.getpid()), client.ADDRESS_VARIABLE: address})
    adopt_orphans()
    try:
        yield
    finally:
        with suppress(OSError, ValueError):
            os.waitpid(int(client.ask(address, client.STOP)), 0)


@dataclass(frozen=True)
class _Work:
    """Snakemake's jobs by what they make, since a module's rules may have any names."""

    runs: dict[int, Any]
    graphs: set[int]
    solves: bool
    reports: list[str]
    """The folders of tables, below results/."""

    @classmethod
    def of(cls, launch: Launch, dag: Any) -> "_Work":
        made = {str(job.output[0]): job for job in dag.needrun_jobs() if job.output}

        def below(folder: object) -> dict[str, Any]:
            return {path: job for path, job in made.items() if path.startswith(f"{folder}/")}

        pages = [path for path in below(launch.experiment.results_dir) if path.endswith("/tables.html")]
        return cls(
            runs={job.jobid: job for job in below(launch.directory / "solve").values()},
            graphs={job.jobid for job in below(launch.directory / "graphs").values()},
            solves=str(launch.directory / "solved") in made,
            reports=[os.path.relpath(os.path.dirname(path), "results") for path in pages],
        )


def _run(launch: Launch, scheduler: Any, schedule: Callable[[], bool], is_module: bool) -> bool:
    work = _Work.of(launch, scheduler.workflow.dag)
    try:
        launch.start(bool(work.graphs), work.solves)
    except AlreadyRunningError as fault:
        raise WorkflowError(str(fault)) from None
    except OSError as fault:
        raise WorkflowError(f"The launch could not be written down: {fault}") from None
    line = _follow(scheduler, work, is_module)
    try:
        success = schedule()
    finally:
        if notice := launch.finish():
            logger.warning(notice)
    if work.solves and (lacking := launch.unaccounted()):
        examples = some((job.key for job in lacking), 3)
        logger.error(
            f"No record yet for {count(len(lacking), 'run')}: {examples}. Their jobs failed or were stopped; the"
            f" reasons are above, in {launch.logs_dir}/ and in .snakemake/log/. The same command runs them."
        )
        return False
    for folder in work.reports if success else ():
        message = f"Tables:  results/{folder}/ (open tables.html)\nFigures: figures/{folder}/"
        (line.say if line else logger.info)(message)
    return success


def _follow(scheduler: Any, work: _Work, is_module: bool) -> ProgressLine | None:
    """Listen to Snakemake's jobs. Its console stays as it is if the user chose so, or if it is another workflow's."""
    settings, line = scheduler.workflow.output_settings, None
    console = next((handler for handler in logger.handlers if handler.name == "DefaultStreamHandler"), None)
    if console and not (is_module or settings.verbose or settings.printshellcmds or settings.quiet):
        line = ProgressLine(getattr(console, "stream", sys.stderr), len(work.runs), len(work.graphs))
        console.addFilter(Hush(line, next((job.rule.name for job in work.runs.values()), "")))
        if work.runs or work.graphs:
            line.advance()
    logger.addHandler(_Listener(scheduler, work, line))
    return line


class _Listener(logging.Handler):
    def __init__(self, scheduler: Any, work: _Work, line: ProgressLine | None) -> None:
        super().__init__()
        self._scheduler, self._work, self._line = scheduler, work, line
        self._failures = 0

    def emit(self, record: logging.LogRecord) -> None:
        event, work = str(getattr(record, "event", "")), self._work
        if event == "job_finished":
            number, self._failures = getattr(record, "job_id", None), 0
            if self._line and (number in work.runs or number in work.graphs):
                self._line.advance(runs=number in work.runs, graphs=number in work.graphs)
        elif event == "job_error" and self._scheduler.workflow.local_exec:
            self._failures += 1
            if self._failures >= _MOST_FAILURES_IN_A_ROW:
                self._scheduler.keepgoing, self._scheduler._errors = False, True
