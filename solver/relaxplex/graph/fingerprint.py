"""A name for a graph's edges that does not depend on the file they came in."""

import hashlib

from relaxplex.graph.edge_text import edge_lines
from relaxplex.graph.sparse import Graph


def fingerprint(graph: Graph) -> str:
    """The SHA-256 of one line `u v` per edge, with u < v, ids from 1, and the edges in ascending order."""
    digest = hashlib.sha256()
    for chunk in edge_lines(graph):
        digest.update(chunk)
    return digest.hexdigest()
