"""One call of each kernel that listing has beyond `auto`'s, for `relaxplex compile`."""

from functools import partial

import numpy as np

from relaxplex.precompile import Steps
from relaxplex.precompile.warm_up import toy_problem
from relaxplex.search.engine.stages import FRONTIER, WIDTHS
from relaxplex.search.engine.state.sparse import new_sparse
from relaxplex.search.engine.state.workspace import DEPTH, PREPARED, WORDS, new_workspace
from relaxplex.search.engine.worker import new_shared
from relaxplex.search.listing.batches import Checker
from relaxplex.search.listing.drive import GATHERING, drive, run_stage
from relaxplex.search.listing.lines import Lines
from relaxplex.search.listing.store import new_store


def steps() -> Steps:
    """Independent calls by name, those that take longest to compile first."""
    return {
        "listing, frontier search": partial(_call_stage, FRONTIER),
        **{f"listing, {64 * words}-bit sets": partial(_call_stage, words) for words in WIDTHS},
        "listing, test of maximality": partial(_call_stage, GATHERING),
        "listing, output": _write_a_line,
    }


def _call_stage(stage: int) -> None:
    """With no quota, no open branch and no room for outsiders, each stage returns at once."""
    problem = toy_problem()
    space = new_workspace(problem, np.empty(0, np.int64), new_shared(0))
    space.state[DEPTH], space.headers[WORDS], space.headers[PREPARED] = 1, min(stage, max(WIDTHS)), 1
    store = new_store(problem, space, new_sparse(problem), writing=False)
    drive(store)
    run_stage(stage, store)


def _write_a_line() -> None:
    graph = toy_problem().graph
    batch = Checker(graph, 1, np.arange(graph.n, dtype=np.int32), graph.n).batch_of(np.array([1, 0], np.int32))
    list(Lines(graph, as_json=False).chunks(batch))
