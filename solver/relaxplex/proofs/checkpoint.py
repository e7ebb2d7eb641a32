"""One search by `auto`, kept in a file from which any later one carries on."""

import logging
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import TypeVar

from relaxplex.errors import ArgumentError, FileError
from relaxplex.graph.check import check_plex
from relaxplex.proofs.envelope import LONGEST_FIRST_LINE, stated_checksum
from relaxplex.proofs.stored import decode, encode, question_of
from relaxplex.runtime.arrays import Ints
from relaxplex.runtime.files import FilePath, check_writable, existing, file_errors, is_stream, replacing
from relaxplex.runtime.termination import Termination
from relaxplex.search.auto import Search
from relaxplex.search.auto.state import State
from relaxplex.search.run import Run

Outcome = TypeVar("Outcome")

log = logging.getLogger("relaxplex.runtime")
"""Gets a WARNING record when the file cannot be written."""

FIRST_SECONDS, LONGEST_SECONDS = 2.0, 60.0
"""Between these, the time from one write to the next is that of the search so far."""
_MOST_COST = 1 / 150
"""Writes are put off if they would take more of the time than this."""


def search_with_checkpoint(
    path: FilePath, run: Run, required: Ints, supervise: Callable[[Callable[[], None]], Outcome]
) -> Outcome:
    """Carry on from the file if it exists, and leave in it whatever is known when the search ends or is stopped."""
    if not isinstance(path, str | os.PathLike):
        raise ArgumentError(f"checkpoint must be the name of a file, not {path!r}")
    if path == "-" or is_stream(path):
        raise FileError(f"cannot keep a checkpoint in {path}: it is no ordinary file")
    check_writable(path)
    with _locked(path), Termination() as termination:
        checkpoint = Checkpoint(path, run, required)
        try:
            outcome = supervise(checkpoint.search)
        finally:
            checkpoint.close()
    # The caller's program was to end, and only the file has been waited for.
    if termination.received:
        signal.raise_signal(signal.SIGTERM)
    return outcome


class Checkpoint:
    def __init__(self, path: FilePath, run: Run, required: Ints) -> None:
        self._path, self._run, self._question = path, run, question_of(run.graph, run.k, required, run.at_least)
        self._search = Search(run, required, self._read())
        self._state = self._search.state()
        self._writing, self._closed = threading.Lock(), False
        self._started = time.monotonic()
        self._due = self._started + FIRST_SECONDS

    def search(self) -> None:
        self._search.finish(after_round=self._write_if_due)

    def close(self) -> None:
        """From any thread. A search that waits for the compiler has no state to give, but its k-plex and bound hold."""
        with self._writing:
            self._closed, run = True, self._run
            latest = replace(self._state, best=run.best, upper_bound=run.upper_bound)
            self._write(self._search.state() if self._search.resting else latest)

    def _write_if_due(self) -> None:
        if time.monotonic() < self._due:
            return
        with self._writing:
            start = time.thread_time()
            if not self._closed:
                self._write(self._search.state())
            now, cost = time.monotonic(), time.thread_time() - start
            self._due = now + max(min(now - self._started, LONGEST_SECONDS), cost / _MOST_COST)

    def _read(self) -> State | None:
        with file_errors("read", self._path):
            if existing(self._path) is None:
                return None
            try:
                with open(self._path, "rb") as file:
                    # Some other file may be huge.
                    stated_checksum("checkpoint", start := file.read(LONGEST_FIRST_LINE))
                    return decode("checkpoint", self._question, self._run.graph, start + file.read())[0]
            except ArgumentError as error:
                raise ArgumentError(f"cannot carry on from {self._path}: {error}. The file is left as it is") from None

    def _write(self, state: State) -> None:
        """A full disk should cost neither the search nor its result."""
        check_plex(self._run.graph, self._run.k, state.best)
        self._state, data = state, encode("checkpoint", self._question, state)
        try:
            with replacing(self._path) as file:
                file.write(data)
                file.flush()
                # Else a power cut could leave the new name on an empty file.
                os.fsync(file.fileno())
        except OSError as error:
            log.warning("%s; the checkpoint is not up to date", error)


@contextmanager
def _locked(path: FilePath) -> Iterator[None]:
    """Two searches would each write over the other's progress. The lock is a file beside it, which is not replaced."""
    if sys.platform == "win32":
        yield
        return
    import fcntl

    folder, name = os.path.split(os.path.realpath(path))
    lock = os.path.join(folder, f".{name[:200]}.lock")
    while True:
        with file_errors("write beside", path):
            file = open(lock, "ab")  # noqa: SIM115
        with file:
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise FileError(f"cannot use {path}: another search is keeping its checkpoint there") from None
            except OSError:
                # The file system has no locks. Whichever search writes last leaves a sound file.
                pass
            # The last holder may have removed it meanwhile.
            if (status := existing(lock)) and os.path.samestat(status, os.fstat(file.fileno())):
                try:
                    yield
                finally:
                    with suppress(OSError):
                        os.unlink(lock)
                return
