"""Edges whose ends are any text."""

import re
import unicodedata
from collections.abc import Iterator

from relaxplex.graph.labels import sort_labels
from relaxplex.graph.numbers import integer_label, number
from relaxplex.graph.readers.edges import Edges
from relaxplex.graph.readers.lines import Lines, line_error, shown
from relaxplex.graph.readers.source import SPREADSHEET_ERROR, Source
from relaxplex.graph.readers.table.layout import HEADER_FLAGS, Layout
from relaxplex.graph.readers.table.rows import BLANKS
from relaxplex.graph.sparse import Graph

_CONTROL = re.compile(r"[\x00-\x08\x0a-\x1f]")
_MISSING = re.compile(rf"n/?a|<na>|nan|null|none|\\n|[-?]|{SPREADSHEET_ERROR}", re.IGNORECASE)


class LabelledEdges:
    """Edges between labels, which are numbered as they appear."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self.edges = Edges()
        self._ids: dict[str, int] = {}
        self._labels: list[str] = []
        self._first_lines: list[int] = []

    def vertex(self, label: str, line: int) -> int:
        if (known := self._ids.get(label)) is not None:
            return known
        if _CONTROL.search(label):
            raise line_error(line, f"{shown(label)} holds a line break or binary data; a quote may be left open")
        # An accent may be one character or two, and a space may be non-breaking: nobody can see which.
        normal = label if label.isascii() else unicodedata.normalize("NFC", label).replace("\xa0", " ")
        vertex = self._ids[label] = self._ids.setdefault(normal, len(self._labels))
        if vertex == len(self._labels):
            self._labels.append(label)
            self._first_lines.append(line)
        return vertex

    def build(self) -> Graph:
        """The labels are integers if all of them spell one, and else all text."""
        texts = self._labels
        values = [integer_label(text) for text in texts]
        whole = None not in values and len(set(values)) == len(values)
        if not whole:
            self._remark_on(texts, [index for index, value in enumerate(values) if value is None])
        edges, labels = sort_labels(self.edges.as_array(), values if whole else texts)
        return self._source.build(edges, len(labels), labels)

    def _remark_on(self, texts: list[str], others: list[int]) -> None:
        if others and 2 * len(others) <= len(texts):
            text, line = shown(texts[others[0]]), self._first_lines[others[0]]
            if all(_MISSING.fullmatch(texts[index]) for index in others):
                raise line_error(line, f"{text} stands for a missing vertex; remove the row or complete it")
            self._source.note(line, f"{text} is not a plain integer, so all labels are read as text")
        seen: dict[object, str] = {}
        for index, text in enumerate(texts):
            value = integer_label(text)
            key = unicodedata.normalize("NFKC", text).casefold().rstrip(".,;") if value is None else value
            if (twin := seen.setdefault(key, text)) != text:
                self._source.note(self._first_lines[index], f"{shown(text)} and {shown(twin)} are different vertices")
                break


def read_labelled(source: Source, layout: Layout, lines: Lines) -> Graph:
    edges = LabelledEdges(source)
    header = [name.casefold() for name in layout.names]
    for line, fields in _rows(source, layout, lines):
        if header and fields[0].casefold() == header[0] and [field.casefold() for field in fields] == header:
            continue
        u, v = ends_of(layout, fields, line)
        edges.edges.add(edges.vertex(u, line), edges.vertex(v, line))
    if layout.first_row_in_doubt and edges.edges.as_array()[1:].min(initial=2) > 1:
        line, text = layout.body[0].number, shown(" ".join(layout.body[0].fields))
        if layout.dialect.delimiter != BLANKS:
            raise line_error(line, f"{text} could be a header, or an edge that touches no other; {HEADER_FLAGS}")
        source.note(line, f"{text} is read as an edge; --header skips it")
    source.note_encoding(lines)
    return edges.build()


def ends_of(layout: Layout, fields: list[str], line: int) -> tuple[str, str]:
    first, second = layout.columns
    if layout.dialect.delimiter == "\t" and len(fields) > len(layout.body[-1].fields) and first == 0:
        # Tabs also indent and align.
        filled = [field for field in fields if field]
        fields = filled if len(filled) == len(layout.body[-1].fields) else fields
    if len(fields) <= second or not fields[first] or not fields[second]:
        found = shown(layout.dialect.delimiter.join(fields))
        raise line_error(line, f"an edge needs two vertices, but this row is {found}; the file may be cut short")
    return fields[first], fields[second]


def _rows(source: Source, layout: Layout, lines: Lines) -> Iterator[tuple[int, list[str]]]:
    """The rows, refusing any that a delimiter inside a name may have split."""
    dialect, after = layout.dialect, layout.columns[1] + 1
    widths = [len(row.fields) for row in layout.body]
    width = max(len(layout.names) or min(widths), after)
    guarded = source.options.columns is None and dialect.delimiter in (BLANKS, ",")
    remarked = source.options.comments is not None
    for text in lines:
        line = lines.number
        if not source.holds_data(text):
            if not remarked and re.match(r"\s*[#%]\w", text) and len(dialect.split(text)) in widths:
                source.note(line, f"{shown(text)} is skipped as a comment; --comments '' reads such lines as edges")
                remarked = True
            continue
        fields = dialect.split(text, lines)
        if guarded and len(fields) > width:
            if fields[after] and number(fields[after]) is None:
                raise line_error(
                    line,
                    f"{shown(text)} has {len(fields)} fields where {width} are expected; put names that hold the "
                    "delimiter in quotes, or pass --delimiter, or --columns to ignore the other fields",
                )
            if dialect.delimiter == BLANKS and not remarked:
                source.note(line, f"the number after {shown(fields[after - 1])} is read as a weight, not as its name")
                remarked = True
        if fields:
            yield line, fields
