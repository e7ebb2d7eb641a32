"""Writing a graph. Edges are written in ascending order of their ids."""

import io
import os
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from functools import partial
from importlib import import_module
from typing import IO, Any

import numpy as np

from relaxplex.errors import ArgumentError
from relaxplex.graph.edge_text import edge_lines, neighbour_lines
from relaxplex.graph.files import FilePath, replacing
from relaxplex.graph.formats import COMPRESSORS, output_format
from relaxplex.graph.sparse import Graph
from relaxplex.graph.store import stored_parts

_MAX_MATRIX_VERTICES = 1 << 17
_NOT_TEXT = re.compile("[\0-\x08\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
"""What XML forbids and readers take for binary data, line breaks aside. An escape would be read as another label."""
_PLAIN_LABEL = re.compile(r"\w[\w.@:-]*")


def write_graph(graph: Graph, path: FilePath | IO[bytes], format: str | None = None) -> None:
    """Write a graph in one of `relaxplex.graph.formats.WRITABLE`, by default the one that the extension names.

    A path that ends in .gz, .bz2 or .xz is compressed, and the file appears whole or not at all. The formats in
    `formats.FIRST_NUMBER` number the vertices. The others write the labels, or ids from 0 if the graph has none.
    """
    if not isinstance(graph, Graph):
        raise ArgumentError(f"expected a relaxplex.Graph, not {type(graph).__name__}")
    if not isinstance(path, str | os.PathLike):
        path.writelines(_WRITERS[output_format("", format)](graph))
        return
    parts = _WRITERS[output_format(os.fspath(path), format)](graph)
    compressor = COMPRESSORS.get(os.path.splitext(path)[1].lower())
    with (
        replacing(path) as file,
        import_module(compressor).open(file, "wb") if compressor else nullcontext(file) as out,
    ):
        out.writelines(parts)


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


def _table(delimiter: str, graph: Graph) -> Iterator[bytes]:
    labels = range(graph.n) if graph.labels is None else graph.labels
    numbered = isinstance(labels, range) and labels.step == 1 and abs(labels.start) < 1 << 62
    integers = isinstance(labels, np.ndarray) and labels.dtype.kind == "i"
    if delimiter != " " or not (numbered or integers):
        yield f"{'# ' * (delimiter == ' ')}source{delimiter}target\n".encode()
    if numbered or integers:
        for chunk in edge_lines(graph, labels.start) if numbered else edge_lines(graph, names=np.asarray(labels)):
            yield chunk.replace(b" ", delimiter.encode())
        return
    names = [name if _PLAIN_LABEL.fullmatch(name) else '"' + name.replace('"', '""') + '"' for name in _names(graph)]
    for u, v in _edges(graph):
        yield f"{names[u]}{delimiter}{names[v]}\n".encode()


def _pajek(graph: Graph) -> Iterator[bytes]:
    yield f"*Vertices {graph.n}\n".encode()
    for number, name in enumerate(_names(graph), 1):
        escaped = name.replace('"', '\\"')
        yield f'{number} "{escaped}"\n'.encode()
    yield from _counted("*Edges\n", 1, graph)


def _document(format: str, graph: Graph) -> Iterator[bytes]:
    import networkx as nx

    names, network, text = _names(graph, escaped=format == "gml"), nx.Graph(), io.BytesIO()
    network.add_nodes_from(names)
    network.add_edges_from((names[u], names[v]) for u, v in _edges(graph))
    (nx.write_gml if format == "gml" else nx.write_graphml_xml)(network, text)
    yield text.getvalue()


def _names(graph: Graph, escaped: bool = False) -> list[str]:
    """The labels as text. `escaped` says that the format has escapes for all characters."""
    names = [str(label) for label in graph.labels_of(np.arange(graph.n, dtype=np.int32))]
    if len(set(names)) < graph.n or not all(
        name == name.strip() != "" and name.splitlines() == [name] for name in names
    ):
        raise ArgumentError(
            "to be written as text, labels must differ as text, and each be one line without outer blanks"
        )
    if not escaped and (name := next(filter(_NOT_TEXT.search, names), None)):
        raise ArgumentError(
            f"the label {name[:60]!r} has a character that this format cannot hold; write gml, .rpx or numbers"
        )
    return names


def _edges(graph: Graph) -> Iterator[tuple[int, int]]:
    owners = np.repeat(np.arange(graph.n, dtype=np.int32), np.diff(graph.offsets))
    upper = owners < graph.neighbours
    return zip(owners[upper].tolist(), graph.neighbours[upper].tolist(), strict=True)


_MATRIXMARKET_HEADER = "%%MatrixMarket matrix coordinate pattern symmetric\n{n} {n} {m}\n"
_WRITERS: dict[str, Callable[[Graph], Iterable[Any]]] = {
    "dimacs": partial(_counted, "p edge {n} {m}\n", 1, tag="e"),
    "dimacs-binary": _dimacs_binary,
    "matrixmarket": partial(_counted, _MATRIXMARKET_HEADER, 1, larger_first=True),
    "edgelist": partial(_table, " "),
    "edgelist-n-m": partial(_counted, "{n} {m}\n", 0),
    "konect": partial(_counted, "% sym unweighted\n% {m} {n} {n}\n", 1),
    "csv": partial(_table, ","),
    "tsv": partial(_table, "\t"),
    "metis": _metis,
    "kplexs-bin": _kplexs,
    "graphml": partial(_document, "graphml"),
    "gml": partial(_document, "gml"),
    "pajek": _pajek,
    "relaxplex": stored_parts,
}
