"""The vertices that a caller wants in every answer."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from relaxplex.errors import ArgumentError, WrongAnswerError
from relaxplex.graph.check import check_plex
from relaxplex.graph.labels import ids_of
from relaxplex.graph.sparse import Graph
from relaxplex.runtime.arrays import Ints
from relaxplex.search.run import Run


def required_ids(graph: Graph, k: int, containing: Iterable[Any]) -> Ints:
    """The ids of these labels, ascending. Some k-plex holds them all exactly if they are one themselves."""
    if isinstance(containing, str | bytes) or not isinstance(containing, Iterable):
        raise ArgumentError(f"containing must be a list of labels, such as [{containing!r}]")
    labels = list(containing)
    if not labels:
        return np.empty(0, np.int32)
    try:
        required = np.unique(ids_of(graph, labels))
    except WrongAnswerError as error:
        raise ArgumentError(str(error)) from None
    except TypeError:
        raise ArgumentError(f"containing must be a list of labels, not {labels!r}") from None
    try:
        check_plex(graph, k, required)
    except WrongAnswerError as error:
        raise ArgumentError(f"no {k}-plex holds these {len(required)} vertices together: {error}") from None
    return required


def run_holding(graph: Graph, k: int, threads: int, required: Ints) -> Run:
    """A run whose first answer holds the required vertices, and others up to k in all."""
    run = Run(graph, k, threads)
    if len(required):
        run.best = np.concatenate([required, run.best[~np.isin(run.best, required)]])[: max(k, len(required))]
    return run
