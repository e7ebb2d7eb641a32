"""UCINET's DL: a header, and then one or more matrices, lists of edges, or lists of neighbours."""

import math
import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any

import numpy as np

from relaxplex.errors import ArgumentError
from relaxplex.graph.labels import label_array
from relaxplex.graph.sparse import Graph
from relaxplex.io.common.builder import find_name, listed
from relaxplex.io.common.cells import integer, typed_labels, weight_value
from relaxplex.io.schema.matrices import two_mode_graph
from relaxplex.io.text.edges import Edges
from relaxplex.io.text.input_file import InputFile, Lines, shown

START = re.compile(r'[\s"]*dl[\s,;"]+((n|nr|nc|nm)[\s,;"=]+\d|format\b|(row |col\w* )?labels\b)', re.IGNORECASE)
_TOKEN = re.compile(r'"([^"]*)"|\'([^\']*)\'(?![^\s,;])|([^\s,;]+)')
_DATA = re.compile(r'(?:^|[\s,;"])data\s*:"?|^\s*data\s*$', re.IGNORECASE)
_KEYWORD = re.compile(
    r"""(?<![^\s,;])(?:
        (?:(?P<side>row|col|column|level|matrix)\s+)?labels?(?:\s+(?P<embedded>embedded)\b\s*:?|\s*:|[ \t]*$)
      | (?P<key>n|nr|nc|nm|format|diagonal)\s*=\s*(?P<value>\w+)
    )|"[^"\n]*" """,
    re.IGNORECASE | re.VERBOSE | re.MULTILINE,
)
_SHAPES = {
    "fullmatrix": ("fm", "full"),
    "upperhalf": ("uh",),
    "lowerhalf": ("lh",),
    "edgelist1": ("el1", "edgelist"),
    "edgelist2": ("el2",),
    "nodelist1": ("nl1", "nodelist"),
    "nodelist2": ("nl2",),
}
"""Each with its other names."""
_MAX_HEADER_CHARACTERS = 1 << 26
Entry = tuple[int, int, int, float]
"""The level, row and column, from 0, and the value."""
_MOST_UNNAMED = 1_000_000
_MISSING_FROM = 1e37
"""UCINET writes a missing value as 1E+38."""


@dataclass
class Header:
    counts: dict[str, int] = field(default_factory=dict)
    """n, or nr and nc; and nm."""
    shape: str = "fullmatrix"
    diagonal: bool = True
    labels: dict[str, list[str]] = field(default_factory=dict)
    """Under row, col and level."""
    embedded: set[str] = field(default_factory=set)
    """The sides whose labels stand in the data."""
    rest: str = ""
    """What follows `data:` on its line."""

    def size(self, side: str) -> int:
        if side == "level":
            return self.counts.get("nm", 1)
        return self.counts.get("nr" if side == "row" else "nc", self.counts.get("n", -1))


def tokens(text: str) -> list[str]:
    return ["".join(groups) for groups in _TOKEN.findall(text)]


def read_header(lines: Lines) -> Header:
    header, parts, size = Header(), [], 0
    for line in lines:
        if data := _DATA.search(line):
            parts.append(line[: data.start()])
            header.rest = line[data.end() :]
            break
        parts.append(line)
        if (size := size + len(line) + 1) > _MAX_HEADER_CHARACTERS:
            raise lines.error("the DL header goes on for too long; 'data:' may be missing")
    else:
        raise lines.error("the DL file ends before 'data:'; it may be cut short")
    settings, lists = _split(header, "\n".join(parts))
    _apply(header, [word.lower() for word in tokens(settings.replace("=", " ").replace(":", " "))], lines)
    if min(header.size("row"), header.size("col")) < 0:
        raise lines.error("the DL header gives neither 'n' nor 'nr' and 'nc'")
    for side, text in lists.items():
        if text.strip():
            header.labels[side] = _labels(text, header.size(side), lines)
    return header


def _split(header: Header, text: str) -> tuple[str, dict[str, str]]:
    """The settings, and the text of each list of labels, which runs up to the next keyword."""
    matches = [match for match in _KEYWORD.finditer(text) if not match[0].startswith('"')]
    settings, lists = [text[: matches[0].start()] if matches else text], {}
    for match, end in zip(matches, [match.start() for match in matches[1:]] + [len(text)], strict=False):
        side, following = (match["side"] or "").lower(), text[match.end() : end]
        sides = {"": ["row", "col"], "column": ["col"], "matrix": ["level"]}.get(side, [side])
        if match["embedded"]:
            header.embedded.update(sides)
        if match["key"] or match["embedded"]:
            settings.append(following if match["embedded"] else match[0] + following)
        else:
            lists.update(dict.fromkeys(sides, following))
    return " ".join(settings), lists


