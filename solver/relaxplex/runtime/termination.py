"""SIGTERM, by which a scheduler ends a job, taken for Ctrl-C."""

import signal
import threading
import time
from typing import Self

_ECHO_SECONDS = 2.0
"""`timeout` and schedulers signal both a process and its group. Like a second Ctrl-C, that would lose the result."""


class Termination:
    """Within its block SIGTERM raises KeyboardInterrupt, unless the program handles or ignores that signal."""

    def __init__(self) -> None:
        self._handling = False
        self._received_at: float | None = None

    @property
    def received(self) -> bool:
        return self._received_at is not None

    def __enter__(self) -> Self:
        in_main = threading.current_thread() is threading.main_thread()
        self._handling, self._received_at = in_main and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL, None
        if self._handling:
            signal.signal(signal.SIGTERM, self._interrupt)
        return self

    def __exit__(self, *_: object) -> None:
        if self._handling:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)

    def _interrupt(self, *_: object) -> None:
        if self._received_at is None or time.monotonic() > self._received_at + _ECHO_SECONDS:
            self._received_at = time.monotonic()
            raise KeyboardInterrupt
