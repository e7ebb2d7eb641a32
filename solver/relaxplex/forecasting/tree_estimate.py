"""The estimate of one variant's tree on one instance, which gets better with each sampling round.

Its samples grow ever broader. Each is an unbiased estimate of the tree, or of a first part of it.
"""

import math
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from typing import Any

import numpy as np

from relaxplex.errors import ArgumentError, check_k, check_positive
from relaxplex.graph.sparse import Graph
from relaxplex.io.arguments import as_graph
from relaxplex.plugins.variant import with_plugins
from relaxplex.result import Forecast, Status
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.compiler_watch import CompilerWatch
from relaxplex.runtime.control import SIZE, STOP, Stopped, new_control
from relaxplex.search import sampling
from relaxplex.search.auto.heuristics.local_search import LocalSearch
from relaxplex.search.auto.preprocessing import reduce_to_core
from relaxplex.search.auto.schedule import Schedule
from relaxplex.search.engine.state.problem import Problem, Technique
from relaxplex.search.run import Run, Walk
from relaxplex.search.sampling import LONE_DISCOUNT, RECENT_SAMPLES, cautious_estimate, new_hooks
from relaxplex.search.supervisor import supervise
from relaxplex.variants import AUTO, Variant, find_variant

_EFFORT = 0.1
_SEARCH_EFFORT = 0.4
"""In `forecast`, the seconds of counted work for sampling, and for the search for a larger k-plex."""
NODE_DISCOUNT = 0.8
TIME_DISCOUNT = 0.6
"""A forecast errs low. Its time needs more of a discount, since a sampled node finds the caches cold."""
_AGREEMENT = 1.5
"""Samples that are within this factor of each other need no more."""
FAR = 30
"""A tree of this many horizons need not be sampled to its end."""
_FIRST_SHARE = 1 / 8
"""The share of its effort that the search for a larger k-plex gets until a forecast has reached the horizon."""
_FIRST_TURN = 1_000_000
"""Work, in units of about a nanosecond. Turns grow as the rounds of `auto` do, so that both searches get as much."""
_LONGEST_TURN = 400_000_000
_FIRST_EFFORT = 0.001
_GROWTH, _LEAP = 1.6, 4
"""The effort grows by the first after a walk that reached the end of the tree, and by the second if it did not."""
_BREADTHS = {sampling.KEPT: 1, sampling.ADMITTED: 2, sampling.RESUMED: 16, sampling.ROOTS: 8}
"""Relative. To refuse a node that is resumed drops all its later children, and a few roots may hold the tree."""
_MOST_GRADES = 8
_MOST_BREADTH = 1e12
_HEAD_START = 0.25
"""The share of a stratum's last total that it starts with, so that a walk does not spend itself on its first part."""


def forecast(
    graph: Any,
    k: int,
    algorithm: str | Variant,
    seed: int = 0,
    *,
    bound: Any = None,
    rule: Any = None,
    beside: Iterable[str] | None = None,
) -> Forecast:
    """Estimate the nodes and the CPU seconds that `solve` would need, from a sample of the algorithm's own tree.

    graph: anything that `solve` takes.
    algorithm: one of the paper's 21 variants, in any letter case.
    seed: chooses the sample. The same seed gives the same `nodes`.
    bound, rule, beside: a user's plug-ins, as for `solve`.

    It takes up to about half a second, besides the algorithm's preprocessing. Both figures err low, and the further
    the larger the tree is.
    """
    variant = with_plugins(check_request(k, algorithm, seed), bound, rule, beside)
    graph, k = as_graph(graph), int(k)
    if k >= graph.n:
        return Forecast(0, 0.0)
    estimate = TreeEstimate(graph, k, variant, int(seed), timed=False)
    while estimate.forecast is None:
        estimate.sample_round(_EFFORT, _SEARCH_EFFORT)
    return estimate.forecast


