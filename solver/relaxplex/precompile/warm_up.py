"""One call of each kernel of the search, for `relaxplex.precompile`. No single graph would reach them all."""

from collections.abc import Callable
from functools import partial

import numpy as np

from relaxplex.runtime.control import new_control
from relaxplex.search.auto.global_bounds.colouring import colour
from relaxplex.search.auto.global_bounds.relaxation import relax
from relaxplex.search.auto.heuristics.local_search import LocalSearch
from relaxplex.search.engine.drive import drive, run_stage
from relaxplex.search.engine.rules.symmetry import split_by_orbits
from relaxplex.search.engine.stages import FRONTIER, ROOTS, WIDTHS
from relaxplex.search.engine.state.policy import POLICIES
from relaxplex.search.engine.state.problem import Branch, Problem, Trail, graph_of_matrix
from relaxplex.search.engine.state.sparse import FINAL, new_sparse
from relaxplex.search.engine.state.workspace import DEPTH, PREPARED, WORDS, new_workspace
from relaxplex.search.engine.worker import Worker, new_shared, raise_beaten
from relaxplex.search.run import Run

_VERTICES = 4


def steps() -> dict[str, Callable[[], object]]:
    """Independent calls by name, those that take longest to compile first."""
    return {
        "frontier search": partial(_call_stage, FRONTIER),
        **{f"dense search, {64 * words}-bit sets": partial(_call_stage, words) for words in WIDTHS},
        **{f"clique search, {64 * words}-bit sets": partial(_call_stage, words, k=1) for words in WIDTHS},
        "roots": partial(_call_stage, ROOTS),
        "local search": _search_locally,
        "symmetry": _use_structure,
        "bounds": _bound,
        "workers": _start_tasks,
    }


def toy_problem(k: int = 2) -> Problem:
    graph = graph_of_matrix(np.ones((_VERTICES, _VERTICES), np.bool_))
    return Problem(graph, k, np.full(_VERTICES, _VERTICES - 1, np.int32), new_control())


def _whole() -> Branch:
    return Branch(np.empty(0, np.int32), np.arange(_VERTICES, dtype=np.int32))


def _call_stage(stage: int, k: int = 2) -> None:
    """With no quota and no open branch, each stage returns at once."""
    problem = toy_problem(k)
    space, sparse = new_workspace(problem, np.array(POLICIES[0], np.int64), new_shared(0)), new_sparse(problem)
    space.state[DEPTH], space.headers[WORDS], space.headers[PREPARED] = 1, min(stage, max(WIDTHS)), 1
    drive(space, sparse)
    run_stage(stage, space, sparse)


def _start_tasks() -> None:
    worker = Worker(toy_problem(), np.array(POLICIES[0], np.int64), new_shared(0))
    worker.start(_whole())
    worker.start(Trail(np.zeros(1, np.int32), np.full(1, FINAL, np.int8)))
    raise_beaten(new_shared(0), 1)


def _search_locally() -> None:
    LocalSearch(toy_problem()).advance(1, np.empty(0, np.int32), 0)


def _use_structure() -> None:
    split_by_orbits(toy_problem(), _whole())


def _bound() -> None:
    graph = toy_problem().graph
    list(colour(Run(graph, 2), graph, _whole().candidates))
    list(relax(Run(graph, 2), graph))
