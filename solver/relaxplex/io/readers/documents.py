"""GraphML and GEXF, through ElementTree. NetworkX's readers refuse mixed directions and mistyped attributes."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element, fromstring

import numpy as np

from relaxplex.errors import ArgumentError, GraphFormatError
from relaxplex.graph.sparse import Graph
from relaxplex.io.objects.attributed import Network, Records
from relaxplex.io.objects.networks import EdgeRecords
from relaxplex.io.readers.whole import library_errors, whole_text
from relaxplex.io.text.input_file import Source
from relaxplex.runtime.memory import require_memory

_XML_DECLARATION = re.compile(r"\s*<\?xml[^>]*\?>")
_DECLARED_ENCODING = re.compile(r"""\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w-]+)""", re.IGNORECASE)
_MARKED = ("utf-8-sig", "utf-16", "utf-32")
_BYTES_PER_ELEMENT = 500


def read_graphml(source: Source) -> Graph:
    root, graph = _parse(source, "GraphML")
    if graph.find(".//{*}hyperedge") is not None:
        raise GraphFormatError("the GraphML document has hyperedges; only edges between two vertices are read")
    keys = root.findall("{*}key")
    names = {key.get("id"): key.get("attr.name") or key.get("id") for key in keys}
    edge_keys = [key for key in keys if key.get("for", "all") in ("edge", "all")]
    defaults = {names[key.get("id")]: text for key in edge_keys if (text := key.findtext("{*}default"))}

    def attributes(element: Element) -> dict[Any, Any]:
        values = ((data.get("key"), data.text or "") for data in element.findall("{*}data"))
        found = {names.get(key, key): text for key, text in values if text.strip()}
        label = element.findtext("{*}data//{*}NodeLabel")
        return {"label": label} | found if label else found

    parts = _Parts("GraphML")
    for node in graph.iterfind(".//{*}node"):
        parts.add_vertex(node, attributes(node))
    for edge, by_default in _graphml_edges(graph):
        directed = edge.get("directed", str(by_default)).lower() in ("true", "1")
        parts.add_edge(edge, directed, defaults | attributes(edge), declared=False)
    # igraph and yEd number the nodes n0, n1, ..., and keep the user's names in an attribute.
    generated = all(re.fullmatch(r"n\d+(::n\d+)*", node) for node in parts.ids)
    return parts.network().build(source, ("name", "label") if generated else ())


def read_gexf(source: Source) -> Graph:
    _, graph = _parse(source, "GEXF")
    titles: dict[tuple[str, Any], Any] = {}
    defaults: dict[str, dict[Any, Any]] = {"node": {}, "edge": {}}
    for group in graph.findall("{*}attributes"):
        kind = "edge" if group.get("class") == "edge" else "node"
        for attribute in group.findall("{*}attribute"):
            title = titles[kind, attribute.get("id")] = attribute.get("title") or attribute.get("id")
            if default := attribute.findtext("{*}default"):
                defaults[kind][title] = default

    def attributes(kind: str, element: Element, own: str) -> dict[Any, Any]:
        values = element.findall("{*}attvalues/{*}attvalue")
        keys = [value.get("for", value.get("id")) for value in values]
        if source.compares_weights and kind == "edge" and len(set(keys)) < len(keys):
            raise GraphFormatError("the attributes of the edges change in time, so --min-weight has no one meaning")
        found = {titles.get((kind, key), key): value.get("value") for key, value in zip(keys, values, strict=True)}
        return defaults[kind] | ({own: element.get(own)} if element.get(own) else {}) | found

    parts, edges = _Parts("GEXF"), graph.findall(".//{*}edge")
    for node in graph.iterfind(".//{*}node"):
        parts.add_vertex(node, attributes("node", node, "label"))
    # Gephi leaves out a weight of 1.
    unit = {"weight": 1.0} if any(edge.get("weight") for edge in edges) else {}
    for edge in edges:
        directed = edge.get("type", graph.get("defaultedgetype", "")).lower() == "directed"
        parts.add_edge(edge, directed, unit | attributes("edge", edge, "weight"), declared=True)
    if graph.get("mode") == "dynamic":
        source.notes.append("the graph is dynamic; all vertices and edges that it has at any time are read")
    return parts.network().build(source, ("label",))


class _Parts:
    def __init__(self, format: str) -> None:
        self._format = format
        self.ids: dict[str, int] = {}
        self._vertices: list[dict[Any, Any]] = []
        self._edges: list[dict[Any, Any]] = []
        self._ends: list[int] = []
        self._directed: list[bool] = []

    def add_vertex(self, element: Element, attributes: dict[Any, Any]) -> None:
        if (name := element.get("id")) is None or name in self.ids:
            problem = "has a node without an id" if name is None else f"repeats the node {name[:60]!r}"
            raise GraphFormatError(f"the {self._format} document {problem}")
        self.ids[name] = len(self.ids)
        self._vertices.append(attributes)

    def add_edge(self, element: Element, directed: bool, attributes: dict[Any, Any], declared: bool) -> None:
        """`declared`: whether its ends have to be among the nodes."""
        for name in element.get("source"), element.get("target"):
            if name is None or (declared and name not in self.ids):
                problem = "without two ends" if name is None else f"to {name[:60]!r}, which is no node"
                raise GraphFormatError(f"the {self._format} document has an edge {problem}")
            if name not in self.ids:
                self.add_vertex(Element("node", id=name), {})
            self._ends.append(self.ids[name])
        self._directed.append(directed)
        self._edges.append(attributes)

    def network(self) -> Network:
        edges, directed = np.array(self._ends, np.int32).reshape(-1, 2), np.array(self._directed, np.bool_)
        return Network(list(self.ids), edges, directed, Records(self._vertices), EdgeRecords(self._edges))


def _parse(source: Source, format: str) -> tuple[Element, Element]:
    """The root, and the one graph under it. Expat bounds the expansion of entities, and fetches none."""
    declared = _DECLARED_ENCODING.match(next(lines := source.lines()))
    # An editor that saves with a byte-order mark leaves the declaration as it was.
    if declared and source.options.encoding is None and not str(lines.encoding).lower().startswith(_MARKED):
        # An unknown name leaves the text to be decoded like any other.
        with suppress(ArgumentError):
            source.options = replace(source.options, encoding=declared[1])
    text = whole_text(source)
    # The text is decoded by now, so its declaration no longer holds.
    if declaration := _XML_DECLARATION.match(text):
        text = "\n" * declaration[0].count("\n") + text[declaration.end() :]
    require_memory(_BYTES_PER_ELEMENT * text.count("<"), f"the {format} document")
    with library_errors(f"{format} document"):
        root = fromstring(text)
    graphs = root.findall("{*}graph")
    if len(graphs) != 1:
        raise GraphFormatError(f"the {format} document holds {len(graphs)} graphs; it must hold one")
    return root, graphs[0]


def _graphml_edges(top: Element) -> Iterator[tuple[Element, bool]]:
    """Each edge, and whether the graph that lists it is directed. A node may hold a graph of its own."""
    for graph in (top, *top.iterfind(".//{*}graph")):
        directed = graph.get("edgedefault", top.get("edgedefault")) == "directed"
        yield from ((edge, directed) for edge in graph.findall("{*}edge"))
