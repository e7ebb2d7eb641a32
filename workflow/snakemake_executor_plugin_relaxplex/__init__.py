"""`--executor relaxplex`: jobs on Slurm. It waits on a full queue, believes a final refusal, and loses no job."""

import os
import re
import shlex
import subprocess
import time
import uuid
from collections import defaultdict
from collections.abc import AsyncIterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from snakemake_interface_executor_plugins.executors.base import SubmittedJobInfo
from snakemake_interface_executor_plugins.executors.remote import RemoteExecutor
from snakemake_interface_executor_plugins.settings import CommonSettings, ExecutorSettingsBase

_OPTIONS = {
    "runtime": "time",
    "slurm_account": "account",
    "slurm_partition": "partition",
    "constraint": "constraint",
    "qos": "qos",
    "clusters": "clusters",
}
"""The option of sbatch for each of Snakemake's resources."""
_LOGS = Path("logs/cluster")
_FIRST_PAUSE_SECONDS, _LONGEST_PAUSE_SECONDS = 2, 60
_TIME_HINT = " Set max_allocation_minutes to the longest allocation that your site allows."
# The scripts of profiles/cluster-generic have the same patterns.
_TRANSIENT_REFUSAL = re.compile(
    r"(Max|Grp)Submit|MaxJobCount|queue full|temporarily|try again|rate limit|Unable to contact|timed out"
    r"|Connection refused|Zero Bytes|standby mode|(connection|send|receive) failure",
    re.IGNORECASE,
)
"""Limits on submissions, a full queue, and a controller that does not answer. Any other refusal is final."""
_NEVER_STARTS = re.compile(r"PartitionTimeLimit|PerJob|MaxMemPerLimit|Invalid(Account|QOS)|(Account|QOS)NotAllowed")
"""Why a job that Slurm has accepted is pending, where no waiting will change that."""
_FAILED = ("BOOT_FAIL", "CANCELLED", "DEADLINE", "FAILED", "NODE_FAIL", "OUT_OF_MEMORY", "PREEMPTED", "TIMEOUT")
_QUERY_SECONDS = 120


class RefusedError(Exception):
    """The message is Slurm's."""

    @property
    def is_transient(self) -> bool:
        return bool(_TRANSIENT_REFUSAL.search(str(self)))


class JobState(NamedTuple):
    name: str
    reason: str

    @property
    def has_failed(self) -> bool:
        return self.name in _FAILED

    @property
    def never_starts(self) -> bool:
        return self.name == "PENDING" and bool(_NEVER_STARTS.search(self.reason))


def sbatch(arguments: list[str]) -> tuple[str, str]:
    """Returns the job's id, and its cluster if that was named."""
    try:
        done = subprocess.run(["sbatch", "--parsable", *arguments], capture_output=True, text=True, errors="replace")
    except OSError as fault:
        raise RefusedError(f"sbatch cannot be started: {fault.strerror}") from None
    # A site's filter may print other lines too.
    found = re.search(r"^(\d+)(?:;(\S+))?$", done.stdout, re.MULTILINE)
    if done.returncode or not found:
        raise RefusedError(" ".join((done.stderr or done.stdout).split()))
    return found[1], found[2] or ""


def squeue(name: str, cluster: str) -> dict[str, JobState] | None:
    """Of all jobs of that name that the controller still knows, or None if it does not answer.

    The accounts would not do: they lag, and leave out a job that is held.
    """
    command = ["squeue", "--noheader", "--all", "--array", "--states=all", "--format=%i|%T|%r", "--name", name]
    if (output := _ask(command, cluster)) is None:
        return None
    rows = (f"{line}|".split("|") for line in output.splitlines() if "|" in line)
    return {row[0].strip(): JobState(row[1].partition(" ")[0], row[2].strip()) for row in rows}


def scancel(selection: str, cluster: str) -> None:
    _ask(["scancel", selection], cluster)


def _ask(command: list[str], cluster: str) -> str | None:
    # A user's defaults, such as a partition, would hide jobs.
    settings = {name: value for name, value in os.environ.items() if not name.startswith(("SQUEUE_", "SCANCEL_"))}
    command = [command[0], *[f"--clusters={cluster}"] * bool(cluster), *command[1:]]
    with suppress(OSError, subprocess.SubprocessError):
        return subprocess.check_output(
            command, env=settings, stderr=subprocess.DEVNULL, text=True, errors="replace", timeout=_QUERY_SECONDS
        )
    return None


@dataclass
class ExecutorSettings(ExecutorSettingsBase):
    array_limit: int = field(default=25, metadata={"help": "The most jobs in one array; 1 for no arrays."})
    sbatch_options: str = field(default="", metadata={"help": "Further options for every call of sbatch."})


common_settings = CommonSettings(
    non_local_exec=True,
    implies_no_shared_fs=False,
    job_deploy_sources=False,
    auto_deploy_default_storage_provider=False,
)


