"""A bound of Lovász's kind: no k-plex is larger than the largest eigenvalue of a certain matrix.

Give each vertex a weight y >= 0. Let B be symmetric, with at least 1 + (k - 1) y[u] on its diagonal, at least
1 - (y[u] + y[v]) / 2 on a non-edge, and at least 1 on an edge. A member of a k-plex of s vertices has at most k - 1
non-neighbours in it, so B's entries on the k-plex add up to s * s or more. That sum is at most s times the eigenvalue.

Good weights are the multipliers of a semidefinite program: maximise the sum of Z's entries, where Z is positive
semidefinite, has a fixed trace and no negative entry, and has in each row at most k - 1 times its diagonal entry on the
non-edges. ADMM solves it in single precision, and is not trusted: a fault can only make the bound weaker.
"""

from collections.abc import Generator, Iterator
from typing import NamedTuple

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.runtime.memory import require_memory
from relaxplex.search.auto.global_bounds.linear_algebra import eigenvalue_bound, on_one_thread
from relaxplex.search.engine.state.problem import adjacency_matrix
from relaxplex.search.run import Run

Reals = np.ndarray

_TRACE = 0.02
"""Z's mean diagonal entry, over the first bound. It sets the size of the steps."""
_OVERSHOOT = 1.6
_FILTER_DEGREE = 2
_KRYLOV, _FROM_ONES = 64, 6
"""The size of the Krylov space, and how much of it grows from the vector of ones before noise is added."""
MAX_VERTICES = 6000
_BYTES_PER_PAIR = 36
_EARLY = 5
"""Until this iteration the vertex weights are far out, and an even shift of them gains much."""
_SETTLED = 16
"""From this iteration on, it gives up once no lower whole number is in sight."""


def product_work(rows: int, inner: int, columns: int) -> int:
    return rows * inner * (columns + 8) // 40 + 5_000


class Estimate(NamedTuple):
    value: float
    shift: float
    error: float
    """By how much of itself it is likely to be too low."""


