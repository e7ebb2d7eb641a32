"""The search for a larger k-plex: one long tabu search of a core that fits a matrix, or else short ones of windows."""

import random

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.runtime.arrays import Ints
from relaxplex.runtime.control import STOP
from relaxplex.search.auto.heuristics import tabu
from relaxplex.search.engine.state.problem import Problem

_ALWAYS_ONE_MATRIX = 1024
_SETUP_WORK = 40_000
_DENSE_EPISODE, _SPARSE_EPISODE = 1000, 60
"""The steps with no gain after which an episode ends."""
_STAY = 2
"""A window is searched for this many times the work of building it."""
_MOST_VOTERS = 128
_MOST_VOTES = 256
"""A hub has this many votes, and gives them to its neighbours of highest core number."""


class LocalSearch:
    def __init__(self, problem: Problem, seed: int = 0) -> None:
        self._problem, self._random = problem, random.Random(seed)
        self._places = np.zeros(problem.graph.n, np.int32)
        self._search: tabu.TabuState | None = None
        self._ids: Ints = np.empty(0, np.int32)
        self._seeds = self._ids
        """The k-plex from which a window's search starts: the best one, or a single centre."""
        self._one_matrix = self._dense = False
        self._windows = self._leave_at = self._credit = 0
        self.best: Ints = self._ids

    def advance(self, work: int, known: Ints, beaten: int) -> None:
        """Seek more than `beaten` vertices. `known` is the part of the best k-plex that lies in this graph."""
        problem = self._problem
        self._credit += work
        while self._credit > 0 and not problem.control[STOP]:
            known, beaten = max(known, self.best, key=len), max(beaten, len(self.best))
            first = problem.first_vertex(beaten + 1)
            if problem.graph.n - first <= beaten:
                return
            search = self._search
            if search is None or self._is_spent(search, first):
                search = self._search = self._next_search(known, beaten, first)
            before = int(search.state[tabu.WORK])
            end = before + self._credit if self._one_matrix else min(before + self._credit, self._leave_at)
            start = np.flatnonzero(np.isin(self._ids, known if self._one_matrix else self._seeds)).astype(np.int32)
            episode = _DENSE_EPISODE if self._dense else _SPARSE_EPISODE
            parameters = tabu.DENSE_PARAMETERS if self._dense else tabu.SPARSE_PARAMETERS
            parameters = parameters if self._one_matrix else tabu.WINDOW_PARAMETERS
            tabu.tabu_search(tabu.BLOCK, search, parameters.ravel(), episode, start, end, problem.control)
            self._credit -= int(search.state[tabu.WORK]) - before
            if search.state[tabu.BEST_SIZE] > len(self.best):
                self.best = self._ids[tabu.vertices_in(search, tabu.BEST)]

    def _is_spent(self, search: tabu.TabuState, first: int) -> bool:
        if self._one_matrix:
            return 4 * (self._problem.graph.n - first) <= 3 * len(self._ids)
        return bool(search.state[tabu.WORK] >= self._leave_at)

    def _next_search(self, known: Ints, beaten: int, first: int) -> tabu.TabuState:
        problem, n = self._problem, self._problem.graph.n
        self._one_matrix = n - first <= _ALWAYS_ONE_MATRIX or problem.is_dense_from(first)
        self._dense = n - first <= 5 * problem.degeneracy and beaten >= 2 * problem.k
        if self._one_matrix:
            self._ids, work = np.arange(first, n, dtype=np.int32), 0
        else:
            size = -(-4 * beaten // tabu.BLOCK.capacity) * tabu.BLOCK.capacity
            centres = self._centres(known, beaten, first)
            self._ids, work = window_around(problem.graph, centres, first, size)
            self._seeds = centres[: len(known) if len(centres) > 2 else 1]
        largest = problem.degeneracy + problem.k
        search = tabu.new_state(problem, self._ids, self._places, largest, self._random.getrandbits(62))
        search.state[tabu.WORK] += work + _SETUP_WORK
        setup = int(search.state[tabu.WORK])
        self._leave_at = (1 + _STAY) * setup + 1000 * beaten
        # Charged in full, a large matrix would leave the first rounds no steps at all.
        self._credit -= min(setup, self._credit // 2) if self._one_matrix else setup
        return search

    def _centres(self, known: Ints, beaten: int, first: int) -> Ints:
        """In turn the best k-plex and single vertices. A small k-plex may have several pieces, and gets more."""
        n, draw, turn = self._problem.graph.n, self._random.randrange, self._windows
        self._windows += 1
        pieces = 2 if beaten < 2 * self._problem.k - 2 else 1
        # Late vertices have the highest core numbers, so lean towards them.
        drawn = np.array([n - 1 - draw(1 + draw(n - first)) for _ in range(pieces)], np.int32)
        if turn % 4 or not len(known):
            return drawn
        return np.concatenate([known, drawn[1:]])


def window_around(graph: Graph, centres: Ints, first: int, size: int) -> tuple[Ints, int]:
    """The centres and up to three hops around them, those with the most links inwards first; and the work.

    The vertices are ascending, and all but the centres are `first` or later.
    """
    window, work = np.unique(centres), 0
    layer = window
    for hop in range(3):
        voters = layer[-_MOST_VOTERS:]
        ends = graph.offsets[voters + 1]
        lengths = np.minimum(ends - graph.offsets[voters], max(_MOST_VOTES, size // len(voters)))
        votes = graph.neighbours[np.repeat(ends - lengths.cumsum(), lengths) + np.arange(lengths.sum())]
        near, links = np.unique(votes[votes >= first], return_counts=True)
        fresh = ~np.isin(near, window, assume_unique=True)
        # The first hop leaves room for the second, which holds the centres' non-neighbours.
        room = (size - len(window)) * (3 if hop else 2) // 3
        layer = near[fresh][np.argsort(links[fresh], kind="stable")[::-1][:room]][::-1]
        window, work = np.concatenate([window, layer]), work + 40_000 + 10 * len(votes)
        if not len(layer) or len(window) >= size:
            break
    return np.sort(window).astype(np.int32), work
