"""The state of a dense search, and its bit matrix: filling it, peeling it, and changing to a narrower copy and back.

S and C share the array `order`, S first: a node is the two numbers s = |S| and r = |S| + |C|. Backtracking restores
the sets but not their order, as in the authors' programs, where "first" means first in this array.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import int32, int64

from relaxplex.bitset.dense import Matrix, clear_bit, has_bit, new_words, renumber, row_of, set_bit
from relaxplex.bitset.span import Span, shift
from relaxplex.bitset.width import BLOCK_WORDS, words_for
from relaxplex.reduce.peel import REMOVED
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.control import SIZE, stopped
from relaxplex.runtime.jit import inline, inner, pasted
from relaxplex.runtime.memory import require_memory
from relaxplex.search.hosts.two_hop.subproblem import Subgraph

LB, TRAIL, LEFT, LEAST_DEGREE = range(4)
"""The `tallies`. The last two are what `reduce` has left."""
FRAME = 5
"""The numbers in one frame of the search's stack."""
_SPARE = 128
_PEELED = 1 << 30
_reducers = np.zeros(BLOCK_WORDS + 1, np.int64)


class Node(NamedTuple):
    """Arrays in Python, spans in compiled code."""

    k: int
    control: Any
    tallies: Any
    reducers: Any
    """By the words of a row, up to a block: where the code of `reduce` is. All nodes of a process share them."""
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
    fields |= {"k": k, "control": control, "pool": new_words(words), "trail": trail, "packed": new_words(packed)}
    fields |= {"tallies": np.zeros(LEAST_DEGREE + 1, np.int64), "reducers": _reducers}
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


@inner
def fill(node: Node, matrix: Matrix, names: Span, sub: Subgraph, size: int) -> None:
    """Enter the subgraph's kept vertices, and make them all candidates."""
    i = 0
    for v in range(size):
        if stopped(node.control):
            return
        while sub.ranks[i] == REMOVED:
            i += 1
        row = row_of(matrix, v)
        for index in range(matrix.words):
            row[index] = 0
        # Removed neighbours land on the diagonal, which is then cleared: there is no branch to mispredict.
        for slot in range(sub.starts[i], sub.starts[i + 1]):
            w = int64(sub.ranks[sub.neighbours[slot]])
            set_bit(row, v if w == REMOVED else w)
        clear_bit(row, v)
        node.order[v], node.degree[v], names[v] = v, sub.degrees[i], v
        i += 1


@inner
def peel_by_lowest_id(node: Node, matrix: Matrix, names: Span, r: int) -> None:
    """Record the peel solution if it beats lb. Of the vertices of least degree, the first in the array goes."""
    order, degrees = node.order, node.suspects
    for i in range(r):
        degrees[i] = node.degree[order[i]]
    for left in range(r, node.tallies[LB], -1):
        if stopped(node.control):
            return
        least = int32(_PEELED)
        for i in range(r):
            least = min(least, degrees[i])
        if least + node.k >= left:
            size = 0
            for i in range(r):
                node.listed[size] = order[i]
                size += degrees[i] < r
            record(node, names, node.listed, size)
            return
        place = 0
        while degrees[place] != least:
            place += 1
        degrees[place], row = _PEELED, row_of(matrix, int64(order[place]))
        for i in range(r):
            degrees[i] -= has_bit(row, int64(order[i]))


@inline
def sort_by_name(node: Node, names: Span, r: int, size: int) -> None:
    """Put the first r vertices of the array back in the order of their ids in the subproblem."""
    for name in range(size):
        node.listed[name] = REMOVED
    for i in range(r):
        node.listed[names[node.order[i]]] = node.order[i]
    place = 0
    for name in range(size):
        if node.listed[name] != REMOVED:
            node.order[place], node.position[node.listed[name]] = node.listed[name], place
            place += 1


@pasted
def narrow(node: Node, matrix: Matrix, names: Span, pending: Span, waiting: int, s: int, r: int) -> tuple[Matrix, Span]:
    """Renumber S and C by their places in the array, and the `waiting` pending vertices with them.

    Returns the new matrix and names, which lie right after the old ones.
    """
    narrower = Matrix(shift(matrix.rows, 64 * matrix.words * matrix.words), words_for(r))
    new_names = shift(names, 128 * matrix.words)
    renumber(matrix, node.order, r, node.order, r, narrower, node.suspects, node.control)
    for i in range(waiting):
        # Vertex 0 is the root, which is never a candidate either.
        pending[i] = node.position[pending[i]] if is_candidate(node, int64(pending[i]), s, r) else 0
    for i in range(r):
        v = node.order[i]
        new_names[i], new_names[64 * narrower.words + i], node.order[i] = names[v], v, i
    return narrower, new_names


@inline
def widen(node: Node, matrix: Matrix, names: Span, r: int, words: int) -> tuple[Matrix, Span]:
    """Go back to the matrix of that many words, from which `narrow` took r vertices."""
    for i in range(r):
        node.order[i] = names[64 * matrix.words + node.order[i]]
    return Matrix(shift(matrix.rows, -64 * words * words), words), shift(names, -128 * words)
