"""Exact maximum k-plex solvers."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

if TYPE_CHECKING:
    from relaxplex.api import solve as solve
    from relaxplex.graph.read import read_graph as read_graph
    from relaxplex.graph.sparse import Graph as Graph
    from relaxplex.result import Result as Result

# Names load on first use, so that `relaxplex --help` does not wait for numba.
_HOMES = {
    "Graph": "graph.sparse",
    "Result": "result",
    "read_graph": "graph.read",
    "solve": "api",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
