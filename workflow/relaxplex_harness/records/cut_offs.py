"""What a run says about another cut-off than its own."""

from dataclasses import replace

from relaxplex_harness.config import forecasts
from relaxplex_harness.config.experiment import Experiment, Job
from relaxplex_harness.records.record import Record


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
