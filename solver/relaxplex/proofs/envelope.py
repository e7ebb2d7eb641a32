"""The first line of all that a proof stores, which says what follows, in which format, and with which checksum."""

import hashlib
import re

from relaxplex.errors import ArgumentError
from relaxplex.graph.sparse import Graph

VERSION = 1
LONGEST_FIRST_LINE = 128
_FIRST_LINE = re.compile(rb"relaxplex ([a-z]+) ([0-9]{1,9}) ([^\n]*)\n")


def seal(kind: str, body: bytes) -> bytes:
    return f"relaxplex {kind} {VERSION} {hashlib.sha256(body).hexdigest()}\n".encode() + body


def stated_checksum(kind: str, data: bytes) -> str:
    """From the first line, which is all that it needs."""
    line = _FIRST_LINE.match(data[:LONGEST_FIRST_LINE])
    if line is None or line[1].decode() != kind:
        raise ArgumentError(f"it is no {kind} of relaxplex, or its first line is damaged" if data else "it is empty")
    if int(line[2]) != VERSION:
        raise ArgumentError(f"it has format version {int(line[2])}, and this release reads version {VERSION}")
    return line[3].decode("ascii", "replace")


def unseal(kind: str, data: bytes) -> bytes:
    checksum, body = stated_checksum(kind, data), data.partition(b"\n")[2]
    if hashlib.sha256(body).hexdigest() != checksum:
        raise ArgumentError("it is damaged or cut short: its checksum is wrong")
    return body


def graph_digest(graph: Graph) -> str:
    """Of the edges and the numbering of the vertices, and not of their labels."""
    digest = hashlib.sha256(graph.offsets.astype("<i8", copy=False).data)
    digest.update(graph.neighbours.astype("<i4", copy=False).data)
    return digest.hexdigest()
