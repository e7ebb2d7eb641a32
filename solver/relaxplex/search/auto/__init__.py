"""Our own solver. docs/auto.md explains it and proves its rules.

`scheduling` shares the work on a `problem` among `sizes`, `bounding` and `proving`, which applies the `rules`.
`containing` is the search around given vertices.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.interpreter.choice import interpreting
from relaxplex.reduce.stop import Stopped
from relaxplex.runtime.arrays import Ints
from relaxplex.search.auto.preprocessing import reduce_to_core
from relaxplex.search.auto.schedule import rounds
from relaxplex.search.engine.rules.components import split_complement
from relaxplex.search.engine.state.settings import Technique
from relaxplex.search.run import Run
from relaxplex.variants import Bound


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
        yield from rounds(run, problem, ids)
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
