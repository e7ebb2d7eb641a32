"""One thread's passes over the vertices, for one size. Its graph shrinks as they are refuted."""

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.reduce.peel import induced, peel, strip
from relaxplex.runtime.arrays import Bytes, Flags, Ints, Longs
from relaxplex.search.auto.shaving.refute import FOUND, PASSED, PAUSED, shave
from relaxplex.search.auto.shaving.weights import (
    ENOUGH,
    EXCLUDED,
    PUT_OFF,
    QUOTA,
    ROOTS,
    TRAIL,
    VISITED,
    WORK,
    Shaver,
    new_shaver,
)

_THINNING = 8
"""The graph is built anew when one vertex in so many is gone."""


def building_work(graph: Graph) -> int:
    return 150_000 + 30 * graph.m


class Passes:
    """Decides whether the graph has a k-plex of `size` vertices, which must be more than k.

    It clears in `possible` the vertices that are in none. The threads share those flags, and each has every
    `threads`-th vertex for its roots, from the vertex `thread` on.
    """

    def __init__(
        self, graph: Graph, k: int, size: int, possible: Flags, control: Longs, thread: int = 0, threads: int = 1
    ) -> None:
        self._k, self._size, self._possible, self._control = k, size, possible, control
        self._thread, self._threads = thread, threads
        self._graph, self._ids = graph, np.arange(graph.n, dtype=np.int32)
        self._shaver: Shaver | None = None
        self.plex: Ints | None = None
        self.work = self.nodes = self.building = 0
        """The last is the part of the work that went into building graphs."""

    @property
    def finished(self) -> bool:
        return self.plex is not None or self._graph.n < self._size

    def advance(self, work: int) -> None:
        if self._shaver is None:
            self._shaver = self._rebuild(None)
        end = self.work + work
        while self.work < end and not self.finished:
            shaver, state = self._shaver, self._shaver.state
            state[WORK], state[QUOTA], state[VISITED] = self.work, end, 0
            outcome = shave(shaver)
            self.work, self.nodes = int(state[WORK]), self.nodes + int(state[VISITED])
            refuted = shaver.status == EXCLUDED
            refuted[shaver.trail[: state[TRAIL]]] = False
            self._possible[self._ids[refuted]] = False
            if outcome == FOUND:
                self.plex = self._ids[shaver.chosen]
            elif outcome != PAUSED:
                self._shaver = self._rebuild(None if outcome == PASSED else shaver.tried)
                self._shaver.state[ROOTS] = state[ROOTS]
                self._shaver.state[PUT_OFF] = 0 if outcome == PASSED else state[PUT_OFF]

    def _rebuild(self, tried: Bytes | None) -> Shaver:
        """Peel what is left, so that the roots of least degree go first. With no flags, a new pass starts."""
        left, control = np.flatnonzero(self._possible[self._ids]).astype(np.int32), self._control
        graph = induced(self._graph, left, control)
        order = peel(graph, self._k, control, strip(graph, self._size - self._k, control)).order
        self._possible[np.delete(self._ids, left[order])] = False
        self._graph, self._ids = induced(graph, order, control), self._ids[left[order]]
        self.work, self.building = self.work + building_work(graph), self.building + building_work(graph)
        if tried is not None:
            tried = tried[left[order]]
        elif (tried := (self._ids % self._threads != self._thread).view(np.uint8)).all():
            tried[:] = 0
        shaver = new_shaver(self._graph, self._k, self._size, tried)
        shaver.state[ENOUGH] = 1 + shaver.n // (_THINNING * self._threads)
        return shaver
