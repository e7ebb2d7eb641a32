"""The graphs of NetworkX and igraph."""

from collections.abc import Mapping, Sequence
from itertools import islice
from numbers import Real
from typing import Any

import numpy as np

from relaxplex.graph.labels import plain_label
from relaxplex.graph.sparse import Graph
from relaxplex.io.common.builder import Intake
from relaxplex.io.common.cells import UNSTATED, rough_value
from relaxplex.io.objects.attributed import Network, Records, distinct_names


class EdgeRecords(Records):
    """An edge that lacks a numeric attribute is a tie all the same, unlike one whose value is missing."""

    def __init__(self, records: Sequence[Mapping[Any, Any]]) -> None:
        super().__init__(records)
        self._edges = records

    def __getitem__(self, name: Any) -> list[Any]:
        values = super().__getitem__(name)
        sample = islice((value for value in values if value is not None), 100)
        if not all(isinstance(value, Real) or rough_value(str(value)) is not None for value in sample):
            return values
        return [record.get(name, UNSTATED) for record in self._edges]


def from_networkx(network: Any) -> Network:
    ids = {node: index for index, node in enumerate(network)}
    ends, attributes = [], []
    for u, v, data in network.edges(data=True):
        ends += [ids[u], ids[v]]
        attributes.append(data)
    vertices = Records([data for _, data in network.nodes(data=True)])
    edges = np.array(ends, np.int32).reshape(-1, 2)
    return Network(list(map(plain_label, ids)), edges, network.is_directed(), vertices, EdgeRecords(attributes))


def read_igraph(intake: Intake, network: Any) -> Graph:
    vertices, edges = ({name: items[name] for name in items.attributes()} for items in (network.vs, network.es))
    # igraph has None for an attribute that was never set.
    for name, values in edges.items():
        if all(value is None or isinstance(value, Real) for value in values):
            edges[name] = [UNSTATED if value is None else value for value in values]
    attribute = next((name for name in ("name", "_nx_name") if name in vertices), None)
    by_name = attribute is not None and intake.options.name is None
    ids = distinct_names(attribute, vertices[attribute]) if by_name else range(network.vcount())
    ends = np.array(network.get_edgelist(), np.int32).reshape(-1, 2)
    return Network(ids, ends, network.is_directed(), vertices, edges).build(intake)
