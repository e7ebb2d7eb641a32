"""The figures that identify a graph."""

from dataclasses import dataclass

import numpy as np

from relaxplex.graph.edge_text import fingerprint
from relaxplex.graph.sparse import Graph
from relaxplex.interpreter.choice import interpreting
from relaxplex.reduce.peel import peel
from relaxplex.runtime.control import new_control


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
        degeneracy = int(peel(graph, 1, new_control()).cores.max(initial=0))
    return Summary(
        n=n,
        m=m,
        n_nonisolated=int(np.count_nonzero(graph.offsets[1:] != graph.offsets[:-1])),
        density=2 * m / (n * (n - 1)) if n > 1 else 0.0,
        degeneracy=degeneracy,
        fingerprint=fingerprint(graph),
    )
