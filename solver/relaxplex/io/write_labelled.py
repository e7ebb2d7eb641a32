"""A graph in the text formats that keep its labels. Each is spelt so that NetworkX and igraph read it too."""

import re
from collections.abc import Iterator, Mapping, Sequence
from html import escape
from typing import Any

import numpy as np

from relaxplex.errors import ArgumentError
from relaxplex.graph.components import arcs_from
from relaxplex.graph.edge_text import edge_lines
from relaxplex.graph.sparse import Graph
from relaxplex.io.common.escaping import quoted

Columns = Mapping[str, np.ndarray | Sequence[str]]
"""Vertex attributes by name: an array of integers, or texts."""

_NOT_XML = "\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff"
_NOT_A_CELL = rf"[{_NOT_XML}\n\r\x85\u2028\u2029]|\A\s|\s\Z"
_UNWRITABLE = {
    # Other programs know no quotes there, and NetworkX starts a comment at any #.
    "edgelist": re.compile(rf'[{_NOT_XML}\s"#\x7f]'),
    "csv": re.compile(_NOT_A_CELL),
    "tsv": re.compile(_NOT_A_CELL),
    "pajek": re.compile(_NOT_A_CELL),
    "graphml": re.compile(f"[{_NOT_XML}]"),
    "gexf": re.compile(f"[{_NOT_XML}]"),
    # NetworkX reads these two as an empty tuple and an empty list.
    "gml": re.compile(r"\A(\(\)|\[\])\Z"),
}
_PLAIN_CELL = re.compile(r"(?!(?i:na|nan|nat|null|none)\Z)\w[\w.@:-]*")
"""It needs no quotes, and is no mark for a missing value."""
REFERENCED = {
    # In quotes igraph takes every backslash as it is, and NetworkX none that stands before a quote or a backslash.
    "pajek": re.compile(r'"|\\(?=\\|\Z)|&(?=#[0-9]+;)'),
    "gml": re.compile("[^ -~]"),
}
"""What a format can only hold as a character reference, such as &#34;."""


def label_texts(graph: Graph, format: str) -> list[str]:
    """Raises ArgumentError for labels that the format cannot hold."""
    names = [str(label) for label in graph.labels_of(np.arange(graph.n, dtype=np.int32))]
    if len(set(names)) < graph.n or "" in names:
        raise ArgumentError("to be written as text, labels must differ as text, and none be empty")
    if name := next(filter(_UNWRITABLE[format].search, names), None):
        others = [other for other in ("csv", "graphml", "gml") if not any(map(_UNWRITABLE[other].search, names))]
        advice = f"write {others[0] if others else '.rpx'}, or a format that numbers the vertices"
        raise ArgumentError(f"{format} cannot hold the label {name[:60]!r}; {advice}")
    return names


def table(delimiter: str, names: list[str], graph: Graph) -> Iterator[bytes]:
    yield f"source{delimiter}target\n".encode()
    cells = [name if _PLAIN_CELL.fullmatch(name) else quoted(name) for name in names]
    for edges in _edges(graph):
        yield "".join([f"{cells[u]}{delimiter}{cells[v]}\n" for u, v in edges]).encode()


def edge_list(names: list[str], graph: Graph) -> Iterator[bytes]:
    """It has no header, since igraph knows no comments. So that its first row is not taken for one, an end recurs."""
    first = None
    if graph.m:
        hub = int(np.diff(graph.offsets).argmax())
        first = tuple(sorted((hub, int(graph.neighbours_of(hub)[0]))))
        yield f"{names[first[0]]} {names[first[1]]}\n".encode()
    for edges in _edges(graph):
        yield "".join([f"{names[u]} {names[v]}\n" for u, v in edges if (u, v) != first]).encode()


def pajek(graph: Graph) -> Iterator[bytes]:
    names = label_texts(graph, "pajek")
    yield f"*Vertices {graph.n}\n".encode()
    for number, name in enumerate(names, 1):
        yield f'{number} "{REFERENCED["pajek"].sub(_reference, name)}"\n'.encode()
    yield b"*Edges\n"
    yield from edge_lines(graph, 1)