class Executor(RemoteExecutor):
    def __post_init__(self) -> None:
        self._name = f"relaxplex-{uuid.uuid4().hex[:12]}"
        self._clusters = {""}
        self._refused: set[tuple[str, ...]] = set()
        """The options of requests that can never pass, so that Slurm is not asked the same again."""

    def run_jobs(self, jobs: list[Any]) -> None:
        """Jobs with like requests go as arrays, which ask for the memory of their largest."""
        batches = defaultdict(list)
        for job in jobs:
            self.run_job_pre(job)
            if job.is_group() or job.attempt > 1:
                self.run_job(job)
            else:
                batches[_memory_mb(job).bit_length(), *self._options(job)].append(job)
        limit = max(1, self.executor_settings.array_limit)
        for batch in batches.values():
            for array in (batch[start : start + limit] for start in range(0, len(batch), limit)):
                # A refused array may be larger than the site's whole limit, so its jobs go on one by one.
                if len(array) == 1 or self._submit(array):
                    for job in array:
                        self.run_job(job)

    def run_job(self, job: Any) -> None:
        request, pause = self._request([job]), _FIRST_PAUSE_SECONDS
        while request not in self._refused:
            if (refusal := self._submit([job])) is None:
                return
            if refusal.is_transient:
                self.logger.warning(f"Waiting until Slurm takes more jobs. {refusal}")
                time.sleep(pause)
                pause = min(2 * pause, _LONGEST_PAUSE_SECONDS)
            else:
                self._note_final(request, f"Slurm refuses the job: {refusal}")
        self.report_job_error(SubmittedJobInfo(job), "It could not be submitted. ")

    async def check_active_jobs(self, active_jobs: list[Any]) -> AsyncIterator[Any]:
        states = {}
        for cluster in {info.aux["cluster"] for info in active_jobs}:
            async with self.status_rate_limiter:
                states[cluster] = squeue(self._name, cluster)
        for info in active_jobs:
            known = states[info.aux["cluster"]]
            if known is None or not self._report_end(info, known.get(info.external_jobid)):
                yield info

    def cancel_jobs(self, active_jobs: list[Any]) -> None:
        """By name, which also reaches a job whose submission Ctrl-C has cut short."""
        for cluster in self._clusters:
            scancel(f"--name={self._name}", cluster)

    def _options(self, job: Any) -> list[str]:
        resources = job.resources
        options = [f"--{option}={value}" for name, option in _OPTIONS.items() if (value := resources.get(name))]
        further = f"{self.executor_settings.sbatch_options} {resources.get('slurm_extra') or ''}"
        return [f"--cpus-per-task={job.threads}", *options, *shlex.split(further)]

    def _request(self, jobs: list[Any]) -> tuple[str, ...]:
        memory = max(map(_memory_mb, jobs))
        return (*[f"--mem={memory}"] * bool(memory), *self._options(jobs[0]))

    def _submit(self, jobs: list[Any]) -> RefusedError | None:
        request, is_array = self._request(jobs), len(jobs) > 1
        _LOGS.mkdir(parents=True, exist_ok=True)
        options = [f"--job-name={self._name}", f"--output={_LOGS}/{'%A_%a' if is_array else '%j'}.log", "--export=ALL"]
        commands = [self.format_job_exec(job) for job in jobs]
        if is_array:
            options.append(f"--array=1-{len(jobs)}")
            cases = (f"{task}) {command} ;;" for task, command in enumerate(commands, 1))
            commands = ["case $SLURM_ARRAY_TASK_ID in", *cases, "esac"]
        script = Path(self.get_jobscript(jobs[0]))
        script.write_text("\n".join(["#!/bin/sh", *commands, ""]), encoding="utf-8")
        try:
            number, cluster = sbatch([*options, *request, str(script)])
        except RefusedError as refusal:
            return refusal
        self._clusters.add(cluster)
        for task, job in enumerate(jobs, 1):
            facts = {"cluster": cluster, "request": request, "script": script}
            self.report_job_submission(SubmittedJobInfo(job, f"{number}_{task}" if is_array else number, facts))
        return None

    def _report_end(self, info: Any, state: JobState | None) -> bool:
        """False while the job is queued or runs."""
        log = _LOGS / f"{info.external_jobid}.log"
        if state is None or state.name == "COMPLETED":
            # The queue forgets a job only after its end. Snakemake now looks for its outputs.
            if state:
                log.unlink(missing_ok=True)
            self.report_job_success(info)
        elif state.never_starts:
            scancel(info.external_jobid, info.aux["cluster"])
            self._note_final(info.aux["request"], f"Slurm will never start the job: {state.reason}")
            self.report_job_error(info, "It was cancelled. ")
        elif state.has_failed:
            self.report_job_error(info, f"Slurm's job {info.external_jobid} ended as {state.name}; see {log}. ")
        else:
            return False
        info.aux["script"].unlink(missing_ok=True)
        return True

    def _note_final(self, request: tuple[str, ...], words: str) -> None:
        is_about_time = any(word in words.lower() for word in ("timelimit", "time limit is", "wallduration"))
        self._refused.add(request)
        self.logger.warning(words.rstrip(".") + "." + _TIME_HINT * is_about_time)


def _memory_mb(job: Any) -> int:
    return int(job.resources.get("mem_mb") or 0)
