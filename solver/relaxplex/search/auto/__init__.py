"""Our own solver. docs/internals/auto.md explains it and proves its rules.

After `preprocessing`, the `schedule` shares the work among the engine's proof, the `heuristics` and the
`global_bounds`, guided by a `proof_estimate`. Their constants were tuned on the suites of docs/reference/benchmark.md.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import reduce

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.interpreter.choice import interpreting
from relaxplex.reduce.peel import induced, peel
from relaxplex.runtime.arrays import Ints
from relaxplex.runtime.control import Stopped, raise_if_stopped
from relaxplex.search.auto.preprocessing import reduce_to_core, split_complement
from relaxplex.search.auto.schedule import Schedule
from relaxplex.search.engine.proof import Proof
from relaxplex.search.engine.required import problem_around
from relaxplex.search.engine.state.problem import POLICIES, Technique
from relaxplex.search.run import Run
from relaxplex.variants import Bound

_FIRST_ROUND = 1_000_000
_LONGEST_ROUND = 100_000_000
"""The work of a round of `search_containing`, which doubles from the first to the longest."""


def search(run: Run, bound: Bound, switched_off: int = 0) -> None:
    """`bound` is unused. `switched_off` is a mask of `Technique`s."""
    with suppress(Stopped), interpreting():
        for _ in _solve_in_rounds(run, switched_off):
            if run.stopped:
                return


def _solve_in_rounds(run: Run, switched_off: int) -> Iterator[None]:
    core = reduce_to_core(run, switched_off)
    if core is None:
        return
    problem, ids = core
    split = split_complement(problem) if problem.uses(Technique.COMPONENTS) else None
    if split is None:
        yield from Schedule(run, problem, ids).rounds()
    else:
        free, parts = split
        yield from _solve_parts(run, ids[free], [(graph, ids[vertices]) for graph, vertices in parts], switched_off)


def _solve_parts(run: Run, free: Ints, parts: list[tuple[Graph, Ints]], switched_off: int) -> Iterator[None]:
    """The parts take turns, so that the sum is good whenever the run is stopped."""
    runs = [(Run(graph, run.k, run.threads, run.control), ids) for graph, ids in parts]
    searches = [_solve_in_rounds(part, switched_off) for part, _ in runs]
    while searches:
        searches = [search for search in searches if next(search, True) is None]
        run.offer(np.concatenate([free, *(ids[part.best] for part, ids in runs)]))
        run.tighten(len(free) + sum(part.upper_bound for part, _ in runs))
        unfinished = [part for part, _ in runs if len(part.best) < part.upper_bound]
        run.proof_seconds = sum(part.proof_seconds or 0 for part in unfinished) or None
        yield


def search_containing(run: Run, required: Ints) -> None:
    """Find a largest k-plex that holds the `required` vertices, which are one themselves. `run.best` holds them."""
    graph, k = run.graph, run.k
    run.tighten(min(len(graph.neighbours_of(v)) for v in required) + k)
    with suppress(Stopped), interpreting():
        # Any k-plex of their common neighbours can join them.
        common = reduce(np.intersect1d, map(graph.neighbours_of, required))
        run.offer(np.concatenate([required, common[peel(induced(graph, common, run.control), k, run.control).plex]]))
        if len(run.best) < run.upper_bound:
            _improve(run, required, nearby=True)
            run.tighten(2 * k - 2)
        # Only a k-plex of fewer than 2k - 1 vertices can reach beyond two hops.
        if len(run.best) < run.upper_bound:
            _improve(run, required, nearby=False)
            run.tighten(0)


def _improve(run: Run, required: Ints, nearby: bool) -> None:
    if (core := problem_around(run, len(run.best) + 1, required, nearby)) is None:
        return
    problem, ids = core
    proof, work = Proof(problem, len(run.best), np.array(POLICIES[0], np.int64), threads=1), _FIRST_ROUND
    while not proof.finished and len(run.best) < run.upper_bound:
        raise_if_stopped(run.control)
        if work == 2 * _FIRST_ROUND:
            proof.add_workers(run.threads)
        proof.advance(work, len(run.best))
        run.offer(ids[proof.best])
        work = min(2 * work, _LONGEST_ROUND)
