"""Optima below 2k - 1 in a core that falls apart: a knapsack over its components.

A k-plex of s vertices is a subgraph of minimum degree s - k. So is its piece in each component, and any such pieces
of s vertices in all are a k-plex. Each component is searched alone, where the proof would try every combination.
"""

from collections.abc import Callable, Generator, Iterator

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.reduce.peel import induced
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.search.engine.proof import Proof
from relaxplex.search.engine.state.problem import Problem
from relaxplex.search.run import Run

_SETUP_WORK = 200_000
_SLICE = 1_000_000
_NOTHING: Ints = np.empty(0, np.int32)


def assemble(run: Run, problem: Problem, policy: Longs, offer: Callable[[Ints], None]) -> Iterator[int]:
    """Decide one size after another, from the next one up, for as long as its core has several components."""
    size = run.beaten + 1
    while size <= min(run.upper_bound, 2 * run.k - 2):
        components = yield from _components(problem, problem.first_vertex(size))
        if len(components) < 2:
            return
        plex = yield from _Knapsack(problem, policy, size).fill(components)
        if plex is None:
            run.tighten(size - 1)
            return
        offer(plex)
        size += 1


def _components(problem: Problem, first: int) -> Generator[int, None, list[Ints]]:
    """Those of the core from vertex `first` on, which has no isolated vertex. The smallest come first."""
    vertices = np.arange(first, problem.graph.n, dtype=np.int32)
    core, labels = induced(problem.graph, vertices, problem.control), vertices - first
    while core.n and ((least := np.minimum.reduceat(labels[core.neighbours], core.offsets[:-1])) < labels).any():
        np.minimum.at(labels, labels.copy(), least)
        while (labels != labels[labels]).any():
            labels = labels[labels]
        yield 20_000 + 40 * core.n + 10 * core.m
    order = np.argsort(labels, kind="stable")
    return sorted(np.split(vertices[order], np.flatnonzero(np.diff(labels[order])) + 1), key=len)


class _Knapsack:
    def __init__(self, problem: Problem, policy: Longs, size: int) -> None:
        self._problem, self._policy, self._size, self._degree = problem, policy, size, size - problem.k
        self._pieces: dict[tuple[bytes, bytes, int], Ints | None] = {}
        """By a component's rows and the piece's size, so that copies of one component are searched once."""

    def fill(self, components: list[Ints]) -> Generator[int, None, Ints | None]:
        """A k-plex of the size, or None if there is none."""
        # Bit t of reachable[i] is set if the components after the i-th might give t vertices.
        reachable, every_total = [1], (2 << self._size) - 1
        for component in reversed(components[1:]):
            totals = reachable[-1]
            for size in self._sizes(component):
                totals |= reachable[-1] << size
            reachable.append(totals & every_total)
        yield 2000 * len(components)
        unions = {0: _NOTHING}
        for component, totals in zip(components, reversed(reachable), strict=True):
            earlier, graph = list(unions), induced(self._problem.graph, component, self._problem.control)
            for size in self._sizes(component):
                useful = [total for total in earlier if total + size <= self._size and total + size not in unions]
                useful = [total for total in useful if totals >> (self._size - total - size) & 1]
                if useful and (piece := (yield from self._piece(graph, component, size))) is not None:
                    unions |= {total + size: np.concatenate([unions[total], component[piece]]) for total in useful}
            if self._size in unions:
                return unions[self._size]
            yield 40_000
        return None

    def _sizes(self, component: Ints) -> range:
        return range(self._degree + 1, min(len(component), self._size) + 1)

    def _piece(self, graph: Graph, component: Ints, size: int) -> Generator[int, None, Ints | None]:
        """Any `size` vertices of a (size - degree)-plex are a piece, and a piece is such a plex."""
        key, whole = (graph.offsets.tobytes(), graph.neighbours.tobytes(), size), self._problem
        if key not in self._pieces:
            problem = Problem(graph, size - self._degree, whole.cores[component], whole.control, whole.switched_off)
            proof = Proof(problem, size - 1, self._policy, threads=1)
            while not proof.finished and not len(proof.best):
                before = proof.work
                proof.advance(_SLICE, size - 1)
                yield proof.work - before + _SETUP_WORK
            self._pieces[key] = proof.best[:size].copy() if len(proof.best) else None
        return self._pieces[key]
