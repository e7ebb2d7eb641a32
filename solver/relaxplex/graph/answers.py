"""Checking an answer that is given in labels, whichever solver it came from."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any

import numpy as np

from relaxplex.errors import WrongAnswerError, check_k
from relaxplex.graph.check import check_plex
from relaxplex.graph.objects import as_graph
from relaxplex.graph.sparse import Graph
from relaxplex.runtime.arrays import Ints


def verify(graph: Any, k: int, vertices: Iterable[Any], **choice: Any) -> None:
    """Raise WrongAnswerError unless these labels are a k-plex of the graph. It need not be a largest one.

    choice: `min_weight`, `weight`, `mutual` and `name`, as given to `solve`.
    """
    check_k(k)
    graph = as_graph(graph, **choice)
    check_plex(graph, int(k), ids_of(graph, list(vertices)))


def ids_of(graph: Graph, labels: list[Any]) -> Ints:
    known = range(graph.n) if graph.labels is None else graph.labels
    whole = [int(label) for label in labels if isinstance(label, Integral)]
    if isinstance(known, range):
        ids = {label: known.index(label) for label in whole if label in known}
    elif known.dtype.kind in "iu":
        bounds = np.iinfo(known.dtype)
        wanted = np.array([label for label in whole if bounds.min <= label <= bounds.max], known.dtype)
        ids = {int(known[v]): int(v) for v in np.flatnonzero(np.isin(known, wanted))}
    else:
        ids = {label: v for v, label in enumerate(known)}
    for label in labels:
        if label not in ids:
            raise WrongAnswerError(f"vertex {label!r} is not in the graph")
    return np.array([ids[label] for label in labels], np.int32)
