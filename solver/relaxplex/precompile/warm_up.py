"""One call of each kernel of `auto` and of listing, the slowest to compile first. No one graph would reach them all."""

from functools import partial

import numpy as np

from relaxplex.runtime.compile_pool import Steps
from relaxplex.runtime.control import new_control
from relaxplex.search.auto.global_bounds.portfolio import colour
from relaxplex.search.auto.global_bounds.relaxation import relax
from relaxplex.search.auto.heuristics.least_lack import LeastLack
from relaxplex.search.auto.heuristics.local_search import LocalSearch
from relaxplex.search.auto.shaving.passes import Passes
from relaxplex.search.auto.sides.cut import sided_matrix
from relaxplex.search.auto.sides.split import Split
from relaxplex.search.auto.twins import ClassSearch
from relaxplex.search.engine.rules.symmetry import split_by_orbits
from relaxplex.search.engine.state.levels import DEPTH, PREPARED, WORDS, new_workspace
from relaxplex.search.engine.state.problem import POLICIES, Branch, Problem, Trail, graph_of_matrix
from relaxplex.search.engine.state.sparse import FINAL, new_sparse
from relaxplex.search.engine.worker import FRONTIER, ROOTS, WIDTHS, Worker, drive, new_shared, raise_beaten, run_stage
from relaxplex.search.listing import worker as listing_worker
from relaxplex.search.listing.batches import Checker, Lines
from relaxplex.search.listing.store import new_store
from relaxplex.search.run import Run
from relaxplex.search.sampling import begin_walk, end_walk, new_hooks

_VERTICES = 4
_ROOT = Branch(np.empty(0, np.int32), np.arange(_VERTICES, dtype=np.int32))


def auto_steps() -> Steps:
    return {
        "frontier search": _search_frontier,
        **{f"dense search, {64 * words}-bit sets": partial(_call_stage, words) for words in WIDTHS},
        **{f"clique search, {64 * words}-bit sets": partial(_call_stage, words, k=1) for words in WIDTHS},
        "roots": partial(_call_stage, ROOTS),
        "twins": _search_classes,
        "shaving": _shave,
        "local search": _search_locally,
        "sides": _search_a_split,
        "symmetry": _use_structure,
        "bounds": _bound,
        "workers": _start_tasks,
    }


def listing_steps() -> Steps:
    return {
        "listing, frontier search": partial(_search_frontier, listing=True),
        **{f"listing, {64 * words}-bit sets": partial(_call_stage, words, listing=True) for words in WIDTHS},
        "listing, test of maximality": partial(_call_stage, listing_worker.GATHERING, listing=True),
        "listing, output": _write_a_line,
        "roots": partial(_call_stage, ROOTS),
        "workers": _start_tasks,
    }


def warning_steps() -> Steps:
    """For the forecast that a host's long search makes of itself, which needs no more of `auto` than this."""
    return {"local search": _search_locally, "sampling": _sample}


def _toy_problem(k: int = 2) -> Problem:
    graph = graph_of_matrix(np.ones((_VERTICES, _VERTICES), np.bool_))
    return Problem(graph, k, np.full(_VERTICES, _VERTICES - 1, np.int32), new_control())


def _call_stage(stage: int, k: int = 2, listing: bool = False) -> None:
    """With no quota, no open branch and no room for outsiders, each stage returns at once."""
    problem = _toy_problem(k)
    space, sparse = new_workspace(problem, np.array(POLICIES[0], np.int64), new_shared(0)), new_sparse(problem)
    space.state[DEPTH], space.headers[WORDS], space.headers[PREPARED] = 1, min(stage, max(WIDTHS)), 1
    if listing:
        listing_worker.drive(store := new_store(problem, space, sparse, writing=False))
        listing_worker.run_stage(stage, store)
    else:
        drive(space, sparse)
        run_stage(stage, space, sparse)


def _start_tasks() -> None:
    _toy_worker().start(_ROOT)
    raise_beaten(new_shared(0), 1)


def _search_frontier(listing: bool = False) -> None:
    _call_stage(FRONTIER, listing=listing)
    _toy_worker().start(Trail(np.zeros(1, np.int32), np.full(1, FINAL, np.int8)))


def _toy_worker() -> Worker:
    return Worker(_toy_problem(), np.array(POLICIES[0], np.int64), new_shared(0))


def _search_locally() -> None:
    LocalSearch(_toy_problem()).advance(1, np.empty(0, np.int32), 0)


def _search_classes() -> None:
    next(ClassSearch(Run(_toy_problem().graph, 2)).rounds())


def _search_a_split() -> None:
    Split(sided_matrix(_toy_problem().graph, np.zeros(_VERTICES, np.bool_)), 2, (1, 0)).advance(1)


def _shave() -> None:
    graph, possible = _toy_problem().graph, np.ones(_VERTICES, np.bool_)
    Passes(graph, 2, 3, possible, new_control()).advance(1)
    LeastLack(graph, 2, 3, possible).advance(1)


def _use_structure() -> None:
    split_by_orbits(_toy_problem(), _ROOT)


def _bound() -> None:
    graph = _toy_problem().graph
    list(colour(Run(graph, 2), graph, _ROOT.candidates))
    list(relax(Run(graph, 2), graph))


def _write_a_line() -> None:
    graph = _toy_problem().graph
    batch = Checker(graph, 1, np.arange(graph.n, dtype=np.int32), graph.n).batch_of(np.array([1, 0], np.int32))
    list(Lines(graph, as_json=False).chunks(batch))


def _sample() -> None:
    hooks = new_hooks(new_control(), deepest=0)
    begin_walk(hooks)
    end_walk(hooks)
