"""The process that holds a command to its limits.

For `limits.run_limited` it is a program, with a request on standard input and an outcome on standard output.
"""

import json
import os
import resource
import selectors
import signal
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from typing import NamedTuple

from relaxplex_harness.processes.process_tree import ProcessTree, adopt_orphans, die_with_parent
from relaxplex_harness.running.limits import CLOCK_VARIABLE, RESUME, Exceeded, Limits, Outcome

_STOP_SIGNALS = (signal.SIGTERM, signal.SIGINT, signal.SIGHUP)
_LONGEST_NAP = 0.05
_LONGEST_GAP = 5.0
"""After a longer gap between two readings the watchdog was suspended too, as a scheduler does to a whole job."""


class Child(NamedTuple):
    """The leader of a new process group, and the pipes from it."""

    pid: int
    stdout: int
    stderr: int


Start = Callable[[int | None], Child]
"""Gets the descriptor through which the child switches the clock, if it may."""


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
        elapsed = now - self._last_wall if now - self._last_wall <= _LONGEST_GAP else 0.0
        if self.running:
            self.cpu += total_cpu - self._last_cpu
            self.wall += elapsed
        else:
            self.paused += elapsed
        self._last_cpu, self._last_wall = total_cpu, now


class _Watchdog:
    def __init__(self, start: Start, limits: Limits, caller: int) -> None:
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
            startup_seconds=self.clock.paused,
            peak_memory_mb=self.peak_mb,
            stdout=self.stdout.text(),
            stderr=self.stderr.text(),
        )

    def _listen_to_signals(self) -> None:
        """Signals end the current nap, so that the end of the command is timed exactly."""
        reader, writer = os.pipe()
        os.set_blocking(writer, False)
        signal.set_wakeup_fd(writer, warn_on_full_buffer=False)
        self.selector.register(reader, selectors.EVENT_READ, self._note_signals)
        for number in (*_STOP_SIGNALS, signal.SIGCHLD):
            signal.signal(number, lambda *_: None)

    def _note_signals(self, numbers: bytes) -> None:
        self.told_to_stop |= any(number in _STOP_SIGNALS for number in numbers)

    def _start(self, start: Start) -> int:
        clock = None
        if not self.clock.running:
            self.channel, self.far_end = socket.socketpair()
            self.selector.register(self.channel, selectors.EVENT_READ, self._switch_clock)
            clock = self.far_end.fileno()
        adopt_orphans()
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        os.environ.pop(CLOCK_VARIABLE, None)
        child = start(clock)
        self.selector.register(child.stdout, selectors.EVENT_READ, self.stdout.add)
        self.selector.register(child.stderr, selectors.EVENT_READ, self.stderr.add)
        return child.pid

    def _switch_clock(self, messages: bytes) -> None:
        self._measure()
        self.clock.running = messages.endswith(RESUME)
        self.channel.sendall(messages)

    def _watch(self) -> Exceeded | None:
        nap = 0.002 if self.clock.running else _LONGEST_NAP
        while True:
            self._nap(nap)
            nap = min(1.5 * nap, _LONGEST_NAP)
            self.tree.reap()
            self._measure()
            exceeded = self._exceeded()
            if exceeded or self.tree.returncode is not None or self._abandoned():
                return exceeded

    def _ask_to_end(self) -> None:
        self.tree.send(signal.SIGTERM)
        deadline = time.monotonic() + self.limits.grace_seconds
        while self.tree.reap() and time.monotonic() < deadline and self._exceeded() != "memory":
            self._nap(0.01)
            self._measure()

    def _nap(self, seconds: float) -> None:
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


def watch(start: Start, limits: Limits, caller: int) -> str:
    """In a process that has no other job. Returns the text for `limits.read_outcome`; none if nobody waits for it."""
    try:
        watchdog = _Watchdog(start, limits, caller)
    except OSError as error:
        return json.dumps({"os_error": [error.errno, error.strerror, error.filename]})
    outcome = watchdog.run()
    return "" if outcome is None else json.dumps(vars(outcome))


def main() -> None:
    request = json.load(sys.stdin)
    # A Popen that is dropped would collect its process, whose exit status the watchdog needs.
    kept = []

    def start(clock: int | None) -> Child:
        env = {name: value for name, value in request["env"].items() if name != CLOCK_VARIABLE}
        child = subprocess.Popen(
            request["command"],
            cwd=request["cwd"],
            env=env if clock is None else env | {CLOCK_VARIABLE: str(clock)},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            pass_fds=() if clock is None else (clock,),
            process_group=0,
            preexec_fn=die_with_parent,
        )
        kept.append(child)
        assert child.stdout and child.stderr
        return Child(child.pid, child.stdout.fileno(), child.stderr.fileno())

    sys.stdout.write(watch(start, Limits(**request["limits"]), request["caller"]))


if __name__ == "__main__":
    main()
