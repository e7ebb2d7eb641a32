"""Tables with one row of neighbours per vertex: adjacency lists, and Cytoscape's SIF."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain

from relaxplex.graph.sparse import Graph
from relaxplex.io.common.cells import integers
from relaxplex.io.common.formats import extension
from relaxplex.io.delimited.dialect import BLANKS, TIGHT_MARK, Dialect, Layout, Row, find_dialect, head_rows
from relaxplex.io.delimited.label_set import LabelledEdges, convert_labels
from relaxplex.io.delimited.matrix import OR_EDGES
from relaxplex.io.schema.column_names import is_series, known_pair, names_source_and_target
from relaxplex.io.text.input_file import HEAD_ROWS, InputFile, Lines, line_error, shown

_USUAL_RELATION = re.compile(r"pp|pd|pr|rc|cr|gl|pm|mp|interacts([- _]with)?|in-complex-with|controls-[a-z-]+")


def read_adjacency_list(infile: InputFile) -> Graph:
    """Each row is a vertex and then some of its neighbours. A first row like `ego, friend1, friend2` is a header."""
    dialect = replace(find_dialect(infile), width=0)
    (line, top), *later = head_rows(infile, dialect)
    recurs = not set(top).isdisjoint(filter(None, chain(*(row.fields for row in later))))
    if headed := infile.options.header is None and later and not recurs and (is_series(top[1:]) or known_pair(top)):
        infile.note(line, f"{shown(' '.join(top))} is taken as a header; see --no-header")
    lines = infile.lines(line + 1 if headed or infile.options.header else 1 + is_from_networkx(infile))
    rows = (Row(line, list(filter(None, fields))) for line, fields in _rows(infile, dialect, lines))
    return _build(infile, (Row(line, [first.removesuffix(":"), *rest]) for line, (first, *rest) in rows))


def is_from_networkx(infile: InputFile) -> bool:
    """It starts an adjacency list with two comments: the command that wrote it, and the time."""
    return len(infile.head) > 2 and infile.head[0].text.startswith("#") and infile.head[1].text.startswith("# GMT ")


def _rows(infile: InputFile, dialect: Dialect, lines: Lines) -> Iterator[Row]:
    """A row may have any length, so #tag starts one if a vertex of the first rows follows it."""
    seen = {field for line in infile.head_data for field in dialect.split(line.text[:4096]) if field}
    for text in lines:
        number = lines.number
        marked = infile.options.comments is None and TIGHT_MARK.match(text) and seen.intersection(dialect.split(text))
        if marked:
            infile.notes.append("lines that start like #tag are read as rows; --comments '#%' skips them")
        if (marked or infile.holds_data(text)) and (fields := dialect.split(text, lines)):
            yield Row(number, fields)


def read_sif(infile: InputFile) -> Graph:
    """Each row is a vertex, alone or with a relation and some neighbours."""
    lines, relations = infile.lines(), set()

    def without_relation(index: int, row: Row) -> Row:
        line, fields = row.number, list(filter(None, row.fields))
        if len(fields) == 2:
            raise line_error(line, f"{shown(' '.join(fields))} has a relation and no target; the file may be cut short")
        if index == 0 and _is_header(fields):
            infile.note(line, f"{shown(' '.join(fields))} is taken as a header")
            return Row(line, [])
        relations.update(fields[1:2])
        return Row(line, fields[:1] + fields[2:])

    rows = _rows(infile, _sif_dialect(infile), lines)
    graph = _build(infile, (without_relation(*row) for row in enumerate(rows)))
    if not relations:
        raise lines.error("no row has a source, a relation and a target between tabs or spaces")
    if len(relations) > 1:
        infile.notes.append(f"the edges of {len(relations):,} relations are merged")
    return graph


def looks_like_sif(infile: InputFile) -> bool:
    """Whether the second fields are no vertices, and are usual relations or stand in a .sif file."""
    dialect = _sif_dialect(infile)
    rows = [list(filter(None, dialect.split(line.text[:4096]))) for line in infile.head_data[:HEAD_ROWS]]
    relations = {row[1] for row in rows if len(row) > 2}
    # The last row may be cut.
    if (
        not relations
        or any(len(row) == 2 for row in rows[:-1])
        or any(relations & {*row[:1], *row[2:]} for row in rows)
    ):
        return False
    # A table with the same further columns in every row has attributes there, and no targets.
    table = len(widths := set(map(len, rows))) == 1 and min(widths) > 3
    return extension(infile.name) == ".sif" or (not table and all(map(_USUAL_RELATION.fullmatch, relations)))


def _sif_dialect(infile: InputFile) -> Dialect:
    """Names may hold spaces only in a file that has tabs."""
    tabs = any("\t" in line.text.strip() for line in infile.head_data)
    return Dialect(infile.options.delimiter or ("\t" if tabs else BLANKS))


def _is_header(fields: list[str]) -> bool:
    numbered = known_pair(fields) == (0, 2) and not _USUAL_RELATION.fullmatch(fields[1]) and "t" in fields[1].lower()
    return numbered or names_source_and_target([fields[0], *fields[2:3]])


def _build(infile: InputFile, rows: Iterable[Row]) -> Graph:
    found = LabelledEdges()
    for line, labels in rows:
        ids = [found.vertex(label, line) for label in labels]
        for v in ids[1:]:
            found.edges.add(ids[0], v)
    edges, names = convert_labels(infile, *found.finish())
    return infile.build(edges, len(names), names, directed=True, both_ways=infile.format == "adjacency-list")


def refuse_lists(infile: InputFile, layout: Layout) -> None:
    """Rows that may each list the neighbours of a vertex."""
    rows, line = [values for row in layout.body if (values := integers(row.fields))], layout.body[0].number
    if infile.infers_layout and all(row.fields[0].endswith(":") for row in layout.body):
        raise line_error(line, f"the rows look like lists of neighbours; pass --format adjacency-list, {OR_EDGES}")
    if layout.names or not infile.infers_layout or len(rows) < len(layout.body) or len(rows[0]) < 2:
        return
    if len(rows) == 2 and len(rows[0]) == len(rows[1]) > 4:
        raise line_error(line, f"two long rows look like an edge list on its side; transpose it, {OR_EDGES}")
    # The first row may hold counts, and the last may be cut.
    widths = {len(row) for row in rows[len(rows[0]) == 2 or rows[0][0] == rows[0][1] : -1]}
    if len(widths) > 1 or len(rows[-1]) > max(widths, default=0):
        widths.add(len(rows[-1]))
    if max(widths) <= 2:
        return
    arcs, once = {(row[0], v) for row in rows for v in row[1:]}, len({row[0] for row in rows}) == len(rows)
    symmetric = once and all(u != v and (v, u) in arcs for u, v in arcs)
    if symmetric or (len(widths) > 1 and widths != {2, 3} and (max(widths) > 4 or once)):
        raise line_error(
            line, f"the rows look like lists of neighbours; pass --format adjacency-list or --format metis, {OR_EDGES}"
        )
    if len(widths) > 1 and once:
        infile.note(line, "some rows have a third number, read as a weight; if it is a neighbour, see --format")
