"""The worked examples of the paper's Figures 1 and 2.

The graphs are reconstructed from the paper's text. They give every number in it, but need not be the authors' drawings.
"""

from typing import NamedTuple

from relaxplex.graph.sparse import Graph


class Example(NamedTuple):
    """The arguments of a bound of `relaxplex.bounds.printed`, so `gcb(*FIGURE_1)` works. Vertex i is the paper's vᵢ."""

    graph: Graph
    k: int
    S: tuple[int, ...]
    C: tuple[int, ...]


def _example(neighbours: dict[int, list[int]], k: int, S: tuple[int, ...], C: range) -> Example:
    return Example(Graph.from_edges([(u, v) for u in neighbours for v in neighbours[u]]), k, S, tuple(C))


# The paper hides S. Here it is a triangle, joined to the candidates so as to give them the slacks that the text needs.
_HIDDEN_S = {9: [10, 11, 1, 3, 6, 7], 10: [11, 1, 2, 6, 7], 11: [1, 2, 3, 8]}
FIGURE_1 = _example({1: [6, 7], 2: [4, 5], 3: [4, 5, 8], 6: [7]} | _HIDDEN_S, k=4, S=(9, 10, 11), C=range(1, 9))
FIGURE_2A = _example({0: [1, 2, 3, 4, 5], 4: [1, 2, 3, 5]}, k=2, S=(0,), C=range(1, 6))
FIGURE_2B = _example({1: [0, 2, 3, 4], 4: [2, 3, 5]}, k=2, S=(0,), C=range(1, 6))
