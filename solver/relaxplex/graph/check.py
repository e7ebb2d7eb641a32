"""The check of an answer. It shares no code with the solvers."""

import numpy as np

from relaxplex.errors import WrongAnswerError
from relaxplex.graph.sparse import Graph
from relaxplex.runtime.arrays import Ints


def check_plex(graph: Graph, k: int, vertices: Ints) -> None:
    """Raise WrongAnswerError unless these vertex ids are a k-plex of the graph."""
    members = np.unique(vertices)
    if len(members) != len(vertices):
        raise WrongAnswerError("a vertex is listed twice")
    if len(members) and (members[0] < 0 or members[-1] >= graph.n):
        raise WrongAnswerError("a vertex is not in the graph")
    if len(members) <= k:
        return
    inside = np.zeros(graph.n, np.bool_)
    inside[members] = True
    for v in members:
        missed = len(members) - np.count_nonzero(inside[graph.neighbours_of(v)])
        if missed > k:
            label = graph.labels_of(np.array([v]))[0]
            raise WrongAnswerError(f"vertex {label!r} misses {missed} members, itself included; k is {k}")
