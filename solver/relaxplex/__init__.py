"""Exact maximum k-plex solvers."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.2.0"

if TYPE_CHECKING:
    from relaxplex.api import comembership as comembership
    from relaxplex.api import count_kplexes as count_kplexes
    from relaxplex.api import count_kplexes_by_size as count_kplexes_by_size
    from relaxplex.api import largest_kplexes as largest_kplexes
    from relaxplex.api import maximal_kplexes as maximal_kplexes
    from relaxplex.api import solve as solve
    from relaxplex.errors import ArgumentError as ArgumentError
    from relaxplex.errors import FileError as FileError
    from relaxplex.errors import GraphFormatError as GraphFormatError
    from relaxplex.errors import InputWarning as InputWarning
    from relaxplex.errors import OutOfMemoryError as OutOfMemoryError
    from relaxplex.errors import RelaxplexError as RelaxplexError
    from relaxplex.errors import WrongAnswerError as WrongAnswerError
    from relaxplex.forecasting.tree_estimate import forecast as forecast
    from relaxplex.graph.sparse import Graph as Graph
    from relaxplex.io.arguments import verify as verify
    from relaxplex.io.read import read_graph as read_graph
    from relaxplex.io.write import write_graph as write_graph
    from relaxplex.plugins.mistakes import PluginError as PluginError
    from relaxplex.plugins.node import Cover as Cover
    from relaxplex.plugins.node import Node as Node
    from relaxplex.result import Forecast as Forecast
    from relaxplex.result import Progress as Progress
    from relaxplex.result import Result as Result
    from relaxplex.result import Status as Status
    from relaxplex.workbench.soundness import check_bound as check_bound
    from relaxplex.workbench.tightness import measure_tightness as measure_tightness

# Names load on first use, so that `relaxplex --help` does not wait for numba.
_HOMES = {
    "ArgumentError": "errors",
    "Cover": "plugins.node",
    "FileError": "errors",
    "Forecast": "result",
    "Graph": "graph.sparse",
    "GraphFormatError": "errors",
    "InputWarning": "errors",
    "Node": "plugins.node",
    "OutOfMemoryError": "errors",
    "PluginError": "plugins.mistakes",
    "Progress": "result",
    "RelaxplexError": "errors",
    "Result": "result",
    "Status": "result",
    "WrongAnswerError": "errors",
    "check_bound": "workbench.soundness",
    "comembership": "api",
    "count_kplexes": "api",
    "count_kplexes_by_size": "api",
    "forecast": "forecasting.tree_estimate",
    "largest_kplexes": "api",
    "maximal_kplexes": "api",
    "measure_tightness": "workbench.tightness",
    "read_graph": "io.read",
    "solve": "api",
    "verify": "io.arguments",
    "write_graph": "io.write",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *_HOMES})
