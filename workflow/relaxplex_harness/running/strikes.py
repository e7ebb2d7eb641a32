"""How often a launch has seen a job's run killed. That decides its next allocation, and when to give up on it."""

from contextlib import suppress
from pathlib import Path

from relaxplex_harness.config.experiment import Job
from relaxplex_harness.files import digest

ATTEMPTS = 3
"""A solver that is killed this often gets a record, or the experiment would never finish."""

_BEGUN, _KILLED = "?", "!"


class Strikes:
    """A mark for each attempt. That of an attempt which ends in good order, or is told to stop, is taken back."""

    def __init__(self, launch_dir: Path, job: Job) -> None:
        self._path = launch_dir / "strikes" / digest(job.record_name)
        try:
            self._marks = self._path.read_text()
        except FileNotFoundError:
            self._marks = ""

    @property
    def count(self) -> int:
        """Also the attempts that were killed whole, as a scheduler may do to a job that outgrows its memory."""
        return len(self._marks)

    def begin(self) -> None:
        self._path.parent.mkdir(parents=True, exist_ok=True)
        self._path.write_text(self._marks + _BEGUN)

    def take_back(self) -> None:
        with suppress(OSError):
            if self._marks:
                self._path.write_text(self._marks)
            else:
                self._path.unlink()

    def confirm(self) -> bool:
        """Note that the solver was killed and the job was not. Returns whether that was its last attempt."""
        self._marks += _KILLED
        self._path.write_text(self._marks)
        return self._marks.count(_KILLED) >= ATTEMPTS
