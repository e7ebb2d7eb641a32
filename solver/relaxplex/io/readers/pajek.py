"""Pajek networks and projects. NetworkX's reader needs a line for every vertex, and merges those that share a name."""

import re
import sys
from array import array

import numpy as np

from relaxplex.graph.labels import label_array
from relaxplex.graph.sparse import Graph
from relaxplex.io.common.builder import find_name, listed
from relaxplex.io.common.cells import integer, integer_label, integers, number
from relaxplex.io.objects.networks import vertex_names
from relaxplex.io.text.edges import Edges, edge_ids, vertex_ids
from relaxplex.io.text.input_file import InputFile, Lines, shown

START = re.compile(r"\s*\*(vertices\s+\d|(network|partition|vector|permutation|cluster)\b)", re.IGNORECASE)
_NAME = re.compile(r'\s*\S+\s+(?:"((?:\\"|[^"])*)"(?!\S)|"(.*?)"(?!\S)|"([^"]*)"|(\S+))')
"""A quote inside a name may follow a backslash or stand bare, and a name may end in a backslash."""
_REFERENCE = re.compile(r"&#([0-9]{1,7});")
_SECTION = re.compile(r'\s*(\*\w*)\s*(?::\s*(\d{1,9})\s*(?:"(.*)"|(\S+))?)?')
_RELATION = re.compile(r"\s*(\d{1,9})\s*:")
_EDGE_SECTIONS = ("*edges", "*arcs", "*edgeslist", "*arcslist", "*matrix")
_OTHER_OBJECTS = ("*partition", "*vector", "*permutation", "*cluster", "*hierarchy")


def read_pajek(infile: InputFile) -> Graph:
    lines = infile.lines()
    network = _Network(infile, lines, *_vertex_counts(infile, lines))
    for line in filter(infile.holds_data, lines):
        if heading := _SECTION.match(line):
            if heading[1].lower() in _OTHER_OBJECTS and not _skip_to_network(lines):
                break
            network.enter(heading)
        else:
            network.add(line)
    return network.build()


