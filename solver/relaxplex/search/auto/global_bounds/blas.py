"""Linear algebra as a guest in the search: on one thread, and given up if it fails."""

import threading
from collections.abc import Iterator
from functools import cache

import numpy as np
from threadpoolctl import ThreadpoolController

_setting = threading.Lock()
_blas = cache(ThreadpoolController)


def on_one_thread(steps: Iterator[int]) -> Iterator[int]:
    """BLAS would use every core, whatever number of threads the caller allowed. A lack of memory ends the steps."""
    while True:
        with _setting, _blas().limit(limits=1, user_api="blas"), np.errstate(all="ignore"):
            try:
                work = next(steps)
            except (StopIteration, MemoryError, np.linalg.LinAlgError):
                return
        yield work + 10_000
