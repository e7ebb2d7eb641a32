"""The innermost process of a run: one of our algorithms, with any plug-ins, on a stored graph. It prints JSON."""

import json
import signal
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from relaxplex import precompile
from relaxplex.api import solve
from relaxplex.errors import MemoryLimitError
from relaxplex.forecasting import lookout
from relaxplex.graph.generators import hamming
from relaxplex.graph.sparse import Graph
from relaxplex.graph.store import load_graph
from relaxplex.plugins.mistakes import PluginError
from relaxplex.result import Forecast
from relaxplex.runtime.compiler_watch import CompilerWatch
from relaxplex.variants import AUTO, Variant
from relaxplex_harness.algorithms.plugged import reserve_output, variant_of
from relaxplex_harness.algorithms.tree_digest import measure_tree
from relaxplex_harness.config.digests import known_tree, save_tree, solver_digest
from relaxplex_harness.config.experiment import AlgorithmSpec
from relaxplex_harness.processes.forks import pause_clock, resume_clock


class Forecasting(NamedTuple):
    horizon: float
    seed: int
    ends_early: Callable[[float], bool]
    """Asked once, with the seconds of a forecast beyond the horizon."""


def load(algorithm: str, forecasts: bool) -> None:
    """Pay for all that runs of the algorithm have in common. A fork of this process need not pay again."""
    source = solver_digest(algorithm)
    _load_kernels(algorithm, forecasts)
    if algorithm != AUTO.name and not known_tree(algorithm, source):
        save_tree(algorithm, source, measure_tree(algorithm))


@cache
def _load_kernels(algorithm: str, forecasts: bool) -> None:
    precompile.load_kernels(algorithm)
    if forecasts:
        lookout.load_kernels(algorithm)
    _toy_graph()


def report(
    graph_path: Path, k: int, algorithm: AlgorithmSpec, time_limit: float, forecasting: Forecasting | None
) -> None:
    """Print columns of the run's record."""
    answer: dict[str, Any] = {}
    output = reserve_output()
    try:
        load(algorithm.variant, forecasting is not None)
        # A fork pays for each page that it first touches. The warm-up keeps that off the clock.
        solve(_toy_graph(), 2, algorithm.variant, clock="cpu")
        variant = variant_of(algorithm)
        graph = load_graph(graph_path)
        # The watchdog's polite signal now ends the search as Ctrl-C does, with the best k-plex and its bound.
        signal.signal(signal.SIGTERM, signal.default_int_handler)
        resume_clock()
        # The watchdog's clock stops if numba has to compile or load code after all.
        with CompilerWatch(pause_clock, resume_clock):
            answer |= _search(graph, k, variant, time_limit, forecasting)
        pause_clock()
    except MemoryError as fault:
        answer |= {"status": "memout", "reason": str(fault) or "an allocation failed"}
        answer["below_the_limit"] = not isinstance(fault, MemoryLimitError)
    except PluginError as fault:
        answer |= {"status": "error", "reason": str(fault)}
    except KeyboardInterrupt:
        answer["status"] = "interrupted"
    print(json.dumps(answer), file=output, flush=True)


def _search(
    graph: Graph, k: int, algorithm: Variant, time_limit: float, forecasting: Forecasting | None
) -> dict[str, Any]:
    if forecasting is None:
        return solve(graph, k, algorithm, time_limit, clock="cpu").as_dict()
    beyond_horizon: list[float] = []

    def give_up(forecast: Forecast) -> bool:
        beyond_horizon.append(forecast.seconds)
        return forecasting.ends_early(forecast.seconds)

    result, _ = lookout.solve_with_forecasts(
        graph, k, algorithm, time_limit, horizon=forecasting.horizon, seed=forecasting.seed, give_up=give_up
    )
    fields = result.as_dict()
    for seconds in beyond_horizon:
        fields["forecast_seconds"] = seconds
        if fields["status"] == "timeout" and forecasting.ends_early(seconds):
            fields["status"] = "hopeless"
    return fields


@cache
def _toy_graph() -> Graph:
    """No heuristic settles it for k = 2, so every host has to search."""
    return hamming(4, 2)
