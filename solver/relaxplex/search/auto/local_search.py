"""Tabu search for a k-plex one larger than the best known.

It keeps a set of exactly that size and swaps vertices until no member lacks neighbours. It restarts in turn from the
best k-plex and from a greedy growth in one vertex's ego network.
"""

from typing import Any, NamedTuple

import numpy as np

from relaxplex.arrays import Ints, Longs
from relaxplex.bitset.bundle import spans
from relaxplex.control import stopped
from relaxplex.jit import inline, inner, kernel
from relaxplex.search.auto.problem import Problem

MAX_SIZE = 4096
"""The members' adjacency is a byte matrix, so larger sets are left to the exact search."""

_SIZE, _BEST, _STEP, _RESTART_STEP, _RESTARTS, _RANDOM, _WORK = range(7)
_SHORT_RUN = 64
_SERVED = 6
"""How many lacking members have a say in which vertex comes in."""


class _Tabu(NamedTuple):
    n: int
    k: int
    room: int
    offsets: Any
    neighbours: Any
    members: Any
    places: Any
    """One more than a vertex's place in `members`; 0 for the others."""
    links: Any
    """Each vertex's neighbours among the members."""
    adjacent: Any
    """By place, with a spare row and column 0 that non-members write to."""
    frozen_until: Any
    helps: Any
    touched: Any
    losses: Any
    best: Any
    state: Any


class LocalSearch:
    def __init__(self, problem: Problem, upper_bound: int) -> None:
        graph, n, room = problem.graph, problem.graph.n, min(upper_bound, MAX_SIZE) + 2
        self._problem = problem
        self._tabu = _Tabu(
            n=n,
            k=problem.k,
            room=room,
            offsets=graph.offsets,
            neighbours=graph.neighbours,
            members=np.empty(room, np.int32),
            places=np.zeros(n, np.int32),
            links=np.zeros(n, np.int32),
            adjacent=np.zeros((room + 1) * (room + 1), np.uint8),
            frozen_until=np.zeros(n, np.int64),
            helps=np.zeros(n, np.int32),
            touched=np.empty(n + 1, np.int32),
            losses=np.empty(room + 1, np.int32),
            best=np.empty(room, np.int32),
            state=np.zeros(_WORK + 1, np.int64),
        )

    @property
    def best(self) -> Ints:
        return self._tabu.best[: self._tabu.state[_BEST]]

    def advance(self, work: int, known: Ints, beaten: int) -> None:
        """Seek more than `beaten` vertices. `known` is the part of the best k-plex that lies in this graph."""
        tabu = self._tabu
        if beaten < tabu.room - 2:
            _search(tabu, known, beaten, self._problem.first_vertex(beaten + 1), work, self._problem.control)


@kernel
def _search(arrays: _Tabu, known: Ints, beaten: int, first: int, work: int, control: Longs) -> None:
    tabu = spans(arrays)
    state = tabu.state
    state[_WORK] = 0
    while state[_WORK] < work and beaten < tabu.room - 2 and beaten + 2 <= tabu.n - first and not stopped(control):
        state[_STEP] += 1
        if state[_STEP] >= state[_RESTART_STEP]:
            _restart(tabu, known, beaten, first)
        degree = beaten + 1 - tabu.k
        if state[_SIZE] == beaten + 1 and _is_plex(tabu, degree):
            beaten = state[_BEST] = state[_SIZE]
            for place in range(beaten):
                tabu.best[place] = tabu.members[place]
            state[_RESTART_STEP] = state[_STEP] + _patience(tabu, beaten)
            continue
        v = _best_to_add(tabu, degree, first)
        _insert(tabu, v)
        if state[_SIZE] > beaten + 1:
            tabu.frozen_until[v] = state[_STEP] + 1 + _random(tabu, 2)
            u = _best_to_remove(tabu, degree)
            _remove(tabu, u)
            tabu.frozen_until[u] = state[_STEP] + 3 + _random(tabu, 8)


@inline
def _random(tabu: _Tabu, limit: int) -> int:
    tabu.state[_RANDOM] = np.int64(tabu.state[_RANDOM]) * 6364136223846793005 + 1442695040888963407
    return (tabu.state[_RANDOM] >> 33 & 0x7FFFFFFF) * limit >> 31


@inline
def _patience(tabu: _Tabu, beaten: int) -> int:
    """Steps until the next restart: mostly few, and now and then many."""
    turn = tabu.state[_RESTARTS] // 2 + 1
    return beaten + _SHORT_RUN * (turn & -turn)


