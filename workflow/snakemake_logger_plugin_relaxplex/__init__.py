"""`--logger relaxplex`: one line of progress in place of Snakemake's text for each job, which still goes to its log."""

import logging
import os
import shutil
import signal
import sys
import time
from typing import TextIO

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

_STAGES = {"compile": "compiling", "prepare_graph": "graphs", "solve": "runs"}
_STAGES |= {"compile_plugins": "plug-ins", "compile_for_tightness": "engine", "sample_nodes": "samples"}
_STAGES |= {"compile_auto": "auto", "run_part": "parts"}
"""By the names of our rules. Those of a module have other names, so its host keeps Snakemake's own text."""
_OUR_RULES = {*_STAGES, "plan", "write_report", "write_partial_report", "describe_experiment", "draw_tightness"}
_COMPILING = {
    "compiling": "checking and compiling the solvers",
    "engine": "checking and compiling the solvers",
    "auto": "checking and compiling the solvers",
    "plug-ins": "compiling the plug-ins",
}
_MOST_REASONS = 10
_MOST_FAILURES_IN_A_ROW = 100
"""So many mean a fault that every job will meet, such as a full disk. A cluster may also lose all its jobs at once."""
_REDRAW_SECONDS = 0.2
_LOG_SECONDS = 600


class ProgressLine:
    """A terminal gets one line that is redrawn. A file gets one for each tenth or round, and every ten minutes."""

    def __init__(self, stream: TextIO, totals: dict[str, int]) -> None:
        """`totals` has the number of jobs for each stage."""
        self._stream = stream
        self._totals = totals
        self._done = dict.fromkeys(totals, 0)
        self._first_run: float | None = None
        self._shown_at = -float("inf")
        self._shown_tenths: list[int] = []
        self._open = False
        self._proof = ""
        if any(totals.values()):
            self._update()

    def advance(self, stage: str) -> None:
        self._done[stage] += 1
        if stage == "runs" and self._first_run is None:
            self._first_run = time.monotonic()
        self._update()

    def start_round(self, news: str, parts: int) -> None:
        """Of a proof. The line shows the latest news, and counts the parts of all rounds that are under way."""
        if not parts:
            self.say(news)
            return
        self._totals["parts"] += parts - self._done["parts"]
        self._done["parts"], self._proof, self._shown_tenths = 0, news, []
        self._update()

    def say(self, message: str) -> None:
        print("\r\x1b[K" * self._open + message, file=self._stream, flush=True)
        self._open = False

    def _update(self) -> None:
        now = time.monotonic()
        tenths = [10 * self._done[stage] // total for stage, total in self._totals.items() if total]
        tenths = [-1] if self._proof else tenths
        pause = _REDRAW_SECONDS if self._stream.isatty() else _LOG_SECONDS
        if tenths == self._shown_tenths and now - self._shown_at < pause:
            return
        self._shown_at, self._shown_tenths, text = now, tenths, self._text(now)
        if (self._done == self._totals and not self._proof) or not self._stream.isatty():
            self.say(text)
        else:
            # The cursor goes back, so that a job's own message writes over the line.
            print(f"\x1b[K{text[: shutil.get_terminal_size().columns - 1]}\r", end="", file=self._stream, flush=True)
            self._open = True

    def _text(self, now: float) -> str:
        done, totals = self._done, self._totals
        if self._proof:
            return f"{self._proof}; {done['parts']:,} of {totals['parts']:,} parts done"
        parts = [words for stage, words in _COMPILING.items() if done.get(stage, 0) < totals.get(stage, 0)][:1]
        if totals["graphs"] and (done["graphs"] < totals["graphs"] or not done["runs"]):
            parts.append(f"{done['graphs']:,} of {totals['graphs']:,} graphs ready")
        if totals.get("samples"):
            parts.append(f"{done['samples']:,} of {totals['samples']:,} graphs sampled")
        if totals["runs"]:
            parts.append(f"{done['runs']:,} of {totals['runs']:,} runs done")
        # Runs start in random order, after all compiling, so those that have ended stand for the rest.
        if self._first_run is not None and 1 < done["runs"] < totals["runs"] and now > self._first_run + 1:
            left = (now - self._first_run) * (totals["runs"] - done["runs"]) / (done["runs"] - 1)
            # Snakemake imports its plugins for every workflow, also where another relaxplex comes first on the path.
            from relaxplex.result import in_words

            parts.append(f"about {in_words(left, digits=2)} left")
        return ", ".join(parts)


class LogHandler(LogHandlerBase):
    writes_to_stream = True
    writes_to_file = has_filter = has_formatter = needs_rulegraph = False

    def __post_init__(self) -> None:
        self._stream = sys.stdout if self.common_settings.stdout else sys.stderr
        self._line: ProgressLine | None = None
        self._stage_of: dict[int, str] = {}
        self._said: set[str] = set()
        self._reasons: set[str] = set()
        self._failures, self._most_failures = 0, _MOST_FAILURES_IN_A_ROW

    def emit(self, record: logging.LogRecord) -> None:
        event = getattr(record, "event", None)
        self._count_failures(record, event)
        if self._line:
            self._follow(self._line, record, event)
            return
        if (text := self.format(record)) not in (None, "", "None"):
            print("\n" * (event == LogEvent.JOB_INFO) + text, file=self._stream, flush=True)
        if event == LogEvent.RUN_INFO:
            self._start_line(getattr(record, "stats", {}))

    def _start_line(self, jobs: dict[str, int]) -> None:
        settings = self.common_settings
        if _OUR_RULES & jobs.keys() and not (settings.dryrun or settings.verbose or settings.printshellcmds):
            self._line = ProgressLine(self._stream, {stage: jobs.get(rule, 0) for rule, stage in _STAGES.items()})

    def _follow(self, line: ProgressLine, record: logging.LogRecord, event: LogEvent | None) -> None:
        facts = vars(record)
        stage = _STAGES.get(facts.get("rule_name", ""))
        if event == LogEvent.JOB_INFO and stage:
            self._stage_of[facts["jobid"]] = stage
        elif event == LogEvent.JOB_FINISHED and facts["job_id"] in self._stage_of:
            line.advance(self._stage_of.pop(facts["job_id"]))
        elif "proof_parts" in facts:
            line.start_round(record.getMessage(), facts["proof_parts"])
        elif event == LogEvent.JOB_ERROR and stage in ("runs", "parts"):
            self._give_reason(line, str(facts.get("rule_msg") or "").strip())
        elif event == LogEvent.GROUP_ERROR or (event == LogEvent.ERROR and self._is_about_a_job(facts)):
            return
        elif record.levelno > logging.WARNING or facts.get("for_the_user"):
            line.say(self.format(record))
        elif record.levelno == logging.WARNING and (text := self.format(record)) not in self._said:
            self._said.add(text)
            line.say(text)

    @staticmethod
    def _is_about_a_job(facts: dict[str, object]) -> bool:
        """The job's own error follows, or it is started again."""
        return facts.get("exception") in ("RuleException", "MissingOutputException")

    def _give_reason(self, line: ProgressLine, reason: str) -> None:
        """What a cluster says about a job. A run on this machine has spoken for itself."""
        kind = "".join(letter for letter in reason if not letter.isdigit())
        if reason and kind not in self._reasons and len(self._reasons) < _MOST_REASONS:
            self._reasons.add(kind)
            line.say(f"A job failed: {reason}")

    def _count_failures(self, record: logging.LogRecord, event: LogEvent | None) -> None:
        if event == LogEvent.RESOURCES_INFO and (slots := getattr(record, "nodes", 0)):
            # Each slot may hold a group of a hundred runs, and each of those is reported.
            self._most_failures *= 1 + 2 * slots
        elif event == LogEvent.JOB_FINISHED:
            self._failures = 0
        elif event == LogEvent.JOB_ERROR:
            self._failures += 1
            if self._failures == self._most_failures:
                # On this signal Snakemake starts no more jobs, and waits for those that run.
                os.kill(os.getpid(), signal.SIGTERM)
