"""The search of a mesh, whose vertices come in classes of twins. It works on the graph of the classes.

classes   finds the classes, and peels the graph that they form
roots     the branch and bound on one class and those after it
"""

from collections.abc import Iterator
from contextlib import nullcontext
from functools import partial
from itertools import islice

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.interpreter.choice import not_interpreting
from relaxplex.reduce.peel import degrees_of
from relaxplex.runtime.arrays import Flags, Ints
from relaxplex.runtime.threads import affordable_threads, side_by_side
from relaxplex.search.auto.state import Tree
from relaxplex.search.auto.twins.classes import find_classes
from relaxplex.search.auto.twins.roots import (
    FOUND,
    LARGEST_K,
    PATIENCE,
    QUOTA,
    WASTED,
    WIDTH,
    WORK,
    Scratch,
    new_scratch,
    search_roots,
)
from relaxplex.search.engine.state.levels import BEATEN, ROOTS_TAKEN
from relaxplex.search.engine.state.problem import Roots, Task
from relaxplex.search.engine.worker import new_shared
from relaxplex.search.run import Run

_FEWEST_VERTICES, _LEAST_DEGREE = 1024, 8
_UNEVEN = 1.6
"""The most that the mean square of the degrees may be, over the square of their mean."""
_SAMPLED, _WITH_A_TWIN = 48, 5
"""Of so many vertices, so many must have a twin."""
_FIRST_ROUND, _LONGEST_ROUND = 1_000_000, 100_000_000
_WORTH_THREADS = 2_000_000
_FIRST_PATIENCE, _MOST_PATIENCE = 50_000, 50_000_000
"""The work after which a root is put off. It grows while that wastes much, and past the most the engine takes over."""
_WASTE = 8
"""Much is one part in so many."""
_UNREWARDED = 40
"""The most work for each edge while no k-plex of 2k - 2 vertices is known. Smaller ones are not sought here."""
_STRETCHES, _SHORTEST_STRETCH = 1024, 8


