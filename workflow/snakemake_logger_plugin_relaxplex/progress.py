"""The line of progress."""

import shutil
import time
from typing import TextIO

from relaxplex_harness.phrases import duration

_REDRAW_SECONDS = 0.2
_LOG_SECONDS = 600


class ProgressLine:
    """A terminal gets one line that is redrawn. A file gets a line for each tenth, and at least every ten minutes."""

    def __init__(self, stream: TextIO, totals: dict[str, int]) -> None:
        """`totals` has the number of jobs for `compiling`, `graphs` and `runs`."""
        self._stream = stream
        self._totals = totals
        self._done = dict.fromkeys(totals, 0)
        self._first_run: float | None = None
        self._shown_at = -float("inf")
        self._shown_tenths: list[int] = []
        self._open = False
        if any(totals.values()):
            self._update()

    def advance(self, stage: str) -> None:
        self._done[stage] += 1
        if stage == "runs" and self._first_run is None:
            self._first_run = time.monotonic()
        self._update()

    def say(self, message: str) -> None:
        print("\r\x1b[K" * self._open + message, file=self._stream, flush=True)
        self._open = False

    def _update(self) -> None:
        now = time.monotonic()
        tenths = [10 * self._done[stage] // total for stage, total in self._totals.items() if total]
        pause = _REDRAW_SECONDS if self._stream.isatty() else _LOG_SECONDS
        if tenths == self._shown_tenths and now - self._shown_at < pause:
            return
        self._shown_at, self._shown_tenths, text = now, tenths, self._text(now)
        if self._done == self._totals or not self._stream.isatty():
            self.say(text)
        else:
            # The cursor goes back, so that a job's own message writes over the line.
            print(f"\x1b[K{text[: shutil.get_terminal_size().columns - 1]}\r", end="", file=self._stream, flush=True)
            self._open = True

    def _text(self, now: float) -> str:
        done, totals = self._done, self._totals
        parts = ["checking and compiling the solvers"] * (done["compiling"] < totals["compiling"])
        if totals["graphs"] and (done["graphs"] < totals["graphs"] or not done["runs"]):
            parts.append(f"{done['graphs']:,} of {totals['graphs']:,} graphs ready")
        if totals["runs"]:
            parts.append(f"{done['runs']:,} of {totals['runs']:,} runs done")
        # Runs start in random order, after all compiling, so those that have ended stand for the rest.
        if self._first_run is not None and 1 < done["runs"] < totals["runs"] and now > self._first_run + 1:
            left = (now - self._first_run) * (totals["runs"] - done["runs"]) / (done["runs"] - 1)
            parts.append(f"about {duration(left)} left")
        return ", ".join(parts)
