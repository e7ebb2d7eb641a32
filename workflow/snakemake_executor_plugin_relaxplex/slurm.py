"""Slurm's commands, and what its answers mean. The scripts of profiles/cluster-generic have the same words."""

import os
import re
import subprocess
from contextlib import suppress
from typing import NamedTuple

_PASSING_REFUSAL = re.compile(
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
    def can_pass(self) -> bool:
        return bool(_PASSING_REFUSAL.search(str(self)))


class JobState(NamedTuple):
    name: str
    reason: str

    @property
    def has_failed(self) -> bool:
        return self.name in _FAILED

    @property
    def never_starts(self) -> bool:
        return self.name == "PENDING" and bool(_NEVER_STARTS.search(self.reason))


def submit(arguments: list[str]) -> tuple[str, str]:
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


def states(name: str, cluster: str) -> dict[str, JobState] | None:
    """Of all jobs of that name that the controller still knows, or None if it does not answer.

    The accounts would not do: they lag, and leave out a job that is held.
    """
    command = ["squeue", "--noheader", "--all", "--array", "--states=all", "--format=%i|%T|%r", "--name", name]
    if (output := _ask(command, cluster)) is None:
        return None
    rows = (f"{line}|".split("|") for line in output.splitlines() if "|" in line)
    return {row[0].strip(): JobState(row[1].partition(" ")[0], row[2].strip()) for row in rows}


def cancel(selection: str, cluster: str) -> None:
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