def gml(graph: Graph, columns: Columns) -> Iterator[bytes]:
    def value(item: Any) -> str:
        if not isinstance(item, str):
            return str(item)
        # igraph decodes references by name only.
        return '"' + REFERENCED["gml"].sub(_reference, item.replace("&", "&amp;").replace('"', "&quot;")) + '"'

    columns = {"label": label_texts(graph, "gml"), **columns}
    yield b"graph [\n  directed 0\n"
    for v in range(graph.n):
        fields = "".join(f"    {key} {value(column[v])}\n" for key, column in columns.items())
        yield f"  node [\n    id {v}\n{fields}  ]\n".encode()
    for edges in _edges(graph):
        yield "".join([f"  edge [\n    source {u}\n    target {v}\n  ]\n" for u, v in edges]).encode()
    yield b"]\n"


def graphml(graph: Graph, columns: Columns) -> Iterator[bytes]:
    names = [_xml(name) for name in label_texts(graph, "graphml")]
    yield b'<?xml version="1.0" encoding="UTF-8"?>\n<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
    # NetworkX goes by the id, Gephi shows the label, and igraph, which garbles & in an id, goes by the name.
    for key, kind in ({"name": "string", "label": "string"} | _types(columns)).items():
        yield f'  <key id="{key}" for="node" attr.name="{key}" attr.type="{kind}"/>\n'.encode()
    yield b'  <graph edgedefault="undirected">\n'
    for v, name in enumerate(names):
        values = {"name": name, "label": name} | {key: _xml(column[v]) for key, column in columns.items()}
        fields = "".join(f'<data key="{key}">{text}</data>' for key, text in values.items())
        yield f'    <node id="{name}">{fields}</node>\n'.encode()
    for edges in _edges(graph):
        yield "".join([f'    <edge source="{names[u]}" target="{names[v]}"/>\n' for u, v in edges]).encode()
    yield b"  </graph>\n</graphml>\n"


def gexf(graph: Graph, columns: Columns) -> Iterator[bytes]:
    names = [_xml(name) for name in label_texts(graph, "gexf")]
    yield b'<?xml version="1.0" encoding="UTF-8"?>\n<gexf xmlns="http://www.gexf.net/1.2draft" version="1.2">\n'
    yield b'  <graph defaultedgetype="undirected">\n    <attributes class="node">\n'
    for key, kind in _types(columns).items():
        yield f'      <attribute id="{key}" title="{key}" type="{kind}"/>\n'.encode()
    yield b"    </attributes>\n    <nodes>\n"
    for v, name in enumerate(names):
        fields = "".join(f'<attvalue for="{key}" value="{_xml(column[v])}"/>' for key, column in columns.items())
        yield f'      <node id="{name}" label="{name}"><attvalues>{fields}</attvalues></node>\n'.encode()
    yield b"    </nodes>\n    <edges>\n"
    for edges in _edges(graph):
        lines = [f'      <edge id="{u}-{v}" source="{names[u]}" target="{names[v]}"/>\n' for u, v in edges]
        yield "".join(lines).encode()
    yield b"    </edges>\n  </graph>\n</gexf>\n"


DOCUMENTS = {"graphml": graphml, "gexf": gexf, "gml": gml}
"""The formats that have vertex attributes."""


def _types(columns: Columns) -> dict[str, str]:
    return {key: "long" if isinstance(column, np.ndarray) else "string" for key, column in columns.items()}


def _xml(value: object) -> str:
    """A parser would turn a tab or a line break in an attribute into a space."""
    return re.sub("[\t\n\r\x7f-\x9f\u2028\u2029]", _reference, escape(str(value)))


def _reference(match: re.Match[str]) -> str:
    return f"&#{ord(match[0])};"


def _edges(graph: Graph) -> Iterator[Iterator[tuple[int, int]]]:
    """In chunks."""
    for owners, ends in arcs_from(graph, np.arange(graph.n, dtype=np.int32)):
        upper = owners < ends
        yield zip(owners[upper].tolist(), ends[upper].tolist(), strict=True)
