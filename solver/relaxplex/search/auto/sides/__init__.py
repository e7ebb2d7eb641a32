"""Nearly bipartite cores. docs/internals/auto.md proves the rules.

Each size is divided into *splits*: so many vertices on one side, and the rest on the other. A member then knows from
the start how much of its slack its own side takes, which the proof learns only by choosing that side.

cut     finds the sides
split   searches one split
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from relaxplex.interpreter.choice import not_interpreting
from relaxplex.reduce.peel import induced
from relaxplex.runtime.arrays import Ints
from relaxplex.runtime.control import NODES
from relaxplex.runtime.threads import side_by_side
from relaxplex.search.auto.sides.cut import SWEEPS, SidedMatrix, find_sides, sided_matrix
from relaxplex.search.auto.sides.split import Split
from relaxplex.search.engine.proof import Proof
from relaxplex.search.engine.state.problem import POLICIES, Problem, Roots
from relaxplex.search.run import Run

MAX_VERTICES = 4096
"""Of a larger core, the splits cover the last so many, and the proof's own search the roots before them."""
_INSIDE = 8
"""A core is nearly bipartite if at most one edge in so many lies inside a side."""
_LOOKING = 48
"""Looking for sides may take one part in so many of the work that the proof has had."""
_STEPS = 4
"""The size that is to lower the bound lies one part in so many of the gap below it."""
_HEAD_START = 128
"""The slices that the next size gets before any other. Every size costs a node for each root and split."""
_SETUP_WORK, _SLICE = 100_000, 8_000_000


class SideSearch:
    """Lowers the run's bound, down to the optimum, if the problem is nearly bipartite. Otherwise it does nothing."""

    def __init__(self, run: Run, problem: Problem) -> None:
        self._run, self._problem = run, problem
        self._steps: Iterator[int] | None = None
        self._credit = 0
        self.best: Ints = np.empty(0, np.int32)
        """The largest k-plex that it has found."""

    def advance(self, work: int, proof_work: int, threads: int) -> None:
        """Give each thread that much work, on average."""
        graph = self._problem.graph
        if self._steps is None:
            if proof_work < _LOOKING * 4 * SWEEPS * min(graph.m, MAX_VERTICES * self._problem.degeneracy):
                return
            self._steps = self._search(threads)
        self._credit += work
        while self._credit > 0 and not self._run.stopped and (spent := next(self._steps, None)) is not None:
            self._credit -= spent

    def _search(self, threads: int) -> Iterator[int]:
        run, problem, n = self._run, self._problem, self._problem.graph.n
        # A bipartite graph has no more than a quarter of n squared edges.
        if 4 * (_INSIDE - 1) * problem.graph.m > _INSIDE * n * n:
            return
        first = max(problem.first_vertex(run.beaten + 1), n - MAX_VERTICES)
        graph = induced(problem.graph, np.arange(first, n, dtype=np.int32), problem.control)
        if not graph.m:
            return
        sides, inside = find_sides(graph)
        if _INSIDE * inside <= graph.m:
            yield from self.descend(Staircase(problem, first, sided_matrix(graph, sides), run.upper_bound), threads)

    def descend(self, staircase: "Staircase", threads: int) -> Iterator[int]:
        """Half of the work goes to the next size, whose easy splits then settle those of all larger sizes too."""
        run, aim, turn = self._run, self._run.upper_bound + 1, 0
        while run.upper_bound > (beaten := max(run.beaten, len(self.best))):
            if not beaten < aim <= run.upper_bound:
                aim = run.upper_bound - (run.upper_bound - beaten) // _STEPS
            turn += 1
            size = aim if turn % 2 and turn > _HEAD_START else beaten + 1
            work, plex = staircase.advance(size, beaten, threads)
            self.best = max(self.best, plex, key=len)
            run.tighten(staircase.bound)
            yield work


class Staircase:
    """What is known of the splits. With (a, b) ruled out, so is every split that has as many on each side.

    The matrix has the problem's vertices from `first` on. No k-plex of more than `largest` vertices is of interest.
    """

    def __init__(self, problem: Problem, first: int, matrix: SidedMatrix, largest: int) -> None:
        self._problem, self._first, self._matrix = problem, first, matrix
        self._most = largest - np.arange(largest + 1)
        """By the vertices on the first side: the most that a k-plex in the matrix may have on the second, or -1."""
        self._outer = min(largest, int(problem.cores[first - 1]) + problem.k if first else 0)
        """No k-plex with a vertex before `first` is larger."""
        self._splits: dict[tuple[int, int], Split] = {}
        self._proofs: dict[int, Proof] = {}

    @property
    def bound(self) -> int:
        return max(self._outer, int((self._most + np.arange(len(self._most)))[self._most >= 0].max()))

    def advance(self, size: int, beaten: int, threads: int) -> tuple[int, Ints]:
        """A slice of work on one size, up to the bound and above `beaten`. Returns its work, and any k-plex found."""
        self._splits = {
            (a, b): split for (a, b), split in self._splits.items() if beaten < a + b and b <= self._most[a]
        }
        self._proofs = {size: proof for size, proof in self._proofs.items() if beaten < size <= self._outer}
        if size <= self._outer:
            return self._search_roots(size)
        wanted = [(a, size - a) for a in range(size + 1) if size - a <= self._most[a]]
        wanted.sort(key=lambda pair: self._splits[pair].work if pair in self._splits else -1)
        return self._search_splits(wanted[:threads])

    def _search_roots(self, size: int) -> tuple[int, Ints]:
        if size not in self._proofs:
            roots = Roots(self._problem.first_vertex(size), self._first)
            self._proofs[size] = Proof(self._problem, size - 1, np.array(POLICIES[0], np.int64), 1, [roots])
        before = (proof := self._proofs[size]).work
        proof.advance(_SLICE, size - 1)
        if proof.finished:
            self._outer = min(self._outer, proof.beaten)
        return proof.work - before + _SETUP_WORK, proof.best.copy()

    def _search_splits(self, wanted: list[tuple[int, int]]) -> tuple[int, Ints]:
        for pair in wanted:
            if pair not in self._splits:
                self._splits[pair] = Split(self._matrix, self._problem.k, pair)
        splits = [self._splits[pair] for pair in wanted]
        before = [split.work for split in splits]
        with not_interpreting():
            side_by_side([partial(split.advance, _SLICE) for split in splits])
        for (a, b), split in zip(wanted, splits, strict=True):
            self._problem.control[NODES] += split.nodes
            if split.finished and not len(split.best):
                self._most[a:] = np.minimum(self._most[a:], b - 1)
        work = max(split.work - start for split, start in zip(splits, before, strict=True))
        return work + _SETUP_WORK, self._first + max((split.best for split in splits), key=len)
