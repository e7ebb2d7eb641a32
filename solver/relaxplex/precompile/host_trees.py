"""One call of the kernel that searches a host's tree, without the preprocessing that a solve would compile first.

That kernel takes most of a host's time, so the rest can be compiled beside it.
"""

from collections.abc import Callable

import numpy as np

from relaxplex.bounds.workspace import Workspace, new_workspace
from relaxplex.search.engine.state.problem import graph_of_matrix
from relaxplex.search.hosts import disemkp, maplex
from relaxplex.search.hosts.two_hop import tree
from relaxplex.search.hosts.two_hop.node import new_search
from relaxplex.search.hosts.two_hop.subproblem import new_subgraph
from relaxplex.search.hosts.whole_graph import Stack, prepare
from relaxplex.search.run import Run
from relaxplex.variants import ORIGINAL

_VERTICES = 4


def step(host: str) -> tuple[str, Callable[[], object]]:
    """With its name. kPlexS and KPLEX have the same."""
    own = {"Maplex": _maplex, "DiseMKP": _disemkp}
    return (host, own[host]) if host in own else ("kPlexS and KPLEX", _two_hop)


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
