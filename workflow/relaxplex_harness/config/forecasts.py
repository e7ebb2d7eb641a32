"""Which runs a forecast may end, and which of those go on all the same, as a check on the forecasts."""

from relaxplex.variants import AUTO
from relaxplex_harness.config.experiment import Experiment, Job
from relaxplex_harness.files import digest

HOPELESS_CUT_OFFS = 10
"""A run is hopeless if it is forecast at this many cut-offs or more."""


def horizon(experiment: Experiment, job: Job) -> float | None:
    """The forecast, in seconds, from which the job is hopeless. None if it is never forecast."""
    if not experiment.forecast or job.algorithm.external or job.algorithm.name == AUTO.name:
        return None
    return HOPELESS_CUT_OFFS * experiment.time_limit


def check_share(experiment: Experiment, forecast_seconds: float) -> float:
    """The chance of going on to the cut-off: ten times the usual at the horizon, where an error is likeliest."""
    nearness = HOPELESS_CUT_OFFS * experiment.time_limit / forecast_seconds
    return min(1.0, experiment.forecast_check * max(1.0, 10 * nearness))


def ends_early(experiment: Experiment, job: Job, forecast_seconds: float) -> bool:
    """The draw depends on the job and the seed alone, so that no repeat can talk a run out of its check."""
    least = horizon(experiment, job)
    if least is None or forecast_seconds < least:
        return False
    return _draw(experiment, job, "check") >= check_share(experiment, forecast_seconds)


def sampling_seed(experiment: Experiment, job: Job) -> int:
    return int(_draw(experiment, job, "sample") * 2**31)


def _draw(experiment: Experiment, job: Job, purpose: str) -> float:
    """Uniform on [0, 1)."""
    digits = digest([purpose, experiment.forecast_seed, job.graph.key, job.k, job.algorithm.key])
    return int(digits, 16) / 16 ** len(digits)
