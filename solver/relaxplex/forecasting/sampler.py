"""Ever broader samples of one tree, each of which is an unbiased estimate of it, or of a first part of it."""

import math
from dataclasses import dataclass

import numpy as np

from relaxplex.runtime.compiler_watch import CompilerWatch
from relaxplex.runtime.control import SIZE, STOP
from relaxplex.search import sampling
from relaxplex.search.run import Run, Walk
from relaxplex.search.sampling import RECENT_SAMPLES, cautious_estimate

_FIRST_EFFORT = 0.001
_GROWTH, _LEAP = 1.6, 4
"""The effort grows by the first after a walk that reached the end of the tree, and by the second if it did not."""
_BREADTHS = {sampling.KEPT: 1, sampling.ADMITTED: 2, sampling.RESUMED: 16, sampling.ROOTS: 8}
"""Relative. To refuse a node that is resumed drops all its later children, and a few roots may hold the tree."""
_MOST_GRADES = 8
_MOST_BREADTH = 1e12
_HEAD_START = 0.25
"""The share of a stratum's last total that it starts with, so that a walk does not spend itself on its first part."""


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
        sums[[sampling.MOST_SECONDS, sampling.MOST_WORK]] = (
            (effort, math.inf) if self._timed else (math.inf, 1e9 * effort)
        )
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
