"""The steps that no search of a given graph needs, whatever its k, time limit and threads.

A step that is not named here is taken for every graph.
"""

from relaxplex.graph.sparse import Graph
from relaxplex.runtime.compile_pool import Steps
from relaxplex.search.auto.preprocessing import is_sparse
from relaxplex.search.auto.sides import is_too_dense
from relaxplex.search.auto.twins import is_mesh
from relaxplex.search.engine.state.levels import words_to_hold
from relaxplex.search.engine.state.problem import dense_limit
from relaxplex.search.engine.worker import WIDTHS


def needed(steps: Steps, graph: Graph) -> Steps:
    # No host takes wider sets than the engine does.
    widest = words_to_hold.py_func(graph.n)  # type: ignore[attr-defined]
    needless = {f"{64 * words}-bit sets" for words in WIDTHS if words > widest}
    # Each core has the graph's degeneracy, which is at least m / n.
    if graph.n <= dense_limit(graph.m // graph.n):
        needless |= {"roots", "frontier search"}
    # Peeling does not lower the density.
    if not is_sparse(graph):
        needless.add("shaving")
    if is_too_dense(graph):
        needless.add("sides")
    if not is_mesh(graph, 1):
        needless.add("twins")
    return {name: step for name, step in steps.items() if name.rpartition(", ")[2] not in needless}
