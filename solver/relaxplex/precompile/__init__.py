"""Loading or compiling, ahead of time, all that solving and listing can need.

A kernel has one signature, whatever the graph, so it is enough to call each once. The steps here, in `warm_up` and
in `host_trees` do that on toy graphs and through the code that a search uses, so no signature is spelt out. They do not
depend on each other, and separate processes can compile them side by side. One graph `needs` only some of them.
"""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from relaxplex.api import solve
from relaxplex.graph.sparse import Graph
from relaxplex.precompile import host_trees, needs, warm_up
from relaxplex.reduce.coprune import CoPruner
from relaxplex.reduce.peel import core_subgraph, induced, peel
from relaxplex.reduce.triangles import count_triangles, drop_weak_edges
from relaxplex.runtime.compile_pool import Steps
from relaxplex.runtime.compiler_watch import collector_off
from relaxplex.runtime.control import new_control
from relaxplex.search.engine.state.problem import graph_of_matrix
from relaxplex.variants import AUTO, Variant, find_variant


def load_kernels(algorithm: str | Variant) -> None:
    """After this, `solve` with that algorithm compiles, loads and imports nothing, on any `Graph`.

    No thread is left running, so the process may fork.
    """
    variant = find_variant(algorithm)
    with collector_off():
        for step in _steps(variant.host).values():
            step()
    _solve(variant.host if variant.bound.plugins else variant.name)
    if variant.bound.plugins:
        variant.bound.plugins.compile()


def plan(
    algorithms: Iterable[str | Variant],
    listing: bool = False,
    load_forecasts: Callable[[str], object] | None = None,
    graph: Graph | None = None,
) -> Steps:
    """The steps for all these algorithms by name, long ones first. The variants of one host share all their code.

    `load_forecasts` is called with each host, in a step of its own. A forecast of any variant uses `auto`.
    Given a `graph`, it leaves out what no search of that graph needs.
    """
    names = dict.fromkeys(find_variant(name).host for name in algorithms)
    hosts = [name for name in names if name != AUTO.name]
    steps = {name: step for host in hosts for name, step in host_trees.steps(host).items()}
    steps |= warm_up.listing_steps() if listing else {}
    steps |= warm_up.auto_steps() if AUTO.name in names or load_forecasts else {}
    steps |= {"peeling": _peel} if steps else {}
    for host in hosts:
        steps |= _steps(host)
    steps |= {f"{host}, forecasts": partial(load_forecasts, host) for host in hosts if load_forecasts}
    return steps if graph is None else needs.needed(steps, graph)


def _steps(algorithm: str) -> Steps:
    """The parts of the work by name, the longest first. Algorithms that share a part give it the same name."""
    variant = find_variant(algorithm)
    if variant is AUTO:
        return {**warm_up.auto_steps(), "peeling": _peel}
    steps = host_trees.steps(variant.host)
    if variant.host != "Maplex":
        steps["co-pruning"] = _coprune
    rest = {f"{variant.host}, the rest": partial(_solve, variant.host)}
    return {**steps, "triangles": _count_triangles, "peeling": _peel, **rest}


def _toy_graph(n: int = 40, density: float = 0.5) -> Graph:
    """By default, no heuristic settles it for k = 2, so that every host has to search."""
    upper = np.triu(np.random.RandomState(0).random_sample((n, n)) < density)
    return graph_of_matrix(upper | upper.T)


def _solve(algorithm: str) -> None:
    solve(_toy_graph(), 2, algorithm)


def _peel() -> None:
    graph, ids = core_subgraph(_toy_graph(), 1, new_control())
    peel(induced(graph, ids[::-1], new_control()), 2, new_control())


def _count_triangles() -> None:
    """A sparse graph is counted by marks, and a dense one in a matrix."""
    drop_weak_edges(_toy_graph(density=0.1), 1, new_control())
    count_triangles(_toy_graph(100, 0.9), new_control())


def _coprune() -> None:
    CoPruner(_toy_graph(), 2, 2, new_control()).remaining()
