"""Runs that are forecast as they go, and their expected cost."""

import itertools
import math
import time
from functools import partial

import pytest

import relaxplex
from relaxplex.forecasting import lookout
from relaxplex.forecasting.cost import expected_cost
from relaxplex.forecasting.tree_estimate import Incumbent
from relaxplex.runtime.control import new_control
from relaxplex.variants import HOSTS
from support import brute_force, random_graph, shared_graph

HOPELESS = random_graph(1, 250, 0.9)
EASY = random_graph(3, 14, 0.6)


def watched(graph, k, algorithm, time_limit, horizon, answer):
    """The result, the last forecast, and the forecasts that were put to `give_up`."""
    asked = []

    def give_up(forecast):
        asked.append(forecast)
        return answer

    run = lookout.solve_with_forecasts(graph, k, algorithm, time_limit, horizon=horizon, seed=0, give_up=give_up)
    return *run, asked


@pytest.mark.parametrize("host", HOSTS)
def test_a_hopeless_run_is_given_up(host):
    result, forecast, asked = watched(HOPELESS, 5, host, 60, 600, True)
    assert result.status == "timeout"
    assert asked == [forecast]
    assert forecast.seconds >= 600
    assert result.size < result.upper_bound


def test_on_a_slow_cpu_the_search_for_a_larger_plex_takes_its_seconds_and_no_more(monkeypatch):
    """Here each turn takes a tenth of a second, whatever its work."""
    lookout.load_kernels("Maplex")
    monkeypatch.setattr(time, "thread_time", partial(next, itertools.count(0, 0.1)))
    incumbent = Incumbent(HOPELESS, 5, new_control(), timed=True, exact=True)
    incumbent.improve_until(lookout.first_search_effort(4))
    assert incumbent.effort == pytest.approx(0.4)


@pytest.mark.parametrize("time_limit", [0.1, 1, 4, 30, 1800])
def test_the_first_round_fits_the_allowance(time_limit):
    """The last turn of the search may add a quarter, and a larger k-plex is sampled afresh."""
    seconds = 1.25 * lookout.first_search_effort(time_limit) + 2 * lookout.first_effort(time_limit)
    assert seconds < lookout.allowance(time_limit)


def test_a_run_that_is_given_up_never_passes_for_a_quick_solve():
    """The colouring bound meets DiseMKP's k-plex at once, and DiseMKP searches on."""
    result, _, asked = watched(shared_graph("san400_0.5_1"), 10, "DiseMKP", 60, 1, True)
    assert asked
    assert (result.status, result.size) == ("timeout", result.upper_bound)


@pytest.mark.parametrize("host", HOSTS)
def test_a_run_that_goes_on_keeps_its_tree(host, monkeypatch):
    monkeypatch.setattr(lookout, "first_round_at", lambda _: 0.001)
    graph = random_graph(4, {"Maplex": 75, "DiseMKP": 115}.get(host, 95), 0.6)
    result, _, asked = watched(graph, 3, host, 600, 1e-9, False)
    plain = relaxplex.solve(graph, 3, host)
    assert len(asked) == 1
    assert (result.status, result.nodes, result.vertices) == (plain.status, plain.nodes, plain.vertices)


@pytest.mark.parametrize("host", HOSTS)
def test_an_easy_run_is_solved(host):
    result, _, asked = watched(EASY, 2, host, 60, 600, True)
    assert (result.status, result.size, asked) == ("optimal", brute_force(EASY, 2), [])


@pytest.mark.parametrize("host", HOSTS)
def test_a_hopeless_run_costs_its_cut_off_unless_it_is_forecast(host):
    plain = expected_cost(HOPELESS, 5, host, 1800, horizon=None, seed=0)
    assert (plain.seconds, plain.forecast_seconds) == (1800, None)
    short = expected_cost(HOPELESS, 5, host, 1800, horizon=18_000, seed=0)
    assert lookout.first_round_at(1800) <= short.seconds < 30
    assert short.forecast_seconds >= 18_000


def test_a_host_that_searches_on_after_the_proof_is_not_expected_to_be_quick():
    assert expected_cost(shared_graph("san400_0.5_1"), 10, "DiseMKP", 5, horizon=None, seed=0).seconds == 5


def test_an_easy_run_is_not_expected_to_be_given_up():
    assert expected_cost(EASY, 2, "Maplex", 1800, horizon=18_000, seed=0).forecast_seconds is None


@pytest.mark.parametrize(("time_limit", "horizon"), [(None, 1), (math.inf, 1), (1, 0), (1, math.nan)])
def test_bad_limits_are_refused(time_limit, horizon):
    with pytest.raises(relaxplex.ArgumentError):
        watched(EASY, 2, "Maplex", time_limit, horizon, True)
