"""The state of a dense search.

S and C share the array `order`, S first: a node is the two numbers s = |S| and r = |S| + |C|. Backtracking restores
the sets but not their order, as in the authors' programs, where "first" means first in this array.
"""

from typing import Any, NamedTuple

import numpy as np

from relaxplex.bitset.dense import new_words
from relaxplex.bitset.span import Span
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.control import SIZE
from relaxplex.runtime.jit import inline
from relaxplex.runtime.memory import require_memory

LB, TRAIL = range(2)
FRAME = 5
"""The numbers in one frame of the search's stack."""
_SPARE = 128


class Node(NamedTuple):
    """Arrays in Python, spans in compiled code."""

    k: int
    control: Any
    tallies: Any
    order: Any

    # By vertex. `reduce` computes them afresh for the vertices of S and C.
    position: Any
    slack: Any
    degree: Any
    pool: Any
    """The set C."""

    trail: Any
    """The ends of the deleted edges; `tallies[TRAIL]` of its entries are in use."""
    listed: Any
    suspects: Any
    packed: Any
    """The suspects' rows, as `relaxplex.bitset.packed` lays them out."""
    best: Any
    """The incumbent of `tallies[LB]` vertices, in the subproblem's ids, if this search found it."""


class Stacks(NamedTuple):
    matrices: Any
    """The subproblem's matrix, then each narrower copy that the current branch has made."""
    names: Any
    """Per matrix: each vertex's id in the subproblem, then its id in the matrix before."""
    frames: Any
    pending: Any
    """The vertices that await branching."""


def new_search(words: int, k: int, most: int, trail: Ints, control: Longs) -> tuple[Node, Stacks]:
    """For subproblems of up to 64 * `words` vertices, in which no k-plex has more than `most`."""
    n = 64 * words
    # Each copy is at most half as wide as the one before.
    cells, packed, pending = n * words * 4 // 3, n * (words + 1), n * (min(n, most) + 1)
    require_memory(8 * (cells + packed) + 4 * pending, f"a subproblem of up to {n:,} vertices")
    fields: dict[str, Any] = {name: np.zeros(n + _SPARE, np.int32) for name in Node._fields}
    fields |= {"k": k, "control": control, "tallies": np.zeros(2, np.int64), "pool": new_words(words), "trail": trail}
    fields["packed"] = new_words(packed)
    names, frames = np.zeros(4 * n + _SPARE, np.int32), np.empty(FRAME * (n + _SPARE), np.int64)
    return Node(**fields), Stacks(new_words(cells), names, frames, np.empty(pending, np.int32))


@inline
def move_to(node: Node, v: int, place: int) -> None:
    """Swap v with the vertex at that place of the array."""
    old, other = node.position[v], node.order[place]
    node.order[old], node.position[other] = other, old
    node.order[place], node.position[v] = v, place


@inline
def is_candidate(node: Node, v: int, s: int, r: int) -> bool:
    """A removed vertex's position may be out of date, so the array has the last word."""
    place = node.position[v]
    return s <= place < r and node.order[place] == v


@inline
def record(node: Node, names: Span, vertices: Span, size: int) -> None:
    """Make these vertices, a k-plex of more than lb, the incumbent."""
    for i in range(size):
        node.best[i] = names[vertices[i]]
    node.tallies[LB] = node.control[SIZE] = size