def check_request(k: object, algorithm: str | Variant, seed: object) -> Variant:
    """The variant to forecast, if the arguments are valid."""
    variant = find_variant(algorithm)
    if variant is AUTO:
        raise ArgumentError("auto cannot be forecast; name one of the paper's variants, such as RelaxPUB-Maplex")
    check_k(k)
    check_positive("the seed", seed, least=0)
    return variant


class _RoundHandle(Run):
    """The supervisor's handle on a round. Walks clear the stop flag, so a stop from outside is also kept here."""

    cancelled = False

    def stop(self) -> None:
        self.cancelled = True
        super().stop()


class TreeEstimate:
    """`timed` is as for `Sampler`, and `exact` as for `Incumbent`. It needs 1 <= k < n.

    An estimate that is held to a time limit should be `timed`, or a slow CPU will not get through its efforts.
    """

    def __init__(self, graph: Graph, k: int, variant: Variant, seed: int, *, timed: bool, exact: bool = True) -> None:
        self._graph, self._k, self._variant, self._timed, self._exact = graph, k, variant, timed, exact
        self._control: Longs = new_control()
        self._incumbent: Incumbent | None = None
        self.sampler = Sampler(seed, timed)
        self.preprocessing_seconds = 0.0
        self.seconds = 0.0
        """The CPU time of all rounds so far, without compiling."""
        self.forecast: Forecast | None = None

    def sample_round(
        self,
        effort: float,
        search_effort: float,
        horizon: float = 0,
        known_size: int = 0,
        time_limit: float | None = None,
    ) -> None:
        """Sample for about `effort` more seconds, and bring `forecast` up to date.

        A forecast that reaches the `horizon` is only made once the search for a larger k-plex has had `search_effort`
        in all. A k-plex of `known_size` is known to exist. After a round that met its `time_limit`, make no other.
        """
        self._control[STOP] = 0
        handle = _RoundHandle(self._graph, self._k, control=self._control)
        self._raise_to(known_size)
        work = partial(self._sample_round, handle, effort, search_effort, horizon)
        reason, seconds = supervise(work, handle, time_limit, "cpu", None)
        self.seconds += seconds
        if reason == Status.INTERRUPTED:
            raise KeyboardInterrupt

    def _sample_round(self, handle: _RoundHandle, effort: float, search_effort: float, horizon: float) -> None:
        # The tree is not kept from round to round, since the real run may need its memory.
        with suppress(Stopped), self._variant.bound.explaining():
            run, walk = self._open_tree()
            if walk is None:
                self.forecast = Forecast(0, TIME_DISCOUNT * self.preprocessing_seconds)
                return
            self._raise_to(len(run.best))
            self._improve_incumbent(search_effort * (_FIRST_SHARE if horizon else 1))
            forecast = self._sample(handle, run, walk, effort, horizon)
            reached = forecast and forecast.seconds >= horizon
            if reached and not self.sampler.exact and self._improve_incumbent(search_effort):
                forecast = self._sample(handle, run, walk, effort, horizon)
            self.forecast = forecast

    def _open_tree(self) -> tuple[Run, Walk | None]:
        host = import_module(self._variant.module)
        while True:
            run = Run(self._graph, self._k, control=self._control)
            with CompilerWatch() as watch:
                start = time.thread_time()
                walk = host.open_tree(run, self._variant.bound)
                self.preprocessing_seconds = time.thread_time() - start
            if not watch.has_compiled:
                run.hooks = new_hooks(self._control, deepest=run.upper_bound)
                return run, walk
            del walk

    def _raise_to(self, size: int) -> bool:
        if size <= self.sampler.size_to_beat:
            return False
        self.sampler.raise_to(size)
        self.forecast = None
        return True

    def _improve_incumbent(self, effort: float) -> bool:
        """Whether that much effort in all has raised the size to beat."""
        self._incumbent = self._incumbent or Incumbent(self._graph, self._k, self._control, self._timed, self._exact)
        self._incumbent.improve_until(effort)
        raised = self._raise_to(self._incumbent.size)
        if self._control[STOP]:
            raise Stopped
        return raised

    def _sample(self, handle: _RoundHandle, run: Run, walk: Walk, effort: float, horizon: float) -> Forecast | None:
        sampler, far = self.sampler, FAR * horizon / TIME_DISCOUNT or math.inf
        left = effort
        # If a larger k-plex turns up late, its tree gets a little more.
        while left > (0.1 * effort if sampler.samples else -0.5 * effort) and not handle.cancelled:
            left -= sampler.sample(run, walk, max(left, 0.25 * effort), LONE_DISCOUNT * far)
            if sampler.samples and (sampler.spread <= _AGREEMENT or sampler.seconds >= far):
                break
        if handle.cancelled:
            self._control[STOP] = 1
        if not sampler.samples:
            return None
        nodes = sampler.nodes * (1 if sampler.exact else NODE_DISCOUNT)
        return Forecast(round(nodes), TIME_DISCOUNT * (self.preprocessing_seconds + sampler.seconds))