@inner
def _restart(tabu: _Tabu, known: Ints, beaten: int, first: int) -> None:
    state = tabu.state
    while state[_SIZE]:
        _remove(tabu, tabu.members[state[_SIZE] - 1])
    if state[_RESTARTS] % 8 == 0 and len(known):
        for v in known:
            _insert(tabu, v)
    else:
        # Late vertices have the highest core numbers, so lean towards them. A small k-plex may have two centres.
        for _ in range(1 + (beaten < 2 * tabu.k - 2) * (state[_RESTARTS] & 1)):
            v = tabu.n - 1 - _random(tabu, 1 + _random(tabu, tabu.n - first))
            if not tabu.places[v]:
                _insert(tabu, v)
    state[_RESTART_STEP] = state[_STEP] + _patience(tabu, beaten)
    state[_RESTARTS] += 1


@inline
def _is_plex(tabu: _Tabu, degree: int) -> bool:
    for place in range(tabu.state[_SIZE]):
        if tabu.links[tabu.members[place]] < degree:
            return False
    return True


@inner
def _insert(tabu: _Tabu, v: int) -> None:
    size, stride = tabu.state[_SIZE] + 1, tabu.room + 1
    tabu.members[size - 1], tabu.places[v], tabu.state[_SIZE] = v, size, size
    for place in range(size + 1):
        tabu.adjacent[size * stride + place] = 0
    for slot in range(tabu.offsets[v], tabu.offsets[v + 1]):
        w = tabu.neighbours[slot]
        tabu.links[w] += 1
        tabu.adjacent[size * stride + tabu.places[w]] = 1
    for place in range(size):
        tabu.adjacent[place * stride + size] = tabu.adjacent[size * stride + place]
    tabu.state[_WORK] += 30 + size + 2 * (tabu.offsets[v + 1] - tabu.offsets[v])


@inner
def _remove(tabu: _Tabu, v: int) -> None:
    """The last member takes v's place."""
    size, stride, gap = tabu.state[_SIZE], tabu.room + 1, tabu.places[v]
    for slot in range(tabu.offsets[v], tabu.offsets[v + 1]):
        tabu.links[tabu.neighbours[slot]] -= 1
    for place in range(1, size):
        edge = tabu.adjacent[size * stride + place] if place != gap else 0
        tabu.adjacent[gap * stride + place] = tabu.adjacent[place * stride + gap] = edge
    moved = tabu.members[size - 1]
    tabu.members[gap - 1], tabu.places[moved] = moved, gap
    tabu.places[v], tabu.state[_SIZE] = 0, size - 1
    tabu.state[_WORK] += 30 + size + tabu.offsets[v + 1] - tabu.offsets[v]


@inner
def _best_to_add(tabu: _Tabu, degree: int, first: int) -> int:
    """The outsider that serves the most lacking members, less what it would lack itself."""
    size, served, touched = tabu.state[_SIZE], 0, 0
    start = _random(tabu, size)
    for turn in range(size):
        u = tabu.members[start + turn - (size if start + turn >= size else 0)]
        if served < _SERVED and tabu.links[u] < degree:
            served += 1
            for slot in range(tabu.offsets[u], tabu.offsets[u + 1]):
                v = tabu.neighbours[slot]
                tabu.touched[touched] = v
                touched += tabu.helps[v] == 0
                tabu.helps[v] += 1
            tabu.state[_WORK] += 2 * (tabu.offsets[u + 1] - tabu.offsets[u])
    choice, highest, salt = -1, -(1 << 62), _random(tabu, 1 << 30)
    for index in range(touched):
        v = tabu.touched[index]
        surplus = tabu.links[v] - degree
        # While the set still grows, every member lacks, and what counts is the newcomer's own links.
        gain = tabu.helps[v] + min(surplus, 0) * (1 if size == degree + tabu.k else 8)
        score = (gain << 20) + (min(surplus, 3) << 10) + ((v + salt) * 2654435761 >> 12 & 1023)
        tabu.helps[v] = 0
        if score > highest and tabu.places[v] == 0 and v >= first and tabu.frozen_until[v] <= tabu.state[_STEP]:
            choice, highest = v, score
    tabu.state[_WORK] += 3 * touched + size
    while choice < 0 or tabu.places[choice]:
        choice = first + _random(tabu, tabu.n - first)
    return choice


@inner
def _best_to_remove(tabu: _Tabu, degree: int) -> int:
    """The member whose going leaves the least lack behind."""
    size, stride, losses = tabu.state[_SIZE], tabu.room + 1, tabu.losses
    for place in range(size + 1):
        losses[place] = 0
    for place in range(1, size + 1):
        u = tabu.members[place - 1]
        if tabu.links[u] <= degree:
            for other in range(size + 1):
                losses[other] += tabu.adjacent[place * stride + other]
            losses[place] -= degree - tabu.links[u]
            tabu.state[_WORK] += 10 + size // 4
    choice, lowest, salt = -1, 1 << 62, _random(tabu, 1 << 30)
    for place in range(1, size + 1):
        u = tabu.members[place - 1]
        score = (losses[place] << 24) + (tabu.links[u] << 10) + ((u + salt) * 2654435761 >> 12 & 1023)
        score += (tabu.frozen_until[u] > tabu.state[_STEP]) << 56
        if score < lowest:
            choice, lowest = u, score
    return choice