def _apply(header: Header, words: list[str], lines: Lines) -> None:
    remaining = iter(words[words.index("dl") + 1 :] if "dl" in words else words)
    for word in remaining:
        if word in ("n", "nr", "nc", "nm"):
            if (count := integer(next(remaining, ""))) is None or count < 0:
                raise lines.error(f"the DL header has no count after {word!r}")
            header.counts[word] = count
        elif shapes := [shape for shape, others in _SHAPES.items() if word == shape or word in others]:
            [header.shape] = shapes
        elif word in ("present", "absent"):
            header.diagonal = word == "present"
        elif word == "embedded":
            header.embedded.update(("row", "col"))
        elif word not in ("format", "diagonal"):
            raise lines.error(f"the DL header has {shown(word)}, which is not read; save the data as a full matrix")


def _labels(text: str, count: int, lines: Lines) -> list[str]:
    """Unquoted labels hold spaces if that is what makes their number right."""
    spaced = [label for part in re.split(r"[,\t\n]", text) if (label := part.strip().strip('"'))]
    for labels in (tokens(text), spaced):
        if len(labels) == count:
            return labels
    raise lines.error(f"the DL header lists {len(tokens(text)):,} labels where it declares {count:,}")


def read_ucinet(infile: InputFile) -> Graph:
    lines = infile.lines()
    header = read_header(lines)
    infile.check_counts(lines.number, max(header.size("row"), header.size("col")))
    two_mode = header.shape.endswith("2") or (not header.shape.endswith("1") and "n" not in header.counts)
    sides = [header.labels.get(side, []) for side in ("row", "col")]
    same = not two_mode and (sides[0] == sides[1] or not all(sides))
    rows = _Side(header.size("row"), max(sides, key=len) if same else sides[0], lines)
    columns = rows if same else _Side(header.size("col"), sides[1], lines)
    if header.size("row") != header.size("col") and (not two_mode or header.shape.endswith("half")):
        raise lines.error(f"the format {header.shape} needs as many rows as columns")
    texts = (line for line in chain([header.rest], lines) if line.strip(" \t,;\x1a"))
    read = _listed_entries if "list" in header.shape else _matrix_entries
    edges, weights, chosen = Edges(), array("d"), _chosen_level(infile, header)
    for level, u, v, value in read(header, texts, rows, columns, lines):
        if chosen in (None, level):
            edges.add(u, v)
            weights.append(value)
    return _build(infile, header, rows, columns, edges.as_array(), np.frombuffer(weights))


class _Side:
    """The labels of the rows or of the columns, as they are declared or appear."""

    def __init__(self, size: int, labels: list[str], lines: Lines) -> None:
        self.size, self._lines = size, lines
        self.places = {label: place for place, label in enumerate(labels)}
        self._folded = {label.casefold(): place for label, place in self.places.items()}
        self._repeated = len(self.places) < len(labels)

    def place(self, text: str, embedded: bool) -> int:
        if not embedded and (number := integer(text)) is not None:
            if not 1 <= number <= self.size:
                raise self._lines.error(f"vertex {number} is outside the declared range, 1 to {self.size}")
            return number - 1
        place = self.places.get(text, self._folded.get(text.casefold()))
        if self._repeated or (place is None and not embedded):
            raise self._lines.error(f"{shown(text)} is not the number of a vertex, or the label of just one")
        if place is None:
            if len(self.places) == self.size:
                raise self._lines.error(f"{shown(text)} is one label more than the {self.size:,} that are declared")
            place = self.places[text] = len(self.places)
        return place

    def labels(self, infile: InputFile) -> list[Any] | None:
        if self._repeated:
            infile.notes.append("some vertex names are repeated, so the vertices go by their numbers")
        if self._repeated or not self.places:
            return None
        if (unnamed := self.size - len(self.places)) > _MOST_UNNAMED:
            raise self._lines.error(f"only {len(self.places):,} of {self.size:,} vertices occur; the file may be cut")
        if unnamed:
            infile.notes.append(f"{unnamed:,} of the declared vertices never occur; check that the file is whole")
        labels = list(self.places)
        return typed_labels(labels) + [f"unnamed {place + 1}" for place in range(len(labels), self.size)]


