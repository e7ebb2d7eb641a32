"""One line of progress, in place of Snakemake's text for each job. That text still goes to Snakemake's log."""

import logging
import shutil
import threading
import time
from typing import TextIO

from relaxplex_harness.phrases import duration

_REDRAW_SECONDS = 0.2
_LOG_SECONDS = 600
_JOB_FAILURES = ("RuleException", "MissingOutputException", "WorkflowError:\nError postprocessing group")
_MOST_REASONS = 10


class ProgressLine:
    """A terminal gets one line that is redrawn. A file gets a line for each tenth, and at least every ten minutes."""

    def __init__(self, stream: TextIO, runs: int, graphs: int) -> None:
        self._stream = stream
        self._totals = {"runs": runs, "graphs": graphs}
        self._done = dict.fromkeys(self._totals, 0)
        self._first_run: float | None = None
        self._shown_at, self._shown_tenth = -float("inf"), -1
        self._lock = threading.RLock()
        self._open = False

    def advance(self, runs: int = 0, graphs: int = 0) -> None:
        with self._lock:
            self._done["runs"] += runs
            self._done["graphs"] += graphs
            now = time.monotonic()
            if runs and self._first_run is None:
                self._first_run = now
            main = "runs" if self._totals["runs"] else "graphs"
            tenth = 10 * self._done[main] // max(1, self._totals[main])
            pause = _REDRAW_SECONDS if self._stream.isatty() else _LOG_SECONDS
            if self._shown_tenth < 10 and (tenth > self._shown_tenth or now - self._shown_at >= pause):
                self._shown_at, self._shown_tenth = now, tenth
                self._show(self._text(now), last=tenth == 10)

    def say(self, message: str) -> None:
        with self._lock:
            self.clear()
            print(message, file=self._stream, flush=True)

    def clear(self) -> None:
        """Make way for other text."""
        with self._lock:
            if self._open:
                print("\r\x1b[K", end="", file=self._stream, flush=True)
                self._open = False

    def _text(self, now: float) -> str:
        done, totals = self._done, self._totals
        parts = [f"{done['runs']:,} of {totals['runs']:,} runs done"] if totals["runs"] else []
        if done["graphs"] < totals["graphs"] or not parts:
            parts.append(f"{done['graphs']:,} of {totals['graphs']:,} graphs ready")
        # Runs start in random order, so those that have ended stand for the rest. The first ones may have compiled.
        if self._first_run is not None and 1 < done["runs"] < totals["runs"] and now > self._first_run + 1:
            left = (now - self._first_run) * (totals["runs"] - done["runs"]) / (done["runs"] - 1)
            parts.append(f"about {duration(left)} left")
        elif totals["runs"] and not done["runs"]:
            parts.append("first runs may have to compile")
        return ", ".join(parts)

    def _show(self, text: str, last: bool) -> None:
        if last or not self._stream.isatty():
            self.say(text)
        else:
            # The cursor goes back, so that a job's own message writes over the line.
            print(f"\x1b[K{text[: shutil.get_terminal_size().columns - 1]}\r", end="", file=self._stream, flush=True)
            self._open = True


class Hush(logging.Filter):
    """For Snakemake's console: it lets through warnings, once each, and the errors that are not about one run."""

    def __init__(self, line: ProgressLine, run_rule: str) -> None:
        super().__init__()
        self._line = line
        self._run_rule = run_rule
        self._warnings: set[str] = set()
        self._reasons: set[str] = set()

    def filter(self, record: logging.LogRecord) -> bool:
        text, event = str(record.msg or "").strip(), str(getattr(record, "event", ""))
        if record.levelno < logging.WARNING or text in self._warnings or text.startswith(_JOB_FAILURES):
            return False
        if event == "group_error" or (event == "job_error" and getattr(record, "rule_name", "") == self._run_rule):
            self._give_reason(str(getattr(record, "rule_msg", None) or "").strip())
            return False
        if record.levelno == logging.WARNING:
            self._warnings.add(text)
        self._line.clear()
        return True

    def _give_reason(self, reason: str) -> None:
        """What a cluster says about a job. A run on this machine has spoken for itself."""
        kind = "".join(letter for letter in reason if not letter.isdigit())
        if reason and kind not in self._reasons:
            self._reasons.add(kind)
            if len(self._reasons) <= _MOST_REASONS:
                self._line.say(f"A job failed: {reason}")
