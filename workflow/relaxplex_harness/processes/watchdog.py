"""The watchdog, which holds a child and all its descendants to CPU, wall and memory limits, without privileges.

It collects every child of its process, so it needs a process that has no other work. For a command, `run_limited`
starts this module as a program, and nothing is left running even when the caller is killed.
"""

import os
import pickle
import resource
import selectors
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, NamedTuple

from relaxplex_harness.processes.process_tree import ProcessTree, adopt_orphans, die_with_parent, kill_session

PAUSE, RESUME = b"-", b"+"

Exceeded = Literal["cpu", "wall", "memory", "startup"]
_STOP_SIGNALS = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP)
_LONGEST_POLL_SECONDS = 0.05
_LONGEST_GAP_SECONDS = 5.0
"""After a longer gap between two readings the watchdog was suspended too, as a scheduler does to a whole job."""


@dataclass(frozen=True)
class Limits:
    """None means no limit."""

    cpu_seconds: float | None = None
    wall_seconds: float | None = None
    memory_mb: float | None = None
    """Private resident memory in MiB. Mapped files, which jobs share, and untouched allocations are free."""
    startup_seconds: float | None = None
    """For a fork. If set, it begins with its clock paused, and may spend this much wall time paused in all.

    It calls `forks.resume_clock` when it has loaded and compiled. The other limits rest while the clock is paused.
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
    peak_memory_mb: float
    """The largest sample of what `Limits.memory_mb` bounds; samples are at most 50 ms apart."""
    stdout: str
    stderr: str

    @property
    def was_killed_from_outside(self) -> bool:
        return self.exceeded is None and -self.returncode in (signal.SIGKILL, *_STOP_SIGNALS)

    @property
    def ending(self) -> str:
        """In words, for a command that gave no answer."""
        if self.exceeded:
            return f"passed the {self.exceeded} limit"
        last_words = self.stderr.strip().rpartition("\n")[2]
        cause = f" ({signal.strsignal(-self.returncode)})" if self.returncode < 0 else ""
        return f"ended with exit status {self.returncode}{cause}: {last_words}".removesuffix(": ")


class Child(NamedTuple):
    """The leader of a new process group, and the pipes from it."""

    pid: int
    stdout: int
    stderr: int


class _Capture:
    """The start and the end of a stream."""

    def __init__(self, size: int) -> None:
        self._half = size // 2
        self._kept = bytearray()
        self._dropped = 0

    def add(self, data: bytes) -> None:
        self._kept += data
        excess = max(0, len(self._kept) - 2 * self._half)
        del self._kept[self._half : self._half + excess]
        self._dropped += excess

    def text(self) -> str:
        gap = f"\n[{self._dropped} bytes left out]\n".encode() if self._dropped else b""
        return (self._kept[: self._half] + gap + self._kept[self._half :]).decode(errors="replace")


class _Clock:
    """CPU and wall time, split by whether the command had the clock running."""

    def __init__(self, running: bool) -> None:
        self.running = running
        self.cpu = self.wall = self.paused = 0.0
        self._last_cpu, self._last_wall = 0.0, time.monotonic()

    def advance(self, total_cpu: float) -> None:
        now, total_cpu = time.monotonic(), max(total_cpu, self._last_cpu)
        elapsed = now - self._last_wall if now - self._last_wall <= _LONGEST_GAP_SECONDS else 0.0
        if self.running:
            self.cpu += total_cpu - self._last_cpu
            self.wall += elapsed
        else:
            self.paused += elapsed
        self._last_cpu, self._last_wall = total_cpu, now


class Watchdog:
    def __init__(self, start: Callable[[int], Child], limits: Limits, caller: int) -> None:
        """`start` gets the descriptor through which the child may switch the clock. `caller` is our parent."""
        self.limits = limits
        self.caller = caller
        self.told_to_stop = False
        self.peak_mb = 0.0
        self.selector = selectors.DefaultSelector()
        self.stdout, self.stderr = _Capture(self.limits.output_bytes), _Capture(self.limits.output_bytes)
        self._listen_to_signals()
        self.clock = _Clock(running=self.limits.startup_seconds is None)
        self.tree = ProcessTree(self._start(start))

    def run(self) -> Outcome | None:
        """None if nobody waits for the outcome any more."""
        try:
            exceeded = self._watch()
            if self.tree.reap() and exceeded != "memory":
                self._ask_to_end()
        finally:
            self.tree.kill()
        self.clock.advance(self.tree.cpu_seconds())
        while self._serve(0):
            pass
        if self._abandoned():
            return None
        assert self.tree.returncode is not None
        return Outcome(
            returncode=self.tree.returncode,
            exceeded=exceeded,
            cpu_seconds=self.clock.cpu,
            wall_seconds=self.clock.wall,
            peak_memory_mb=self.peak_mb,
            stdout=self.stdout.text(),
            stderr=self.stderr.text(),
        )

    def _listen_to_signals(self) -> None:
        """Signals end the current wait, so that the end of the command is timed exactly."""
        reader, writer = os.pipe()
        os.set_blocking(writer, False)
        signal.set_wakeup_fd(writer, warn_on_full_buffer=False)
        self.selector.register(reader, selectors.EVENT_READ, self._note_signals)
        for number in (*_STOP_SIGNALS, signal.SIGCHLD):
            signal.signal(number, lambda *_: None)

    def _note_signals(self, numbers: bytes) -> None:
        self.told_to_stop |= any(number in _STOP_SIGNALS for number in numbers)

    def _start(self, start: Callable[[int], Child]) -> int:
        self.channel, self.far_end = socket.socketpair()
        self.selector.register(self.channel, selectors.EVENT_READ, self._switch_clock)
        adopt_orphans()
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        child = start(self.far_end.fileno())
        self.selector.register(child.stdout, selectors.EVENT_READ, self.stdout.add)
        self.selector.register(child.stderr, selectors.EVENT_READ, self.stderr.add)
        return child.pid

    def _switch_clock(self, messages: bytes) -> None:
        self._measure()
        self.clock.running = messages.endswith(RESUME)
        self.channel.sendall(messages)

    def _watch(self) -> Exceeded | None:
        interval = 0.002 if self.clock.running else _LONGEST_POLL_SECONDS
        while True:
            self._wait(interval)
            interval = min(1.5 * interval, _LONGEST_POLL_SECONDS)
            self.tree.reap()
            self._measure()
            exceeded = self._exceeded()
            if exceeded or self.tree.returncode is not None or self._abandoned():
                return exceeded

    def _ask_to_end(self) -> None:
        self.tree.send(signal.SIGTERM)
        deadline = time.monotonic() + self.limits.grace_seconds
        while self.tree.reap() and time.monotonic() < deadline and self._exceeded() != "memory":
            self._wait(0.01)
            self._measure()

    def _wait(self, seconds: float) -> None:
        """Pass on output until the time is up or the command has just ended."""
        deadline, before = time.monotonic() + seconds, self.tree.returncode
        while (left := deadline - time.monotonic()) > 0 and self.tree.returncode == before:
            self._serve(left)
            self.tree.reap()

    def _serve(self, timeout: float) -> bool:
        ready = self.selector.select(timeout)
        for key, _ in ready:
            if data := os.read(key.fd, 1 << 16):
                key.data(data)
            else:
                self.selector.unregister(key.fileobj)
        return bool(ready)

    def _measure(self) -> None:
        self.clock.advance(self.tree.cpu_seconds())
        if self.clock.running:
            self.peak_mb = max(self.peak_mb, self.tree.memory_mb(self.limits.memory_mb))

    def _exceeded(self) -> Exceeded | None:
        usage: dict[Exceeded, tuple[float, float | None]] = {
            "memory": (self.peak_mb, self.limits.memory_mb),
            "cpu": (self.clock.cpu, self.limits.cpu_seconds),
            "wall": (self.clock.wall, self.limits.wall_seconds),
            "startup": (self.clock.paused, self.limits.startup_seconds),
        }
        return next((name for name, (used, limit) in usage.items() if limit is not None and used > limit), None)

    def _abandoned(self) -> bool:
        return self.told_to_stop or os.getppid() != self.caller


def run_limited(command: Sequence[str | Path], limits: Limits, *, cwd: Path | None = None) -> Outcome:
    """Run the command, with no shell and no input, and return when all its processes are gone.

    Raises OSError if it cannot be started, and InterruptedError if someone else stopped the watchdog.
    """
    program = [sys.executable, "-P", "-m", __name__]
    # In its own session the watchdog outlives a kill of the caller's process group.
    with subprocess.Popen(program, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True) as watchdog:
        try:
            reply, _ = watchdog.communicate(pickle.dumps((command, vars(limits), cwd, os.getpid())))
        except BaseException:
            watchdog.terminate()
            watchdog.communicate()
            raise
    if watchdog.returncode or not reply:
        kill_session(watchdog.pid)
        raise InterruptedError(f"the run's watchdog was stopped (exit status {watchdog.returncode})")
    if isinstance(fields := pickle.loads(reply), OSError):
        raise fields
    return Outcome(**fields)


def main() -> None:
    """The other side of `run_limited`."""
    command, limits, cwd, caller = pickle.load(sys.stdin.buffer)
    # A Popen that is dropped would collect its process, whose exit status the watchdog needs.
    kept = []

    def start(_: int) -> Child:
        child = subprocess.Popen(
            command,
            cwd=cwd,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            process_group=0,
            preexec_fn=die_with_parent,
        )
        kept.append(child)
        assert child.stdout and child.stderr
        return Child(child.pid, child.stdout.fileno(), child.stderr.fileno())

    try:
        watchdog = Watchdog(start, Limits(**limits), caller)
    except OSError as fault:
        pickle.dump(fault, sys.stdout.buffer)
    else:
        if outcome := watchdog.run():
            pickle.dump(vars(outcome), sys.stdout.buffer)


if __name__ == "__main__":
    main()