class Incumbent:
    """Local search, in turns with `auto` if `exact`. Unless it is `timed`, an effort always gives the same size.

    Local search is the better of the two on large dense graphs. `auto` finds what is hidden from it, and is nearly
    always done long before a host would be, but it takes long to compile.
    """

    def __init__(self, graph: Graph, k: int, control: Longs, timed: bool, exact: bool) -> None:
        self._run, self._timed, self._exact = Run(graph, k, control=control), timed, exact
        self.effort = 0.0
        """Spent so far, in seconds: of the CPU if `timed`, else of counted work."""
        # A search for symmetry cannot pause. It may take ten times the effort, and so all that a forecast is allowed.
        core = reduce_to_core(self._run, Technique.SYMMETRY)
        self._turns = self._take_turns(*core) if core else iter(())

    @property
    def size(self) -> int:
        return len(self._run.best)

    @property
    def optimal(self) -> bool:
        return self.size >= self._run.upper_bound

    def improve_until(self, effort: float) -> None:
        while self.effort < effort and not self.optimal and not self._run.stopped:
            with CompilerWatch() as watch:
                start = time.thread_time()
                work = next(self._turns)
                seconds = time.thread_time() - start
            # Loading a kernel must not pass for searching.
            self.effort += seconds if self._timed and not watch.has_compiled else 1e-9 * work

    def _take_turns(self, problem: Problem, ids: Ints) -> Iterator[int]:
        """Yields the work of each turn."""
        run = self._run
        local_search, proof = LocalSearch(problem, seed=1), Schedule(run, problem, ids).rounds()
        searched = 0
        while True:
            work = min(_FIRST_TURN + searched // 4, _LONGEST_TURN)
            if self._exact:
                next(proof, None)
            if not self.optimal:
                local_search.advance(work, np.flatnonzero(np.isin(ids, run.best)).astype(np.int32), self.size)
                run.offer(ids[local_search.best])
            searched += work
            yield work * (1 + self._exact)


@dataclass(frozen=True)
class Sample:
    nodes: float
    seconds: float
    complete: bool
    """The walk reached the end of the tree."""
    exact: bool
    """It also left nothing out."""


class Sampler:
    """Effort is in seconds: of the CPU if `timed`, else of counted work, which makes the nodes depend on no clock."""

    def __init__(self, seed: int, timed: bool) -> None:
        self._random, self._timed = np.random.default_rng(seed), timed
        self._effort, self._breadth, self._grades = _FIRST_EFFORT, 1.0, 1
        self._head_start = np.zeros(sampling.STRATA)
        self.size_to_beat = 0
        self.samples: list[Sample] = []
        """The latest few, all of the tree at `size_to_beat`."""

    def raise_to(self, size: int) -> None:
        """A larger k-plex makes for another tree, of which the samples so far say nothing."""
        if size > self.size_to_beat:
            self.size_to_beat, self.samples = size, []
            self._effort = max(_FIRST_EFFORT, self._effort / _GROWTH)
            self._head_start[:] = 0

    @property
    def exact(self) -> bool:
        return bool(self.samples) and self.samples[-1].exact

    @property
    def nodes(self) -> float:
        return self.samples[-1].nodes if self.exact else cautious_estimate(sample.nodes for sample in self.samples)

    @property
    def seconds(self) -> float:
        return self.samples[-1].seconds if self.exact else cautious_estimate(sample.seconds for sample in self.samples)

    @property
    def spread(self) -> float:
        """The ratio of the largest of the latest samples to the least; infinite unless all cover the whole tree."""
        if self.exact:
            return 1.0
        if len(self.samples) < RECENT_SAMPLES or not all(sample.complete for sample in self.samples):
            return math.inf
        nodes = [1 + sample.nodes for sample in self.samples]
        return max(nodes) / min(nodes)

    def sample(self, run: Run, walk: Walk, most_effort: float, enough_seconds: float = math.inf) -> float:
        """Walk once, and return the effort that it took. The walk ends early if it has shown `enough_seconds`."""
        cells, sums = run.hooks.cells, run.hooks.sums
        # What would be left after this walk might be too little for another.
        effort = most_effort if most_effort < 2 * self._effort else self._effort
        sums[list(_BREADTHS)] = [factor * self._breadth / self._grades for factor in _BREADTHS.values()]
        sums[[sampling.GRADES, sampling.ENOUGH_SECONDS]] = self._grades, enough_seconds
        sums[sampling.MOST_SECONDS] = effort if self._timed else math.inf
        sums[sampling.MOST_WORK] = math.inf if self._timed else 1e9 * effort
        complete = self._walk(run, walk)
        spent = float(sums[sampling.SECONDS] if self._timed else 1e-9 * sums[sampling.WORK])
        if _largest_met(run) > self.size_to_beat:
            self.raise_to(_largest_met(run))
            return spent
        exact = complete and not cells[sampling.REFUSALS]
        sample = Sample(float(sums[sampling.TREE_NODES]), float(sums[sampling.TREE_SECONDS]), complete, exact)
        self.samples = [*self.samples, sample][-RECENT_SAMPLES:]
        self._head_start = _HEAD_START * (run.hooks.totals - self._head_start)
        if sample.seconds < enough_seconds:
            self._effort = max(self._effort, (_GROWTH if complete else _LEAP) * effort)
        if complete:
            self._broaden(spent)
        return spent

    def _walk(self, run: Run, walk: Walk) -> bool:
        """Whether it reached the end of the tree."""
        seed = self._random.integers(1 << 63)
        while True:
            run.hooks.cells[[sampling.RANDOM, sampling.TO_BEAT]] = seed, self.size_to_beat
            run.hooks.totals[:] = self._head_start
            with CompilerWatch() as watch:
                sampling.begin_walk(run.hooks)
                walk(self.size_to_beat)
                sampling.end_walk(run.hooks)
            complete, run.control[STOP] = not run.stopped, 0
            # Loading a kernel on the way would pass for the time of a node.
            if not watch.has_compiled or _largest_met(run) > self.size_to_beat:
                return complete

    def _broaden(self, spent: float) -> None:
        """Aim at half of the next effort, since a walk that is cut short misses a part of the tree."""
        factor = min(max(0.5 * self._effort / max(spent, 1e-9), 0.7), 4)
        self._breadth = min(max(factor * self._breadth, 1.0), _MOST_BREADTH)
        grades = min(2 ** int(math.log(self._breadth, 4)), _MOST_GRADES)
        if grades > self._grades:
            self._grades = grades
            self._head_start[:] = 0
        self._breadth = max(self._breadth, self._grades)


def _largest_met(run: Run) -> int:
    return max(len(run.best), int(run.control[SIZE]))
