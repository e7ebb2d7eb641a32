"""An experiment's records at all cut-offs, and what they say about the present one."""

import os
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from relaxplex_harness.describing import forecasts
from relaxplex_harness.describing.experiment import Experiment, Job
from relaxplex_harness.records.record import Record, RecordError, read_record

_PREFERENCE = ("optimal", "small_optimum", "timeout", "memout", "hopeless", "error")
"""Among the records of other cut-offs: a measurement goes before a forecast, and both go before a fault."""


class Answer(NamedTuple):
    record: Record
    """The run as it stands at the experiment's cut-off."""
    source: Record
    """The run as it was made."""


class Archive:
    """The files are listed once, so an archive does not see later records."""

    def __init__(self, experiment: Experiment) -> None:
        self._experiment = experiment
        self._own = str(experiment.records_dir)
        self._names = {str(folder): set(_files(folder)) for folder in sorted(experiment.records_dir.parent.glob("*s"))}

    def answer(self, job: Job, ignoring: Collection[str] = ()) -> Answer | None:
        """None if the job has to run. Records with a status in `ignoring` are taken as absent."""
        answers, name = [], job.record_name
        for folder in (folder for folder, names in self._names.items() if name in names):
            source = self._read(folder, job)
            if source is None or source.status in ignoring:
                continue
            if folder == self._own and source.status != "hopeless":
                return Answer(source, source)
            if record := at_cut_off(self._experiment, job, source):
                answers.append(Answer(record, source))
        return min(answers, key=_preference, default=None)

    def last_change(self) -> float:
        """When a record last came or went. Unlike the modification time, a copy cannot backdate it."""
        files = {f"{folder}/{name}" for folder, names in self._names.items() for name in names}
        return max((os.stat(path).st_ctime for path in files | set(map(os.path.dirname, files))), default=0.0)

    def _read(self, folder: str, job: Job) -> Record | None:
        try:
            return read_record(Path(folder, job.record_name))
        except FileNotFoundError:
            return None
        except RecordError as fault:
            if folder != self._own:
                return None
            names = {"benchmark": job.graph.benchmark, "graph": job.graph.name, "algorithm": job.algorithm.name}
            limit = self._experiment.time_limit
            return Record(**names, k=job.k, status="error", reason=str(fault), time_limit=limit)  # type: ignore[arg-type]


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
    if record.status == "hopeless" and not forecasts.ends_early(experiment, job, record.forecast_seconds or 0.0):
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


def _preference(answer: Answer) -> tuple[int, float]:
    """Of equals the shorter cut-off counts. Taking the faster run would bias the times."""
    return _PREFERENCE.index(answer.record.status), answer.source.time_limit


def _files(folder: Path) -> Iterator[str]:
    for parent, _, names in os.walk(folder, followlinks=True):
        prefix = os.path.relpath(parent, folder)
        yield from (f"{prefix}/{name}" for name in names if name.endswith(".json"))
