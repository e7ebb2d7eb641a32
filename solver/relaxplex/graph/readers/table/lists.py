"""Tables with one row per vertex."""

from relaxplex.graph.labels import label_array
from relaxplex.graph.numbers import integer_label, number
from relaxplex.graph.readers.edges import Edges
from relaxplex.graph.readers.lines import line_error
from relaxplex.graph.readers.source import Source
from relaxplex.graph.readers.table.labelled import LabelledEdges
from relaxplex.graph.readers.table.rows import all_rows, find_dialect, head_rows
from relaxplex.graph.readers.table.shapes import matrix_labels
from relaxplex.graph.sparse import Graph


def read_adjacency_list(source: Source) -> Graph:
    """Each row is a vertex and then some of its neighbours."""
    dialect, edges, lines = find_dialect(source), LabelledEdges(source), source.lines()
    for line, fields in all_rows(source, dialect, lines):
        first, *others = filter(None, fields)
        u = edges.vertex(first.removesuffix(":"), line)
        for label in others:
            edges.edges.add(u, edges.vertex(label, line))
    source.note_encoding(lines)
    return edges.build()


def read_adjacency_matrix(source: Source) -> Graph:
    """A square of numbers, in which anything but 0 is an edge. Without names above it, the vertices are 0..n-1."""
    dialect, edges = find_dialect(source), Edges()
    head = head_rows(source, dialect)
    if not head:
        raise line_error(1, "the file has no rows")
    names = matrix_labels(head)
    side = int(names is not None)
    if names is None and any(number(field) is None for field in head[0].fields):
        names = head[0].fields
    n, lines, u = len(names or head[0].fields), source.lines(), -1
    rows = all_rows(source, dialect, lines)
    if names:
        next(rows)
    for u, (line, fields) in enumerate(rows):
        values = [number(field or "0") for field in fields[side:]]
        if None in values or u >= n or len(values) > n or (len(values) < n and dialect.delimiter == " "):
            raise line_error(line, f"expected a matrix of {n} x {n} numbers")
        if side and names and fields[0] != names[u]:
            raise line_error(line, f"the rows are not in the order of the columns: expected {names[u]!r}")
        for v in (v for v, value in enumerate(values) if value):
            edges.add(u, v)
        if not set(values) <= {0, 1}:
            source.drop("weights")
    if u + 1 < n or (names and len(set(names)) < n):
        raise lines.error(f"expected {n} rows for {n} different vertices; the file may be cut short")
    source.note_encoding(lines)
    whole = [integer_label(name) for name in names or ()]
    labels = names and label_array(whole if None not in whole and len(set(whole)) == n else names)
    return source.build(edges.as_array(), n, labels, both_ways=True)
