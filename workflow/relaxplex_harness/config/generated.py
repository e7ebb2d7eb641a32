"""The graphs that need no file."""

import re
from collections.abc import Callable

from relaxplex.graph import generators
from relaxplex.graph.sparse import Graph

GENERATORS: dict[str, Callable[..., Graph]] = {
    "power_law": generators.power_law,
    "hamming": generators.hamming,
    "johnson": generators.johnson,
    "c_fat": generators.c_fat,
    "keller": generators.keller,
}

_DIMACS_NAME = re.compile(r"(hamming|johnson|c-fat|keller)(\d+(?:-\d+)*)")


def is_defined(name: str) -> bool:
    """Whether this benchmark graph has a mathematical definition that we implement."""
    return _DIMACS_NAME.fullmatch(name) is not None


def from_definition(name: str) -> Graph:
    """A DIMACS name is its family followed by its parameters. Vertices count from 1, as in the published file."""
    [(family, parameters)] = _DIMACS_NAME.findall(name)
    graph = GENERATORS[family.replace("-", "_")](*map(int, parameters.split("-")))
    return Graph(graph.offsets, graph.neighbours, range(1, graph.n + 1))
