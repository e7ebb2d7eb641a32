"""Networks whose vertices and edges have named attributes: those of NetworkX and igraph, and of documents."""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from numbers import Real
from typing import Any

import numpy as np

from relaxplex.errors import GraphFormatError
from relaxplex.graph.labels import is_missing, label_array, plain_label, sort_labels
from relaxplex.graph.sparse import Graph
from relaxplex.io.common.builder import GraphBuilder, find_name
from relaxplex.io.common.cells import UNSTATED, decimal_mark, rough_value
from relaxplex.io.schema.weights import read_weight, usual_weight
from relaxplex.runtime.arrays import Flags, Ints

Attributes = Mapping[Any, Sequence[Any]]
"""For each attribute its value at every vertex or edge, or None."""
_MODE_ATTRIBUTES = ("bipartite", "type", "mode")
_SAMPLE = 100


class Records(Attributes):
    """One dictionary for each vertex or edge, seen as columns. `absent` is the value where one lacks the name."""

    def __init__(self, records: Sequence[Mapping[Any, Any]], absent: Any = None) -> None:
        self._records, self._absent = records, absent
        self._names = dict.fromkeys(name for record in records for name in record)

    def __getitem__(self, name: Any) -> list[Any]:
        if name not in self._names:
            raise KeyError(name)
        return [record.get(name, self._absent) for record in self._records]

    def __iter__(self) -> Iterator[Any]:
        return iter(self._names)

    def __len__(self) -> int:
        return len(self._names)


@dataclass(frozen=True)
class Network:
    ids: Sequence[Hashable]
    edges: Ints
    directed: bool | Flags
    vertex_attributes: Attributes
    edge_attributes: Attributes
    both_ways: bool = False
    """Whether an edge may be listed from both ends."""

    def build(self, builder: GraphBuilder, usual_names: Sequence[str] = (), sort: bool = False) -> Graph:
        names, edges = vertex_names(builder, self.ids, self.vertex_attributes, usual_names), self.edges
        if np.any(self.directed):
            builder.drop("directions")
        self._remark_on_modes(builder)
        labels: Any = names
        if sort:
            edges, labels = sort_labels(edges, names)
        elif not isinstance(names, range):
            labels = label_array(names)
        weights = attribute_weights(builder, self.edge_attributes)
        return builder.build(edges, len(names), labels, weights, self.directed, self.both_ways)

    def _remark_on_modes(self, builder: GraphBuilder) -> None:
        for attribute in _MODE_ATTRIBUTES:
            modes = np.array([str(value) for value in self.vertex_attributes.get(attribute, ())])
            counts = np.unique(modes, return_counts=True)[1]
            if len(counts) == 2 and len(self.edges) and (modes[self.edges[:, 0]] != modes[self.edges[:, 1]]).all():
                return builder.note_two_modes(*counts.tolist())


def vertex_names(
    builder: GraphBuilder, ids: Sequence[Hashable], attributes: Attributes, usual_names: Sequence[str]
) -> Sequence[Hashable]:
    """Without --name, the first of `usual_names` that tells all vertices apart, or else the ids."""
    if builder.options.name is not None:
        builder.used_options.add("name")
        attribute = find_name(builder.options.name, [*attributes, "id"], "attribute", "--name")
        return _distinct_names(attribute, attributes[attribute]) if attribute in attributes else ids
    for attribute in usual_names:
        names = [name for name in attributes.get(attribute, ()) if isinstance(name, str | int)]
        if len(set(names)) == len(ids):
            return names
        if names:
            builder.notes.append(f"the vertices' attribute {attribute!r} is not used: some are missing or repeated")
    return ids


def _distinct_names(attribute: object, names: Sequence[Any]) -> Sequence[Hashable]:
    """Vertices that share a name would be merged or mistaken for each other, so that is refused."""
    seen = set()
    for name in names:
        if not isinstance(name, Hashable) or is_missing(name) or name == "":
            raise GraphFormatError(f"the vertex attribute {attribute!r} has missing values; --name picks another")
        if name in seen:
            raise GraphFormatError(f"the vertex attribute {attribute!r} has {name!r} repeated; --name picks another")
        seen.add(name)
    return names


def attribute_weights(builder: GraphBuilder, attributes: Attributes) -> np.ndarray | None:
    """The weights to hold against --min-weight, or None if there is no such flag or attribute."""
    name: Any = builder.options.weight
    if name is not None:
        name = find_name(name, attributes, "edge attribute", "--weight")
        builder.used_options.add("weight")
    elif builder.needs_weights:
        texts = [key for key in attributes if isinstance(key, str)]
        name = usual_weight(builder, {key: _is_numeric(attributes[key]) for key in texts})
    return weight_array(builder, attributes[name]) if name is not None and builder.needs_weights else None


def weight_array(builder: GraphBuilder, values: Sequence[Any]) -> np.ndarray:
    """NaN where a value is missing. Numbers keep their precision, and all else is read as the cell of a file is."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "biuf":
        return values
    weights = list(map(plain_number, values))
    texts = {row: str(values[row]).strip() for row, weight in enumerate(weights) if weight is None}
    decimal = decimal_mark(texts.values())
    known = {text: read_weight(builder, text, decimal) for text in dict.fromkeys(texts.values())}
    return np.array([known[texts[row]] if weight is None else weight for row, weight in enumerate(weights)], np.float64)


def plain_number(value: Any) -> float | None:
    """NaN if the value is missing, and None unless it is a number or a truth value."""
    if isinstance(value, Real | np.bool_):
        # As a Python float, a 32-bit 0.7 would be less than 0.7.
        return float(str(value) if isinstance(value, np.float32) else value)
    return math.nan if is_missing(value) else None


def _is_numeric(values: Sequence[Any]) -> bool:
    sample = list(islice((value for value in values if value is not None and value is not UNSTATED), _SAMPLE))
    return bool(sample) and all(rough_value(str(value).strip()) is not None for value in sample)


def from_networkx(network: Any) -> Network:
    ids = {node: index for index, node in enumerate(network)}
    ends, attributes = [], []
    for u, v, data in network.edges(data=True):
        ends += [ids[u], ids[v]]
        attributes.append(data)
    vertices = Records([data for _, data in network.nodes(data=True)])
    edges = np.array(ends, np.int32).reshape(-1, 2)
    return Network(list(map(plain_label, ids)), edges, network.is_directed(), vertices, Records(attributes, UNSTATED))


def read_igraph(builder: GraphBuilder, network: Any) -> Graph:
    vertices, edges = ({name: items[name] for name in items.attributes()} for items in (network.vs, network.es))
    # igraph has None for an attribute that was never set.
    edges = {name: [UNSTATED if value is None else value for value in values] for name, values in edges.items()}
    attribute = next((name for name in ("name", "_nx_name") if name in vertices), None)
    by_name = attribute is not None and builder.options.name is None
    ids = _distinct_names(attribute, vertices[attribute]) if by_name else range(network.vcount())
    ends = np.array(network.get_edgelist(), np.int32).reshape(-1, 2)
    return Network(ids, ends, network.is_directed(), vertices, edges).build(builder)