class Weights:
    """The matrix is 1 + `pairs`, which has (k - 1) * `vertices` on its diagonal."""

    def __init__(self, misses: Reals, k: int) -> None:
        """`misses` is 1 for a non-edge, and 0 for an edge and on the diagonal."""
        self._misses, self._k, self._n = misses, k, len(misses)
        self._random = np.random.default_rng(0)
        # The best even weight for a random graph of this density.
        share = (float(misses.sum()) + 1) / (self._n**2 + 1)
        weight = np.float32(1 / (share + 2 * (share * (1 - share) / self._n) ** 0.5))
        self.vertices = np.full(self._n, weight)
        self.pairs = misses * -weight
        np.fill_diagonal(self.pairs, (k - 1) * weight)

    def estimate(self, shifting: bool) -> Generator[int, None, Estimate]:
        """About the largest eigenvalue; if `shifting`, after the best addition to all vertex weights."""
        n, size = self._n, min(self._n, _KRYLOV)
        basis, images = np.zeros((2, size, n), np.float32)
        vector = np.ones(n, np.float32)
        for index in range(size):
            length = np.linalg.norm(vector)
            vector = _orthogonal(vector, basis)
            # A regular graph has few distinct eigenvalues, and its Krylov spaces soon end.
            if index == _FROM_ONES or not np.linalg.norm(vector) > 1e-3 * length:
                vector = _orthogonal(self._noise(n), basis)
            basis[index] = vector / np.linalg.norm(vector)
            vector = images[index] = self.pairs @ basis[index] + basis[index].sum()
            yield n * n // 6 + 30 * n + 15_000
        small = basis @ images.T
        if not shifting:
            return Estimate(float(np.linalg.eigvalsh(small)[-1]), 0.0, 1e-3)
        slope_images = (self._k - 1) * basis - basis @ self._misses
        slope = slope_images @ basis.T
        low, high = -float(self.vertices.min()), 2 * float(self.vertices.mean())
        # The eigenvalue is convex in the shift, so its derivative shows the way.
        for _ in range(18):
            values, vectors = np.linalg.eigh(small + (shift := (low + high) / 2) * slope)
            low, high = (low, shift) if vectors[:, -1] @ slope @ vectors[:, -1] > 0 else (shift, high)
        yield product_work(size, n, n) + 18 * size**3
        # The best shift makes two eigenvalues meet, so both must have converged.
        top = vectors[:, -2:].T
        residue = np.linalg.norm(top @ (images + shift * slope_images) - values[-2:, None] * (top @ basis))
        return Estimate(float(values[-1]), shift, 2e-5 if residue < 0.01 * values[-1] else 0.01)

    def improve(self, bound: float) -> Iterator[int | None]:
        """Yields work, and None after each iteration. `bound` is about the present one."""
        n = self._n
        trace, primal = _TRACE * bound * n, np.zeros_like(self.pairs)
        basis = self._noise(n, min(n, int(3 * n**0.5 + 0.1 * n)))
        basis[:, 0] = 1
        lowest, low, cut, overshoot = self._noise(n), -bound, bound / 2, 1.0
        while True:
            matrix = primal + self.pairs
            matrix += 1
            for _ in range(6):
                lowest = matrix @ lowest - np.float32(3 * bound) * lowest
                lowest /= np.linalg.norm(lowest)
            low = min(0.8 * low, 1.1 * float(lowest @ matrix @ lowest), cut - 1)
            yield 2 * n * n + 100_000
            values, basis = yield from _top_eigenpairs(matrix, basis, low, cut)
            # The nearest semidefinite matrix of that trace keeps what the eigenvalues have above one level.
            level = ((values[::-1].cumsum() - trace) / np.arange(1, len(values) + 1)).max()
            kept = values > level
            factor = basis[:, kept] * np.sqrt(overshoot * (values[kept] - level)).astype(np.float32)
            primal *= np.float32(1 - overshoot)
            primal += np.matmul(factor, factor.T, out=matrix)
            yield product_work(n, n, factor.shape[1] // 2) + n * n
            self._enforce_constraints(primal, matrix)
            width = min(n, int(0.4 * n) + 8, int(1.25 * factor.shape[1]) + 16)
            basis = np.hstack([self._noise(n, max(width - len(values), 0)) / n**0.5, basis[:, -width:]])
            cut, overshoot = float(values[0]), _OVERSHOOT
            yield 3 * n * n + 100_000
            yield None

    def _enforce_constraints(self, primal: Reals, scratch: Reals) -> None:
        """Take the old multipliers out of `primal`, and put in new ones, which about move it into the constraints."""
        primal -= self.pairs
        allowed, diagonal = self._k - 1, primal.diagonal().copy()
        # One Newton step for each vertex, in which its non-neighbours are expected to move as it does.
        np.maximum(np.add(primal, self._floor(scratch), out=scratch), 0, out=scratch)
        scratch *= self._misses
        surplus = scratch.sum(axis=1) - allowed * np.maximum(diagonal + allowed * self.vertices, 0)
        step = surplus / (np.count_nonzero(scratch > 0, axis=1) + allowed**2 + 1)
        self.vertices = np.maximum(self.vertices + step, 0).astype(np.float32)
        np.maximum(self._floor(scratch), np.negative(primal, out=self.pairs), out=self.pairs)
        np.fill_diagonal(self.pairs, allowed * self.vertices)
        primal += self.pairs

    def _floor(self, out: Reals) -> Reals:
        """The least weight that each pair may have."""
        half = self.vertices * np.float32(-0.5)
        return np.multiply(np.add(half[:, None], half, out=out), self._misses, out=out)

    def _noise(self, *shape: int) -> Reals:
        return self._random.standard_normal(shape, np.float32)


def _orthogonal(vector: Reals, basis: Reals) -> Reals:
    for _ in range(2):
        vector = vector - (basis @ vector) @ basis
    return vector


def _top_eigenpairs(matrix: Reals, basis: Reals, low: float, cut: float) -> Generator[int, None, tuple[Reals, Reals]]:
    """Better ones than the `basis` spans, ascending. A Chebyshev filter damps the eigenvalues from `low` to `cut`.

    The matrix changes little between iterations and Z has low rank, so this replaces a whole decomposition.
    """
    n, width = basis.shape
    centre, radius = np.float32((low + cut) / 2), np.float32((cut - low) / 2)
    before, basis = basis, (matrix @ basis - centre * basis) / radius
    yield product_work(n, n, width)
    for _ in range(_FILTER_DEGREE - 1):
        before, basis = basis, (matrix @ basis - centre * basis) * (2 / radius) - before
        yield product_work(n, n, width)
    wide = (basis / np.linalg.norm(basis, axis=0)).astype(np.float64)
    whitening = np.linalg.inv(np.linalg.cholesky(wide.T @ wide + 1e-9 * np.eye(width)))
    basis = wide.astype(np.float32) @ whitening.T.astype(np.float32)
    yield 3 * product_work(n, width, width) + width**3 // 10
    values, rotation = np.linalg.eigh(basis.T @ (matrix @ basis))
    yield product_work(n, n + 2 * width, width) + width**3 // 6 + 80 * width**2
    return values, basis @ rotation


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
    return bool((yield from eigenvalue_bound(matrix, size - 0.001)) + rounding < size)
