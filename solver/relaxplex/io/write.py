"""Writing a graph. The formats that keep its labels are written so that NetworkX and igraph read them too."""

import os
import re
import tempfile
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from html import escape
from typing import IO, Any

import numpy as np

from relaxplex.errors import ArgumentError, GraphFormatError
from relaxplex.graph.components import arcs_from
from relaxplex.graph.edge_text import edge_lines, neighbour_lines
from relaxplex.graph.labels import all_labels
from relaxplex.graph.sparse import Graph
from relaxplex.graph.store import stored_parts
from relaxplex.io.common.escaping import quoted
from relaxplex.io.common.formats import output_format
from relaxplex.runtime.files import FilePath, writing

_MAX_MATRIX_VERTICES = 1 << 17
_CHUNK_BYTES = 1 << 20
_DELIMITERS = {"edgelist": " ", "csv": ",", "tsv": "\t"}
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


def write_graph(graph: Graph, path: FilePath | IO[bytes], format: str | None = None) -> None:
    """Write a graph in one of `relaxplex.io.common.formats.WRITABLE`, by default the one that the extension names.

    A path that ends in .gz, .bz2 or .xz is compressed, and the file appears whole or not at all. The formats in
    `formats.FIRST_NUMBER` number the vertices. The others write the labels, or ids from 0 if the graph has none.
    Labels that the format cannot hold raise `ArgumentError`, before anything is written.
    """
    if not isinstance(graph, Graph):
        raise ArgumentError(f"expected a relaxplex.Graph, not {type(graph).__name__}")
    if not isinstance(path, str | os.PathLike):
        path.writelines(_WRITERS[output_format("", format)](graph))
        return
    parts = _WRITERS[output_format(os.fspath(path), format)](graph)
    with writing(path) as file:
        file.writelines(parts)


def _counted(header: str, first: int, graph: Graph, **style: Any) -> Iterator[bytes]:
    yield header.format(n=graph.n, m=graph.m).encode()
    yield from edge_lines(graph, first, **style)


def _metis(graph: Graph) -> Iterator[bytes]:
    # The third number keeps a cycle from also being an edge list under `n m`.
    yield f"{graph.n} {graph.m} 0\n".encode()
    yield from neighbour_lines(graph)


def _kplexs(graph: Graph) -> Iterator[Any]:
    yield np.array([4, graph.n, 2 * graph.m], "<u4").data
    yield np.diff(graph.offsets).astype("<u4").data
    yield graph.neighbours.astype("<i4", copy=False).data


def _dimacs_binary(graph: Graph) -> Iterator[bytes]:
    if graph.n > _MAX_MATRIX_VERTICES:
        raise ArgumentError(
            f"dimacs-binary holds a whole matrix, and is written for {_MAX_MATRIX_VERTICES:,} vertices at most"
        )
    preamble = f"p edge {graph.n} {graph.m}\n"
    yield f"{len(preamble)}\n{preamble}".encode()
    for v in range(graph.n):
        row, neighbours = np.zeros(v + 1, np.bool_), graph.neighbours_of(v)
        row[neighbours[neighbours < v]] = True
        yield np.packbits(row).tobytes()


def _table(format: str, graph: Graph) -> Iterator[bytes]:
    labels, delimiter = all_labels(graph), _DELIMITERS[format]
    numbered = isinstance(labels, range) and labels.step == 1 and abs(labels.start) < 1 << 62
    if numbered or (isinstance(labels, np.ndarray) and labels.dtype.kind == "i"):
        if format != "edgelist":
            yield f"source{delimiter}target\n".encode()
        for chunk in edge_lines(graph, labels.start) if numbered else edge_lines(graph, names=np.asarray(labels)):
            yield chunk.replace(b" ", delimiter.encode())
        return
    names = label_texts(graph, format)
    rows = _edge_list if format == "edgelist" else partial(_delimited, delimiter)
    with tempfile.TemporaryFile() as text:
        text.writelines(rows(names, graph))
        text.seek(0)
        if graph.m:
            _check_reading(text, graph, format)
        text.seek(0)
        yield from iter(partial(text.read, _CHUNK_BYTES), b"")


