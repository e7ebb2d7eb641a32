"""Reading a graph from a file in any of the formats."""

import io
import logging
import os
import re
import stat
import sys
import tempfile
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import IO, Any

import numpy as np

from relaxplex.errors import ArgumentError, GraphFormatError, InputWarning
from relaxplex.graph import limits
from relaxplex.graph.edge_text import edge_lines, neighbour_lines
from relaxplex.graph.labels import has_object_labels
from relaxplex.graph.sparse import Graph
from relaxplex.io.common.builder import GraphBuilder, Options
from relaxplex.io.common.formats import TABLES, find_format
from relaxplex.io.delimited import adjacency_lists, edgelist, matrix
from relaxplex.io.objects.containers import read_object
from relaxplex.io.readers import binary, dimacs, documents, matrixmarket, metis, pajek, workbook
from relaxplex.io.readers.detect import BINARY_FORMATS, check_text, detect_format
from relaxplex.io.readers.ucinet import read_ucinet
from relaxplex.io.text.input_file import InputFile, Lines
from relaxplex.io.text.unpack import Replay, Unpacked, check_size
from relaxplex.runtime.files import FilePath, file_errors

log = logging.getLogger("relaxplex.graph.read")
"""Gets a WARNING record for each remark too. Its name is public."""
log.addHandler(logging.NullHandler())

_READERS: dict[str, Callable[[InputFile], Graph]] = {
    **dict.fromkeys(TABLES, edgelist.read_table),
    "dimacs": dimacs.read_dimacs,
    "dimacs-binary": dimacs.read_dimacs_binary,
    "matrixmarket": matrixmarket.read_matrixmarket,
    "metis": metis.read_metis,
    "kplexs-bin": binary.read_kplexs,
    "relaxplex": binary.read_stored,
    "graphml": documents.read_graphml,
    "gexf": documents.read_gexf,
    "gml": documents.read_gml,
    "pajek": pajek.read_pajek,
    "adjacency-list": adjacency_lists.read_adjacency_list,
    "adjacency-matrix": matrix.read_matrix,
    "two-mode-matrix": matrix.read_matrix,
    "ucinet": read_ucinet,
    "sif": adjacency_lists.read_sif,
    "graph6": documents.read_graph6,
    "sparse6": documents.read_graph6,
    "excel": workbook.read_workbook,
}
_MATRICES = ("adjacency-matrix", "two-mode-matrix")
_SHAPES = ("edgelist", "adjacency-list", *_MATRICES)
"""The formats that also describe an object."""


@dataclass(frozen=True)
class Reading:
    graph: Graph
    format: str
    notes: list[str]
    """What was dropped from the file, and what was assumed about it."""
    weight_range: tuple[float, float] | None
    """Before any are cut. It is only sure to be known if the options ask for it."""


def read_graph(
    path: Any,
    format: str | None = None,
    *,
    header: bool | None = None,
    columns: tuple[str | int, str | int] | None = None,
    delimiter: str | None = None,
    comments: str | None = None,
    encoding: str | None = None,
    ignore_counts: bool = False,
    sheet: str | int | None = None,
    min_weight: float | None = None,
    weight: str | int | None = None,
    mutual: bool = False,
    name: str | None = None,
    sum: bool = False,
    all_edges: bool = False,
) -> Graph:
    """Read a graph from a path or an open file, which may be compressed. The format is told from the content.

    `path` may also be a NetworkX or igraph graph, a matrix, a table, rows of edges or a dictionary of neighbours.
    The other arguments settle what a file leaves open. Error messages name them as the command does, `--no-header`
    for `header=False`. What is dropped or assumed is told in an `InputWarning`.

    format: one of `relaxplex.io.common.formats.READABLE`.
    header: whether a table's first row names its columns.
    columns: the two that hold the ends of the edges, by name or by position from 1.
    delimiter: the character between fields; a space stands for any run of blanks.
    comments: the characters that start a comment line; empty for none.
    encoding: for text that is not UTF-8, UTF-16 or UTF-32.
    ignore_counts: accept a file whose header miscounts its edges.
    sheet: the sheet of a workbook, by name or by position from 1.

    These choose the graph. A vertex that loses all its edges stays a vertex.

    min_weight: keep the edges whose weight is at least this.
    weight: the column or attribute that holds the weight.
    mutual: keep a directed edge only if it is returned.
    name: label the vertices by this attribute.
    sum: add up the rows of each pair first; a row without a weight counts 1.
    all_edges: take every listed pair for an edge, whatever its weight.
    """
    layout = (header, columns, delimiter, comments, encoding, ignore_counts, sheet)
    options = Options(*layout, min_weight, weight, mutual, name, sum, all_edges)
    if not isinstance(path, str | os.PathLike) and not callable(getattr(path, "read", None)):
        return _read_object(path, format, options)
    reading = read_file(path, format, options)
    for note in reading.notes:
        _warn(f"{_name(path)}: {note}")
    return reading.graph


