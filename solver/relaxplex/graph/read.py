"""Reading a graph."""

import io
import lzma
import re
from pathlib import Path

import numpy as np

from relaxplex.graph.build import build_graph
from relaxplex.graph.files import FilePath
from relaxplex.graph.sparse import Graph
from relaxplex.graph.store import MAGIC, load_graph


def read_graph(path: FilePath, format: str | None = None) -> Graph:
    data = Path(path).read_bytes()
    if data.startswith(MAGIC):
        return load_graph(path)
    if data.startswith(b"\xfd7zXZ"):
        data = lzma.decompress(data)
    if problem := re.search(rb"^p\s+\w+\s+(\d+).*\n", data, re.M):
        n = int(problem[1])
        if length := re.match(rb"(\d+)\n", data):
            bits = np.unpackbits(np.frombuffer(data[length.end() + int(length[1]) :], np.uint8))
            starts = 8 * np.concatenate([[0], np.cumsum(np.arange(n) // 8 + 1)])
            places = np.flatnonzero(bits)
            rows = np.searchsorted(starts, places, "right") - 1
            edges = np.column_stack([rows, places - starts[rows]])
        else:
            edges = np.loadtxt(io.BytesIO(data), np.int32, comments=["c", "p", "n"], usecols=(1, 2), ndmin=2) - 1
    elif b"MatrixMarket" in data[:20] and (size := re.search(rb"^%? *(\d+) \d+ \d+.*\n", data, re.M)):
        n = int(size[1])
        edges = np.loadtxt(io.BytesIO(data[size.end() :]), np.int32, comments="%", usecols=(0, 1), ndmin=2) - 1
    else:
        return Graph.from_edges(np.loadtxt(io.BytesIO(data), np.int64, comments=["#", "%"], usecols=(0, 1), ndmin=2))
    return build_graph(edges, n, range(1, n + 1))[0]
