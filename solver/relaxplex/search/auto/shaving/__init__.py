"""Optima near 2k and below: a sparse core is shaved, a vertex at a time. docs/internals/shaving.md has the proofs.

weights   the bound of a node
refute    the search around one vertex, which shows that no k-plex of a given size holds it
passes    the order of those searches, for one size

Here the sizes are chosen, and the work that they get. A local search runs on the vertices that are left.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from relaxplex.interpreter.choice import not_interpreting
from relaxplex.runtime.arrays import Flags, Ints
from relaxplex.runtime.control import NODES
from relaxplex.runtime.threads import affordable_threads, side_by_side
from relaxplex.search.auto.heuristics.least_lack import LeastLack
from relaxplex.search.auto.preprocessing import is_sparse
from relaxplex.search.auto.shaving.passes import THINNING, Passes, building_work
from relaxplex.search.auto.state import NO_VERTICES, Attempt, ShavingState, flagged, flags_of
from relaxplex.search.engine.state.problem import Problem, Technique
from relaxplex.search.run import Run

_SLICE, _LONGEST_SLICE = 1_000_000, 16_000_000
_WORTH_TRYING, _CAUTION = 150_000_000, 400_000_000
"""It starts once the proof may take the first, and adds the second to its own forecast. So short proofs pay little."""
_HORIZON = 2_000_000_000
"""A proof counts as no longer than this and 4 times the work so far. Beyond that, it is the bound that matters."""
_LEAST_RATIO, _MOST_RATIO = 1 / 32, 6
"""Its work, over that of the rest of the search."""
_FIRST_ATTEMPT = 100_000_000
"""The work that the next size gets before any larger one."""
_LOCAL_SEARCH = 6
"""It gets one part in so many of the work of the passes."""
_LEAST_SHARE, _BUILDINGS_PER_SHARE = 20_000_000, 8
"""A part that shaves should have the first in work, and as much as it takes to build its graph so many times."""


def suits_shaving(problem: Problem, size: int) -> bool:
    """Well above 2k the two-hop rules do better, and in a dense core every vertex finds its neighbours too easily."""
    return problem.uses(Technique.SHAVING) and 4 * size <= 9 * problem.k and is_sparse(problem.graph)


class Shaving:
    """It carries on from all that the `earlier` states have shown."""

    def __init__(self, run: Run, problem: Problem, seed: int = 0, earlier: Sequence[ShavingState] = ()) -> None:
        self._run, self._problem, self._seed = run, problem, seed
        self.possible: Flags = np.ones(problem.graph.n, np.bool_)
        """No k-plex above `run.beaten` holds a vertex whose flag is clear."""
        self.best: Ints = np.empty(0, np.int32)
        self._next: _Size | None = None
        self._higher: _Size | None = None
        """The size that would beat the best k-plex, and one that would only lower the bound."""
        self._local_search: LeastLack | None = None
        self._dealt = earlier[0].dealt if len(earlier) == 1 else NO_VERTICES
        self._others_work = max((state.others_work for state in earlier), default=0)
        self.spent = max((state.spent for state in earlier), default=0)
        self._credit: float = 0 if earlier else -building_work(problem.graph)
        self._resume([attempt for state in earlier for attempt in state.attempts])

    def _resume(self, attempts: list[Attempt]) -> None:
        run, problem, size = self._run, self._problem, self._run.beaten + 1
        for attempt in attempts:
            if attempt.size <= size:
                self.possible &= flags_of(attempt.possible, problem.graph.n)
        if same := [attempt for attempt in attempts if attempt.size == size]:
            self._next = _Size(run, problem, size, self.possible, same)
        if higher := [attempt for attempt in attempts if attempt.size > size]:
            self._higher = _Size(run, problem, higher[0].size, self.possible, higher[:1])

    def state(self) -> ShavingState | None:
        """Between turns. None if it has not started."""
        if not self.spent:
            return None
        size, possible = self._run.beaten + 1, self.possible
        attempts = [each.state(possible) for each in (self._next, self._higher) if each and each.size >= size]
        if not attempts or attempts[0].size > size:
            attempts.insert(0, Attempt(size, flagged(possible), NO_VERTICES))
        return ShavingState(attempts, self._dealt, self.spent, self._others_work)

    def leads(self, proof_work: float) -> bool:
        """Whether it should be done sooner than a proof that needs that much work."""
        attempt = self._next
        return attempt is not None and attempt.work > 0 and _expected_work(attempt, self._run.k) < proof_work

    def deal(self, number_for: Callable[[float], int]) -> list[ShavingState]:
        """Its next roots in shares, or else its state alone. Nothing if the next size turns out to be ruled out.

        They are as many as one run tries before it thins its graph, so little is lost by not hearing of the others.
        """
        assert self._next is not None
        attempt, self._dealt = self._next, NO_VERTICES
        with not_interpreting():
            roots = attempt.passes[0].upcoming()
        if attempt.passes[0].finished:
            return []
        left = int(np.count_nonzero(attempt.possible))
        roots, state = roots[: 1 + left // THINNING], self.state()
        assert state is not None
        whole, *higher = state.attempts
        # A root is put off after a few times the mean, however slowly the vertices go.
        work = len(roots) * min(self.work_left / left, 3 * whole.work / (whole.roots + 1))
        least = _LEAST_SHARE + _BUILDINGS_PER_SHARE * building_work(self._problem.graph)
        if (number := min(number_for(work), len(roots), int(work / least))) < 2:
            return [state]
        # The counts are shared out as they are among threads, and pooling adds them up again.
        share = replace(whole, work=whole.work // number, roots=whole.roots // number, put_off=whole.put_off // number)
        kept = [[share, *higher], *[[replace(share, in_hand=())]] * (number - 1)]
        return [replace(state, attempts=kept[index], dealt=np.sort(roots[index::number])) for index in range(number)]

    def try_dealt(self) -> Iterator[None]:
        """Try each root that it was dealt once, in the whole graph, yielding after each turn."""
        run, problem = self._run, self._problem
        attempt = self._next = self._next or _Size(run, problem, run.beaten + 1, self.possible)
        passes = attempt.confine(self._dealt)
        while len(self._dealt) and not run.stopped:
            with not_interpreting():
                spent = attempt.advance()
                self.possible &= attempt.possible
                self.best = self.best if passes.plex is None else passes.plex
                self.spent += spent + self._search_locally(spent // _LOCAL_SEARCH)
            is_over = len(self.best) or passes.finished or passes.resting
            self._dealt = NO_VERTICES if is_over else self._dealt
            yield

    @property
    def work_left(self) -> float:
        """To decide the next size, by a forecast that errs low."""
        return self._next.forecast - self._next.work if self._next else math.inf

    def advance(self, work: int, proof_work: float) -> None:
        """The rest of the search has had `work` more, and may need `proof_work` in all. The sooner done gets more."""
        run = self._run
        self._others_work += work
        self._credit += work if proof_work > _WORTH_TRYING else 0
        proof_work = min(proof_work, _HORIZON + 4 * self._others_work)
        # A k-plex must reach the run before any flag is cleared on the strength of it.
        while self._credit > 0 and len(self.best) <= run.beaten and not (run.stopped or run.decided):
            if not suits_shaving(self._problem, run.beaten + 1):
                return
            try:
                # A search that has come this far is worth compiling for.
                with not_interpreting():
                    spent = self._take_turn(attempt := self._choose_size())
                    spent += self._search_locally(spent // _LOCAL_SEARCH)
            except MemoryError:
                self._credit, self._next, self._higher = -math.inf, None, None
                return
            self.spent += spent
            ratio = proof_work / _expected_work(attempt, run.k)
            self._credit -= spent / min(max(ratio, _LEAST_RATIO), _MOST_RATIO)

    def _choose_size(self) -> "_Size":
        """The next size, if it may soon be decided. Else from the top down, as each costs far more than the last."""
        run, problem, size, higher = self._run, self._problem, self._run.beaten + 1, self._higher
        if self._next is None or self._next.size != size:
            self.possible[: problem.first_vertex(size)] = False
            self._next = higher if higher and higher.size == size else _Size(run, problem, size, self.possible)
        # Above 2k the probes of the global bounds are quicker.
        attempt, top = self._next, min(run.upper_bound, 2 * run.k)
        if top <= size or attempt.work < _FIRST_ATTEMPT or attempt.forecast < 3 * attempt.work:
            return attempt
        if higher is None or not size < higher.size <= top:
            higher = self._higher = _Size(run, problem, top - (top - size) // 3, self.possible)
        return higher

    def _take_turn(self, attempt: "_Size") -> int:
        spent = attempt.advance()
        if attempt is self._next:
            self.possible &= attempt.possible
        for passes in attempt.passes:
            if passes.plex is not None:
                self.best = passes.plex
            elif passes.finished:
                self._run.tighten(attempt.size - 1)
        return spent

    def _search_locally(self, work: int) -> int:
        """Returns the work that it has had."""
        problem, size = self._problem, self._run.beaten + 1
        if len(self.best) >= size or self._run.decided or not problem.uses(Technique.LOCAL_SEARCH):
            return 0
        if self._local_search is None or self._local_search.size != size:
            self._local_search = LeastLack(problem.graph, problem.k, size, self.possible, self._seed)
        if (plex := self._local_search.advance(work)) is not None:
            self.best = plex
        return work


class _Size:
    """The passes of all threads for one size, over the vertices that are `possible` at the start."""

    def __init__(self, run: Run, problem: Problem, size: int, possible: Flags, earlier: Sequence[Attempt] = ()) -> None:
        graph, self._control = problem.graph, run.control
        self.size, self.possible = size, possible.copy()
        self.possible[: problem.first_vertex(size)] = False
        threads = affordable_threads(run.threads, 32 * graph.m + 80 * graph.n)
        start = partial(Passes, graph, problem.k, size, self.possible, run.control)
        self.passes = [start(thread, threads) for thread in range(threads)]
        self.work, self.forecast = 0, 0.0
        """Without the building of graphs. The forecast is that of the whole, at the rate of the last half or more."""
        self._marks = [(0, int(np.count_nonzero(self.possible)))]
        """The work and the vertices left, at the last two times that the work had doubled."""
        self._for_others = np.zeros(graph.n, np.bool_)
        """The untried roots that it is to leave to other parts."""
        if earlier:
            self._resume(earlier)

    def _resume(self, earlier: Sequence[Attempt]) -> None:
        n, threads = len(self.possible), len(self.passes)
        for attempt in earlier:
            self.possible &= flags_of(attempt.possible, n)
        tried = flags_of(np.concatenate([attempt.tried for attempt in earlier]), n)
        counts = np.sum([(attempt.work, attempt.roots, attempt.put_off) for attempt in earlier], axis=0) // threads
        # With fewer threads than before, the other roots in hand count as put off.
        in_hand = (root for attempt in earlier for root in attempt.in_hand)
        for passes in self.passes:
            passes.resume(tried, int(counts[0]), int(counts[1]), int(counts[2]), next(in_hand, None))
        self._marks = [(work, left) for work, left in earlier[0].marks] or self._marks
        self._reckon()

    def confine(self, roots: Ints) -> Passes:
        """Before it has started: its one thread is to try these roots once, and no others."""
        [passes], is_other = self.passes, ~flags_of(roots, len(self.possible))
        self._for_others, passes.only_one = is_other & ~passes.tried, True
        passes.resume(passes.tried | is_other, passes.work, *passes.counts, passes.in_hand)
        return passes

    def state(self, possible: Flags) -> Attempt:
        """No k-plex of its size holds a vertex that is not `possible`."""
        possible = possible & self.possible
        tried = np.all([passes.tried for passes in self.passes], axis=0) & possible & ~self._for_others
        roots, put_off = np.sum([passes.counts for passes in self.passes], axis=0).tolist()
        in_hand = [root for passes in self.passes if (root := passes.in_hand)]
        return Attempt(self.size, flagged(possible), flagged(tried), self.work, roots, put_off, self._marks, in_hand)

    def advance(self) -> int:
        """Give each thread a slice, and return the work of the first."""
        first, nodes = self.passes[0], sum(passes.nodes for passes in self.passes)
        before, work = first.work, min(_SLICE + first.work // 4, _LONGEST_SLICE)
        side_by_side([partial(passes.advance, work) for passes in self.passes])
        self._control[NODES] += sum(passes.nodes for passes in self.passes) - nodes
        self._reckon()
        return first.work - before

    def _reckon(self) -> None:
        self.work = sum(passes.work - passes.building for passes in self.passes)
        left = int(np.count_nonzero(self.possible))
        # One part's work is not that of all.
        if self.work > 2 * self._marks[-1][0] and not self.passes[0].only_one:
            self._marks = [self._marks[-1], (self.work, left)]
        earlier_work, earlier_left = self._marks[0]
        self.forecast = self.work + left * max(self.work - earlier_work, 0) / (max(earlier_left - left, 0) + 1)


def _expected_work(attempt: _Size, k: int) -> float:
    """Its forecast, on the scale of the proof's estimate. That of a frontier search errs far lower.

    But shaving meets the dense spots last, and from about 2k on the dense search is mostly the quicker in them.
    """
    is_stalled = attempt.forecast > 8 * attempt.work
    if attempt.size > 2 * k or (is_stalled and 8 * attempt.size >= 15 * k):
        return 4 * (_CAUTION + attempt.forecast)
    return _CAUTION + attempt.forecast / 4
