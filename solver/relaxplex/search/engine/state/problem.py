"""The graph that a search works on, the pieces into which its work is cut, and the settings that it may vary."""

from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.reduce.peel import find_later
from relaxplex.runtime.arrays import Flags, Ints, Longs


class Technique(IntEnum):
    """Bits of a mask."""

    KNAPSACK = 1
    FORCING = 2
    DOMINANCE = 4
    RENUMBERING = 8
    SUPPORT = 16
    COLOURING = 32
    TRIAL = 64
    SYMMETRY = 128
    LOCAL_SEARCH = 256
    COMPONENTS = 512
    CONFLICTS = 1024
    TWINS = 2048
    SHAVING = 4096
    SIDES = 8192


class Policy(NamedTuple):
    """The search branches on the candidate of highest crowding + slack_weight * slack + cost_weight * knapsack cost."""

    slack_weight: int
    cost_weight: int
    colour: bool = False
    """First cover the candidates with partition and colour groups, and choose among those left over."""
    stride: int = 2
    """How many 64ths of the vertices to choose from are branched on before the rules run again."""
    by_filling: bool = True
    """Prefer the candidates of the knapsack's lightest filling. Otherwise the excess stands for the crowding."""
    forcing: bool = True


SLACK_WEIGHT, COST_WEIGHT, COLOUR, STRIDE, BY_FILLING, FORCING = range(len(Policy._fields))

COLOURING_POLICY = Policy(slack_weight=1, cost_weight=1, colour=True, stride=20)
POLICIES = (
    Policy(slack_weight=1, cost_weight=1, forcing=False),
    COLOURING_POLICY,
    Policy(slack_weight=1, cost_weight=3, stride=0),
    Policy(slack_weight=-1, cost_weight=0, by_filling=False),
)
"""The first is used until the first trial among them."""


class Branch(NamedTuple):
    """The k-plexes that hold `chosen` and lie in `chosen` and `candidates`."""

    chosen: Ints
    candidates: Ints
    symmetric: bool = False
    """Worth a search for automorphisms, if it turns out to be hard."""


class Trail(NamedTuple):
    """A branch of the frontier search, whose candidates are too many to list: a root, then decided vertices."""

    vertices: Ints
    statuses: np.ndarray


class Roots(NamedTuple):
    """The k-plexes whose lowest vertex is `first` or later, and before `end`."""

    first: int
    end: int


Task = Branch | Trail | Roots


@dataclass(frozen=True)
class Problem:
    graph: Graph
    """Numbered in peel order. Any other order would only be slower."""
    k: int
    cores: Ints
    """The most later neighbours of any vertex up to this one, which in peel order is its core number."""
    control: Longs
    switched_off: int = 0
    required: Ints = field(default_factory=lambda: np.empty(0, np.int32))
    """Ascending. Only the k-plexes that hold them count. A `Proof` heeds this, and its helpers do not."""
    least_capacity: int = 0

    def uses(self, technique: Technique) -> bool:
        return not self.switched_off & technique

    @cached_property
    def later(self) -> Longs:
        return find_later(self.graph)

    @property
    def degeneracy(self) -> int:
        return int(self.cores[-1])

    @property
    def capacity(self) -> int:
        """The most vertices that are put in one matrix. Dense graphs fit whole."""
        return min(self.graph.n, max(2048, 8 * self.degeneracy, self.least_capacity))

    @property
    def hub_degree(self) -> int:
        """A vertex of more neighbours is a *hub*. Assuming an edge to it is often right, and saves reading its row."""
        return max(2048, 256 * self.degeneracy, self.graph.n // 8)

    @cached_property
    def adjacency(self) -> Flags:
        """One byte per pair, so for small graphs only."""
        return adjacency_matrix(self.graph)

    def is_dense_from(self, first: int) -> bool:
        """Whether the vertices from `first` on are better searched as one matrix than root by root."""
        return self.graph.n - first <= max(dense_limit(self.degeneracy), self.least_capacity)

    def first_vertex(self, target: int) -> int:
        """The vertices before it have too low a core number for a k-plex of `target` vertices."""
        return int(np.searchsorted(self.cores, np.int32(target - self.k)))


def dense_limit(degeneracy: int) -> int:
    """Up to this many vertices, a graph is searched as one matrix."""
    return max(256, 8 * degeneracy)


def adjacency_matrix(graph: Graph) -> Flags:
    matrix = np.zeros((graph.n, graph.n), np.bool_)
    matrix[np.repeat(np.arange(graph.n), np.diff(graph.offsets)), graph.neighbours] = True
    return matrix


def graph_of_matrix(adjacent: Flags) -> Graph:
    """The graph of a symmetric matrix, whose diagonal is ignored. Unlike `Graph.from_edges` it needs no kernel."""
    rows, columns = np.nonzero(adjacent & ~np.eye(len(adjacent), dtype=np.bool_))
    return Graph(np.searchsorted(rows, np.arange(len(adjacent) + 1)), columns.astype(np.int32))
