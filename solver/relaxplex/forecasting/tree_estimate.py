"""The estimate of one variant's tree on one instance, which gets better with each sampling round."""

import math
import time
from collections.abc import Iterator
from functools import partial
from importlib import import_module
from numbers import Integral
from typing import Any

import numpy as np
from numba.core import event

from relaxplex.errors import ArgumentError, check_k
from relaxplex.forecasting.sampler import Sampler
from relaxplex.graph.objects import as_graph
from relaxplex.graph.sparse import Graph
from relaxplex.result import Forecast, Status
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.control import STOP, Stopped, new_control
from relaxplex.search.auto.heuristics.local_search import LocalSearch
from relaxplex.search.auto.preprocessing import reduce_to_core
from relaxplex.search.auto.schedule import rounds
from relaxplex.search.engine.state.problem import Problem
from relaxplex.search.engine.state.settings import Technique
from relaxplex.search.run import Run, Walk
from relaxplex.search.sampling import LONE_DISCOUNT, new_probe
from relaxplex.search.supervisor import supervise
from relaxplex.variants import AUTO, Variant, find_variant

_EFFORT = 0.1
_SEARCH_EFFORT = 0.4
NODE_DISCOUNT = 0.8
TIME_DISCOUNT = 0.6
"""A forecast errs low. Its time needs more of a discount, since a sampled node finds the caches cold."""
_AGREEMENT = 1.5
"""Samples that are within this factor of each other need no more."""
FAR = 30
"""A tree of this many horizons need not be sampled to its end."""
_FIRST_SHARE = 1 / 8
_FIRST_TURN = 1_000_000
"""Work, in units of about a nanosecond. Turns grow as the rounds of `auto` do, so that both searches get as much."""
_LONGEST_TURN = 400_000_000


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


class _Errand(Run):
    """The supervisor's handle on a look. Walks clear the stop flag, so a stop from outside is also kept here."""

    called_off = False

    def stop(self) -> None:
        self.called_off = True
        super().stop()


