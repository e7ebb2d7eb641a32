"""Pajek networks. NetworkX's reader needs a line for every vertex, and merges vertices that share a name."""

import re

from relaxplex.graph.labels import label_array
from relaxplex.graph.numbers import integer, integer_label, number
from relaxplex.graph.readers.edges import Edges, edge_ids, vertex_ids
from relaxplex.graph.readers.lines import Lines, shown
from relaxplex.graph.readers.source import Source
from relaxplex.graph.sparse import Graph

START = re.compile(r"\s*\*(vertices\s+\d|network\b)", re.IGNORECASE)
_NAME = re.compile(r'\s*\S+\s+(?:"((?:\\"|[^"])*)"|(\S+))')
_EDGE_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")


def read_pajek(source: Source) -> Graph:
    lines, edges = source.lines(), Edges()
    n = _vertex_count(source, lines)
    section, names, row = "*vertices", {}, 0
    for line in filter(source.holds_data, lines):
        fields = line.split()
        if fields[0].startswith("*"):
            section, row = _enter(source, lines, fields[0].lower()), 0
        elif section == "*vertices":
            [vertex] = vertex_ids(lines, fields[:1], n)
            if name := _NAME.match(line):
                names[vertex] = name[2] or name[1].replace('\\"', '"')
        elif section == "*matrix":
            values, row = [number(text) for text in fields], row + 1
            if None in values or len(values) != n or row > n:
                raise lines.error(f"expected a matrix of {n} x {n} numbers")
            for column in (column for column, value in enumerate(values, 1) if value):
                edges.add(row, column)
        elif section.endswith("list"):
            u, *others = vertex_ids(lines, fields, n)
            for v in others:
                edges.add(u, v)
        elif section:
            edges.add(*edge_ids(lines, fields, n))
            if len(fields) > 2:
                source.drop("weights")
    if section == "*vertices" or (section == "*matrix" and row < n):
        raise lines.error("the file ends before its edges do; it may be cut short")
    source.note_encoding(lines)
    return source.build(edges.from_one(), n, _labels(source, names, n))


def _vertex_count(source: Source, lines: Lines) -> int:
    for line in lines:
        fields = line.lower().split()
        if fields[:1] == ["*vertices"]:
            if len(fields) < 2 or (n := integer(fields[1])) is None:
                raise lines.error(f"expected '*Vertices COUNT', not {shown(line)}")
            source.check_counts(lines.number, n)
            return n
    raise lines.error("the file ends without a '*Vertices' line")


def _enter(source: Source, lines: Lines, section: str) -> str:
    """The section that a keyword starts; empty for the rest of a project file, which holds no edges."""
    if section in ("*partition", "*vector", "*permutation", "*cluster"):
        if not any(line.lower().lstrip().startswith("*network") for line in lines):
            return ""
        section = "*network"
    if section == "*network":
        raise lines.error("a second network starts here; save the one to solve in a file of its own")
    if section not in _EDGE_SECTIONS:
        raise lines.error(f"expected *Edges, *Arcs or *Matrix, not {shown(section)}")
    if section.startswith("*arcs"):
        source.drop("directions")
    return section


def _labels(source: Source, names: dict[int, str], n: int) -> object:
    if names and len(set(names.values())) == n:
        labels = [names[vertex] for vertex in range(1, n + 1)]
        whole = all(str(integer_label(label)) == label != "None" for label in labels)
        return label_array([int(label) for label in labels] if whole else labels)
    if names:
        source.notes.append("some vertex names are missing or repeated, so the vertices go by their numbers")
    return range(1, n + 1)
