"""The graphs of NetworkX and igraph."""

from typing import Any

import numpy as np

from relaxplex.graph.attributed import Network, Records, distinct_names
from relaxplex.graph.intake import Intake
from relaxplex.graph.labels import plain_label
from relaxplex.graph.sparse import Graph


def from_networkx(network: Any) -> Network:
    ids = {node: index for index, node in enumerate(network)}
    ends, attributes = [], []
    for u, v, data in network.edges(data=True):
        ends += [ids[u], ids[v]]
        attributes.append(data)
    vertices = Records([data for _, data in network.nodes(data=True)])
    edges = np.array(ends, np.int32).reshape(-1, 2)
    return Network(list(map(plain_label, ids)), edges, network.is_directed(), vertices, Records(attributes))


def read_igraph(intake: Intake, network: Any) -> Graph:
    vertices, edges = ({name: items[name] for name in items.attributes()} for items in (network.vs, network.es))
    attribute = next((name for name in ("name", "_nx_name") if name in vertices), None)
    by_name = attribute is not None and intake.options.name is None
    ids = distinct_names(attribute, vertices[attribute]) if by_name else range(network.vcount())
    ends = np.array(network.get_edgelist(), np.int32).reshape(-1, 2)
    return Network(ids, ends, network.is_directed(), vertices, edges).build(intake)
