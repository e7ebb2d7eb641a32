"""A kernel as a Python function: its own bytecode, with other globals."""

from functools import cache
from types import FunctionType
from typing import Any

import numpy as np
from numba.core.dispatcher import Dispatcher

from relaxplex.interpreter import memory, vectors

_TWINS = {id(compiled): plain for compiled, plain in (memory.TWINS | vectors.TWINS).items()}
"""What exists in compiled code only, and the Python that does the same."""


def interpret(kernel: Any, *arguments: Any) -> Any:
    # Hashes and random numbers count on NumPy's integers wrapping around, as those of compiled code do.
    with np.errstate(over="ignore"):
        return _translate(kernel)(*map(memory.as_spans, arguments))


@cache
def _translate(compiled: Any) -> FunctionType:
    function = compiled.py_func
    used = {name: function.__globals__[name] for name in function.__code__.co_names if name in function.__globals__}
    return FunctionType(function.__code__, {name: _plain(value) for name, value in used.items()})


def _plain(value: Any) -> Any:
    if id(value) in _TWINS:
        return _TWINS[id(value)]
    return _translate(value) if isinstance(value, Dispatcher) else value
