"""A proven bound on a symmetric matrix's largest eigenvalue, whatever the rounding, and BLAS kept to one thread."""

import threading
from collections.abc import Generator, Iterator
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

_BLOCK = 128
_ROUNDING = float(np.finfo(np.float64).eps)
_setting = threading.Lock()
_blas = cache(ThreadpoolController)


def eigenvalue_bound(matrix: np.ndarray, guess: float) -> Generator[int, None, float]:
    """Returns a little more than a `guess` that is above every eigenvalue, and otherwise infinity.

    It yields the work of each block. The matrix, of float64, is given by its lower triangle, and is overwritten.

    Let C = guess I - matrix. For any L at all, C = LL' + E, and LL' has no negative eigenvalue, so the largest of the
    matrix is at most guess + |E|. L is sought by Cholesky's method, but only the products that give E are trusted.
    """
    n = len(matrix)
    factor = np.negative(matrix, out=matrix)
    factor[np.diag_indices(n)] += guess
    size, weight, residue = 2 * float(np.linalg.norm(factor)), 0.0, 0.0
    for start in range(0, n, _BLOCK):
        end = min(start + _BLOCK, n)
        panel = factor[start:, start:end] - factor[start:, :start] @ factor[start:end, :start].T
        try:
            columns = panel @ np.linalg.inv(np.linalg.cholesky(panel[: end - start])).T
        except np.linalg.LinAlgError:
            return np.inf
        factor[start:, start:end] = columns
        # Each panel of E stands for its mirror image too.
        residue += 2 * float(np.square(panel - columns @ columns[: end - start].T).sum())
        weight += float(np.square(columns).sum())
        yield (n - start) * (end - start) * (start + 4 * _BLOCK) // 16 + 300_000
    # An entry of E is a sum of at most n + 2 terms, which errs by less than n + 2 half-epsilons of their absolute sum.
    # The factor covers that twice over, and with it the rounding of these few lines.
    bound = guess + 2 * residue**0.5 + (n + 4) * _ROUNDING * (size + weight + abs(guess))
    return bound if np.isfinite(bound) else np.inf


def on_one_thread(steps: Iterator[int]) -> Iterator[int]:
    """BLAS would use every core, whatever number of threads the caller allowed. A lack of memory ends the steps."""
    while True:
        with _setting, _blas().limit(limits=1, user_api="blas"), np.errstate(all="ignore"):
            try:
                work = next(steps)
            except (StopIteration, MemoryError, np.linalg.LinAlgError):
                return
        yield work + 10_000