def is_mesh(graph: Graph, k: int) -> bool:
    """Whether the graph is sparse, has degrees too even for peeling to help, and seems to have many twins.

    Only speed depends on the answer.
    """
    n, starts, degree = graph.n, graph.offsets, 2 * graph.m / graph.n
    if k > LARGEST_K or n <= max(_FEWEST_VERTICES, 8 * degree) or degree < _LEAST_DEGREE:
        return False
    # The end of a random edge has the mean square of the degrees over their mean. Most graphs need no closer look.
    sample = graph.neighbours[np.arange(_SAMPLED) * len(graph.neighbours) // _SAMPLED]
    if (starts[sample + 1] - starts[sample]).mean() > 2 * _UNEVEN * degree:
        return False
    return np.square(np.diff(starts)).mean() <= _UNEVEN * degree**2 and _have_twins(graph, sample)


def _have_twins(graph: Graph, sample: Ints) -> bool:
    """With their own vertices, the rows of twins have the same length, the same start and the same sum."""
    starts, targets, degrees = graph.offsets, graph.neighbours, graph.offsets[sample + 1] - graph.offsets[sample]
    own, near = np.repeat(sample, degrees), np.concatenate([graph.neighbours_of(v) for v in sample.tolist()])
    alike = np.repeat(degrees, degrees) == starts[near + 1] - starts[near]
    own, near = own[alike], near[alike]
    alike = np.minimum(own, targets[starts[own]]) == np.minimum(near, targets[starts[near]])
    twinned: set[int] = set()
    for v, u in islice(zip(own[alike].tolist(), near[alike].tolist(), strict=True), 8 * _SAMPLED):
        if v not in twinned and v + graph.neighbours_of(v).sum() == u + graph.neighbours_of(u).sum():
            twinned.add(v)
            if len(twinned) == _WITH_A_TWIN:
                return True
    return False


class ClassSearch:
    """It seeks k-plexes of 2k - 1 vertices or more, and may leave some of its roots to the engine."""

    def __init__(self, run: Run) -> None:
        self._run, self._shared = run, new_shared(0)
        run.tighten(int(degrees_of(run.graph).max()) + run.k)
        self._classes, self._class_of = find_classes(run.graph, run.control)
        self._order = np.empty_like(self._classes.ranks)
        self._order[self._classes.ranks] = np.arange(len(self._order))
        self._settled = np.zeros(len(self._order), np.uint8)
        self._threads = [self._new_scratch()]
        self._work, self._patience, self._spread = 0, _FIRST_PATIENCE, run.threads == 1

    @property
    def _beaten(self) -> int:
        """A root that is settled holds no larger k-plex."""
        return max(self._run.beaten, 2 * self._run.k - 2)

    def rounds(self) -> Iterator[None]:
        """Pass over the open roots until none is left or they prove too hard, yielding after each round."""
        roots = _scattered(self._order[::-1])
        self._tighten()
        while self._is_promising() and len(roots := roots[self._open()[roots]]):
            self._shared[ROOTS_TAKEN] = 0
            while self._is_promising() and self._shared[ROOTS_TAKEN] < len(roots):
                self._advance(roots)
                self._tighten()
                yield
            self._patience *= 4

    def tree(self) -> Tree | None:
        """Between rounds: what is left, as ranges of roots in an order that keeps each class together."""
        classes, places = self._classes, np.flatnonzero(self._open()[self._order])
        if self._run.beaten < self._beaten:
            return None
        sizes = classes.sizes[self._order]
        firsts = (sizes.cumsum() - sizes)[places]
        skipped = int(firsts.min(initial=self._run.graph.n - 1))
        order = np.argsort(classes.ranks[self._class_of], kind="stable")[skipped:].astype(np.int32)
        # A k-plex that starts within a class can start at its first vertex instead.
        ranges = np.split(firsts - skipped, np.flatnonzero(np.diff(places) > 1) + 1)
        tasks: list[Task] = [Roots(int(part[0]), int(part[-1]) + 1) for part in ranges if len(part)]
        return Tree(order, self._beaten, tasks)

    def _open(self) -> Flags:
        return (self._settled == 0) & (self._classes.reaches > self._beaten + 1 - self._run.k)

    def _tighten(self) -> None:
        reach = int((self._classes.reaches * self._open()).max())
        self._run.tighten(max(reach + self._run.k - 1, self._beaten))

    def _is_promising(self) -> bool:
        """Whether to go on, and not to leave the rest to the engine."""
        run = self._run
        unrewarded = run.beaten < self._beaten and self._work > _UNREWARDED * run.graph.m
        return self._patience <= _MOST_PATIENCE and not (unrewarded or run.decided or run.stopped)

    def _new_scratch(self) -> Scratch:
        return new_scratch(self._classes, self._run.k, self._shared, self._run.control)

    def _advance(self, roots: Ints) -> None:
        run, threads = self._run, self._threads
        if not self._spread and self._work >= _WORTH_THREADS:
            threads += [self._new_scratch() for _ in range(1, affordable_threads(run.threads, 12 * len(self._order)))]
            self._spread = True
        # A k-plex of 2k - 2 vertices may be missed, but one that is found is all that the proof lacks.
        self._shared[BEATEN] = max(run.beaten, 2 * run.k - 3)
        quota = min(_FIRST_ROUND + self._work // 4, _LONGEST_ROUND)
        for scratch in threads:
            scratch.state[:] = 0
            scratch.state[QUOTA], scratch.state[PATIENCE] = quota, self._patience
        with not_interpreting() if len(threads) > 1 else nullcontext():
            side_by_side([partial(search_roots, WIDTH, self._classes, own, roots, self._settled) for own in threads])
        for scratch in threads:
            if found := scratch.state[FOUND]:
                run.offer(self._vertices(*scratch.best[: 2 * found].reshape(-1, 2).T))
        work, wasted = (sum(int(scratch.state[cell]) for scratch in threads) for cell in (WORK, WASTED))
        self._work += work
        self._patience *= 2 if _WASTE * wasted > work else 1

    def _vertices(self, classes: Ints, numbers: Ints) -> Ints:
        """So many vertices of each of these classes."""
        graph, chosen = self._run.graph, []
        for c, number in zip(classes, numbers, strict=True):
            near = graph.neighbours_of(leader := self._classes.leaders[c])
            chosen += [leader, *near[self._class_of[near] == c]][:number]
        return np.array(chosen, np.int32)


def _scattered(roots: Ints) -> Ints:
    """Stretches of the order, the first one first. A large k-plex may lie anywhere, and should be met early."""
    length = max(_SHORTEST_STRETCH, len(roots) // _STRETCHES)
    golden = np.arange(-(-len(roots) // length)) * 0.6180339887498949 % 1
    places = (np.argsort(golden, kind="stable")[:, None] * length + np.arange(length)).ravel()
    return roots[places[places < len(roots)]]
