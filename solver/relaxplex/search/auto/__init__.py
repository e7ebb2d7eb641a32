"""Our own solver. docs/internals/auto.md explains it and proves its rules.

After `preprocessing`, the `schedule` shares the work among the engine's proof, the `heuristics` and the
`global_bounds`, guided by a `proof_estimate`. Their constants were tuned on the suites of docs/reference/benchmark.md.
A mesh goes to the search of `twins` first. Between rounds a search can give its `state`, from which another carries on.
At large k, a sparse core is also taken apart by `shaving`.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import reduce

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.interpreter.choice import interpreting
from relaxplex.reduce.peel import induced, peel
from relaxplex.runtime.arrays import Ints
from relaxplex.runtime.control import Stopped
from relaxplex.search.auto.preprocessing import reduce_to_core, split_complement
from relaxplex.search.auto.schedule import Schedule
from relaxplex.search.auto.state import NO_VERTICES, State, Sum, Summand, Tree, places_of
from relaxplex.search.auto.twins import ClassSearch, is_mesh
from relaxplex.search.engine.proof import Proof
from relaxplex.search.engine.required import problem_around
from relaxplex.search.engine.state.problem import POLICIES, Problem, Task, Technique
from relaxplex.search.run import Run
from relaxplex.variants import Bound

_FIRST_ROUND = 1_000_000
_LONGEST_ROUND = 100_000_000
"""The work of a round of a search with required vertices, which doubles from the first to the longest."""


def search(run: Run, bound: Bound, switched_off: int = 0) -> None:
    """`bound` is unused. `switched_off` is a mask of `Technique`s."""
    Search(run, switched_off=switched_off).finish()


def search_containing(run: Run, required: Ints) -> None:
    """Find a largest k-plex that holds the `required` vertices, which are one themselves. `run.best` holds them."""
    Search(run, required).finish()


class Search:
    """One search of the run's graph, which carries on from `state` if it is given one."""

    def __init__(
        self, run: Run, required: Ints = NO_VERTICES, state: State | None = None, switched_off: int = 0
    ) -> None:
        if state is not None:
            run.offer(state.best)
            run.tighten(state.upper_bound)
        self.run, self._required, self._switched_off, self._start = run, required, switched_off, run.best
        self._rest: Callable[[], Tree | Sum | None] = lambda: state.rest if state else None
        self.resting = True
        """False while `finish` runs, when only `after_round` may ask for the state."""

    def state(self) -> State:
        return State(self.run.best, self.run.upper_bound, None if self.run.decided else self._rest())

    def finish(self, after_round: Callable[[], None] = lambda: None) -> None:
        """Search until the run is decided or stopped."""
        self.resting = False
        with suppress(Stopped), interpreting():
            for _ in self.rounds():
                if self.run.stopped or (self.run.at_least and self.run.decided):
                    break
                after_round()
        self.resting = True

    def rounds(self) -> Iterator[None]:
        run, rest = self.run, self._rest()
        if rest is None and self._suits_classes():
            classes = ClassSearch(run)
            self._rest = classes.tree
            yield from classes.rounds()
            rest = None if run.decided else classes.tree()
        if run.decided:
            return
        if len(self._required):
            yield from self._search_around(rest if isinstance(rest, Tree) else None)
        elif isinstance(rest, Tree):
            yield from self._follow(Schedule(run, rest.problem(run, switched_off=self._switched_off), rest.order, rest))
        elif isinstance(rest, Sum):
            parts = [(induced(run.graph, ids, run.control), ids, state) for ids, state in rest.summands]
            yield from self._add_up(rest.free, parts)
        elif core := reduce_to_core(run, self._switched_off):
            problem, ids = core
            if split := problem.uses(Technique.COMPONENTS) and split_complement(problem):
                yield from self._add_up(ids[split[0]], [(graph, ids[vertices], None) for graph, vertices in split[1]])
            else:
                yield from self._follow(Schedule(run, problem, ids))

    def _suits_classes(self) -> bool:
        is_wanted = not (self.run.decided or len(self._required) or self._switched_off & Technique.TWINS)
        return is_wanted and is_mesh(self.run.graph, self.run.k)

    def _follow(self, schedule: Schedule) -> Iterator[None]:
        self._rest = schedule.tree
        return schedule.rounds()

    def _add_up(self, free: Ints, summands: Sequence[tuple[Graph, Ints, State | None]]) -> Iterator[None]:
        """The summands take turns, so that the sum is good whenever the run is stopped."""
        run, searches = self.run, []
        for graph, ids, state in summands:
            part = Run(graph, run.k, run.threads, run.control)
            part.offer(places_of(self._start, ids))
            searches.append((ids, Search(part, state=state, switched_off=self._switched_off)))
        self._rest = lambda: Sum(free, [Summand(ids, search.state()) for ids, search in searches])
        runs, turns = [(search.run, ids) for ids, search in searches], [search.rounds() for _, search in searches]
        while turns:
            try:
                turns = [turn for turn in turns if next(turn, True) is None]
            finally:
                run.offer(np.concatenate([free, *(ids[part.best] for part, ids in runs)]))
                run.tighten(len(free) + sum(part.upper_bound for part, _ in runs))
            run.proof_seconds = sum(part.proof_seconds or 0 for part, _ in runs if not part.decided) or None
            yield

    def _search_around(self, tree: Tree | None) -> Iterator[None]:
        """The search for a k-plex that holds the required vertices."""
        run, required, graph, k = self.run, self._required, self.run.graph, self.run.k
        run.tighten(min(len(graph.neighbours_of(v)) for v in required) + k)
        if tree is not None:
            yield from self._prove(tree.problem(run, required), tree.order, max(tree.beaten, run.beaten), tree.tasks)
        else:
            # Any k-plex of their common neighbours can join them.
            common = reduce(np.intersect1d, map(graph.neighbours_of, required))
            plex = peel(induced(graph, common, run.control), k, run.control).plex
            run.offer(np.concatenate([required, common[plex]]))
        # Only a k-plex of fewer than 2k - 1 vertices can reach beyond two hops.
        for nearby, missed in ((True, 2 * k - 2), (False, 0))[tree is not None :]:
            if run.decided:
                return
            if core := problem_around(run, run.beaten + 1, required, nearby):
                yield from self._prove(*core, run.beaten, None, missed)
            else:
                run.tighten(missed)

    def _prove(
        self, problem: Problem, ids: Ints, beaten: int, tasks: list[Task] | None, missed: int = 0
    ) -> Iterator[None]:
        """The problem may lack k-plexes of up to `missed` vertices."""
        run, work = self.run, _FIRST_ROUND
        proof = Proof(problem, beaten, np.array(POLICIES[0], np.int64), 1, tasks)
        self._rest = lambda: Tree(ids, max(proof.beaten, missed), proof.open_work())
        while not run.decided:
            if work == 2 * _FIRST_ROUND:
                proof.add_workers(run.threads)
            proof.advance(work, run.beaten)
            run.offer(ids[proof.best])
            if proof.finished:
                run.tighten(max(proof.beaten, missed))
                return
            work = min(2 * work, _LONGEST_ROUND)
            yield
