"""An experiment's records at all cut-offs, those that were set aside too, and which of them covers a job."""

import os
import shutil
from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from relaxplex_harness.config.experiment import Experiment, Job
from relaxplex_harness.records.record import Record, RecordError, read_record
from relaxplex_harness.records.staleness import Staleness, same_code

_MEASURED = ("optimal", "small_optimum", "timeout")
_PREFERENCE = (*_MEASURED, "memout", "hopeless", "error")
"""A measurement goes before a forecast, and both go before a fault."""


class SetAside(StrEnum):
    """The folders of results/<name>/set-aside/. Each holds batches, which are laid out as the folder of records is."""

    CHANGED = "changed"
    """They count again whenever the code, or its trees, are theirs."""
    RERUN = "rerun"
    """`rerun` was asked for after a change. They count again only when the code is theirs."""
    REPEATED = "repeated"
    """`rerun` was asked for with no change. They never count again."""

    def folder(self, results_dir: Path) -> Path:
        return results_dir / "set-aside" / self.value


class CoveringRecord(NamedTuple):
    record: Record
    """The run as it stands at the experiment's cut-off."""
    source: Record
    """The run as it was made."""


class Stored(NamedTuple):
    path: str
    cut_off: str
    """The name of its folder."""
    aside: SetAside | None
    record: Record | None
    """None if it cannot be read."""
    stale: str | None
    """Why it does not count."""


class RecordIndex:
    """The files are listed once, so an index does not see later records."""

    def __init__(self, experiment: Experiment) -> None:
        self._experiment = experiment
        self._staleness = Staleness(experiment)
        self._files: dict[str, list[tuple[str, str, SetAside | None]]] = defaultdict(list)
        self._stored: dict[str, list[Stored]] = {}
        self._list(experiment.records_dir.parent, None)
        for aside in (SetAside.CHANGED, SetAside.RERUN):
            for batch in sorted(aside.folder(experiment.results_dir).glob("*")):
                self._list(batch, aside)

    def covering(self, job: Job, ignoring: Collection[str] = ()) -> CoveringRecord | None:
        """None if the job has to run. Records with a status in `ignoring` are taken as absent."""
        candidates = []
        for cut_off, stored in self._counting(job).items():
            if (source := stored.record) is None or source.status in ignoring:
                continue
            if cut_off == self._experiment.records_dir.name and source.status in _MEASURED:
                return CoveringRecord(source, source)
            if record := at_cut_off(self._experiment, job, source):
                candidates.append(CoveringRecord(record, source))
        return min(candidates, key=_preference, default=None)

    def stored(self, job: Job) -> list[Stored]:
        if job.key not in self._stored:
            self._stored[job.key] = [self._read(job, *file) for file in self._files.get(job.record_name, ())]
        return self._stored[job.key]

    def why_stale(self, job: Job) -> str | None:
        """Of a record that has not been set aside yet."""
        return next((stored.stale for stored in self.stored(job) if stored.stale and not stored.aside), None)

    def put_in_place(self, job: Job, batch: str) -> None:
        """Leave in the folder of records just those that count."""
        counting = self._counting(job).values()
        for stored in self.stored(job):
            if not stored.aside and stored not in counting:
                move_record(job, stored.path, SetAside.CHANGED.folder(self._experiment.results_dir) / batch)
        for stored in counting:
            if stored.aside:
                move_record(job, stored.path, self._experiment.records_dir.parent)

    def last_change(self) -> float:
        """When a record last came or went. Unlike the modification time, a copy cannot backdate it."""
        files = {path for files in self._files.values() for path, _, _ in files}
        return max((os.stat(path).st_ctime for path in files | set(map(os.path.dirname, files))), default=0.0)

    def _list(self, batch: Path, aside: SetAside | None) -> None:
        for folder in sorted(batch.glob("*s")):
            for parent, _, names in os.walk(folder, followlinks=True):
                prefix = os.path.relpath(parent, folder)
                for name in (name for name in names if name.endswith(".json")):
                    self._files[f"{prefix}/{name}"].append((f"{parent}/{name}", folder.name, aside))

    def _read(self, job: Job, path: str, cut_off: str, aside: SetAside | None) -> Stored:
        try:
            record = read_record(Path(path))
        except (FileNotFoundError, RecordError):
            return Stored(path, cut_off, aside, None, "they cannot be read")
        if aside == SetAside.RERUN and not same_code(job.algorithm, record):
            return Stored(path, cut_off, aside, record, "a rerun was asked for")
        return Stored(path, cut_off, aside, record, self._staleness.reason(job, record))

    def _counting(self, job: Job) -> dict[str, Stored]:
        """For each cut-off. A record of the very same code goes before one that only has the same trees."""
        fresh = [stored for stored in self.stored(job) if not stored.stale]
        fresh.sort(key=lambda stored: not (stored.record and same_code(job.algorithm, stored.record)))
        return {stored.cut_off: stored for stored in reversed(fresh)}


def move_record(job: Job, path: str | Path, batch: Path) -> None:
    """Into the batch, at its own cut-off. No record is written over: if the place is taken, a new batch begins."""
    name = Path(*Path(path).parts[-1 - len(Path(job.record_name).parts) :])
    while (batch / name).exists():
        batch = batch.with_name(f"{batch.name}+")
    (batch / name).parent.mkdir(parents=True, exist_ok=True)
    # Another launch may have moved it since it was listed.
    with suppress(FileNotFoundError):
        shutil.move(path, batch / name)


def _preference(covering: CoveringRecord) -> tuple[int, float]:
    """Of equals the shorter cut-off counts. Taking the faster run would bias the times."""
    return _PREFERENCE.index(covering.record.status), covering.source.time_limit


def at_cut_off(experiment: Experiment, job: Job, record: Record) -> Record | None:
    """What a run says about the experiment's cut-off, or None if a new run could say more."""
    cut_off = experiment.time_limit
    seconds = (record.cpu_seconds or 0.0) if record.solve_seconds is None else record.solve_seconds
    if record.status == "timeout" and record.time_limit == cut_off:
        return record
    if seconds > cut_off and record.time_limit > cut_off:
        return _cut_short(record, cut_off)
    if record.status == "timeout":
        return None
    if record.status == "hopeless" and not experiment.ends_early(job, record.forecast_seconds or 0.0):
        return None
    return record


def _cut_short(record: Record, cut_off: float) -> Record:
    """What a longer run held when it passed the cut-off is not known."""
    return replace(
        record,
        status="timeout",
        reason=f"still searching at this time in a run with a cut-off of {record.time_limit:g} s",
        size=None,
        upper_bound=None,
        vertices=None,
        nodes=None,
        color_percent=None,
        solve_seconds=cut_off,
        forecast_seconds=None if record.status == "hopeless" else record.forecast_seconds,
    )
