"""The figures that identify a graph."""

from dataclasses import dataclass

import numpy as np

from relaxplex.graph.fingerprint import fingerprint
from relaxplex.graph.sparse import Graph
from relaxplex.interpreter.choice import interpreting
from relaxplex.reduce.peel import degeneracy


@dataclass(frozen=True)
class Summary:
    n: int
    m: int
    n_nonisolated: int
    density: float
    degeneracy: int
    fingerprint: str


def summarise(graph: Graph) -> Summary:
    n, m = graph.n, graph.m
    with interpreting():
        deepest_core = int(degeneracy(graph))
    return Summary(
        n=n,
        m=m,
        n_nonisolated=int(np.count_nonzero(graph.offsets[1:] != graph.offsets[:-1])),
        density=2 * m / (n * (n - 1)) if n > 1 else 0.0,
        degeneracy=deepest_core,
        fingerprint=fingerprint(graph),
    )
