"""One stack of vertices per degree, as circular doubly linked lists in one array.

Entry 2x is the node below x and entry 2x + 1 the node above it. Vertices are the nodes 0..n-1; node n + d heads the
stack of degree d, so that no operation has a special case.
"""

import numpy as np
from numba import int64

from relaxplex.bitset.span import Span
from relaxplex.runtime.arrays import Ints
from relaxplex.runtime.jit import inline


def new_links(n: int, max_degree: int) -> Ints:
    """Empty stacks for the degrees 0..max_degree."""
    links = np.empty((n + max_degree + 1, 2), np.int32)
    links[n:] = np.arange(n, len(links), dtype=np.int32)[:, None]
    return links.reshape(-1)


@inline
def top(links: Span, head: int) -> int:
    """The vertex pushed last, or `head` itself if its stack is empty."""
    return int64(links[2 * head])


@inline
def push(links: Span, head: int, v: int) -> None:
    under = links[2 * head]
    links[2 * v], links[2 * v + 1] = under, head
    links[2 * under + 1] = v
    links[2 * head] = v


@inline
def unlink(links: Span, v: int) -> None:
    under, over = links[2 * v], links[2 * v + 1]
    links[2 * over] = under
    links[2 * under + 1] = over


@inline
def lower(links: Span, n: int, degrees: Span, v: int) -> int:
    """Take one from v's degree and put v on top of its new stack. Returns that degree."""
    degree = degrees[v] - 1
    degrees[v] = degree
    unlink(links, v)
    push(links, n + degree, v)
    return degree
