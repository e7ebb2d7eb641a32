"""What a run will cost, for planning an experiment."""

from dataclasses import dataclass, replace
from statistics import fmean

from relaxplex.api import solve
from relaxplex.forecasting.lookout import allowance, check_run, first_round_at, first_search_effort
from relaxplex.forecasting.tree_estimate import FAR, TIME_DISCOUNT, TreeEstimate
from relaxplex.graph.sparse import Graph
from relaxplex.result import Result, Status
from relaxplex.variants import Variant

_TRIAL_SECONDS, _LONG_TRIAL_SECONDS = 0.02, 0.5
"""Real runs: a short one for every instance, and a longer one where the tree seems small."""
_EFFORTS = 0.03, 0.12, 0.5
"""Of the rounds, which go on while the samples disagree."""
_SEARCH_EFFORT = 0.03
_MOST_SAMPLING_SECONDS = 1.0
_AGREEMENT = 4
"""Samples that are within this factor of each other are good enough for planning."""
_LAG = 1.5
"""A host that has yet to find the best k-plex takes about this many times as long as one that is given it."""
_STUCK_SHARE = 0.5
"""The share of the cut-off that is expected of a run which has outlasted its whole forecast. It is a guess."""
_ROUNDS_SHARE = 0.05
"""What the later rounds add to a run that goes on."""


@dataclass(frozen=True)
class Cost:
    seconds: float
    """CPU time, the forecasts included. Unlike a forecast, it aims at the mean."""
    forecast_seconds: float | None
    """The forecast at which the run is expected to be given up; None if it is expected to go on."""


def expected_cost(
    graph: Graph, k: int, algorithm: str | Variant, time_limit: float, *, horizon: float | None, seed: int
) -> Cost:
    """The cost of `solve_with_forecasts`, or of `solve` if `horizon` is None. Good for sums, and rough for one run."""
    variant = check_run(k, algorithm, time_limit, horizon, seed)
    trial = _try(graph, k, algorithm, min(_TRIAL_SECONDS, time_limit))
    if trial.status != Status.TIMEOUT:
        return Cost(trial.solve_seconds, None)
    if horizon is None and trial.solve_seconds >= time_limit:
        return Cost(time_limit, None)
    estimate = TreeEstimate(graph, int(k), variant, int(seed), timed=True)
    _sample_briefly(estimate, trial.size, horizon or time_limit, min(allowance(time_limit), _MOST_SAMPLING_SECONDS))
    if horizon is not None and (forecast := _hopeless_forecast(estimate, time_limit, horizon)):
        sampling = min(first_search_effort(time_limit) + estimate.seconds, allowance(time_limit))
        return Cost(first_round_at(time_limit) + sampling, forecast)
    seconds = _mean_seconds(estimate) * (_LAG if trial.size < estimate.sampler.size_to_beat else 1)
    if _saw_no_end(estimate):
        seconds = time_limit
    elif seconds < _LONG_TRIAL_SECONDS / 2:
        # A small tree says little of a host that is slow to find the best k-plex, and trying is cheap.
        trial = _try(graph, k, algorithm, min(_LONG_TRIAL_SECONDS, time_limit))
        seconds = max(trial.solve_seconds, _STUCK_SHARE * time_limit if trial.status == Status.TIMEOUT else 0)
    seconds = min(seconds, time_limit)
    if horizon is not None and seconds > first_round_at(time_limit):
        seconds += min(estimate.seconds + _ROUNDS_SHARE * seconds, allowance(time_limit))
    return Cost(seconds, None)


def _try(graph: Graph, k: int, algorithm: str | Variant, seconds: float) -> Result:
    result = solve(graph, k, algorithm, seconds, clock="cpu")
    if result.status == Status.INTERRUPTED:
        raise KeyboardInterrupt
    # A host that is cut off counts as optimal if a bound of ours has met its size, however long it would have gone on.
    return replace(result, status=Status.TIMEOUT) if result.solve_seconds >= seconds else result


def _sample_briefly(estimate: TreeEstimate, known_size: int, horizon: float, most_seconds: float) -> None:
    for effort in _EFFORTS:
        estimate.sample_round(effort, _SEARCH_EFFORT, horizon, known_size)
        if estimate.forecast and (estimate.forecast.seconds >= horizon or estimate.sampler.spread <= _AGREEMENT):
            return
        if estimate.seconds + estimate.preprocessing_seconds > most_seconds:
            return


def _hopeless_forecast(estimate: TreeEstimate, time_limit: float, horizon: float) -> float | None:
    if (forecast := TIME_DISCOUNT * _mean_seconds(estimate)) >= horizon:
        return forecast
    # Such a tree is nearly always vast. The run shows that, if it can sample far more than was done here.
    return FAR * horizon if _saw_no_end(estimate) and allowance(time_limit) > 10 * estimate.seconds else None


def _saw_no_end(estimate: TreeEstimate) -> bool:
    samples = estimate.sampler.samples
    return bool(samples) and not any(sample.complete for sample in samples)


def _mean_seconds(estimate: TreeEstimate) -> float:
    sampler = estimate.sampler
    complete = [sample.seconds for sample in sampler.samples if sample.complete]
    return estimate.preprocessing_seconds + max(
        fmean(complete) if complete else 0, sampler.seconds if sampler.samples else 0
    )
