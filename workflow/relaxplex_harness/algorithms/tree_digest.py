"""A variant's tree digest: a digest of its node counts on some small instances.

The instances are part of the format of records: with others, no stored record would count. So they come from
`random.random`, whose values Python keeps, and not from our generators.
"""

import random
from functools import cache

import numpy as np

from relaxplex.api import solve
from relaxplex.graph.sparse import Graph
from relaxplex.result import Status
from relaxplex.variants import Variant
from relaxplex_harness.files import digest

_INSTANCES = (
    # k, vertices, density, and the vertices and density of a denser part
    (1, 140, 0.5, 0, 0),
    (1, 600, 0.12, 0, 0),
    (2, 70, 0.5, 0, 0),
    (2, 120, 0.4, 0, 0),
    (3, 44, 0.65, 0, 0),
    (3, 700, 0.01, 60, 0.5),
    (4, 32, 0.8, 0, 0),
    (5, 36, 0.6, 0, 0),
    (5, 60, 0.1, 0, 0),
    (7, 30, 0.6, 0, 0),
    (7, 300, 0.03, 35, 0.65),
    (10, 32, 0.62, 0, 0),
)
_MOST_SECONDS = 5
"""A hundred times what the slowest variant needs for one instance."""


def measure_tree(algorithm: str | Variant) -> str:
    outcomes: list[object] = []
    for k, *shape in _INSTANCES:
        result = solve(_random_graph(*shape), int(k), algorithm, _MOST_SECONDS, clock="cpu")
        if result.status == Status.INTERRUPTED:
            raise KeyboardInterrupt
        outcomes.append([result.size, result.upper_bound, result.nodes, f"{result.color_percent or 0:.4f}"])
        if result.status == Status.TIMEOUT:
            # Its count depends on the clock, so this digest equals no other.
            break
    return digest(outcomes)


@cache
def _random_graph(n: int, density: float, part: int, part_density: float) -> Graph:
    draw, adjacent = random.Random(1).random, np.zeros((n, n), bool)
    for u in range(n):
        chance = part_density if u < part else density
        adjacent[u, :u] = [draw() < chance for _ in range(u)]
    adjacent |= adjacent.T
    return Graph(np.concatenate([[0], adjacent.sum(axis=1).cumsum()]), np.nonzero(adjacent)[1].astype(np.int32))
