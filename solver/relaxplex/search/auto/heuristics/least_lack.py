"""A local search for small optima. It holds exactly the size sought, and swaps vertices until none lacks a neighbour.

The tabu search always holds a k-plex, and so cannot cross the sets in between. Far below 2k those are most of the way.
"""

from typing import Any, NamedTuple

import numpy as np

from relaxplex.bitset.span import spans
from relaxplex.graph.sparse import Graph
from relaxplex.runtime.arrays import Flags, Ints
from relaxplex.runtime.jit import inline, inner, kernel
from relaxplex.runtime.memory import require_memory

# _Swaps.state. HELD is the number of members; LEAST_LACK and END are the episode's best so far, and its last step.
WORK, QUOTA, STEP, HELD, LEAST_LACK, END, RANDOM = range(7)
_FIRST_WEIGHT = 40
"""A member's lack counts so much at the start of an episode, and one more for each step that it has lasted."""
_PATIENCE = 100
"""The steps with no gain after which an episode ends."""
_NONE = -1


class _Swaps(NamedTuple):
    """Arrays in Python, and spans inside the kernel."""

    n: int
    size: int
    degree: int
    offsets: Any
    neighbours: Any
    possible: Any
    members: Any
    is_member: Any
    links: Any
    """Each vertex's neighbours among the members."""
    weights: Any
    tabu: Any
    """The last step in which a vertex may not move."""
    gains: Any
    """Scratch, all zero between steps."""
    touched: Any
    state: Any


class LeastLack:
    """It seeks a k-plex of `size` vertices among the `possible` ones, whose flags may be cleared meanwhile."""

    def __init__(self, graph: Graph, k: int, size: int, possible: Flags, seed: int = 0) -> None:
        n, self.size = graph.n, size
        require_memory(25 * n, "the local search")
        self._swaps = _Swaps(
            n=n,
            size=size,
            degree=size - k,
            offsets=graph.offsets,
            neighbours=graph.neighbours,
            possible=possible.view(np.uint8),
            members=np.empty(size + 1, np.int32),
            is_member=np.zeros(n, np.uint8),
            links=np.zeros(n, np.int32),
            weights=np.empty(n, np.int32),
            tabu=np.zeros(n, np.int64),
            gains=np.zeros(n, np.int32),
            touched=np.empty(n + 1, np.int32),
            state=np.zeros(RANDOM + 1, np.int64),
        )
        self._swaps.state[RANDOM] = 1 + seed % (1 << 30)

    def advance(self, work: int) -> Ints | None:
        self._swaps.state[QUOTA] += work
        return self._swaps.members[: self.size].copy() if _swap(self._swaps) else None


@kernel
def _swap(arrays: _Swaps) -> bool:
    """Go on until the members are a solution, or the quota of work is used."""
    swaps = spans(arrays)
    state = swaps.state
    while state[WORK] < state[QUOTA]:
        if state[STEP] >= state[END]:
            _restart(swaps)
        state[STEP] += 1
        state[WORK] += 100
        v = _best_to_add(swaps)
        if v != _NONE:
            swaps.members[state[HELD]], swaps.tabu[v] = v, state[STEP] + _draw(swaps, 3)
            _move(swaps, v, 1)
        if state[HELD] > swaps.size:
            place = _best_to_drop(swaps)
            v, swaps.members[place] = swaps.members[place], swaps.members[swaps.size]
            swaps.tabu[v] = state[STEP] + 1 + _draw(swaps, 8)
            _move(swaps, v, -1)
        if state[HELD] == swaps.size:
            lack = 0
            for place in range(swaps.size):
                v = swaps.members[place]
                lack += max(swaps.degree - swaps.links[v], 0)
                swaps.weights[v] += swaps.links[v] < swaps.degree
            if not lack:
                return True
            if lack < state[LEAST_LACK]:
                state[LEAST_LACK], state[END] = lack, state[STEP] + _PATIENCE
    return False


@inner
def _draw(swaps: _Swaps, below: int) -> int:
    """Lehmer's generator."""
    swaps.state[RANDOM] = swaps.state[RANDOM] * 48271 % 0x7FFFFFFF
    return swaps.state[RANDOM] * below >> 31


@inner
def _move(swaps: _Swaps, v: int, change: int) -> None:
    swaps.is_member[v] = change > 0
    swaps.state[HELD] += change
    for slot in range(swaps.offsets[v], swaps.offsets[v + 1]):
        swaps.links[swaps.neighbours[slot]] += change
    swaps.state[WORK] += swaps.offsets[v + 1] - swaps.offsets[v]


@inline
def _restart(swaps: _Swaps) -> None:
    state = swaps.state
    while state[HELD]:
        _move(swaps, swaps.members[state[HELD] - 1], -1)
    for v in range(swaps.n):
        swaps.weights[v] = _FIRST_WEIGHT
    state[LEAST_LACK], state[END] = swaps.size * swaps.size, state[STEP] + swaps.size + _PATIENCE
    state[WORK] += swaps.n // 8


@inline
def _best_to_add(swaps: _Swaps) -> int:
    """The vertex that makes up the most lack, less its own. If no member lacks any, a random one starts a piece."""
    touched, best, best_score = 0, _NONE, 0
    for place in range(swaps.state[HELD]):
        u = swaps.members[place]
        if swaps.links[u] < swaps.degree:
            for slot in range(swaps.offsets[u], swaps.offsets[u + 1]):
                v = swaps.neighbours[slot]
                swaps.touched[touched] = v
                touched += swaps.gains[v] == 0
                swaps.gains[v] += swaps.weights[u]
            swaps.state[WORK] += 4 * (swaps.offsets[u + 1] - swaps.offsets[u])
    salt = _draw(swaps, 1 << 30)
    for index in range(touched):
        v = swaps.touched[index]
        gain, swaps.gains[v] = swaps.gains[v] - swaps.weights[v] * max(swaps.degree - swaps.links[v], 0), 0
        score = 256 * gain + (v * salt >> 16 & 255)
        if (best == _NONE or score > best_score) and _may_enter(swaps, v):
            best, best_score = v, score
    if best != _NONE:
        return best
    # Late vertices have the highest core numbers, so lean towards them.
    start = swaps.n - 1 - _draw(swaps, 1 + _draw(swaps, swaps.n))
    for v in range(start, min(start + 64, swaps.n)):
        if _may_enter(swaps, v):
            return v
    return _NONE


@inline
def _may_enter(swaps: _Swaps, v: int) -> bool:
    return swaps.possible[v] > swaps.is_member[v] and swaps.tabu[v] < swaps.state[STEP]


@inline
def _best_to_drop(swaps: _Swaps) -> int:
    """The place of the member whose leaving adds the least lack."""
    best, best_score = swaps.size, 1 << 60
    for place in range(swaps.size):
        u = swaps.members[place]
        loss = -swaps.weights[u] * max(swaps.degree - swaps.links[u], 0)
        if swaps.tabu[u] < swaps.state[STEP] and 256 * loss < best_score:
            for slot in range(swaps.offsets[u], swaps.offsets[u + 1]):
                v = swaps.neighbours[slot]
                loss += swaps.weights[v] * (swaps.is_member[v] & (swaps.links[v] <= swaps.degree))
            swaps.state[WORK] += 10 + swaps.offsets[u + 1] - swaps.offsets[u]
            score = 256 * loss + _draw(swaps, 256)
            if score < best_score:
                best, best_score = place, score
    return best
