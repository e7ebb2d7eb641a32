"""Writing a graph."""

import os
import tempfile
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import IO, Any

import numpy as np

from relaxplex.errors import ArgumentError, GraphFormatError
from relaxplex.graph.edge_text import edge_lines, neighbour_lines
from relaxplex.graph.sparse import Graph
from relaxplex.graph.store import stored_parts
from relaxplex.io import write_labelled as labelled_text
from relaxplex.io.common.formats import output_format
from relaxplex.runtime.files import FilePath, writing

_MAX_MATRIX_VERTICES = 1 << 17
_CHUNK_BYTES = 1 << 20
_DELIMITERS = {"edgelist": " ", "csv": ",", "tsv": "\t"}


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
    labels, delimiter = range(graph.n) if graph.labels is None else graph.labels, _DELIMITERS[format]
    numbered = isinstance(labels, range) and labels.step == 1 and abs(labels.start) < 1 << 62
    if numbered or (isinstance(labels, np.ndarray) and labels.dtype.kind == "i"):
        if format != "edgelist":
            yield f"source{delimiter}target\n".encode()
        for chunk in edge_lines(graph, labels.start) if numbered else edge_lines(graph, names=np.asarray(labels)):
            yield chunk.replace(b" ", delimiter.encode())
        return
    names = labelled_text.label_texts(graph, format)
    rows = labelled_text.edge_list if format == "edgelist" else partial(labelled_text.table, delimiter)
    with tempfile.TemporaryFile() as text:
        text.writelines(rows(names, graph))
        text.seek(0)
        if graph.m:
            _check_reading(text, graph, format)
        text.seek(0)
        yield from iter(partial(text.read, _CHUNK_BYTES), b"")


def _check_reading(text: IO[bytes], graph: Graph, format: str) -> None:
    """A table declares nothing, so a name may be read as a comment, a header, a missing value or another name."""
    # Imported late, since the reader imports this module.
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
        spellings = {unicodedata.normalize("NFKC", str(label)) for label in read}
        changed = [label for label in changed if unicodedata.normalize("NFKC", str(label)) not in spellings]
        if changed:
            raise ArgumentError(f"{format} cannot hold the label {changed[0]!r:.60}; {advice}")
    if (copy.n, copy.m) != (len(labels), graph.m):
        raise ArgumentError(f"{format} cannot hold these labels, as it would be read as another graph; {advice}")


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
    "graphml": partial(labelled_text.graphml, columns={}),
    "gml": partial(labelled_text.gml, columns={}),
    "pajek": labelled_text.pajek,
    "relaxplex": stored_parts,
}
