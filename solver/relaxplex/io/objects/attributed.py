"""Networks whose vertices and edges have named attributes: those of documents, and of other libraries."""

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from relaxplex.errors import GraphFormatError
from relaxplex.graph.labels import is_missing, label_array, sort_labels
from relaxplex.graph.sparse import Graph
from relaxplex.io.common.builder import Intake, find_name
from relaxplex.io.common.cells import weight_value
from relaxplex.io.schema.weights import usual_weight
from relaxplex.runtime.arrays import Flags, Ints

Attributes = Mapping[Any, Sequence[Any]]
"""For each attribute its value at every vertex or edge, or None."""
_MODE_ATTRIBUTES = ("bipartite", "type", "mode")


class Records(Attributes):
    """One dictionary for each vertex or edge, seen as columns."""

    def __init__(self, records: Sequence[Mapping[Any, Any]]) -> None:
        self._records = records
        self._names = dict.fromkeys(name for record in records for name in record)

    def __getitem__(self, name: Any) -> list[Any]:
        if name not in self._names:
            raise KeyError(name)
        return [record.get(name) for record in self._records]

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

    def build(self, intake: Intake, usual_names: Sequence[str] = (), sort: bool = False) -> Graph:
        """Without --name, the labels are the first of `usual_names` that tells all vertices apart, or else the ids."""
        names, edges = self._names(intake, usual_names), self.edges
        if np.any(self.directed):
            intake.drop("directions")
        if any(str(name).lower() in ("weight", "value") for name in self.edge_attributes):
            intake.drop("weights")
        self._remark_on_modes(intake)
        labels: Any = names
        if sort:
            edges, labels = sort_labels(edges, names)
        elif not isinstance(names, range):
            labels = label_array(names)
        return intake.build(edges, len(names), labels, attribute_weights(intake, self.edge_attributes), self.directed)

    def _names(self, intake: Intake, usual_names: Sequence[str]) -> Sequence[Hashable]:
        if intake.options.name is not None:
            intake.honoured.add("name")
            attribute = find_name(intake.options.name, [*self.vertex_attributes, "id"], "attribute", "--name")
            return distinct_names(attribute, self.vertex_attributes.get(attribute, self.ids))
        for attribute in usual_names:
            names = [name for name in self.vertex_attributes.get(attribute, ()) if isinstance(name, str | int)]
            if len(set(names)) == len(self.ids):
                return names
            if names:
                intake.notes.append(f"the nodes' attribute {attribute!r} is not used: some are missing or repeated")
        return self.ids

    def _remark_on_modes(self, intake: Intake) -> None:
        for attribute in _MODE_ATTRIBUTES:
            modes = np.array([str(value) for value in self.vertex_attributes.get(attribute, ())])
            counts = np.unique(modes, return_counts=True)[1]
            if len(counts) == 2 and len(self.edges) and (modes[self.edges[:, 0]] != modes[self.edges[:, 1]]).all():
                return intake.note_two_modes(*counts.tolist())


def distinct_names(attribute: object, names: Sequence[Any]) -> Sequence[Hashable]:
    """Vertices that share a name would be merged or mistaken for each other, so that is refused."""
    seen = set()
    for name in names:
        if not isinstance(name, Hashable) or is_missing(name) or name == "":
            raise GraphFormatError(f"the vertex attribute {attribute!r} has missing values; --name picks another")
        if name in seen:
            raise GraphFormatError(f"the vertex attribute {attribute!r} has {name!r} repeated; --name picks another")
        seen.add(name)
    return names


def attribute_weights(intake: Intake, attributes: Attributes) -> np.ndarray | None:
    """The weights to hold against --min-weight, or None if there is no such flag or attribute."""
    name: Any = intake.options.weight
    if name is not None:
        name = find_name(name, attributes, "edge attribute", "--weight")
        intake.honour_weight()
    elif intake.needs_weights:
        texts = [key for key in attributes if isinstance(key, str)]
        name = usual_weight(intake, {key: _is_numeric(attributes[key]) for key in texts})
    return weight_array(attributes[name]) if name is not None and intake.needs_weights else None


def weight_array(values: Sequence[Any]) -> np.ndarray:
    """NaN where a value is missing. Numbers keep their precision."""
    if isinstance(values, np.ndarray) and values.dtype.kind in "biuf":
        return values
    weights = [_weight(value) for value in values]
    if None in weights:
        raise GraphFormatError(f"{values[weights.index(None)]!r:.60} is not a number, so it is no weight; see --weight")
    return np.array(weights, np.float64)


def _weight(value: Any) -> float | None:
    if isinstance(value, np.float32):
        return float(str(value))
    if isinstance(value, Real | np.bool_):
        return float(value)
    return math.nan if is_missing(value) else weight_value(str(value).strip())


def _is_numeric(values: Sequence[Any]) -> bool:
    present = [_weight(value) for value in values if value is not None][:100]
    return bool(present) and None not in present
