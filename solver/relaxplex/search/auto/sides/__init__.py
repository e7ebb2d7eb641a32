"""Nearly bipartite cores. docs/internals/sides.md proves the rules.

Each size is divided into *splits*: so many vertices on one side, and the rest on the other. A member then knows from
the start how much of its slack its own side takes, which the proof learns only by choosing that side.

cut     finds the sides
split   searches one split
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.interpreter.choice import not_interpreting
from relaxplex.reduce.peel import induced
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.control import NODES
from relaxplex.runtime.threads import side_by_side
from relaxplex.search.auto.sides.cut import SWEEPS, SidedMatrix, find_sides, sided_matrix
from relaxplex.search.auto.sides.split import Split
from relaxplex.search.engine.state.problem import Problem, Technique
from relaxplex.search.run import Run

_MAX_VERTICES, _MAX_K = 4096, 128
"""Each split reads the whole matrix for each vertex of one side, and about k splits are open at once."""
_INSIDE = 8
"""A core is nearly bipartite if at most one edge in so many lies inside a side."""
_LOOKING = 400
"""The work that a proof must take, for each edge that the search for sides reads. That then costs it about 1%."""
_WORTH_TRYING, _CAUTION = 250_000_000, 500_000_000
"""It starts once the proof may take the first, and adds the second to its own forecast."""
_BIAS = 8
"""The estimate of a frontier search errs lower than the forecast of the splits, by about this factor."""
_HORIZON = 8_000_000_000
"""A proof counts as no longer than this and 8 times the splits' work. Beyond that, it is the bound that matters."""
_LEAST_RATIO, _MOST_RATIO = 1 / 16, 12
"""Its work, over that of the schedule's round."""
_STEPS = 4
"""The size that is to lower the bound lies one part in so many of the gap below it."""
_HEAD_START = 128
"""The slices that the next size gets before any other. Every size costs a node for each root and split."""
_SETUP_WORK, _SLICE = 100_000, 8_000_000


def is_too_dense(graph: Graph) -> bool:
    """To be nearly bipartite: a cut has at most a quarter of n squared edges."""
    return 4 * (_INSIDE - 1) * graph.m > _INSIDE * graph.n**2


class SideSearch:
    """Lowers the run's bound, down to the optimum, if the problem is nearly bipartite. Otherwise it does nothing."""

    def __init__(self, run: Run, problem: Problem) -> None:
        self._run, self._problem = run, problem
        self._steps: Iterator[int] | None = None
        self._credit, self._spent, self._forecast = 0.0, 0, 0.0
        self.best: Ints = np.empty(0, np.int32)
        """The largest k-plex that it has found."""

    def advance(self, work: int, proof_work: float, threads: int) -> None:
        """Each thread has given `work` more to the rest of the search, which may need `proof_work` in all.

        Either search can be a hundred times the quicker, so the one that should be done sooner gets more.
        """
        run, problem = self._run, self._problem
        if self._steps is None:
            first = problem.first_vertex(run.beaten + 1)
            edges = int(problem.graph.offsets[-1] - problem.graph.offsets[first]) // 2
            if problem.graph.n - first > _MAX_VERTICES or proof_work < max(_WORTH_TRYING, _LOOKING * SWEEPS * edges):
                return
            self._steps = self._search(first, threads)
        self._credit += work
        proof_work = min(proof_work * (_BIAS if run.beaten < 2 * run.k - 2 else 1), _HORIZON + 8 * self._spent)
        while self._credit > 0 and not run.stopped and (spent := next(self._steps, None)) is not None:
            self._spent += spent
            self._credit -= spent / min(max(proof_work / (_CAUTION + self._forecast), _LEAST_RATIO), _MOST_RATIO)

    def _search(self, first: int, threads: int) -> Iterator[int]:
        problem, n = self._problem, self._problem.graph.n
        if first == n or problem.k > _MAX_K or not problem.uses(Technique.SIDES) or is_too_dense(problem.graph):
            return
        ids = np.arange(first, n, dtype=np.int32)
        with suppress(MemoryError):
            graph = induced(problem.graph, ids, problem.control)
            sides, inside = find_sides(graph)
            if _INSIDE * inside <= graph.m:
                yield from self.descend(sided_matrix(graph, sides), ids, threads)

    def descend(self, matrix: SidedMatrix, ids: Ints, threads: int) -> Iterator[int]:
        """The matrix holds every k-plex above `run.beaten`, and its vertices have these ids in the problem.

        Half of the work goes to the next size, whose easy splits then settle those of all larger sizes too.
        """
        run, aim, turn = self._run, 0, 0
        staircase = Staircase(matrix, run.k, run.upper_bound, run.control)
        while run.upper_bound > (beaten := max(run.beaten, len(self.best))):
            if not beaten < aim <= run.upper_bound:
                aim = run.upper_bound - (run.upper_bound - beaten) // _STEPS
            turn += 1
            work, plex = staircase.advance(aim if turn % 2 and turn > _HEAD_START else beaten + 1, beaten, threads)
            self.best = max(self.best, ids[plex], key=len)
            run.tighten(staircase.bound)
            self._forecast = staircase.forecast(beaten + 1)
            yield work


class Staircase:
    """What is known of the splits of up to `largest` vertices. One that is ruled out rules out all that contain it."""

    def __init__(self, matrix: SidedMatrix, k: int, largest: int, control: Longs) -> None:
        self._matrix, self._k, self._control = matrix, k, control
        self._most = largest - np.arange(largest + 1)
        """By the vertices on the first side: the most that a k-plex may have on the second, or -1."""
        self._splits: dict[tuple[int, int], Split] = {}

    @property
    def bound(self) -> int:
        return int((self._most + np.arange(len(self._most)))[self._most >= 0].max())

    def forecast(self, size: int) -> float:
        return sum(split.forecast for pair, split in self._splits.items() if sum(pair) == size and not split.finished)

    def advance(self, size: int, beaten: int, threads: int) -> tuple[int, Ints]:
        """A slice on those open splits of a size that have had least. Returns its work, and any k-plex found."""
        held = {(a, b): split for (a, b), split in self._splits.items() if beaten - a < b <= self._most[a]}
        wanted = [(a, size - a) for a in range(size + 1) if size - a <= self._most[a]]
        wanted = sorted(wanted, key=lambda pair: held[pair].work if pair in held else -1)[:threads]
        self._splits = held = held | {pair: Split(self._matrix, self._k, pair) for pair in wanted if pair not in held}
        splits, before = [held[pair] for pair in wanted], [held[pair].work for pair in wanted]
        # A search that has come this far is worth compiling for.
        with not_interpreting():
            side_by_side([partial(split.advance, _SLICE) for split in splits])
        for (a, b), split in zip(wanted, splits, strict=True):
            self._control[NODES] += split.nodes
            if split.finished and not len(split.best):
                self._most[a:] = np.minimum(self._most[a:], b - 1)
        work = max(split.work - start for split, start in zip(splits, before, strict=True))
        return work + _SETUP_WORK, max((split.best for split in splits), key=len)
