"""`relaxplex.forecast`."""

from numbers import Integral
from typing import Any

from relaxplex.arguments import check_k
from relaxplex.errors import ArgumentError
from relaxplex.forecasting.tree_estimate import Survey
from relaxplex.graph.objects import as_graph
from relaxplex.result import Forecast
from relaxplex.variants import AUTO, Variant, find_variant

_EFFORT = 0.1
_SEARCH_EFFORT = 0.4


def forecast(graph: Any, k: int, algorithm: str, seed: int = 0) -> Forecast:
    """Estimate the nodes and the CPU seconds that `solve` would need, from a sample of the algorithm's own tree.

    graph: anything that `solve` takes.
    algorithm: one of the paper's 21 variants, in any letter case.
    seed: chooses the sample. The same seed gives the same `nodes`.

    It takes up to about half a second, besides the algorithm's preprocessing. Both figures err low, and the further
    the larger the tree is.
    """
    variant = check_request(k, algorithm, seed)
    graph, k = as_graph(graph), int(k)
    if k >= graph.n:
        return Forecast(0, 0.0)
    survey = Survey(graph, k, variant, int(seed), timed=False)
    while survey.forecast is None:
        survey.look(_EFFORT, _SEARCH_EFFORT)
    return survey.forecast


def check_request(k: object, algorithm: str, seed: object) -> Variant:
    """The variant to forecast, if the arguments are valid."""
    variant = find_variant(algorithm)
    if variant is AUTO:
        raise ArgumentError("auto cannot be forecast; name one of the paper's variants, such as RelaxPUB-Maplex")
    check_k(k)
    if isinstance(seed, bool) or not isinstance(seed, Integral) or int(seed) < 0:
        raise ArgumentError(f"the seed must be a whole number, 0 or more, not {seed!r}")
    return variant
