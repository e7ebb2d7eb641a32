"""A real run that says so if it will take days, and goes on."""

import math
from collections.abc import Callable

from relaxplex.forecasting.tree_estimate import TreeEstimate
from relaxplex.graph.sparse import Graph
from relaxplex.result import DAY, Progress, in_words
from relaxplex.variants import Variant

_HORIZON = 2 * DAY
_FIRST_ROUND, _LAST_ROUND = 1.0, 600.0
_PACE = 8
"""Each sampling round comes this many times later in the run than the one before."""
_LEAST_EFFORT, _SHARE = 0.25, 0.02
"""A round may sample for this long, or for this share of the run so far."""
_MOST_EFFORTS = 8
"""With its preprocessing and its search for a larger k-plex, a round is cut off at this many times its effort."""


class LongSearchWarning:
    """The interludes of a run. `say` is called at most once."""

    def __init__(self, graph: Graph, k: int, variant: Variant, say: Callable[[str], None]) -> None:
        self._graph, self._k, self._variant, self._say = graph, k, variant, say
        self.due = _FIRST_ROUND

    def __call__(self, progress: Progress) -> bool:
        self.due = math.inf
        effort = max(_LEAST_EFFORT, _SHARE * progress.seconds)
        # A warning is not worth the time that auto may take to compile.
        estimate = TreeEstimate(
            self._graph, self._k, self._variant, seed=int(progress.seconds), timed=True, exact=False
        )
        try:
            estimate.sample_round(effort, 2 * effort, _HORIZON, progress.size, _MOST_EFFORTS * effort)
        except MemoryError:
            return False
        if estimate.forecast and estimate.forecast.seconds >= _HORIZON:
            duration = in_words(estimate.forecast.seconds)
            self._say(
                f"k = {self._k}: {self._variant.name} is forecast to need {duration} or more."
                " Ctrl-C gives the best k-plex so far; the default algorithm, auto, is usually far faster"
            )
        elif _PACE * progress.seconds <= _LAST_ROUND and not estimate.sampler.exact:
            self.due = _PACE * progress.seconds
        return False