def _chosen_level(infile: InputFile, header: Header) -> int | None:
    """The matrix that --weight picks, or None for all."""
    count, wanted, names = header.size("level"), infile.options.weight, header.labels.get("level", [])
    if wanted is not None and (count > 1 or names):
        infile.used_options.add("weight")
        numbered = isinstance(wanted, int) and 1 <= wanted <= count and str(wanted) not in names
        return int(wanted) - 1 if numbered else names.index(find_name(wanted, names, "matrix", "--weight"))
    if count > 1:
        choice = listed(names) or f"1 to {count}"
        if infile.compares_weights:
            raise ArgumentError(f"the weights could be in any of the matrices {choice}; pass --weight")
        infile.notes.append(f"the edges of the matrices {choice} are merged; --weight picks one")
    return None


def _matrix_entries(header: Header, texts: Iterator[str], rows: _Side, columns: _Side, lines: Lines) -> Iterator[Entry]:
    """Rows may be wrapped anywhere, so only the number of values shows that the file is whole."""
    words = (word for text in texts for word in tokens(text) if word != "!")

    def take(count: int) -> list[str]:
        if len(taken := list(islice(words, count))) < count:
            raise lines.error("the file ends before its matrices do; it may be cut short")
        return taken

    skip, empty = int(not header.diagonal), rows.size * columns.size <= 1 - header.diagonal
    for level in range(0 if empty and not header.embedded else header.size("level") * bool(rows.size)):
        heads = [columns.place(label, True) for label in take(columns.size)] if "col" in header.embedded else None
        for row in range(rows.size):
            u = rows.place(take(1)[0], True) if "row" in header.embedded else row
            lower = range(min(row + 1 - skip, columns.size)) if header.shape != "upperhalf" else range(0)
            first = row + (skip if header.shape == "upperhalf" else 1)
            upper = range(first, columns.size) if header.shape != "lowerhalf" else range(0)
            for column, text in zip(chain(lower, upper), take(len(lower) + len(upper)), strict=True):
                if text != "0" and (value := _value(text, lines)) and not math.isnan(value):
                    yield level, u, heads[column] if heads else column, value
    if (extra := next(words, None)) is not None:
        raise lines.error(f"{shown(extra)} follows the last value that the DL header declares")


def _listed_entries(header: Header, texts: Iterator[str], rows: _Side, columns: _Side, lines: Lines) -> Iterator[Entry]:
    level, last = 0, -1
    for text in texts:
        first, *rest = tokens(text) or ["!"]
        if first == "!":
            level += 1
            continue
        if level >= header.size("level"):
            raise lines.error(f"this starts a list after the {header.size('level'):,} that the DL header declares")
        u, value, last = rows.place(first, "row" in header.embedded), 1.0, level
        if header.shape.startswith("edge") and len(rest) > 1:
            if len(rest) > 2:
                raise lines.error(
                    f"expected two vertices and a value, not {shown(text)}; put names with spaces in quotes"
                )
            value = _value(rest.pop(), lines)
        elif header.shape.startswith("edge") and not rest and lines.unended == text:
            raise lines.error("an edge needs two vertices; the file may be cut short")
        for word in rest:
            yield level, u, columns.place(word, "col" in header.embedded), value
    if last < 0 or level + 1 < header.size("level"):
        raise lines.error("the file ends before its lists do; it may be cut short")


def _value(text: str, lines: Lines) -> float:
    if (value := weight_value(text)) is None:
        raise lines.error(f"expected a number, not {shown(text)}")
    return math.nan if _MISSING_FROM <= value < math.inf else value


def _build(
    infile: InputFile, header: Header, rows: _Side, columns: _Side, edges: np.ndarray, weights: np.ndarray
) -> Graph:
    labels = rows.labels(infile)
    others = labels if columns is rows else columns.labels(infile)
    if columns is not rows and labels and others and set(labels) == set(others):
        places = {label: place for place, label in enumerate(labels)}
        edges[:, 1] = np.array([places[label] for label in others])[edges[:, 1]]
    elif columns is not rows and not header.shape.endswith("half"):
        n = rows.size + columns.size
        infile.check_counts(1, n)
        # Labels are made only for a side that the file is large enough to hold.
        if (labels or others) and all(side.places or side.size <= _MOST_UNNAMED for side in (rows, columns)):
            return two_mode_graph(infile, edges, weights, (rows.size, columns.size), labels, others)
        infile.note_two_modes(rows.size, columns.size)
        edges[:, 1] += rows.size
        return infile.build(edges, n, range(1, n + 1), weights)
    names = range(1, rows.size + 1) if labels is None else label_array(labels)
    directed = not header.shape.endswith("half")
    return infile.build(edges, rows.size, names, weights, directed, both_ways=header.shape == "fullmatrix")
