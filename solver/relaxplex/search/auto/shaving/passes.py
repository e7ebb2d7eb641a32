"""One thread's passes over the vertices, for one size. Its graph shrinks as they are refuted."""

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.reduce.peel import induced, peel, strip
from relaxplex.runtime.arrays import Bytes, Flags, Ints, Longs
from relaxplex.search.auto.shaving.refute import FOUND, PASSED, PAUSED, shave
from relaxplex.search.auto.shaving.weights import (
    CHOSEN,
    DECIDED,
    ENOUGH,
    EXCLUDED,
    FREE,
    GIVE_UP_AT,
    LIVE,
    PUT_OFF,
    QUOTA,
    ROOTS,
    TENTATIVE,
    TRAIL,
    VISITED,
    WORK,
    Shaver,
    new_shaver,
)
from relaxplex.search.auto.state import RootInHand

THINNING = 8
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
        self._tried: Bytes | None = None
        self._in_hand: RootInHand | None = None
        self._roots = self._put_off = 0
        """With these the first graph starts."""
        self.only_one = False
        """If set, it is `resting` at the end of the pass."""
        self.resting = False
        self.plex: Ints | None = None
        self.work = self.nodes = self.building = 0
        """The last is the part of the work that went into building graphs."""

    @property
    def finished(self) -> bool:
        return self.plex is not None or self._graph.n < self._size

    @property
    def tried(self) -> Flags:
        """Set for all but the roots that it has yet to try in this pass."""
        tried, flags = np.ones(len(self._possible), np.bool_), self._shaver.tried if self._shaver else self._tried
        tried[self._ids] = self._others_roots() if flags is None else flags
        return tried

    @property
    def counts(self) -> tuple[int, int]:
        """The roots of all passes, and those put off in this one. A root's patience depends on them."""
        state = self._shaver.state if self._shaver else None
        return (self._roots, self._put_off) if state is None else (int(state[ROOTS]), int(state[PUT_OFF]))

    @property
    def in_hand(self) -> RootInHand | None:
        if self._shaver is None:
            return self._in_hand
        state, trail = self._shaver.state, self._shaver.trail[: self._shaver.state[TRAIL]]
        patience = int(state[GIVE_UP_AT]) - self.work
        return RootInHand(self._ids[trail], self._shaver.status[trail].tolist(), patience) if len(trail) else None

    def resume(self, tried: Flags, work: int, roots: int, put_off: int, in_hand: RootInHand | None) -> None:
        """Before it has started."""
        self._tried, self._in_hand = (tried | self._others_roots()).view(np.uint8), in_hand
        self.work, self._roots, self._put_off = work, roots, put_off

    def upcoming(self) -> Ints:
        """The roots that this pass has yet to try, in order. If it has none, the next pass starts."""
        if (shaver := self._start()).tried.all():
            shaver.tried[:], shaver.state[PUT_OFF] = 0, 0
        return self._ids[shaver.tried == 0]

    def advance(self, work: int) -> None:
        self._shaver = self._start()
        end = self.work + work
        while self.work < end and not (self.finished or self.resting):
            shaver, state = self._shaver, self._shaver.state
            state[WORK], state[QUOTA], state[VISITED] = self.work, end, 0
            outcome = shave(shaver)
            self.work, self.nodes = int(state[WORK]), self.nodes + int(state[VISITED])
            refuted = shaver.status == EXCLUDED
            refuted[shaver.trail[: state[TRAIL]]] = False
            self._possible[self._ids[refuted]] = False
            if outcome == FOUND:
                self.plex = self._ids[shaver.chosen]
            elif outcome == PASSED and self.only_one:
                self.resting = True
            elif outcome != PAUSED:
                self._shaver = self._rebuild(None if outcome == PASSED else shaver.tried)
                self._shaver.state[ROOTS] = state[ROOTS]
                self._shaver.state[PUT_OFF] = 0 if outcome == PASSED else state[PUT_OFF]

    def _start(self) -> Shaver:
        if self._shaver is None:
            self._shaver = self._rebuild(self._tried)
            self._shaver.state[ROOTS], self._shaver.state[PUT_OFF] = self._roots, self._put_off
            if self._in_hand:
                self._retrace(self._shaver, self._in_hand)
        return self._shaver

    def _retrace(self, shaver: Shaver, root: RootInHand) -> None:
        """It stops at a member that has left the graph. A trail that is cut short only leaves more open."""
        state, places = shaver.state, np.full(len(self._possible), -1)
        places[self._ids], state[GIVE_UP_AT] = np.arange(len(self._ids)), self.work + root.patience
        for v, status in zip(places[root.vertices].tolist(), root.statuses, strict=False):
            is_free, is_member = v >= 0 and shaver.status[v] == FREE, status != EXCLUDED
            if (status != TENTATIVE and not state[TRAIL]) or (
                is_member and (not is_free or state[CHOSEN] == self._size)
            ):
                return
            if is_free:
                shaver.trail[state[TRAIL]], shaver.status[v] = v, status
                shaver.tried[shaver.trail[0]] = 1
                shaver.pulls[v] += DECIDED if is_member else -DECIDED
                state[TRAIL] += 1
            if is_member:
                shaver.chosen[state[CHOSEN]], shaver.live[state[LIVE]], shaver.is_live[v] = v, v, 1
                state[[CHOSEN, LIVE]] += 1

    def _others_roots(self) -> Flags:
        return self._ids % self._threads != self._thread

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
        elif (tried := self._others_roots().view(np.uint8)).all():
            tried[:] = 0
        shaver = new_shaver(self._graph, self._k, self._size, tried)
        shaver.state[ENOUGH] = 1 + shaver.n // (THINNING * self._threads)
        return shaver
