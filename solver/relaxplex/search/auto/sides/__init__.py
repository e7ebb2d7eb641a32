"""Nearly bipartite cores. docs/internals/sides.md proves the rules.

Each size is divided into *splits*: so many vertices on one side, and the rest on the other. A member then knows from
the start how much of its slack its own side takes, which the proof learns only by choosing that side.

cut     finds the sides
split   searches one split
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.interpreter.choice import not_interpreting
from relaxplex.reduce.peel import induced
from relaxplex.runtime.arrays import Flags, Ints, Longs
from relaxplex.runtime.control import NODES
from relaxplex.runtime.threads import side_by_side
from relaxplex.search.auto.sides.cut import SWEEPS, SidedMatrix, find_sides, sided_matrix
from relaxplex.search.auto.sides.split import Split
from relaxplex.search.auto.state import OpenSplit, SidesState
from relaxplex.search.engine.state.problem import Branch, Problem, Technique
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


def sides_of(problem: Problem, size: int) -> tuple[Ints, Flags] | None:
    """The vertices that a k-plex of that size may hold and their sides, if they are few and nearly bipartite."""
    first, n = problem.first_vertex(size), problem.graph.n
    if not 0 < n - first <= _MAX_VERTICES or problem.k > _MAX_K or not problem.uses(Technique.SIDES):
        return None
    if is_too_dense(problem.graph):
        return None
    graph = induced(problem.graph, ids := np.arange(first, n, dtype=np.int32), problem.control)
    sides, inside = find_sides(graph)
    return (ids, sides) if _INSIDE * inside <= graph.m else None


def sides_lead(state: SidesState, run: Run, proof_work: float) -> bool:
    """Whether their search should be done sooner than a proof that needs that much work."""
    return _CAUTION + state.forecast < _unbiased(proof_work, run)


def _unbiased(proof_work: float, run: Run) -> float:
    return proof_work * (_BIAS if run.beaten < 2 * run.k - 2 else 1)


def is_too_dense(graph: Graph) -> bool:
    """To be nearly bipartite: a cut has at most a quarter of n squared edges."""
    return 4 * (_INSIDE - 1) * graph.m > _INSIDE * graph.n**2


class SideSearch:
    """Lowers the run's bound, down to the optimum, if the problem is nearly bipartite. Otherwise it does nothing."""

    def __init__(self, run: Run, problem: Problem, earlier: SidesState | None = None) -> None:
        self._run, self._problem, self._earlier = run, problem, earlier
        self._steps: Iterator[int] | None = None
        self._descent: tuple[Staircase, Ints] | None = None
        """With the ids of its matrix's vertices."""
        self._credit, self.spent, self._forecast, self._turn, self._aim = 0.0, 0, 0.0, 0, 0
        if earlier:
            self.spent, self._forecast = earlier.spent, earlier.forecast
            self._turn, self._aim = earlier.turn, earlier.aim
        self.best: Ints = np.empty(0, np.int32)
        """The largest k-plex that it has found."""

    def state(self) -> SidesState | None:
        """Once its k-plex has reached the run. None if it has not started."""
        if self._descent is None:
            return self._earlier
        staircase, ids = self._descent
        sides, most, splits = staircase.state(ids, self._run.beaten)
        return SidesState(sides, most, splits, self.spent, self._forecast, self._turn, self._aim)

    def advance(self, work: int, proof_work: float, threads: int) -> None:
        """Each thread has given `work` more to the rest of the search, which may need `proof_work` in all.

        Either search can be a hundred times the quicker, so the one that should be done sooner gets more.
        """
        run, problem = self._run, self._problem
        if self._steps is None:
            first = problem.first_vertex(run.beaten + 1)
            edges = int(problem.graph.offsets[-1] - problem.graph.offsets[first]) // 2
            is_due = proof_work >= max(_WORTH_TRYING, _LOOKING * SWEEPS * edges)
            if not self._earlier and (problem.graph.n - first > _MAX_VERTICES or not is_due):
                return
            self._steps = self._search(threads)
        self._credit += work
        proof_work = min(_unbiased(proof_work, run), _HORIZON + 8 * self.spent)
        while self._credit > 0 and not run.stopped and (spent := next(self._steps, None)) is not None:
            self.spent += spent
            self._credit -= spent / min(max(proof_work / (_CAUTION + self._forecast), _LEAST_RATIO), _MOST_RATIO)

    def _search(self, threads: int) -> Iterator[int]:
        problem, earlier = self._problem, self._earlier
        try:
            if earlier:
                ids = np.union1d(*earlier.sides)
                sides: Flags = np.isin(ids, earlier.sides[1])
            elif found := sides_of(problem, self._run.beaten + 1):
                ids, sides = found
            else:
                return
            yield from self.descend(sided_matrix(induced(problem.graph, ids, problem.control), sides), ids, threads)
        except MemoryError:
            self._descent = self._earlier = None

    def descend(self, matrix: SidedMatrix, ids: Ints, threads: int) -> Iterator[int]:
        """The matrix holds every k-plex above `run.beaten`, and its vertices have these ids in the problem.

        Half of the work goes to the next size, whose easy splits then settle those of all larger sizes too.
        """
        run = self._run
        staircase = Staircase(matrix, run.k, run.upper_bound, run.control)
        if self._earlier:
            staircase.resume(self._earlier, ids)
            run.tighten(staircase.bound)
        self._descent = staircase, ids
        while run.upper_bound > (beaten := max(run.beaten, len(self.best))):
            if not beaten < self._aim <= run.upper_bound:
                self._aim = run.upper_bound - (run.upper_bound - beaten) // _STEPS
            self._turn += 1
            size = self._aim if self._turn % 2 and self._turn > _HEAD_START else beaten + 1
            work, plex = staircase.advance(size, beaten, threads)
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

    def state(self, ids: Ints, beaten: int) -> tuple[tuple[Ints, Ints], list[int], list[OpenSplit]]:
        """The sides, what is ruled out, and the splits that it has started, with these ids for its vertices."""
        first, second = (side[side >= 0] for side in np.split(self._matrix.vertices, [64 * self._matrix.starts[1]]))
        splits = [
            OpenSplit(pair, [Branch(ids[each.chosen], ids[each.candidates]) for each in split.open_work()], split.work)
            for pair, split in self._held(beaten).items()
            if not split.finished
        ]
        return (ids[first], ids[second]), self._most.tolist(), splits

    def resume(self, earlier: SidesState, ids: Ints) -> None:
        """`ids` is ascending."""
        known = min(len(self._most), len(earlier.most))
        self._most[:known] = np.minimum(self._most[:known], earlier.most[:known])
        places = np.zeros(ids[-1] + 1, np.int32)
        places[ids] = np.arange(len(ids))
        for each in earlier.splits:
            if sum(each.wanted) < len(self._most):
                split = self._splits[each.wanted] = Split(self._matrix, self._k, each.wanted)
                split.resume([Branch(places[one.chosen], places[one.candidates]) for one in each.branches], each.work)

    def _held(self, beaten: int) -> dict[tuple[int, int], Split]:
        return {(a, b): split for (a, b), split in self._splits.items() if beaten - a < b <= self._most[a]}

    def forecast(self, size: int) -> float:
        return sum(split.forecast for pair, split in self._splits.items() if sum(pair) == size and not split.finished)

    def advance(self, size: int, beaten: int, threads: int) -> tuple[int, Ints]:
        """A slice on those open splits of a size that have had least. Returns its work, and any k-plex found."""
        held = self._held(beaten)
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
