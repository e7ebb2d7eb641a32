"""What the library's functions are given: a graph in any form, and an answer in labels from any solver."""

from collections.abc import Iterable
from typing import Any

from relaxplex.errors import check_k
from relaxplex.graph.check import check_plex
from relaxplex.graph.labels import ids_of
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


def verify(graph: Any, k: int, vertices: Iterable[Any], **choice: Any) -> None:
    """Raise WrongAnswerError unless these labels are a k-plex of the graph. It need not be a largest one.

    choice: `min_weight`, `weight`, `mutual`, `name`, `sum` and `all_edges`, as given to `solve`.
    """
    check_k(k)
    graph = as_graph(graph, **choice)
    check_plex(graph, int(k), ids_of(graph, list(vertices)))
