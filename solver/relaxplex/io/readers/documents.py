"""The formats that a library parses in one piece: GraphML, GEXF, GML, and nauty's graph6 and sparse6.

The first two go through ElementTree, since NetworkX refuses mixed directions and mistyped attributes.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import chain
from typing import Any
from xml.etree.ElementTree import Element, fromstring

import numpy as np

from relaxplex.errors import ArgumentError, GraphFormatError, RelaxplexError
from relaxplex.graph import limits
from relaxplex.graph.pairs import positions
from relaxplex.graph.sparse import Graph
from relaxplex.io.common.cells import UNSTATED
from relaxplex.io.common.formats import extension
from relaxplex.io.objects.networks import Network, Records, from_networkx
from relaxplex.io.text.input_file import InputFile, line_error
from relaxplex.runtime.memory import require_memory

_XML_DECLARATION = re.compile(r"\s*<\?xml[^>]*\?>")
_DECLARED_ENCODING = re.compile(r"""\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf)([\w-]+)""", re.IGNORECASE)
_MARKED = ("utf-8-sig", "utf-16", "utf-32")
_BYTES_PER_ELEMENT = 500
_PAIR = re.compile(r'#.*|([^\s\[\]"#]++)(\s*+)("[^"]*+"|\[|[^\s\[\]"#]++)?')
_NUMBER = re.compile(r"[+-]?(\d+|(\d+\.\d*|\.\d+)([eE][+-]?\d+)?)")
_LINE = re.compile(r"(?:>>(?:graph|sparse)6<<)?(:?)(~~[?-~]{6}|~[?-~]{3}|[?-}])([?-~]*)")
_BYTES_PER_ITEM = 400
"""What NetworkX takes for a vertex or an edge."""
_MOST_LONE_VERTICES = 1_000_000


def read_graphml(infile: InputFile) -> Graph:
    root, graph = _parse(infile, "GraphML")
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

    nodes = [(node, attributes(node)) for node in graph.iterfind(".//{*}node")]
    edges = []
    # A node may hold a graph of its own.
    for part in (graph, *graph.iterfind(".//{*}graph")):
        by_default = str(part.get("edgedefault", graph.get("edgedefault")) == "directed")
        for edge in part.findall("{*}edge"):
            edges.append((edge, edge.get("directed", by_default).lower() in ("true", "1"), defaults | attributes(edge)))
    network = _network("GraphML", nodes, edges)
    # igraph and yEd number the nodes n0, n1, ..., and keep the user's names in an attribute.
    generated = all(re.fullmatch(r"n\d+(::n\d+)*", str(node)) for node in network.ids)
    return network.build(infile, ("name", "label") if generated else ())


def read_gexf(infile: InputFile) -> Graph:
    _, graph = _parse(infile, "GEXF")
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
        if infile.compares_weights and kind == "edge" and len(set(keys)) < len(keys):
            raise GraphFormatError("the attributes of the edges change in time, so --min-weight has no one meaning")
        found = {titles.get((kind, key), key): value.get("value") for key, value in zip(keys, values, strict=True)}
        return defaults[kind] | ({own: element.get(own)} if element.get(own) else {}) | found

    nodes = [(node, attributes("node", node, "label")) for node in graph.iterfind(".//{*}node")]
    elements, by_default = graph.findall(".//{*}edge"), graph.get("defaultedgetype", "")
    # Gephi leaves out a weight of 1.
    unit = {"weight": 1.0} if any(edge.get("weight") for edge in elements) else {}
    edges = [
        (edge, edge.get("type", by_default).lower() == "directed", unit | attributes("edge", edge, "weight"))
        for edge in elements
    ]
    if graph.get("mode") == "dynamic":
        infile.notes.append("the graph is dynamic; all vertices and edges that it has at any time are read")
    return _network("GEXF", nodes, edges).build(infile, ("label",))


def _network(format: str, nodes: list[tuple[Element, Any]], edges: list[tuple[Element, bool, Any]]) -> Network:
    """Each element comes with its attributes, and an edge with whether it is directed."""
    vertices: dict[str, Any] = {}
    for node, attributes in nodes:
        if (name := node.get("id")) is None or name in vertices:
            problem = "has a node without an id" if name is None else f"repeats the node {name[:60]!r}"
            raise GraphFormatError(f"the {format} document {problem}")
        vertices[name] = attributes
    pairs = [(edge.get("source"), edge.get("target")) for edge, _, _ in edges]
    for name in chain.from_iterable(pairs):
        # In GraphML an end need not be among the nodes.
        if name is None or (format == "GEXF" and name not in vertices):
            problem = "without two ends" if name is None else f"to {name[:60]!r}, which is no node"
            raise GraphFormatError(f"the {format} document has an edge {problem}")
        vertices.setdefault(name, {})
    (ends, ids), directed = positions(pairs, vertices), np.array([edge[1] for edge in edges], np.bool_)
    return Network(ids, ends, directed, Records(list(vertices.values())), Records([e[2] for e in edges], UNSTATED))


def _parse(infile: InputFile, format: str) -> tuple[Element, Element]:
    """The root, and the one graph under it. Expat bounds the expansion of entities, and fetches none."""
    declared = _DECLARED_ENCODING.match(next(lines := infile.lines()))
    # An editor that saves with a byte-order mark leaves the declaration as it was.
    if declared and infile.options.encoding is None and not str(lines.encoding).lower().startswith(_MARKED):
        # An unknown name leaves the text to be decoded like any other.
        with suppress(ArgumentError):
            infile.options = replace(infile.options, encoding=declared[1])
    text = _document_text(infile)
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


def read_gml(infile: InputFile) -> Graph:
    import networkx as nx

    text = _PAIR.sub(_plain_pair, _document_text(infile))
    with library_errors("GML document"):
        network = from_networkx(nx.parse_gml(text.split("\n"), label=None))
    return network.build(infile, ("name", "label"))


def _plain_pair(match: re.Match[str]) -> str:
    """A key and its value in the narrower GML that NetworkX takes, on as many lines as before."""
    key, space, value = match.groups()
    if value is None:
        return match[0] if key else ""
    if (key, value) == ("graph", "["):
        # NetworkX refuses a repeated edge unless the graph is declared to have some, and then a repeated `key`.
        return f"graph{space}[ multigraph 1 "
    key = re.sub(r"[^0-9A-Za-z_]", "_", key)
    if key in ("multigraph", "key") or not key[0].isalpha():
        key = f"unused_{key}_id"
    if value.startswith('"'):
        value = " ".join(map(str.strip, value.split("\n"))) + "\n" * value.count("\n") if "\n" in value else value
    elif value != "[" and not _NUMBER.fullmatch(value):
        # Such as Inf, NaN and 1e-05.
        value = f'"{value}"'
    return f"{key}{space or ' '}{value}"


def _document_text(infile: InputFile) -> str:
    lines, parts, size = infile.lines(), [], 0
    for line in lines:
        parts.append(line)
        size += len(line) + 1
        if size > limits.MAX_DOCUMENT_BYTES:
            raise lines.error(f"the document passes the limit of {limits.MAX_DOCUMENT_BYTES >> 20:,} MB")
    return "\n".join(parts)


@contextmanager
def library_errors(what: str) -> Iterator[None]:
    """On a damaged document a library raises errors of almost any type."""
    try:
        yield
    except (RelaxplexError, MemoryError):
        raise
    except Exception as error:
        problem = re.sub(r"at \((\d+), (\d+)\)", r"at line \1, column \2", " ".join(str(error).split()))
        raise GraphFormatError(f"the {what} is cut short or damaged: {problem[-200:]}") from None


def detect_graph6(infile: InputFile) -> str | None:
    """`Ann|Bo` has only the letters of graph6, so the length has to fit too, unless nothing else can be meant."""
    texts = [text for line in infile.head if (text := line.text.strip())]
    if banner := re.match(r">>(graph6|sparse6)<<", texts[0]):
        return banner[1]
    matches = [match for text in texts if (match := _LINE.fullmatch(text))]
    named = extension(infile.name) in (".g6", ".s6") and not re.search(r"[\s,;]", texts[0])
    if named or (len(matches) == len(texts) and all(map(_fits, matches))):
        return "sparse6" if texts[0].startswith(":") else "graph6"
    return "graph6" if len(matches) == len(texts) == 1 and texts[0].count("|") != 1 and not texts[0].isalpha() else None


def read_graph6(infile: InputFile) -> Graph:
    import networkx as nx

    lines = infile.lines()
    texts = (text for line in lines if (text := line.strip()) and not re.fullmatch(r">>\w+<<", text))
    match, line = _LINE.fullmatch(next(texts, "")), max(lines.number, 1)
    if match is None or bool(match[1]) != (infile.format == "sparse6"):
        raise line_error(line, f"this is not {infile.format}, or it is damaged")
    n, body = _size(match), match[3]
    infile.check_counts(line, n)
    if not _fits(match):
        raise line_error(line, f"the {infile.format} data does not fit its {n:,} vertices; it is cut short or damaged")
    if next(texts, None):
        raise lines.error("a second graph starts here; save the one to solve in a file of its own")
    if n > 6 * len(body) + _MOST_LONE_VERTICES:
        raise line_error(line, f"the graph passes the limit of {_MOST_LONE_VERTICES:,} vertices without an edge")
    ones = int(np.bitwise_count(np.frombuffer(body.encode(), np.uint8) - 63).sum())
    m = 6 * len(body) // (n.bit_length() + 1) if match[1] else ones
    require_memory(_BYTES_PER_ITEM * (n + m), f"a graph of {n:,} vertices and {m:,} edges")
    with library_errors(f"{infile.format} data"):
        network = (nx.from_sparse6_bytes if match[1] else nx.from_graph6_bytes)("".join(match.groups()).encode())
    if match[1] and lines.unended:
        infile.note(line, "the line has no end, and sparse6 has no count of edges; check that the file is whole")
    return infile.build(np.array(list(network.edges()), np.int32).reshape(-1, 2), n, range(n))


def _size(match: re.Match[str]) -> int:
    digits = match[2][{1: 0, 4: 1, 8: 2}[len(match[2])] :]
    return sum((ord(digit) - 63) << 6 * place for place, digit in enumerate(reversed(digits)))


def _fits(match: re.Match[str]) -> bool:
    """graph6 has a bit for each pair. sparse6 has whole steps, and then ones to fill its last letter."""
    n, body = _size(match), match[3]
    if not match[1]:
        return len(body) == (n * (n - 1) // 2 + 5) // 6
    left = 6 * len(body) % (max((n - 1).bit_length(), 1) + 1)
    return not left or (left < 6 and (ord(body[-1]) - 62) % (1 << left) == 0)