class Survey:
    """`timed` is as for `Sampler`, and `exact` as for `Incumbent`. It needs 1 <= k < n."""

    def __init__(self, graph: Graph, k: int, variant: Variant, seed: int, *, timed: bool, exact: bool = True) -> None:
        self._graph, self._k, self._variant, self._exact = graph, k, variant, exact
        self._control: Longs = new_control()
        self._incumbent: Incumbent | None = None
        self.sampler = Sampler(seed, timed)
        self.preprocessing_seconds = 0.0
        self.seconds = 0.0
        """The CPU time of all looks so far, without compiling."""
        self.forecast: Forecast | None = None

    def look(
        self,
        effort: float,
        search_effort: float,
        horizon: float = 0,
        known_size: int = 0,
        time_limit: float | None = None,
    ) -> None:
        """Sample for about `effort` more seconds, and bring `forecast` up to date.

        A forecast that reaches the `horizon` is only made once the search for a larger k-plex has had `search_effort`
        in all. A k-plex of `known_size` is known to exist. After a look that met its `time_limit`, make no other.
        """
        self._control[STOP] = 0
        errand = _Errand(self._graph, self._k, control=self._control)
        self._raise_to(known_size)
        work = partial(self._look, errand, effort, search_effort, horizon)
        reason, seconds = supervise(work, errand, time_limit, "cpu", None)
        self.seconds += seconds
        if reason == Status.INTERRUPTED:
            raise KeyboardInterrupt

    def _look(self, errand: _Errand, effort: float, search_effort: float, horizon: float) -> None:
        # The tree is not kept from look to look, since the real run may need its memory.
        try:
            run, walk = self._open_tree()
            if walk is None:
                self.forecast = Forecast(0, TIME_DISCOUNT * self.preprocessing_seconds)
                return
            self._raise_to(len(run.best))
            self._seek(search_effort * (_FIRST_SHARE if horizon else 1))
            forecast = self._sample(errand, run, walk, effort, horizon)
            if forecast and forecast.seconds >= horizon and not self.sampler.exact and self._seek(search_effort):
                forecast = self._sample(errand, run, walk, effort, horizon)
            self.forecast = forecast
        except Stopped:
            pass

    def _open_tree(self) -> tuple[Run, Walk | None]:
        host = import_module(self._variant.module)
        while True:
            run = Run(self._graph, self._k, control=self._control)
            with event.install_recorder("numba:compiler_lock") as compiling:
                start = time.thread_time()
                walk = host.open_tree(run, self._variant.bound)
                self.preprocessing_seconds = time.thread_time() - start
            if not compiling.buffer:
                run.probe = new_probe(self._control, deepest=run.upper_bound)
                return run, walk
            del walk

    def _raise_to(self, size: int) -> bool:
        if size <= self.sampler.size_to_beat:
            return False
        self.sampler.raise_to(size)
        self.forecast = None
        return True

    def _seek(self, effort: float) -> bool:
        """Whether that much effort in all has raised the size to beat."""
        self._incumbent = self._incumbent or Incumbent(self._graph, self._k, self._control, self._exact)
        self._incumbent.improve_until(effort)
        raised = self._raise_to(self._incumbent.size)
        if self._control[STOP]:
            raise Stopped
        return raised

    def _sample(self, errand: _Errand, run: Run, walk: Walk, effort: float, horizon: float) -> Forecast | None:
        sampler, far = self.sampler, FAR * horizon / TIME_DISCOUNT or math.inf
        left = effort
        # If a larger k-plex turns up late, its tree gets a little more.
        while left > (0.1 * effort if sampler.samples else -0.5 * effort) and not errand.called_off:
            left -= sampler.sample(run, walk, max(left, 0.25 * effort), LONE_DISCOUNT * far)
            if sampler.samples and (sampler.spread <= _AGREEMENT or sampler.seconds >= far):
                break
        if errand.called_off:
            self._control[STOP] = 1
        if not sampler.samples:
            return None
        nodes = sampler.nodes * (1 if sampler.exact else NODE_DISCOUNT)
        return Forecast(round(nodes), TIME_DISCOUNT * (self.preprocessing_seconds + sampler.seconds))


class Incumbent:
    """Local search, in turns with `auto` if `exact`. No clock has a say, so an effort always gives the same size.

    Local search is the better of the two on large dense graphs. `auto` finds what is hidden from it, and is nearly
    always done long before a host would be, but it takes minutes to compile.
    """

    def __init__(self, graph: Graph, k: int, control: Longs, exact: bool) -> None:
        self._run, self._exact, self._work = Run(graph, k, control=control), exact, 0
        # A look for symmetry cannot pause. It may take ten times the effort, and so all that a forecast is allowed.
        core = reduce_to_core(self._run, Technique.SYMMETRY)
        self._turns = self._take_turns(*core) if core else iter(())

    @property
    def size(self) -> int:
        return len(self._run.best)

    @property
    def optimal(self) -> bool:
        return self.size >= self._run.upper_bound

    @property
    def effort(self) -> float:
        """Spent so far, in seconds of counted work."""
        return 1e-9 * self._work

    def improve_until(self, effort: float) -> None:
        while self.effort < effort and not self.optimal and not self._run.stopped:
            next(self._turns)

    def _take_turns(self, problem: Problem, ids: Ints) -> Iterator[None]:
        run = self._run
        local_search, proof = LocalSearch(problem, seed=1), rounds(run, problem, ids)
        searched = 0
        while True:
            work = min(_FIRST_TURN + searched // 4, _LONGEST_TURN)
            if self._exact:
                next(proof, None)
            if not self.optimal:
                local_search.advance(work, np.flatnonzero(np.isin(ids, run.best)).astype(np.int32), self.size)
                run.offer(ids[local_search.best])
            searched += work
            self._work += work * (1 + self._exact)
            yield
