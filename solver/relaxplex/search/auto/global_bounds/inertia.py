"""A bound for sparse complements that counts eigenvalues, and does not only look at the largest.

Let A have +1 or -1 on each non-edge. On the vectors that live on a k-plex, x'Ax <= (k - 1) x'x, since each of those
rows has at most k - 1 entries. So the k-plex and the eigenvectors above k - 1 are at most n together.
"""

from collections.abc import Generator, Iterator
from itertools import combinations

import numpy as np

from relaxplex.graph.sparse import Graph
from relaxplex.runtime.arrays import Flags
from relaxplex.search.auto.global_bounds.linear_algebra import eigenvalue_bound, on_one_thread
from relaxplex.search.engine.state.problem import adjacency_matrix
from relaxplex.search.run import Run

_MAX_VERTICES, _MAX_MEAN_MISSES = 1024, 16
_SCALE = 2.0**14
"""Whole numbers up to this size keep every sum below 2**53, so the products in `dimension_above` are exact."""
_MARGIN = 0.05


def count_eigenvalues(run: Run, core: Graph) -> Iterator[int]:
    """`core` holds every k-plex above the run's best. The bound is never below half of it."""
    mean_misses = core.n - 1 - 2 * core.m / core.n
    # The eigenvalues' squares have that mean, so otherwise few are above k - 1.
    if core.n <= _MAX_VERTICES and (run.k - 1) ** 2 < mean_misses <= _MAX_MEAN_MISSES and 2 * run.upper_bound > core.n:
        yield from on_one_thread(_count(run, core))


def _count(run: Run, core: Graph) -> Iterator[int]:
    signed = yield from _sign(~adjacency_matrix(core) & ~np.eye(core.n, dtype=np.bool_))
    yield core.n**3 // 6
    values, vectors = np.linalg.eigh(signed)
    run.tighten(core.n - (yield from dimension_above(signed, run.k - 1, vectors[:, values > run.k - 1 + _MARGIN])))


def dimension_above(signed: np.ndarray, level: int, vectors: np.ndarray) -> Generator[int, None, int]:
    """The number of these columns if x'Ax > level x'x for every combination of them, and otherwise 0."""
    whole = np.rint(_SCALE * np.clip(vectors, -1, 1))
    shortfall = whole.T @ (level * whole - signed @ whole)
    yield len(signed) ** 2 * whole.shape[1] // 8
    bound = yield from eigenvalue_bound(shortfall, -_MARGIN / 8 * _SCALE**2)
    return whole.shape[1] if bound < 0 else 0


def _sign(misses: Flags) -> Generator[int, None, np.ndarray]:
    """Signs under which many 4-cycles of non-edges have the product -1.

    The two paths across such a cycle cancel in the square of the matrix, which keeps the eigenvalues away from 0.
    Each cycle is an equation modulo 2, held in the bits of an integer; bit 0 is its right side.
    """
    ends = np.argwhere(np.triu(misses)).tolist()
    bits: list[dict[int, int]] = [{} for _ in misses]
    for number, (u, v) in enumerate(ends, 1):
        bits[u][v] = bits[v][u] = 1 << number
    equations: dict[int, int] = {}
    for u, row in enumerate(bits):
        cycles, steps = [], 0
        for v, w in combinations(list(row)[: 2 * _MAX_MEAN_MISSES], 2):
            if u < min(v, w) and (across := (bits[v].keys() & bits[w].keys()) - {u}):
                cycles.append(row[v] ^ row[w] ^ bits[v][max(across)] ^ bits[w][max(across)] ^ 1)
            steps += 4
        for equation in cycles:
            while equation.bit_length() in equations:
                equation ^= equations[equation.bit_length()]
                steps += 1
            if equation > 1:
                equations[equation.bit_length()] = equation
        yield 5000 + 200 * steps
    negative = 1
    for length, equation in sorted(equations.items()):
        negative |= ((equation & negative).bit_count() & 1) << (length - 1)
    signed = np.zeros(misses.shape)
    for number, (u, v) in enumerate(ends, 1):
        signed[u, v] = signed[v, u] = -1 if negative >> number & 1 else 1
    return signed
