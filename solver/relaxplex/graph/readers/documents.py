"""GraphML and GML, through NetworkX."""

import re
from collections.abc import Hashable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from relaxplex.errors import ArgumentError, GraphFormatError, RelaxplexError
from relaxplex.graph import limits
from relaxplex.graph.labels import label_array
from relaxplex.graph.readers.source import Source
from relaxplex.graph.sparse import Graph

_XML_DECLARATION = re.compile(r"\s*<\?xml[^>]*\?>")
_DECLARED_ENCODING = re.compile(r"""\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w-]+)""", re.IGNORECASE)


def read_graphml(source: Source) -> Graph:
    from networkx.readwrite.graphml import GraphMLReader

    if source.options.encoding is None and (declared := _DECLARED_ENCODING.match(source.head.lines[0].text)):
        # An unknown name leaves the text to be decoded like any other.
        with suppress(ArgumentError):
            source.options = replace(source.options, encoding=declared[1])
    with _library_errors("GraphML"):
        # The text is decoded by now, so its declaration no longer holds.
        text = _XML_DECLARATION.sub(lambda match: "\n" * match[0].count("\n"), _text(source), 1)
        text = re.sub(r"<graphml(?![^>]*xmlns\s*=)", f'<graphml xmlns="{GraphMLReader.NS_GRAPHML}"', text, count=1)
        # NetworkX would print warnings about ports and untyped attributes, and stop at a mistyped one. None matters.
        text = re.sub(r"(</?)port\b", r"\1unused", text)
        reader = GraphMLReader(force_multigraph=True)
        reader.find_graphml_keys, reader.decode_data_elements = _attribute_names, _attributes
        networks = list(reader(string=text))
    if len(networks) != 1:
        raise GraphFormatError(f"the GraphML document holds {len(networks)} graphs; it must hold one")
    [network] = networks
    if len(network) < len(re.findall(r"<node\s", re.sub(r"(?s)<!--.*?-->|<!\[CDATA\[.*?]]>", "", text))):
        raise GraphFormatError("the GraphML document repeats a node, or nests graphs in a way that cannot be read")
    # igraph and yEd number the nodes n0, n1, ..., and keep the user's names in an attribute.
    generated = all(re.fullmatch(r"n\d+", node) for node in network)
    return _build(source, network, ("name", "label") if generated else ())


def read_gml(source: Source) -> Graph:
    import networkx as nx

    # NetworkX refuses a repeated edge unless the graph is declared to have some.
    text = re.sub(r"(?m)^\s*multigraph\s+\d", "", _text(source))
    text = re.sub(r"\bgraph(\s*)\[", r"graph\1[ multigraph 1 ", text, count=1)
    with _library_errors("GML"):
        network = nx.parse_gml(text.split("\n"), label=None)
    return _build(source, network, ("name", "label"))


def _attribute_names(document: Any) -> tuple[dict[str, str], dict[str, str]]:
    """The name of each key, and no default values."""
    return {key.get("id"): key.get("attr.name", "") for key in document.findall("{*}key")}, {}


def _attributes(names: dict[str, str], element: Any) -> dict[str, str]:
    found = {names.get(data.get("key"), ""): data.text for data in element.findall("{*}data")}
    found.setdefault("label", element.findtext("{*}data//{*}NodeLabel"))
    return {name: text for name, text in found.items() if text and name in ("name", "label", "weight")}


def _text(source: Source) -> str:
    lines, parts, size = source.lines(), [], 0
    for line in lines:
        parts.append(line)
        size += len(line) + 1
        if size > limits.MAX_DOCUMENT_BYTES:
            raise lines.error(f"the document passes the limit of {limits.MAX_DOCUMENT_BYTES >> 20:,} MB")
    source.note_encoding(lines)
    return "\n".join(parts)


@contextmanager
def _library_errors(format: str) -> Iterator[None]:
    """On a damaged document NetworkX raises errors of almost any type."""
    try:
        yield
    except (RelaxplexError, MemoryError):
        raise
    except Exception as error:
        problem = re.sub(r"at \((\d+), (\d+)\)", r"at line \1, column \2", " ".join(str(error).split()))
        raise GraphFormatError(f"the {format} document is cut short or damaged: {problem[-200:]}") from None


def _build(source: Source, network: Any, name_attributes: tuple[str, ...]) -> Graph:
    labels: list[Hashable] = list(network)
    for attribute in name_attributes:
        names = [name for _, name in network.nodes(data=attribute) if isinstance(name, str | int)]
        if len(set(names)) == len(network):
            labels = list(names)
            break
        if names:
            source.notes.append(f"the nodes' attribute {attribute!r} is not used: some are missing or repeated")
    if network.is_directed():
        source.drop("directions")
    if any("weight" in data or "value" in data for *_, data in network.edges(data=True)):
        source.drop("weights")
    ids = {node: index for index, node in enumerate(network)}
    edges = np.array([(ids[u], ids[v]) for u, v in network.edges()], np.int32).reshape(-1, 2)
    return source.build(edges, len(labels), label_array(labels))