def _check_reading(text: IO[bytes], graph: Graph, format: str) -> None:
    """A table declares nothing, so a name may be read as a comment, a header, a missing value or another name."""
    # Imported late, so that writing numbered vertices does not load the readers.
    from relaxplex.io.read import read_file

    advice = f"write {'csv or ' * (format == 'edgelist')}graphml"
    try:
        copy = read_file(text).graph
    except GraphFormatError as error:
        problem = str(error).partition(": ")[2].splitlines()[0].partition(";")[0]
        raise ArgumentError(
            f"{format} cannot hold these labels, as it would not be read ({problem}); {advice}"
        ) from None
    labels = graph.labels_of(np.flatnonzero(np.diff(graph.offsets)).astype(np.int32))
    read = copy.labels_of(np.arange(copy.n, dtype=np.int32))
    # An integer may come back as text or the reverse, and an accent or a space in its other form.
    known = set(read)
    if changed := [label for label in labels if label not in known]:
        normalised = {unicodedata.normalize("NFKC", str(label)) for label in read}
        changed = [label for label in changed if unicodedata.normalize("NFKC", str(label)) not in normalised]
        if changed:
            raise ArgumentError(f"{format} cannot hold the label {changed[0]!r:.60}; {advice}")
    if (copy.n, copy.m) != (len(labels), graph.m):
        raise ArgumentError(f"{format} cannot hold these labels, as it would be read as another graph; {advice}")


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


def _delimited(delimiter: str, names: list[str], graph: Graph) -> Iterator[bytes]:
    yield f"source{delimiter}target\n".encode()
    cells = [name if _PLAIN_CELL.fullmatch(name) else quoted(name) for name in names]
    for edges in _edges(graph):
        yield "".join([f"{cells[u]}{delimiter}{cells[v]}\n" for u, v in edges]).encode()


def _edge_list(names: list[str], graph: Graph) -> Iterator[bytes]:
    """It has no header, since igraph knows no comments. So that its first row is not taken for one, an end recurs."""
    first = None
    if graph.m:
        hub = int(np.diff(graph.offsets).argmax())
        first = tuple(sorted((hub, int(graph.neighbours_of(hub)[0]))))
        yield f"{names[first[0]]} {names[first[1]]}\n".encode()
    for edges in _edges(graph):
        yield "".join([f"{names[u]} {names[v]}\n" for u, v in edges if (u, v) != first]).encode()


def _pajek(graph: Graph) -> Iterator[bytes]:
    names = label_texts(graph, "pajek")
    yield f"*Vertices {graph.n}\n".encode()
    for number, name in enumerate(names, 1):
        yield f'{number} "{REFERENCED["pajek"].sub(_reference, name)}"\n'.encode()
    yield b"*Edges\n"
    yield from edge_lines(graph, 1)


def _gml(graph: Graph, columns: Columns) -> Iterator[bytes]:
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


def _graphml(graph: Graph, columns: Columns) -> Iterator[bytes]:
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


def _gexf(graph: Graph, columns: Columns) -> Iterator[bytes]:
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


DOCUMENTS = {"graphml": _graphml, "gexf": _gexf, "gml": _gml}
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
    for origins, ends in arcs_from(graph, np.arange(graph.n, dtype=np.int32)):
        upper = origins < ends
        yield zip(origins[upper].tolist(), ends[upper].tolist(), strict=True)


_MATRIXMARKET_HEADER = "%%MatrixMarket matrix coordinate pattern symmetric\n{n} {n} {m}\n"
_WRITERS: dict[str, Callable[[Graph], Iterable[Any]]] = {
    "dimacs": partial(_counted, "p edge {n} {m}\n", 1, tag="e"),
    "dimacs-binary": _dimacs_binary,
    "matrixmarket": partial(_counted, _MATRIXMARKET_HEADER, 1, larger_first=True),
    "edgelist": partial(_table, "edgelist"),
    "edgelist-n-m": partial(_counted, "{n} {m}\n", 0),
    "konect": partial(_counted, "% sym unweighted\n% {m} {n} {n}\n", 1),
    "csv": partial(_table, "csv"),
    "tsv": partial(_table, "tsv"),
    "metis": _metis,
    "kplexs-bin": _kplexs,
    "graphml": partial(_graphml, columns={}),
    "gml": partial(_gml, columns={}),
    "pajek": _pajek,
    "relaxplex": stored_parts,
}
