"""Spans and atomics in Python. A span is a memoryview, which is indexed faster than an array and gives plain ints."""

from operator import getitem
from typing import Any

import numpy as np

from relaxplex.bitset.bundle import spans
from relaxplex.bitset.span import shift, span
from relaxplex.runtime.intrinsics import atomic_add, atomic_load, atomic_max


def as_spans(value: Any) -> Any:
    """A kernel's argument with a span in place of each array, in named tuples too."""
    if isinstance(value, np.ndarray):
        return value.reshape(-1).data
    return value._make(map(as_spans, value)) if hasattr(value, "_make") else value


def _add(cells: memoryview, index: int, value: int) -> int:
    old = cells[index]
    cells[index] = old + value
    return old


def _raise_to(cells: memoryview, index: int, value: int) -> int:
    old = cells[index]
    cells[index] = max(old, value)
    return old


TWINS: dict[Any, Any] = {
    span: lambda cells: cells,
    spans: lambda bundle: bundle,
    shift: lambda cells, offset: cells[offset:],
    atomic_load: getitem,
    atomic_add: _add,
    atomic_max: _raise_to,
}
