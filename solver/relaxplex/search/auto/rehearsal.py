"""One call of each kernel of the search, for `relaxplex.precompile`. No single graph would reach them all."""

from collections.abc import Callable
from functools import partial

import numpy as np

from relaxplex.control import new_control
from relaxplex.graph.sparse import Graph
from relaxplex.search.auto.local_search import LocalSearch
from relaxplex.search.auto.policy import POLICIES
from relaxplex.search.auto.problem import Branch, Problem, Trail
from relaxplex.search.auto.sparse import FINAL
from relaxplex.search.auto.spectral import spectral_bound
from relaxplex.search.auto.symmetry import split_by_orbits
from relaxplex.search.auto.worker import WIDTHS, Worker, new_shared, raise_beaten


def steps(graph: Graph) -> dict[str, Callable[[], object]]:
    """Independent calls by name, those that take longest to compile first. Any small graph will do."""
    problem = Problem(graph, 2, np.full(graph.n, graph.n, np.int32), new_control())
    return {
        "sparse search": partial(_drive, problem),
        **{f"dense search, {64 * words}-bit sets": partial(_load_width, problem, words) for words in WIDTHS},
        "local search": partial(_search_locally, problem),
        "symmetry": partial(_use_structure, problem),
    }


def _worker(problem: Problem) -> Worker:
    return Worker(problem, np.array(POLICIES[0], np.int64), new_shared(0))


def _whole(problem: Problem) -> Branch:
    return Branch(np.empty(0, np.int32), np.arange(problem.graph.n, dtype=np.int32))


def _drive(problem: Problem) -> None:
    worker = _worker(problem)
    worker.start(_whole(problem))
    worker.start(Trail(np.zeros(1, np.int32), np.full(1, FINAL, np.int8)))
    worker.advance(0)
    raise_beaten(new_shared(0), 1)


def _load_width(problem: Problem, words: int) -> None:
    _worker(problem).load_width(words)


def _search_locally(problem: Problem) -> None:
    LocalSearch(problem, problem.graph.n).advance(0, np.empty(0, np.int32), 0)


def _use_structure(problem: Problem) -> None:
    split_by_orbits(problem, _whole(problem))
    spectral_bound(problem.adjacency, problem.k)
