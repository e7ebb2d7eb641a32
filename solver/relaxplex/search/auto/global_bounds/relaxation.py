"""A bound of Lovász's kind: no k-plex is larger than the largest eigenvalue of a certain matrix.

Give each vertex a weight y >= 0. Let B be symmetric, with at least 1 + (k - 1) y[u] on its diagonal, at least
1 - (y[u] + y[v]) / 2 on a non-edge, and at least 1 on an edge. A member of a k-plex of s vertices has at most k - 1
non-neighbours in it, so B's entries on the k-plex add up to s * s or more. That sum is at most s times the eigenvalue.
"""

from collections.abc import Generator, Iterator

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.runtime.memory import require_memory
from relaxplex.search.auto.global_bounds.blas import on_one_thread
from relaxplex.search.auto.global_bounds.linear_algebra import eigenvalue_ceiling
from relaxplex.search.auto.global_bounds.weights import Reals, Weights
from relaxplex.search.engine.state.problem import adjacency_matrix
from relaxplex.search.run import Run

MAX_VERTICES = 6000
_BYTES_PER_PAIR = 36
_EARLY = 5
"""Until this iteration the vertex weights are far out, and an even shift of them gains much."""
_SETTLED = 16


def relax(run: Run, core: Graph) -> Iterator[int]:
    """`core` holds every k-plex above the run's best. If memory is short, the search goes on without this bound."""
    if core.n <= MAX_VERTICES:
        yield from on_one_thread(_relax(run, core))


def _relax(run: Run, core: Graph) -> Iterator[int]:
    require_memory(_BYTES_PER_PAIR * core.n**2, "an eigenvalue bound")
    misses = np.logical_not(adjacency_matrix(core)).astype(np.float32)
    np.fill_diagonal(misses, 0)
    weights = Weights(misses, run.k)
    yield 4 * core.n**2 + 10 * core.m
    estimates = {0: (yield from _take_bound(run, misses, weights, shifting=True))}
    iteration, due = 0, 3
    for work in weights.improve(estimates[0]):
        if work is not None:
            yield work
        elif (iteration := iteration + 1) >= due:
            estimate = yield from _take_bound(run, misses, weights, shifting=iteration <= _EARLY)
            estimates[iteration], due = estimate, iteration + max(2, iteration // 4)
            # What is still to come is seldom more than the second half of the iterations has gained.
            gain = np.ptp([value for past, value in estimates.items() if 2 * past >= iteration])
            if iteration >= _SETTLED and not estimate - 2 * gain < run.upper_bound - 0.001:
                return


def _take_bound(run: Run, misses: Reals, weights: Weights, shifting: bool) -> Generator[int, None, float]:
    """Prove what the weights seem to show, if it is news. Returns the estimate."""
    estimate, shift, error = yield from weights.estimate(shifting)
    # A failed proof costs as much as a good one.
    for margin in sorted({1 + error, 1.01, 1.05}):
        if not margin * estimate < run.upper_bound:
            break
        size = int(margin * estimate)
        if (yield from excludes(misses, run.k, weights.vertices, weights.pairs, shift, size + 1)):
            run.tighten(size)
            break
    return estimate


def excludes(
    misses: Reals, k: int, vertices: Reals, pairs: Reals, shift: float, size: int
) -> Generator[int, None, bool]:
    """Whether the weights prove that no k-plex has `size` vertices. Any weights will do: they are made valid here."""
    n, y = len(misses), np.maximum(vertices.astype(np.float64) + shift, 0)
    matrix = np.empty((n, n))
    for start in range(0, n, 64):
        rows = slice(start, start + 64)
        least = -(y[rows, None] + y) / 2 * misses[rows]
        matrix[rows] = 1 + np.maximum(pairs[rows] - np.float32(shift) * misses[rows], least)
    np.fill_diagonal(matrix, 1 + (k - 1) * y)
    yield 4 * n * n
    # Rounding may have left an entry below its least valid value, by a few epsilons of that value's terms.
    rounding = 4 * np.finfo(np.float64).eps * n * (1 + k * y.max())
    return bool((yield from eigenvalue_ceiling(matrix, size - 0.001)) + rounding < size)
