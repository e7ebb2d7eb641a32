"""A stored graph in the format that a researcher's program takes."""

import zlib
from contextlib import suppress
from pathlib import Path

from relaxplex.graph.sparse import Graph
from relaxplex_harness.config.experiment import GraphSpec
from relaxplex_harness.files import write_atomically
from relaxplex_harness.locks import hold


def write_input(graph: Graph, input_format: str, path: Path) -> None:
    """Numbered in its own order, without its labels."""
    from relaxplex.io.write import write_graph  # It loads numba, which a run on a ready file can do without.

    write_graph(Graph(graph.offsets, graph.neighbours), path, input_format)


def input_file(spec: GraphSpec, graph: Graph, input_format: str) -> Path:
    """Written once for all runs, and checked for each, since a program can write to it."""
    path = spec.prepared_path.with_name(f"input.{input_format}")
    note = path.with_name(f"{path.name}.crc32")
    with hold(path.with_name("input.lock"), input_format):
        with suppress(FileNotFoundError):
            if note.read_bytes() == _checksum(path).encode():
                return path
        write_input(graph, input_format, path)
        write_atomically(note, _checksum(path))
    return path


def _checksum(path: Path) -> str:
    checksum = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            checksum = zlib.crc32(block, checksum)
    return f"{checksum:08x}"
