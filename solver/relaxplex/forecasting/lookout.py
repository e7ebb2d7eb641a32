"""A real run that is paused now and then to be forecast, and may be given up."""

import math
from collections.abc import Callable
from dataclasses import replace
from numbers import Real

from relaxplex import precompile
from relaxplex.api import solve_with_interludes
from relaxplex.errors import ArgumentError, check_arguments
from relaxplex.forecasting.tree_estimate import TreeEstimate, check_request, forecast
from relaxplex.graph.generators import johnson
from relaxplex.graph.sparse import Graph
from relaxplex.result import Forecast, Progress, Result, Status
from relaxplex.variants import AUTO, Variant, find_variant

_PACE = 4
"""Each sampling round comes this many times later in the run than the one before."""
_LAST_ROUND = 0.6
"""As a share of the cut-off. Giving up later would save too little."""
_LEAST_EFFORT = 0.05
_EARLY_SECONDS = 1.0
"""Until then a round may take as long as the run has had, and later a third of that."""
_SURE = 3
"""Samples of the whole tree that are within this factor of each other, and as far below the horizon, are believed."""


def first_round_at(time_limit: float) -> float:
    """The seconds that a run has to itself: 3% of a short cut-off, and 0.2% of a long one."""
    return max(0.002 * time_limit, min(0.03 * time_limit, 0.15))


def first_effort(time_limit: float) -> float:
    """The most that the first round gives to sampling."""
    return max(first_round_at(time_limit), _LEAST_EFFORT)


def first_search_effort(time_limit: float) -> float:
    """The CPU seconds of search for a larger k-plex before a run is given up. A miss there could lose a result."""
    return 3 * first_effort(time_limit)


def allowance(time_limit: float) -> float:
    """The most CPU seconds that all the rounds at one run may take."""
    return 0.15 * time_limit + 0.3


class RunForecaster:
    """The interludes of a run. `give_up` is asked once, at the first forecast that reaches the horizon."""

    def __init__(
        self, estimate: TreeEstimate, time_limit: float, horizon: float, give_up: Callable[[Forecast], bool]
    ) -> None:
        self._survey, self._time_limit, self._horizon, self._give_up = estimate, time_limit, horizon, give_up
        self.due = first_round_at(time_limit)
        self.forecast: Forecast | None = None
        self.gave_up = False

    def __call__(self, progress: Progress) -> bool:
        estimate, self.due = self._survey, math.inf
        left = allowance(self._time_limit) - estimate.seconds
        least = first_effort(self._time_limit)
        effort = min(max(least, min(progress.seconds, _EARLY_SECONDS), progress.seconds / 3), 0.6 * left)
        search_effort = max(first_search_effort(self._time_limit), min(progress.seconds / 8, left / 8))
        try:
            estimate.sample_round(effort, search_effort, self._horizon, progress.size, left)
        except MemoryError:
            return False
        self.forecast = estimate.forecast or self.forecast
        if estimate.forecast and estimate.forecast.seconds >= self._horizon:
            self.gave_up = self._give_up(estimate.forecast)
            return self.gave_up
        due = _PACE * progress.seconds
        if due <= _LAST_ROUND * self._time_limit and self._is_worth_another():
            self.due = due
        return False

    def _is_worth_another(self) -> bool:
        estimate = self._survey
        if allowance(self._time_limit) - estimate.seconds < _LEAST_EFFORT + 2 * estimate.preprocessing_seconds:
            return False
        spread = estimate.sampler.spread
        return not (estimate.forecast and spread <= _SURE and estimate.forecast.seconds * spread**2 < self._horizon)


def solve_with_forecasts(
    graph: Graph,
    k: int,
    algorithm: str | Variant,
    time_limit: float,
    *,
    horizon: float,
    seed: int,
    give_up: Callable[[Forecast], bool],
) -> tuple[Result, Forecast | None]:
    """`solve` on the CPU clock, which stands still while the run is paused for a forecast.

    The first forecast of `horizon` seconds or more is put to `give_up`. True ends the run as a timeout would, and
    False lets it go on with no more sampling. Returns that forecast, or else the latest if there was one.
    """
    variant = check_run(k, algorithm, time_limit, horizon, seed)
    forecaster = RunForecaster(
        TreeEstimate(graph, int(k), variant, int(seed), timed=True), time_limit, horizon, give_up
    )
    result = solve_with_interludes(graph, k, algorithm, time_limit, 1, "cpu", None, forecaster)
    if forecaster.gave_up and result.status == Status.OPTIMAL:
        # A bound of ours has met the size, but the host does not use it and had not finished: this is not its time.
        result = replace(result, status=Status.TIMEOUT)
    return result, forecaster.forecast


def check_run(k: int, algorithm: str | Variant, time_limit: float, horizon: float | None, seed: int) -> Variant:
    variant = check_request(k, algorithm, seed)
    check_arguments(k, time_limit, 1)
    if time_limit is None or math.isinf(time_limit):
        raise ArgumentError("a run that is forecast needs a time limit")
    if horizon is not None and not (isinstance(horizon, Real) and horizon > 0):
        raise ArgumentError(f"the horizon must be a positive number of seconds, not {horizon!r}")
    return variant


def load_kernels(algorithm: str | Variant) -> None:
    """After this, neither solving nor forecasting with that algorithm compiles or loads anything.

    No thread is left running, so the process may fork.
    """
    precompile.load_kernels(algorithm)
    if find_variant(algorithm) is not AUTO:
        precompile.load_kernels(AUTO.name)
        forecast(johnson(8, 2, 4), 3, find_variant(algorithm).host)
