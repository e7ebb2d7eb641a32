"""The graph that an argument of the library stands for."""

from typing import Any

from relaxplex.graph.sparse import Graph


def as_graph(
    graph: Any,
    min_weight: float | None = None,
    weight: str | int | None = None,
    mutual: bool = False,
    name: str | None = None,
    sum: bool = False,
    all_edges: bool = False,
) -> Graph:
    """See `relaxplex.read_graph`."""
    if isinstance(graph, Graph) and min_weight is None and weight is None and name is None:
        return graph
    # Imported late, so that a job on a stored graph does not load the readers.
    from relaxplex.io.read import read_graph

    return read_graph(
        graph, min_weight=min_weight, weight=weight, mutual=mutual, name=name, sum=sum, all_edges=all_edges
    )
