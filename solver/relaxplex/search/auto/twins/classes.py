"""The classes of twins of a graph, the graph of those classes, and their peel order."""

from typing import Any, NamedTuple

import numpy as np

from relaxplex.bitset.span import Span, shift, span, spans
from relaxplex.graph.sparse import Graph
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.control import raise_if_stopped, stopped
from relaxplex.runtime.jit import inline, kernel
from relaxplex.runtime.memory import require_memory

LARGEST_CLASS = 127
"""A size must fit a lane. More twins than that form several classes."""
_UNSEEN = -2
_HASH = (1 << 31) - 1


class Classes(NamedTuple):
    """Arrays in Python, and spans inside the kernels. Two classes are adjacent if their vertices are."""

    offsets: Any
    neighbours: Any
    sizes: Any
    leaders: Any
    """Each class's lowest vertex."""
    ranks: Any
    """Each class's place in the peel order."""
    reaches: Any
    """The vertices of a class and of its later neighbours."""


def find_classes(graph: Graph, control: Longs) -> tuple[Classes, Ints]:
    """The classes, and each vertex's class."""
    n = graph.n
    require_memory(4 * len(graph.neighbours) + 36 * n, "the classes of twins")
    offsets, neighbours = np.zeros(n + 1, np.int64), np.empty(len(graph.neighbours) + 1, np.int32)
    sizes, leaders, ranks, reaches, class_of, first, second = (np.empty(n + 1, np.int32) for _ in range(7))
    classes = Classes(offsets, neighbours, sizes, leaders, ranks, reaches)
    number = _merge_twins(graph.offsets, graph.neighbours, classes, class_of, first, second, control)
    raise_if_stopped(control)
    _peel(classes, number, first, second, control)
    raise_if_stopped(control)
    return Classes(offsets, neighbours, sizes[:number], leaders, ranks[:number], reaches[:number]), class_of[:n]


@kernel
def _merge_twins(
    offsets: Longs, neighbours: Ints, arrays: Classes, class_of: Ints, hashes: Ints, leading: Ints, control: Longs
) -> int:
    """Returns the number of classes. A hash only says which rows are worth comparing."""
    starts, targets, classes, n = span(offsets), span(neighbours), spans(arrays), len(offsets) - 1
    # `leads` is a leader's class, and -1 for its twins.
    owner, hashed, leads, alike = span(class_of), span(hashes), span(leading), classes.reaches
    number = end = ahead = 0
    for v in range(n):
        # Rows are hashed only when they are needed, so those of a banded matrix are compared while still in the cache.
        last = max(v, targets[starts[v + 1] - 1]) if starts[v + 1] > starts[v] else v
        while ahead <= last:
            squares = ahead * ahead
            for slot in range(starts[ahead], starts[ahead + 1]):
                squares += targets[slot] * targets[slot]
            hashed[ahead], leads[ahead] = squares & _HASH, _UNSEEN
            ahead += 1
        if leads[v] != _UNSEEN or stopped(control):
            continue
        owner[v], leads[v], size, own, found = number, number, 1, hashed[v], 0
        for slot in range(starts[v], starts[v + 1]):
            alike[found] = targets[slot]
            found += hashed[targets[slot]] == own
        for index in range(found):
            u = alike[index]
            if leads[u] == _UNSEEN and size < LARGEST_CLASS and _are_twins(starts, targets, v, u):
                owner[u], leads[u] = number, -1
                size += 1
        classes.sizes[number], classes.leaders[number] = size, v
        number += 1
    for c in range(number):
        if stopped(control):
            break
        v = classes.leaders[c]
        for slot in range(starts[v], starts[v + 1]):
            classes.neighbours[end] = found = leads[targets[slot]]
            end += found >= 0
        classes.offsets[c + 1], classes.reaches[c] = end, starts[v + 1] - starts[v] + 1
    return number


@inline
def _are_twins(starts: Span, targets: Span, v: int, u: int) -> bool:
    """For neighbours v < u. Then each other neighbour of v has the same place in u's row, or the next."""
    own, other, last = shift(targets, starts[v]), shift(targets, starts[u]), starts[v + 1] - starts[v] - 1
    if starts[u + 1] - starts[u] - 1 != last:
        return False
    lacking = (own[last] != u) & (own[last] != other[last])
    for place in range(last):
        lacking |= (own[place] != u) & (own[place] != other[place]) & (own[place] != other[place + 1])
    return not lacking


@kernel
def _peel(arrays: Classes, n: int, waiting: Ints, queued: Ints, control: Longs) -> None:
    """Remove the classes that reach the fewest vertices, and all that then reach no more than those did; and repeat."""
    classes, left, queue = spans(arrays), span(waiting), span(queued)
    reaches, ranks, number, done = classes.reaches, classes.ranks, n, 0
    for c in range(n):
        left[c], ranks[c] = c, -1
    while done < n and not stopped(control):
        kept, level = 0, 1 << 31
        for index in range(number):
            left[kept] = c = left[index]
            kept += ranks[c] < 0
            level = min(level, reaches[c] if ranks[c] < 0 else level)
        number, end = kept, done
        for index in range(number):
            queue[end] = left[index]
            end += reaches[left[index]] == level
        while done < end:
            c = queue[done]
            ranks[c], size = done, classes.sizes[c]
            done += 1
            for slot in range(classes.offsets[c], classes.offsets[c + 1]):
                d = classes.neighbours[slot]
                before = reaches[d]
                reaches[d] = after = before - size * (ranks[d] < 0)
                queue[end] = d
                end += (before > level) & (after <= level)
