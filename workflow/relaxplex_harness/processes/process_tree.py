"""The descendants of this process: their CPU time, their memory and their end. Nothing may outlive Snakemake."""

import ctypes
import os
import resource
import signal
import sys
import threading
import time
from contextlib import suppress
from functools import cache
from pathlib import Path

import psutil

_LINUX = sys.platform == "linux"
_PR_SET_PDEATHSIG, _PR_SET_CHILD_SUBREAPER = 1, 36
SNAKEMAKE_PID_VARIABLE = "RELAXPLEX_OWNER"
"""The id of the Snakemake process that started a job. Users' copies of profiles/cluster-generic read it too."""
POLL_SECONDS = 0.1


def adopt_orphans() -> None:
    """Keep descendants in this tree when their parents die, whatever group or session they move to."""
    if _LINUX:
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, ctypes.c_ulong(1))


def die_with_parent(signal_number: int = signal.SIGKILL) -> None:
    if _LINUX:
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal_number))


def kill_session(session: int) -> None:
    """Clear up after a watchdog that was itself killed."""
    for pid in psutil.pids():
        with suppress(OSError):
            if os.getsid(pid) == session:
                os.kill(pid, signal.SIGKILL)


class ProcessTree:
    """All that descends from this process, whose only child is `leader`, the leader of a process group."""

    def __init__(self, leader: int) -> None:
        self.leader = leader
        self.returncode: int | None = None
        self._members = [psutil.Process(leader)]
        self._next_scan = time.monotonic() + 0.05

    def reap(self) -> bool:
        """Collect the dead; True while any child is left."""
        try:
            while (dead := os.waitpid(-1, os.WNOHANG))[0]:
                if dead[0] == self.leader:
                    self.returncode = os.waitstatus_to_exitcode(dead[1])
        except ChildProcessError:
            self._members = []
            return False
        return True

    def cpu_seconds(self) -> float:
        reaped = resource.getrusage(resource.RUSAGE_CHILDREN)
        total = reaped.ru_utime + reaped.ru_stime
        # Parents come first, so a process that is collected meanwhile is missed once, and never counted twice.
        for process in self._current_members():
            with suppress(psutil.Error):
                times = process.cpu_times()
                total += times.user + times.system + times.children_user + times.children_system
        return total

    def memory_mb(self, limit_mb: float | None) -> float:
        members = self._current_members()
        total = sum(map(_private_mb, members))
        if _LINUX and len(members) > 1 and limit_mb is not None and total > limit_mb:
            return sum(map(_proportional_mb, members))
        return total

    def send(self, signal_number: int) -> None:
        """Signal each process once: the group at a stroke, then those that left it."""
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.leader, signal_number)
        for process in psutil.Process().children(recursive=True):
            with suppress(psutil.Error, ProcessLookupError):
                if os.getpgid(process.pid) != self.leader:
                    process.send_signal(signal_number)

    def kill(self) -> None:
        # Orphans are adopted, so without a child there is no descendant. Only Linux can adopt them.
        if not _LINUX:
            self.send(signal.SIGKILL)
        while self.reap():
            self.send(signal.SIGKILL)
            time.sleep(0.005)

    def _current_members(self) -> list[psutil.Process]:
        # A scan reads the whole process table, so on a crowded machine it is rationed to 1% of a core.
        if self._members and time.monotonic() >= self._next_scan:
            start = time.process_time()
            self._members = psutil.Process().children(recursive=True)
            self._next_scan = time.monotonic() + min(2.0, max(0.1, 100 * (time.process_time() - start)))
        return self._members


def _private_mb(process: psutil.Process) -> float:
    try:
        memory = process.memory_info()
    except psutil.Error:
        return 0.0
    return (memory.rss - getattr(memory, "shared", 0)) / 2**20


def _proportional_mb(process: psutil.Process) -> float:
    """Slower than `_private_mb`, but pages that a fork left in common are counted once."""
    with suppress(OSError):
        for line in Path(f"/proc/{process.pid}/smaps_rollup").read_text().splitlines():
            if line.startswith("Pss_Anon:"):
                return int(line.split()[1]) / 2**10
    return _private_mb(process)


@cache
def _snakemake() -> psutil.Process:
    """Kept, so that a later process with its id is not taken for it."""
    return psutil.Process(int(os.environ[SNAKEMAKE_PID_VARIABLE]))


def snakemake_is_alive() -> bool:
    with suppress(psutil.NoSuchProcess):
        return _snakemake().is_running() and _snakemake().status() != psutil.STATUS_ZOMBIE
    return False


def end_with_snakemake() -> None:
    """For a job that has an interpreter to itself. Outside Snakemake, it does nothing."""

    def watch() -> None:
        while snakemake_is_alive():
            time.sleep(POLL_SECONDS)
        os.kill(os.getpid(), signal.SIGTERM)

    if SNAKEMAKE_PID_VARIABLE in os.environ:
        threading.Thread(target=watch, daemon=True).start()