def read_file(path: FilePath | IO[Any], format: str | None = None, options: Options | None = None) -> Reading:
    """Like `read_graph`, with the format that was found and the remarks on the file."""
    chosen = None if format is None else find_format(format)
    with _content(path) as content:
        return _read(InputFile(content, _name(path), options or Options(), chosen))


def read_lines(path: FilePath | IO[Any], encoding: str | None = None) -> list[str]:
    """The lines of a text that goes with a graph, such as an answer, unpacked and decoded in the same way."""
    with _content(path) as content:
        return list(Lines(content, encoding))


def load_kernels() -> None:
    """Compile, or load from the cache, all that reading, building or writing any graph can need."""
    size = max(limits.SMALL_EDGES, limits.SMALL_BYTES // 4)
    # Shuffled and with gaps, so that the labels are numbered and the edges sorted.
    ends = 2 * np.random.default_rng(0).permutation(2 * size).reshape(-1, 2)
    graph = Graph.from_edges(ends)
    read_file(io.BytesIO(b"".join(edge_lines(graph))), "edgelist")
    read_file(io.BytesIO(f"{graph.n} {graph.m}\n".encode() + b"".join(neighbour_lines(graph))), "metis")
    names = "".join(f"a{u},b{v},1\n" for u, v in ends.tolist())
    read_file(io.StringIO(names), "csv", Options(columns=(1, 2), min_weight=1))


def _read(infile: InputFile) -> Reading:
    options, is_workbook = infile.options, infile.content.is_workbook
    infile.format = infile.chosen_format or detect_format(infile)
    as_sheet = is_workbook and infile.format in ("excel", "edgelist", *_MATRICES)
    if infile.chosen_format and infile.format not in BINARY_FORMATS and not as_sheet:
        check_text(infile)
    if options.sheet is not None and not as_sheet:
        raise ArgumentError(f"--sheet is for workbooks, and this file is {infile.format}")
    has_header = options.header is not None and infile.format not in _SHAPES
    if infile.format not in (*TABLES, "excel") and (has_header or options.columns is not None):
        raise ArgumentError(f"--header and --columns are for edge lists and CSV, and this file is {infile.format}")
    graph = _READERS["excel" if as_sheet else infile.format](infile)
    if has_object_labels(graph):
        infile.note_encoding()
    return Reading(graph, infile.format, infile.remarks, infile.weight_range)


def _read_object(data: Any, format: str | None, options: Options) -> Graph:
    builder = GraphBuilder(options, None if format is None else find_format(format))
    for_files = (options.header, options.delimiter, options.comments, options.encoding, options.sheet)
    if builder.chosen_format not in (None, *_SHAPES) or any(option is not None for option in for_files):
        raise ArgumentError(
            f"only columns, the choice of edges and the formats {', '.join(_SHAPES)} apply to an object"
        )
    try:
        graph = read_object(builder, data)
    except (ArgumentError, GraphFormatError) as error:
        raise type(error)(_as_keywords(str(error))) from None
    for note in builder.remarks:
        _warn(f"{type(data).__name__}: {_as_keywords(note)}")
    return graph


def _warn(remark: str) -> None:
    """The warning points at the caller's line, whichever of our functions that has called."""
    modules = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(sys._getframe()))
    level = next((level for level, module in enumerate(modules, 1) if not module.startswith("relaxplex.")), 1)
    log.warning("%s", remark)
    warnings.warn(remark, InputWarning, stacklevel=level)


def _as_keywords(message: str) -> str:
    """An object cannot come from the command, so its messages name the keywords of `read_graph` instead of flags."""
    message = re.sub(r"--format ([\w-]+)", r"read_graph(..., format='\1')", message)
    message = re.sub(r"--columns (\d+),(\d+)", r"read_graph(..., columns=(\1, \2))", message)
    message = message.replace("--columns", "read_graph(..., columns=...)")
    message = re.sub(r"--(mutual|sum|all-edges)\b", lambda flag: flag[1].replace("-", "_") + "=True", message)
    return re.sub(r"--(min-weight|weight|name)\b", lambda flag: flag[1].replace("-", "_") + "=", message)


def _name(path: object) -> str:
    return os.fsdecode(path) if isinstance(path, str | os.PathLike) else str(getattr(path, "name", "<input>"))


@contextmanager
def _content(path: FilePath | IO[Any]) -> Iterator[Unpacked]:
    """Errors inside the block get the file's name."""
    name = _name(path)
    try:
        with file_errors("read", name), ExitStack() as stack:
            file: Any = stack.enter_context(open(path, "rb")) if isinstance(path, str | os.PathLike) else path
            if file is not path and stat.S_ISREG((status := os.fstat(file.fileno())).st_mode):
                check_size(status.st_size)
            else:
                file = Replay(file, stack.enter_context(tempfile.TemporaryFile()))
            yield Unpacked(file)
    except GraphFormatError as error:
        raise GraphFormatError(f"{name}: {error}") from None
