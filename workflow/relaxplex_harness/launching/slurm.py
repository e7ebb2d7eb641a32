"""Snakemake's Slurm executor, mended where it would lose a job, wait for ever, or give up on a full queue."""

import re
import threading
from collections import Counter, defaultdict
from collections.abc import AsyncIterator
from typing import Any

import snakemake_executor_plugin_slurm as plugin
from snakemake_executor_plugin_slurm.job_status_query import query_job_status

_NEVER_ACCEPTED = re.compile(r"invalid|unrecognized|not found|not available|can ?not be satisfied|PerJob", re.I)
"""Refusals that no waiting will change. profiles/cluster-generic/submit has the same words."""
_FIRST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 2, 60
_POLLS_UNTIL_LOST = 3


class PatientExecutor(plugin.Executor):
    @classmethod
    def take_over(cls, executor: Any) -> None:
        """Snakemake builds its executor by name. Changing the class keeps that name, and all the plugin's flags."""
        executor._closing = threading.Event()
        executor._refusals = {}
        executor._absences = Counter()
        executor._awaited = []
        executor.__class__ = cls
        plugin.query_job_status = executor._query

    _closing: threading.Event
    _refusals: dict[Any, str | None]
    """For each job that is being submitted, why it was last refused."""
    _absences: Counter[str]
    _awaited: list[str]

    def run_jobs(self, jobs: list[Any]) -> None:
        """The plugin drops a batch that does not fill an array, and gives a whole array its first job's resources."""
        batches = defaultdict(list)
        for job in jobs:
            if job.is_group() or job.attempt > 1 or not self.array_jobs & {"all", job.rule.name}:
                self._submit_job(job)
            else:
                batches[job.rule.name, _memory_mb(job).bit_length()].append(job)
        for batch in batches.values():
            batch.sort(key=_memory_mb, reverse=True)
            for start in range(0, len(batch), self.max_array_size):
                if len(array := batch[start : start + self.max_array_size]) > 1:
                    self._submit_array_jobs(array)
                else:
                    self._submit_job(*array)

    def run_array_jobs(self, jobs: list[Any]) -> None:
        """A refused array may be larger than the site's whole limit, so its jobs go on one by one."""
        self._refusals |= dict.fromkeys(jobs)
        if not self._closing.is_set():
            super().run_array_jobs(jobs)
        for job in [job for job in jobs if self._refusals.pop(job)]:
            self.run_job(job)

    def run_job(self, job: Any) -> None:
        pause = 0
        while not self._closing.wait(pause):
            self._refusals[job] = None
            super().run_job(job)
            if (refusal := self._refusals.pop(job)) is None:
                return
            words = refusal.partition("sbatch call:")[0].strip()
            if not words.startswith("SLURM sbatch failed") or _NEVER_ACCEPTED.search(words):
                # Snakemake drops the reason if the job is a group.
                self.logger.warning(words)
                super()._report_job_error_threadsafe(plugin.SubmittedJobInfo(job), "It could not be submitted.")
                return
            self.logger.warning(f"Waiting until Slurm takes more jobs. {words}")
            pause = min(2 * pause or _FIRST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS)

    def _report_job_error_threadsafe(self, job_info: Any, msg: str) -> None:
        """The plugin calls this only for a submission that failed."""
        self._refusals[job_info.job] = msg

    async def check_active_jobs(self, active_jobs: list[Any]) -> AsyncIterator[Any]:
        self._awaited = [job.external_jobid for job in active_jobs]
        async for job in super().check_active_jobs(active_jobs):
            yield job

    async def _query(self, command: str, logger: Any) -> tuple[dict[str, str] | None, float | None]:
        # A raw id hides which task of an array it is.
        states, seconds = await query_job_status(command.replace("JobIdRaw", "JobId"), logger)
        if states is None:
            return None, None
        waiting_arrays = {name.partition("_")[0] for name in states if "[" in name}
        for name in self._awaited:
            if name in states or name.partition("_")[0] in waiting_arrays:
                self._absences.pop(name, None)
                continue
            self._absences[name] += 1
            if self._absences[name] >= _POLLS_UNTIL_LOST:
                # The plugin takes this for success, and Snakemake then looks for the job's ticket.
                states[name] = "UNKNOWN"
        # If Slurm does requeue a preempted job, its twin finds the record. sacct says "CANCELLED by 1000".
        final = {name: state.partition(" ")[0].replace("PREEMPTED", "CANCELLED") for name, state in states.items()}
        return final, seconds

    def cancel(self) -> None:
        """Submissions end first, so that none slips in behind the cancelling."""
        self._closing.set()
        self._job_submission_executor.shutdown(wait=True)
        super().cancel()


def _memory_mb(job: Any) -> int:
    return int(job.resources.get("mem_mb") or 0)
