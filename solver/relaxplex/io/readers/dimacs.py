"""The text and binary formats of the DIMACS challenges."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from relaxplex.errors import GraphFormatError
from relaxplex.graph.build import count_edges
from relaxplex.graph.sparse import Graph
from relaxplex.io.common.cells import integer, integers, words
from relaxplex.io.text.edges import Edges, Values, edge_ids
from relaxplex.io.text.input_file import InputFile, line_error, shown
from relaxplex.io.text.scan_integers import Pairs

BINARY_START = re.compile(rb"(\d{1,7}) *\r?\n(?=(\s*c.*\n)*\s*p\s+(edge|col|clq))")
_EDGE_TAGS = ("e", "a")
_VERTEX_TAGS = ("n", "v", "d", "x")


class _Problem(NamedTuple):
    line: int
    n: int
    m: int


def read_dimacs(infile: InputFile) -> Graph:
    lines = infile.lines()
    problem = _find_problem(infile, lines)
    # Shortest-path files tag their arcs `a`, and those of the PACE challenges have no tag.
    samples = (fields for line in infile.head_data if line.number > problem.line and (fields := words(line.text)))
    sample = next((fields for fields in samples if _is_edge(fields)), ["e"])
    tag = sample[0].lower() if sample[0].isalpha() else ""
    if tag == "a":
        infile.drop("directions")
    if len(sample) > 2 + bool(tag):
        infile.drop("weights")
    weights = Values(infile, 2 + bool(tag)) if len(sample) > 2 + bool(tag) and infile.reads_lengths() else None
    edges = Edges(weights)
    for line in edges.scan(lines, Pairs(1, problem.n, ord(tag or "\0"))):
        fields = words(line)
        if not infile.holds_data(line) or not fields or fields[0][0] in "cC":
            continue
        if _is_edge(fields):
            edges.add(*edge_ids(lines, fields[fields[0].isalpha() :], problem.n))
            if weights is not None:
                weights.add([tag] * bool(tag) + fields[fields[0].isalpha() :], lines.number)
        elif fields[0].lower() in _VERTEX_TAGS:
            infile.drop("vertex weights")
        else:
            raise lines.error(f"expected an edge such as 'e 1 2', not {shown(line)}")
    return _build(infile, edges, problem, f"up to its last line, {lines.number}, ", weights, tag == "a")


def read_dimacs_binary(infile: InputFile) -> Graph:
    content = infile.content
    content.rewind()
    start = re.match(rb"(\d{1,7}) *\r?\n", content.read(16))
    if start is None:
        raise line_error(1, "a binary DIMACS file starts with the length of its preamble")
    content.rewind()
    preamble = content.read(start.end() + int(start[1])).decode("latin-1")
    problem, edges = _find_problem(infile, preamble.split("\n")), Edges()
    # Eight rows of the lower triangle in a row have the same number of bytes.
    for first in range(0, problem.n, 8):
        rows, width = min(8, problem.n - first), first // 8 + 1
        data = content.read(rows * width)
        if len(data) < rows * width:
            raise GraphFormatError(f"cut short in row {first + len(data) // width + 1} of {problem.n} of the matrix")
        bits = np.unpackbits(np.frombuffer(data, np.uint8).reshape(rows, width), axis=1)
        edges.extend(np.argwhere(np.tril(bits, first)) + np.array([first + 1, 1]))
    if content.read().strip():
        infile.miscount(problem.line, f"{problem.n:,} vertices", "data follows the last row of the matrix")
    return _build(infile, edges, problem, "", None, False)


def _is_edge(fields: list[str]) -> bool:
    return fields[0].lower() in _EDGE_TAGS or integer(fields[0]) is not None


def _find_problem(infile: InputFile, lines: Iterable[str]) -> _Problem:
    number = 0
    for number, line in enumerate(lines, 1):
        fields = words(line.lower().partition("#")[0])
        if fields[:1] == ["p"]:
            counts = integers(fields[1:3] if len(fields) == 3 and fields[1].isdigit() else fields[2:4])
            if fields[1:2] in (["cnf"], ["wcnf"]):
                raise line_error(number, "this is a DIMACS formula, not a graph")
            if counts is None or len(counts) != 2:
                raise line_error(number, f"expected 'p edge VERTICES EDGES', not {shown(line)}")
            infile.check_counts(number, *counts)
            return _Problem(number, *counts)
        if len(fields) > 2 and fields[0] in _EDGE_TAGS and integers(fields[1:3]):
            raise line_error(
                number, "an edge comes before any 'p edge' line; --format edgelist --columns 2,3 reads edges alone"
            )
    raise line_error(max(number, 1), "the file ends without a DIMACS 'p edge' line")


def _build(
    infile: InputFile, edges: Edges, problem: _Problem, extent: str, weights: Values | None, directed: bool
) -> Graph:
    listed = len(edges)
    ids, n = edges.from_one(), problem.n
    # The header counts the edges before any are chosen.
    m = count_edges(ids, n) if (weights or infile.options.mutual) and problem.m != listed else None
    graph = infile.build(ids, n, range(1, n + 1), None if weights is None else weights.as_array(), directed)
    m = graph.m if m is None else m
    if problem.m not in (listed, m):
        # Published files do this, but so does a file that has lost half its lines.
        if problem.m == 2 * listed == 2 * m:
            infile.note(problem.line, f"the header declares {problem.m:,} edges, twice the {listed:,} that are listed")
        else:
            infile.miscount(problem.line, f"{problem.m:,} edges", f"{extent}the file lists {listed:,}")
    return graph
