"""One call of the kernel that searches a host's tree, without the preprocessing that a solve would compile first.

That kernel takes most of a host's time, so the rest can be compiled beside it.
"""

from functools import partial

import numpy as np

from relaxplex.bitset.width import REGISTER_WORDS
from relaxplex.bounds.workspace import Workspace, new_workspace
from relaxplex.runtime.compile_pool import Steps
from relaxplex.search.engine.state.problem import graph_of_matrix
from relaxplex.search.hosts import disemkp, maplex
from relaxplex.search.hosts.two_hop import tree
from relaxplex.search.hosts.two_hop.node import new_search
from relaxplex.search.hosts.two_hop.reductions import load_reducers
from relaxplex.search.hosts.two_hop.subproblem import new_subgraph
from relaxplex.search.hosts.whole_graph import Stack, prepare
from relaxplex.search.run import Run
from relaxplex.variants import ORIGINAL

_VERTICES = 4


def steps(host: str) -> Steps:
    """kPlexS and KPLEX have the same."""
    if host in (own := {"Maplex": _maplex, "DiseMKP": _disemkp}):
        return {host: own[host]}
    widths = reversed(REGISTER_WORDS)
    reductions = {f"two-hop reductions, {64 * words}-bit sets": partial(_reductions, words) for words in widths}
    return {"two-hop search": _two_hop, **reductions}


def _toy_run() -> Run:
    return Run(graph_of_matrix(np.ones((_VERTICES, _VERTICES), np.bool_)), 2)


def _prepare(run: Run) -> tuple[Stack, Workspace]:
    return prepare(run, run.graph, np.arange(_VERTICES, dtype=np.int32), ORIGINAL)


def _maplex() -> None:
    stack, work = _prepare(run := _toy_run())
    bounds, non_neighbours = np.zeros(len(stack.entries), np.int32), np.ones(_VERTICES, np.int32)
    maplex.explore(stack, work, run.hooks, bounds, non_neighbours, False, _VERTICES)


def _disemkp() -> None:
    run = _toy_run()
    disemkp.improve(*_prepare(run), run.hooks, _VERTICES)


def _two_hop() -> None:
    run, subgraph = _toy_run(), new_subgraph(_VERTICES, 0)
    node, stacks = new_search(1, run.k, _VERTICES, subgraph.neighbours, run.control)
    work = new_workspace(_VERTICES, run.k, ORIGINAL, run.control)
    # With no root among the kept vertices, it returns at once.
    subgraph.ranks[0] = 1
    tree.explore(tree.Search(node, stacks, work, subgraph, run.hooks), 0, 0, True, False)


def _reductions(words: int) -> None:
    node, _ = new_search(1, 2, _VERTICES, new_subgraph(_VERTICES, 0).neighbours, _toy_run().control)
    load_reducers(node, [words])
