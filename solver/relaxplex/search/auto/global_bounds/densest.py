"""The relaxation of a sparse core's densest part, and a probe of the roots before that part.

The relaxation takes cubic work, and its value comes from the last few hundred vertices. The early roots are the
cheapest to rule out. A k-plex either has one of those as its lowest vertex, or lies in the rest.
"""

from collections.abc import Callable, Generator, Iterator

import numpy as np

from relaxplex.reduce.peel import induced
from relaxplex.runtime.arrays import Ints
from relaxplex.search.auto.global_bounds.relaxation import relax
from relaxplex.search.engine.proof import Proof
from relaxplex.search.engine.state.problem import POLICIES, Problem, Roots
from relaxplex.search.run import Run

_LEAST_PILOT = 256
_BANDS = 8
"""A band of roots takes one part in so many of the vertices that are left."""
_MOST_BAND_WORK = 500_000_000
_SETUP_WORK, _SLICE = 100_000, 4_000_000


def relax_densest(run: Run, problem: Problem, offer: Callable[[Ints], None]) -> Iterator[int]:
    """A *pilot*, the relaxation of a small part, proves nothing about the core, but shows which size to aim at."""
    n, size = problem.graph.n, pilot_size(problem, run.beaten)
    pilot, steps = _relaxation_from(run, problem, max(n - size, 0), run.beaten)
    work, allowed = 0, _relaxation_work(size)
    while True:
        while work < allowed and not pilot.decided and (spent := next(steps, None)):
            work += spent
            yield spent
        # More vertices would only raise the pilot's bound.
        if pilot.upper_bound < run.upper_bound:
            yield from _aim(run, problem, max(pilot.upper_bound, run.beaten), size, offer)
        if work < allowed or pilot.upper_bound < run.upper_bound:
            return
        allowed *= 2


def pilot_size(problem: Problem, beaten: int) -> int:
    return max(_LEAST_PILOT, 5 * problem.degeneracy // 2, 4 * beaten)


def _aim(run: Run, problem: Problem, beaten: int, least: int, offer: Callable[[Ints], None]) -> Iterator[int]:
    """Lower the bound towards `beaten`, with a relaxation of no fewer than `least` vertices."""
    first, beaten = yield from _rule_out_roots(problem, beaten, problem.graph.n - least, offer)
    rest, steps = _relaxation_from(run, problem, first, beaten)
    for work in steps:
        run.tighten(max(rest.upper_bound, beaten))
        if run.upper_bound <= beaten:
            return
        rest.tighten(run.upper_bound)
        yield work
    run.tighten(max(rest.upper_bound, beaten))


def _rule_out_roots(
    problem: Problem, beaten: int, last: int, offer: Callable[[Ints], None]
) -> Generator[int, None, tuple[int, int]]:
    """Band by band, while that costs less than it saves the relaxation.

    Returns a vertex and a size: no larger k-plex holds an earlier vertex.
    """
    n, first = problem.graph.n, problem.first_vertex(beaten + 1)
    proof = Proof(problem, beaten, np.array(POLICIES[0], np.int64), threads=1, tasks=[])
    while first < last:
        end = min(first + 1 + (n - first) // _BANDS, last)
        limit = proof.work + min(_relaxation_work(n - first) - _relaxation_work(n - end), _MOST_BAND_WORK)
        proof.assign([Roots(first, end)])
        while not proof.finished:
            if (before := proof.work) >= limit:
                return first, proof.beaten
            proof.advance(min(_SLICE, limit - before), beaten)
            offer(proof.best)
            yield proof.work - before + _SETUP_WORK
        first = end
    return first, proof.beaten


def _relaxation_from(run: Run, problem: Problem, first: int, beaten: int) -> tuple[Run, Iterator[int]]:
    """A run of its own for the vertices from `first` on, and the steps that lower its bound as far as `beaten`."""
    graph = induced(problem.graph, np.arange(first, problem.graph.n, dtype=np.int32), problem.control)
    part = Run(graph, run.k, control=run.control)
    part.at_least = beaten + 1
    part.tighten(run.upper_bound)
    return part, iter(()) if part.decided else relax(part, graph)


def _relaxation_work(n: int) -> int:
    """About what it takes to come within one of its last bound."""
    return 5 * n**3 + 100_000 * n
