"""What a run will cost, for planning an experiment."""

from dataclasses import dataclass

from relaxplex.api import solve
from relaxplex.forecasting.lookout import allowance, check_run, first_effort, first_look
from relaxplex.forecasting.survey import Survey
from relaxplex.graph.sparse import Graph
from relaxplex.result import Status

_TRIAL_SECONDS = 0.04
_EFFORT = 0.05
_SEARCH_EFFORT = 0.03


@dataclass(frozen=True)
class Cost:
    seconds: float
    """A central estimate of the run's CPU time, with its sampling."""
    forecast_seconds: float | None
    """The forecast on which the run would be given up, if it would be. `seconds` is then the cost until then."""


def expected_cost(graph: Graph, k: int, algorithm: str, time_limit: float, *, horizon: float | None, seed: int) -> Cost:
    """The cost of `solve_with_forecasts`, or of `solve` if `horizon` is None. Good for sums, and rough for one run."""
    variant = check_run(k, algorithm, time_limit, horizon, seed)
    trial = solve(graph, k, algorithm, min(_TRIAL_SECONDS, time_limit), clock="cpu")
    if trial.status == Status.INTERRUPTED:
        raise KeyboardInterrupt
    if trial.status != Status.TIMEOUT:
        return Cost(trial.solve_seconds, None)
    survey = Survey(graph, int(k), variant, int(seed), timed=True)
    survey.look(_EFFORT, _SEARCH_EFFORT, horizon or time_limit, trial.size)
    forecast = survey.forecast
    if forecast is None:
        return Cost(time_limit, None)
    if horizon is not None and forecast.seconds >= horizon:
        return Cost(
            first_look(time_limit) + min(first_effort(time_limit) * 1.5, allowance(time_limit)), forecast.seconds
        )
    return Cost(min(max(3 * forecast.seconds, trial.solve_seconds), time_limit), None)
