"""Ever broader samples of one tree, each of which is an unbiased estimate of it, or of a first part of it."""

import math
from dataclasses import dataclass

import numpy as np
from numba.core import event

from relaxplex.control import SIZE, STOP
from relaxplex.search import probe
from relaxplex.search.run import Run, Walk

_FIRST_EFFORT = 0.001
_GROWTH = 1.6
_HEAD_START = 0.25
"""The share of a stratum's last total that it starts with, so that a walk does not spend itself on its first part."""
_ROOT_FACTOR, _CHILD_FACTOR = 4, 2
_MOST_GRADES = 8
_GRADE_POWER = 0.5
_FIRST_GRADES = 1.0
_WITNESSES = 3


@dataclass(frozen=True)
class Sample:
    nodes: float
    seconds: float
    whole: bool
    """The walk reached the end of the tree."""
    exact: bool
    """It also left nothing out."""


class Sampler:
    """Effort is in seconds: of the CPU if `timed`, else of counted work, which makes the nodes depend on no clock."""

    def __init__(self, seed: int, timed: bool) -> None:
        self._random, self._timed = np.random.default_rng(seed), timed
        self._effort, self._breadth = _FIRST_EFFORT, 1.0
        self._head_start = np.zeros(probe.STRATA)
        self.size_to_beat = 0
        self.samples: list[Sample] = []
        """The latest few, all of the tree at `size_to_beat`."""

    def raise_to(self, size: int) -> None:
        """A larger k-plex makes for another tree, of which the samples so far say nothing."""
        if size > self.size_to_beat:
            self.size_to_beat, self.samples = size, []
            self._effort = max(_FIRST_EFFORT, self._effort / _GROWTH**_WITNESSES)
            self._head_start[:] = 0

    @property
    def exact(self) -> bool:
        return bool(self.samples) and self.samples[-1].exact

    @property
    def agreed(self) -> Sample | None:
        """The second largest of the latest samples: to be far too high, two of them would have to be."""
        if self.exact:
            return self.samples[-1]
        if len(self.samples) < 2:
            return None
        nodes, seconds = (sorted(getattr(one, name) for one in self.samples)[-2] for name in ("nodes", "seconds"))
        return Sample(nodes, seconds, all(one.whole for one in self.samples), exact=False)

    @property
    def spread(self) -> float:
        """The ratio of the largest of the latest samples to the least; infinite unless all cover the whole tree."""
        if self.exact:
            return 1.0
        if len(self.samples) < _WITNESSES or not all(one.whole for one in self.samples):
            return math.inf
        return (1 + max(one.nodes for one in self.samples)) / (1 + min(one.nodes for one in self.samples))

    def sample(self, run: Run, walk: Walk, most_effort: float, enough_seconds: float = math.inf) -> float:
        """Walk once, and return the effort that it took. The walk ends early if it has shown `enough_seconds`."""
        effort, seed = min(self._effort, most_effort), self._random.integers(1 << 63)
        self._walk(run, walk, seed, effort, enough_seconds)
        cells, sums = run.probe.cells, run.probe.sums
        spent = float(sums[probe.SECONDS] if self._timed else 1e-9 * sums[probe.WORK])
        whole, run.control[STOP] = not run.stopped, 0
        if (found := max(len(run.best), int(run.control[SIZE]))) > self.size_to_beat:
            self.raise_to(found)
            return spent
        exact = whole and not cells[probe.REFUSALS]
        sample = Sample(float(sums[probe.TREE_NODES]), float(sums[probe.TREE_SECONDS]), whole, exact)
        self.samples = [*self.samples, sample][-_WITNESSES:]
        self._head_start = _HEAD_START * (run.probe.totals - self._head_start)
        if sample.seconds < enough_seconds:
            self._effort = max(self._effort, _GROWTH * effort)
        if whole:
            # Aim at half of the next effort, since a walk that is cut short misses a part of the tree.
            self._breadth *= float(np.clip(0.5 * self._effort / max(spent, 1e-9), 0.7, 4))
            self._breadth = min(max(self._breadth, 1.0), 1e12)
        return spent

    def _walk(self, run: Run, walk: Walk, seed: np.int64, effort: float, enough_seconds: float) -> None:
        cells, sums = run.probe.cells, run.probe.sums
        grades = min(_FIRST_GRADES * 2 ** int(math.log2(self._breadth) * _GRADE_POWER), _MOST_GRADES)
        if grades != getattr(self, "_grades", grades):
            self._head_start[:] = 0
        self._grades = grades
        breadth = self._breadth / grades * _FIRST_GRADES
        sums[[probe.BREADTH, probe.ROOT_BREADTH, probe.CHILD_BREADTH]] = breadth * np.array(
            [1, _ROOT_FACTOR, _CHILD_FACTOR]
        )
        sums[[probe.GRADES, probe.ENOUGH_SECONDS]] = grades, enough_seconds
        sums[[probe.MOST_SECONDS, probe.MOST_WORK]] = (effort, math.inf) if self._timed else (math.inf, 1e9 * effort)
        while True:
            cells[[probe.RANDOM, probe.TO_BEAT]] = seed, self.size_to_beat
            run.probe.totals[:] = self._head_start
            with event.install_recorder("numba:compiler_lock") as compiling:
                probe.begin_walk(run.probe)
                walk(self.size_to_beat)
                probe.end_walk(run.probe)
            # Loading a kernel on the way would pass for the time of a node.
            if not compiling.buffer or max(len(run.best), run.control[SIZE]) > self.size_to_beat:
                return
            run.control[STOP] = 0