class _Network:
    def __init__(self, infile: InputFile, lines: Lines, n: int, first_mode: int) -> None:
        self._source, self._lines, self._n, self._first_mode = infile, lines, n, first_mode
        self._section, self._relation = "*vertices", 0
        self._names: dict[int, str] = {}
        self._titles: dict[int, str] = {}
        self._edges, self._weights, self._relations, self._directed = Edges(), array("d"), array("i"), array("b")
        self._cells = 0
        """How many of the current matrix have been read."""
        self._width = n - first_mode
        self._all_cells = (first_mode or n) * self._width

    def enter(self, heading: re.Match[str]) -> None:
        section = heading[1].lower()
        if section in ("*network", *_OTHER_OBJECTS):
            raise self._lines.error("a second network starts here; save the one to solve in a file of its own")
        if section not in _EDGE_SECTIONS:
            raise self._lines.error(f"expected *Edges, *Arcs or *Matrix, not {shown(section)}")
        self._check_matrix()
        self._section, self._relation, self._cells = section, int(heading[2] or 0), 0
        if title := heading[3] or heading[4]:
            self._titles[self._relation] = title

    def add(self, line: str) -> None:
        lines, n, relation = self._lines, self._n, self._relation
        if self._section.startswith(("*edges", "*arcs")) and (prefix := _RELATION.match(line)):
            relation, line = int(prefix[1]), line[prefix.end() :]
        fields = line.split()
        if self._section == "*vertices":
            [vertex] = vertex_ids(lines, fields[:1], n)
            if name := _NAME.match(line):
                self._names[vertex] = _decoded(name)
        elif self._section == "*matrix":
            self._add_cells([number(text) for text in fields])
        elif self._section.endswith("list") and fields:
            u, *others = vertex_ids(lines, fields, n)
            for v in others:
                self._add(u, v, 1.0, relation)
        else:
            u, v = edge_ids(lines, fields, n)
            weight = number(fields[2]) if len(fields) > 2 else None
            self._add(u, v, 1.0 if weight is None else weight, relation)

    def build(self) -> Graph:
        infile = self._source
        if self._section == "*vertices":
            raise self._lines.error("the file ends before its edges do; it may be cut short")
        self._check_matrix()
        edges, weights, directed = self._edges.from_one(), np.frombuffer(self._weights), np.array(self._directed, bool)
        if self._first_mode:
            infile.note_two_modes(self._first_mode, self._width)
        chosen = self._chosen_relation()
        return infile.build(edges[chosen], self._n, self._labels(), weights[chosen], directed[chosen])

    def _add(self, u: int, v: int, weight: float, relation: int) -> None:
        self._edges.add(u, v)
        self._weights.append(weight)
        self._relations.append(relation)
        arc = self._section.startswith("*arcs")
        self._directed.append(arc or (self._section == "*matrix" and not self._first_mode))
        if arc:
            self._source.drop("directions")

    def _add_cells(self, values: list[float | None]) -> None:
        """A long row may go on in the next line. Two modes have a row for the first and a column for the second."""
        row, column = divmod(self._cells, max(self._width, 1))
        self._cells += len(values)
        if None in values or column + len(values) > self._width or self._cells > self._all_cells:
            raise self._lines.error(f"expected a matrix of {self._first_mode or self._n} x {self._width} numbers")
        for v, value in enumerate(values, self._first_mode + column + 1):
            if value:
                self._add(row + 1, v, value, self._relation)

    def _check_matrix(self) -> None:
        if self._section == "*matrix" and self._cells < self._all_cells:
            raise self._lines.error("the matrix ends before its last row does; the file may be cut short")

    def _chosen_relation(self) -> slice | np.ndarray:
        """The edges of the relation that --weight picks, or all."""
        infile, wanted = self._source, self._source.options.weight
        names = {relation: self._titles.get(relation, str(relation)) for relation in sorted(set(self._relations))}
        if wanted not in (None, "weight") and any(names):
            infile.used_options.add("weight")
            if wanted not in names:
                title = find_name(wanted, names.values(), "relation", "--weight")
                wanted = next(relation for relation in names if names[relation] == title)
            return np.array(self._relations) == wanted
        if len(names) > 1:
            infile.notes.append(f"the relations {listed(names.values())} are merged; --weight picks one")
        return slice(None)

    def _labels(self) -> object:
        ids, names = range(1, self._n + 1), [name for _, name in sorted(self._names.items())]
        integral = all(str(integer_label(name)) == name != "None" for name in names)
        column = [*(map(int, names) if integral else names), *[None] * (len(names) < self._n)]
        labels = vertex_names(self._source, ids, {"label": column, "name": column}, ("label",))
        return ids if labels is ids else label_array(labels)


def _decoded(name: re.Match[str]) -> str:
    """Pajek writes a quote, and any character outside its code page, as a reference such as &#34;."""
    text = name[name.lastindex or 0] if name[1] is None else name[1].replace('\\"', '"')
    return _REFERENCE.sub(lambda code: chr(int(code[1])) if int(code[1]) <= sys.maxunicode else code[0], text)


def _vertex_counts(infile: InputFile, lines: Lines) -> tuple[int, int]:
    """How many vertices the first network has, and how many its first mode has, or 0 if it has one mode."""
    for line in lines:
        fields = line.lower().split()
        if fields and fields[0] in _OTHER_OBJECTS:
            _skip_to_network(lines)
        elif fields[:1] == ["*vertices"]:
            n, first_mode = integers(fields[1:3] if len(fields) > 2 else []) or (integer("".join(fields[1:2])), 0)
            if n is None or not 0 <= first_mode <= max(n, 0):
                raise lines.error(f"expected '*Vertices COUNT', not {shown(line)}")
            infile.check_counts(lines.number, n)
            return n, first_mode if first_mode < n else 0
    raise lines.error("the file ends without the '*Vertices' line of a network")


def _skip_to_network(lines: Lines) -> bool:
    """Pass over the other objects of a project, which hold no edges. False if no network follows."""
    return any(line.lower().lstrip().startswith("*network") for line in lines)
