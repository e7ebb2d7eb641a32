"""Our own graph file. It holds the arrays as they lie in memory, so that jobs map it and share its pages.

A header of 64 bytes is followed by the offsets, the neighbours and the labels. Numbers are little-endian.
"""

import json
import mmap
import struct
import zlib
from collections.abc import Iterator
from enum import IntEnum
from typing import IO, Any

import numpy as np

from relaxplex.errors import ArgumentError, GraphFormatError
from relaxplex.graph.labels import label_array
from relaxplex.graph.sparse import Graph
from relaxplex.runtime.files import FilePath, file_errors, replacing

MAGIC = b"\x89relaxplex\r\n\x1a\n\0\0"
VERSION = 1
_HEADER = struct.Struct("<16sIIQQQ12xI")
"""Magic, version, kind of labels, n, m, bytes of labels, and the CRC-32 of all other bytes of the file."""
_CHECKED_HEADER_BYTES = _HEADER.size - 4


class _Labels(IntEnum):
    IDS = 0
    CONSECUTIVE = 1
    INTEGERS = 2
    JSON = 3


def save_graph(graph: Graph, path: FilePath) -> None:
    """Store a graph whose labels are integers or text. The file appears whole or not at all."""
    with replacing(path) as file:
        file.writelines(stored_parts(graph))


def load_graph(path: FilePath, verify: bool = False) -> Graph:
    """Map a stored graph read-only. Without `verify`, only its header and length are checked, and not every byte."""
    with file_errors("read", path), open(path, "rb") as file:
        try:
            return map_graph(file, verify)
        except GraphFormatError as error:
            raise GraphFormatError(f"{path}: {error}") from None


def stored_parts(graph: Graph) -> Iterator[Any]:
    kind, labels = _encode_labels(graph)
    body = [graph.offsets.astype("<i8", copy=False).data, graph.neighbours.astype("<i4", copy=False).data, labels]
    fields = (MAGIC, VERSION, kind, graph.n, graph.m, len(labels))
    yield _HEADER.pack(*fields, _checksum(_HEADER.pack(*fields, 0), body))
    yield from body


def map_graph(file: IO[bytes], verify: bool) -> Graph:
    header = file.read(_HEADER.size)
    if len(header) < _HEADER.size or not header.startswith(MAGIC):
        raise GraphFormatError("this is not a graph stored by relaxplex, or its header is cut short")
    _, version, kind, n, m, label_bytes, checksum = _HEADER.unpack(header)
    if version != VERSION:
        raise GraphFormatError(f"stored in format version {version}, not {VERSION}; convert the original again")
    data = memoryview(mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ))[_HEADER.size :]
    neighbours_at = 8 * (n + 1)
    labels_at = neighbours_at + 8 * m
    if len(data) != labels_at + label_bytes:
        raise GraphFormatError("the stored graph is cut short or damaged: its length does not fit its header")
    if verify and _checksum(header, [data]) != checksum:
        raise GraphFormatError("the stored graph is damaged: its checksum is wrong")
    offsets, neighbours = np.frombuffer(data, "<i8", n + 1), np.frombuffer(data[neighbours_at:labels_at], "<i4")
    return Graph(offsets, neighbours, _decode_labels(kind, data[labels_at:], n))


def _checksum(header: bytes, body: list[Any]) -> int:
    checksum = zlib.crc32(header[:_CHECKED_HEADER_BYTES])
    for part in body:
        checksum = zlib.crc32(part, checksum)
    return checksum


def _encode_labels(graph: Graph) -> tuple[_Labels, bytes]:
    labels = graph.labels
    if labels is None:
        return _Labels.IDS, b""
    if isinstance(labels, range) and labels.step == 1:
        return _Labels.CONSECUTIVE, str(labels.start).encode()
    if isinstance(labels, np.ndarray) and labels.dtype.kind == "i":
        return _Labels.INTEGERS, labels.astype("<i8", copy=False).tobytes()
    labels = graph.labels_of(np.arange(graph.n, dtype=np.int32))
    if not all(isinstance(label, int | str) for label in labels):
        raise ArgumentError("only integers and text can be stored as labels")
    return _Labels.JSON, json.dumps(labels).encode()


def _decode_labels(kind: int, data: memoryview, n: int) -> Any:
    try:
        match _Labels(kind):
            case _Labels.IDS:
                return None
            case _Labels.CONSECUTIVE:
                return range(int(bytes(data)), int(bytes(data)) + n)
            case _Labels.INTEGERS:
                return np.frombuffer(data, "<i8", n)
            case _Labels.JSON:
                return label_array(json.loads(bytes(data)))
    except ValueError:
        raise GraphFormatError("the stored graph's labels are damaged") from None
