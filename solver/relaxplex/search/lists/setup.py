"""From a reduced graph to the memory that its search needs."""

from relaxplex.arrays import Ints
from relaxplex.bounds.ceiling import colouring_bound
from relaxplex.bounds.workspace import Workspace, new_workspace
from relaxplex.graph.sparse import Graph
from relaxplex.reduce.peel import degrees_of
from relaxplex.reduce.stop import raise_if_stopped
from relaxplex.search.lists.stack import Stack, new_matrix, new_stack
from relaxplex.search.run import Run
from relaxplex.variants import Bound


def prepare(run: Run, graph: Graph, order: Ints, bound: Bound) -> tuple[Stack, Workspace]:
    """`graph` must hold every k-plex that is larger than the run's best. `order` becomes the root's list."""
    rows, words = new_matrix(graph, run.k, run.control)
    raise_if_stopped(run.control)
    run.tighten(colouring_bound(rows, words, graph.n, run.k, run.control))
    stack = new_stack(graph, run.k, rows, words, order, run.upper_bound)
    # Groups within the budget cost at least 1 each, and the others are maximal independent sets or more.
    most_groups = run.upper_bound + int(degrees_of(graph).max()) + 1
    return stack, new_workspace(graph.n, run.k, bound, run.control, most_groups)
