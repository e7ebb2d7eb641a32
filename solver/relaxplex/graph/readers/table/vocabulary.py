"""Edges between labels of any text, which come from the scanner and from Python, and get their ids at the end."""

import operator
import re
import unicodedata
from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from relaxplex.arrays import Ints, Longs
from relaxplex.graph.readers.edges import Edges
from relaxplex.graph.readers.interning import LabelTable
from relaxplex.graph.readers.lines import line_error, shown
from relaxplex.graph.readers.values import Values

NEVER = np.iinfo(np.int64).max
_CONTROL = re.compile(r"[\x00-\x08\x0a-\x1f]")
_ODD_BLANK = re.compile(r"[^\S\n ]")


@dataclass(frozen=True)
class Vocabulary:
    labels: list[str]
    """Ascending."""
    lines: Longs
    """Where each first stands."""
    bare_lines: Longs
    """Where each first stands without quotes, or NEVER."""

    @cached_property
    def text(self) -> str:
        """All labels, each on a line, to be searched in one go."""
        return "\n".join(self.labels)

    def find(self, label: str) -> int | None:
        place = bisect_left(self.labels, label)
        return place if self.labels[place : place + 1] == [label] else None

    def starting(self, low: str, high: str) -> range:
        """The ids of the labels whose first character lies between these two."""
        return range(bisect_left(self.labels, low), bisect_left(self.labels, chr(ord(high) + 1)))


class OddBlanksError(Exception):
    """The scanner took a line that Python would split at a blank outside ASCII."""


class LabelledEdges:
    """The scanner's labels are numbered from 0 upwards and Python's from -1 downwards, so one array can map both."""

    def __init__(self, values: Values | None = None) -> None:
        self.edges = Edges(values)
        self.table = LabelTable()
        self._ids: dict[tuple[str, bool], int] = {}
        self._lines: list[int] = []

    def vertex(self, label: str, line: int, quoted: bool = False) -> int:
        if (known := self._ids.get((label, quoted))) is not None:
            return known
        if _CONTROL.search(label):
            raise line_error(line, f"{shown(label)} holds a line break or binary data; a quote may be left open")
        self._lines.append(line)
        return self._ids.setdefault((label, quoted), -len(self._lines))

    def finish(self, split_at_blanks: bool = False) -> tuple[Ints, Vocabulary]:
        """The edges as ids, and the label of each id."""
        places = np.arange(-1, -1 - len(self._ids), -1)
        texts, first_lines = [label for label, _ in self._ids], np.array(self._lines, np.int64)
        quoted = np.array([flag for _, flag in self._ids], np.bool_)
        if len(self.table):
            order, data, scanned_lines, scanned_quoted = self.table.finish()
            texts = _decoded(data, split_at_blanks) + texts
            places, first_lines = np.concatenate([order, places]), np.concatenate([scanned_lines, first_lines])
            quoted = np.concatenate([scanned_quoted, quoted])
        del self.table, self._ids
        ranks, vocabulary = _merge(_one_spelling(texts, first_lines), first_lines, np.where(quoted, NEVER, first_lines))
        ids = np.empty(len(texts), np.int32)
        ids[places] = ranks
        edges = self.edges.as_array()
        for start in range(0, len(edges), 1 << 16):
            edges[start : start + (1 << 16)] = ids.take(edges[start : start + (1 << 16)])
        return edges, vocabulary


def _decoded(data: bytes, split_at_blanks: bool) -> list[str]:
    text = data[:-1].decode()
    if text.isascii() or not _ODD_BLANK.search(text):
        return text.split("\n")
    labels = [label.strip() for label in text.split("\n")]
    if split_at_blanks or not all(labels):
        raise OddBlanksError
    return labels


def _one_spelling(texts: list[str], lines: Longs) -> list[str]:
    """An accent may be two characters, a space non-breaking, an apostrophe curly: few can see which.

    The plain spelling wins if it occurs, and else the first.
    """
    whole = "\n".join(texts)
    if whole.isascii() or _plain(whole) == whole:
        return texts
    plain = list(map(_plain, texts))
    spellings = {text: text for text in set(plain).intersection(texts)}
    for index in np.argsort(lines, kind="stable").tolist():
        texts[index] = spellings.setdefault(plain[index], texts[index])
    return texts


def _plain(text: str) -> str:
    return unicodedata.normalize("NFC", text).replace("\xa0", " ").replace("’", "'")


def _merge(texts: list[str], lines: Longs, bare_lines: Longs) -> tuple[Longs, Vocabulary]:
    """The rank of each text among the different ones. The scanner's come in order, which saves most of the sort."""
    if all(map(operator.lt, texts, texts[1:])):
        return np.arange(len(texts)), Vocabulary(texts, lines, bare_lines)
    order = np.array(sorted(range(len(texts)), key=texts.__getitem__))
    ascending = np.array(texts, object)[order]
    fresh = np.concatenate([[True], ascending[1:] != ascending[:-1]])
    ranks, starts = np.empty(len(texts), np.int64), np.flatnonzero(fresh)
    ranks[order] = np.cumsum(fresh) - 1
    earliest = (np.minimum.reduceat(numbers[order], starts) for numbers in (lines, bare_lines))
    return ranks, Vocabulary(ascending[fresh].tolist(), *earliest)
