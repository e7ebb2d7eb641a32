"""Run a command under CPU, wall and memory limits, without privileges.

A watchdog process of its own enforces them on the command and all its descendants, so nothing
is left running even when the caller is killed.
"""

import json
import os
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Literal

CLOCK_VARIABLE = "RELAXPLEX_CLOCK_FD"
PAUSE, RESUME = b"-", b"+"

Exceeded = Literal["cpu", "wall", "memory", "startup"]


@dataclass(frozen=True)
class Limits:
    """None means no limit."""

    cpu_seconds: float | None = None
    wall_seconds: float | None = None
    memory_mb: float | None = None
    """Private resident memory in MiB. Mapped files, which jobs share, and untouched allocations are free."""
    startup_seconds: float | None = None
    """If set, the command begins with its clock paused, and may spend this much wall time paused in all.

    It calls `resume_clock` when it has loaded and compiled. The other limits rest while the clock is paused.
    """
    grace_seconds: float = 2.0
    """From SIGTERM to SIGKILL. A command over its memory limit gets no grace."""
    output_bytes: int = 1 << 20
    """Kept of each output stream: half from its start and half from its end."""


@dataclass(frozen=True)
class Outcome:
    returncode: int
    """Negative for a signal, as in `subprocess`."""
    exceeded: Exceeded | None
    """The limit that was passed, also when the command then ended by itself."""
    cpu_seconds: float
    """User and system time of all its processes while the clock ran."""
    wall_seconds: float
    startup_seconds: float
    """Wall time with the clock paused."""
    peak_memory_mb: float
    """The largest sample of what `Limits.memory_mb` bounds; samples are at most 50 ms apart."""
    stdout: str
    stderr: str


def run_limited(
    command: Sequence[str | Path], limits: Limits, *, cwd: Path | None = None, env: Mapping[str, str] | None = None
) -> Outcome:
    """Run the command, with no shell and no input, and return when all its processes are gone.

    Raises OSError if it cannot be started, and InterruptedError if someone else stopped the watchdog.
    """
    request = {
        "command": [os.fspath(word) for word in command],
        "limits": asdict(limits),
        "cwd": None if cwd is None else os.fspath(cwd),
        "env": dict(os.environ if env is None else env),
        "caller": os.getpid(),
    }
    # In its own session the watchdog outlives a kill of the caller's process group.
    with subprocess.Popen(
        [sys.executable, "-P", "-m", "relaxplex_harness.processes.watchdog"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,
    ) as watchdog:
        try:
            answer, _ = watchdog.communicate(json.dumps(request).encode())
        except BaseException:
            watchdog.terminate()
            watchdog.communicate()
            raise
    return read_outcome(answer, watchdog.pid, watchdog.returncode)


def read_outcome(answer: bytes, watchdog: int, returncode: int) -> Outcome:
    """From what a watchdog has written, once it has ended."""
    if returncode or not answer:
        _kill_session(watchdog)
        raise InterruptedError(f"the run's watchdog was stopped (exit status {returncode})")
    fields = json.loads(answer)
    if "os_error" in fields:
        raise OSError(*fields["os_error"])
    return Outcome(**fields)


def _kill_session(session: int) -> None:
    """Clear up after a watchdog that was itself killed."""
    import psutil  # Limited commands import this module, and have no other need of it.

    for pid in psutil.pids():
        with suppress(OSError):
            if os.getsid(pid) == session:
                os.kill(pid, signal.SIGKILL)


def resume_clock() -> None:
    """In a limited command: count from now on. Does nothing unless `Limits.startup_seconds` was set."""
    _tell_watchdog(RESUME)


def pause_clock() -> None:
    """In a limited command: stop counting, to compile or to write up the answer."""
    _tell_watchdog(PAUSE)


def _tell_watchdog(message: bytes) -> None:
    if CLOCK_VARIABLE in os.environ:
        channel = int(os.environ[CLOCK_VARIABLE])
        os.write(channel, message)
        os.read(channel, 1)  # Waiting for the receipt keeps work from landing on the wrong side of the reading.
