"""A node, with all else that one call of a bound or a group rule gets."""

from dataclasses import dataclass, replace

import numpy as np

from relaxplex.plugins.node import Node
from relaxplex.runtime.arrays import Flags, Longs


@dataclass(frozen=True, eq=False)
class Case:
    """The candidates come first in `adjacency`, and the last `size` vertices are the members."""

    k: int
    adjacency: Flags
    size: int
    witness: Flags
    """By candidate: the largest completion that is known. A search tries these first, and does not trust them."""
    need: int = 1
    uncovered: Flags | None = None
    budget: int | None = None
    """These two are for a group rule."""

    @property
    def count(self) -> int:
        return len(self.adjacency) - self.size

    @property
    def node(self) -> Node:
        return Node(self.k, self.adjacency, self.size, self.need)

    @property
    def slack(self) -> Longs:
        return self.k - self.size + self.adjacency[:, self.count :].sum(1)

    @property
    def is_possible(self) -> bool:
        """Whether a host could bound it: S is a k-plex, and there are candidates, each of which could join it."""
        count, slack = self.count, self.slack
        if count < 1 or slack[:count].min() < 1 or slack.min() < 0:
            return False
        saturated = count + np.flatnonzero(slack[count:] == 0)
        return bool(self.adjacency[saturated, :count].all() and (self.uncovered is None or self.uncovered.any()))

    def of_vertices(self, candidates: Longs, members: Longs) -> "Case":
        """The case on these vertices, in this order. The copies of a vertex that is listed twice are not adjacent."""
        order = np.concatenate([candidates, members])
        return replace(
            self,
            adjacency=self.adjacency[order].take(order, axis=1),
            size=len(members),
            witness=self.witness[candidates],
            uncovered=None if self.uncovered is None else self.uncovered[candidates],
        )
