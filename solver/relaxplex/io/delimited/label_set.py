"""The labels of a table: their ids, and whether they are integers, names, or marks for a missing vertex."""

import operator
import re
import unicodedata
from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from relaxplex.graph.labels import label_array, sort_labels
from relaxplex.io.common.cells import MISSING, MISSING_MARKS, SPREADSHEET_ERROR, integer_label
from relaxplex.io.text.edges import Edges, Values
from relaxplex.io.text.input_file import InputFile, line_error, shown
from relaxplex.io.text.label_table import LabelTable
from relaxplex.runtime.arrays import Ints, Longs

NEVER = np.iinfo(np.int64).max
_CONTROL = re.compile(r"[\x00-\x08\x0a-\x1f]")
_ODD_BLANK = re.compile(r"[^\S\n ]")
_NUMERAL = re.compile(r"^-?[0-9][0-9.eE+]*$", re.MULTILINE)
_GROUPED = re.compile(r"0|[1-9][0-9]{0,17}|[1-9][0-9]{0,2}([\xa0\u202f][0-9]{3}){1,5}")
"""Integers as a spreadsheet shows them, with non-breaking spaces between the thousands."""
_ROUNDED = re.compile(r"^-?[1-9](?:[.,][0-9]+[eE]\+?|[eE]\+)(?:1[1-9]|[2-9][0-9])$", re.MULTILINE)
_SPREADSHEET_DIGITS = 15
_ENOUGH_ROUNDED = 4
_ENOUGH_LOOKALIKES = 20


@dataclass(frozen=True)
class LabelSet:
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

    def earliest(self, ids: list[int]) -> tuple[int, str]:
        """The line and the label of the one that stands first."""
        return min((int(self.lines[v]), self.labels[v]) for v in ids)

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

    def finish(self, split_at_blanks: bool = False) -> tuple[Ints, LabelSet]:
        """The edges as ids, and the label of each id."""
        places = np.arange(-1, -1 - len(self._ids), -1)
        texts, first_lines = [label for label, _ in self._ids], np.array(self._lines, np.int64)
        quoted = np.array([flag for _, flag in self._ids], np.bool_)
        if self.table.count:
            order, data, scanned_lines, scanned_quoted = self.table.finish()
            texts = _decoded(data, split_at_blanks) + texts
            places, first_lines = np.concatenate([order, places]), np.concatenate([scanned_lines, first_lines])
            quoted = np.concatenate([scanned_quoted, quoted])
        del self.table, self._ids
        ranks, label_set = _merge(_unify_forms(texts, first_lines), first_lines, np.where(quoted, NEVER, first_lines))
        ids = np.empty(len(texts), np.int32)
        ids[places] = ranks
        edges = self.edges.as_array()
        for start in range(0, len(edges), 1 << 16):
            edges[start : start + (1 << 16)] = ids.take(edges[start : start + (1 << 16)])
        return edges, label_set


def _decoded(data: bytes, split_at_blanks: bool) -> list[str]:
    text = data[:-1].decode()
    if text.isascii() or not _ODD_BLANK.search(text):
        return text.split("\n")
    labels = [label.strip() for label in text.split("\n")]
    if split_at_blanks or not all(labels):
        raise OddBlanksError
    return labels


def _unify_forms(texts: list[str], lines: Longs) -> list[str]:
    """An accent may be two characters, a space non-breaking, an apostrophe curly: few can see which.

    The plain spelling wins if it occurs, and else the first.
    """
    joined = "\n".join(texts)
    if joined.isascii() or _plain(joined) == joined:
        return texts
    plain = list(map(_plain, texts))
    forms = {text: text for text in set(plain).intersection(texts)}
    for index in np.argsort(lines, kind="stable").tolist():
        texts[index] = forms.setdefault(plain[index], texts[index])
    return texts


def _plain(text: str) -> str:
    return unicodedata.normalize("NFC", text).replace("\xa0", " ").replace("’", "'")


def _merge(texts: list[str], lines: Longs, bare_lines: Longs) -> tuple[Longs, LabelSet]:
    """The rank of each text among the different ones. The scanner's come in order, which saves most of the sort."""
    if all(map(operator.lt, texts, texts[1:])):
        return np.arange(len(texts)), LabelSet(texts, lines, bare_lines)
    order = np.array(sorted(range(len(texts)), key=texts.__getitem__))
    ascending = np.array(texts, object)[order]
    fresh = np.concatenate([[True], ascending[1:] != ascending[:-1]])
    ranks, starts = np.empty(len(texts), np.int64), np.flatnonzero(fresh)
    ranks[order] = np.cumsum(fresh) - 1
    earliest = (np.minimum.reduceat(numbers[order], starts) for numbers in (lines, bare_lines))
    return ranks, LabelSet(ascending[fresh].tolist(), *earliest)


def convert_labels(
    infile: InputFile, edges: Ints, label_set: LabelSet, names_are_quoted: bool = False
) -> tuple[Ints, np.ndarray]:
    """The edges and their labels, which are integers if all of them spell one, and else all text."""
    texts = label_set.labels
    if not label_set.text.isascii() and all(map(_GROUPED.fullmatch, texts)):
        numbers, ids = np.unique([int("".join(text.split())) for text in texts], return_inverse=True)
        return ids.astype(np.int32)[edges], label_array(numbers.tolist())
    numerals = _NUMERAL.findall(label_set.text) if label_set.starting("-", "9") else []
    values = {text: value for text in numerals if (value := integer_label(text)) is not None}
    inexact = set(_ROUNDED.findall(label_set.text)).difference(values) if label_set.starting("-", "9") else ()
    if rounded := [v for text in inexact if (v := label_set.find(text)) is not None]:
        raise _rounded(*label_set.earliest(rounded))
    if len(set(values.values())) == len(texts):
        refuse_rounded_integers(infile, np.array(sorted(values.values()), object))
        return sort_labels(edges, list(values.values()))
    if len(texts) > len(values) >= len(texts) / 2:
        others = [index for index, text in enumerate(texts) if text not in values]
        line, text = label_set.earliest(others)
        if all(MISSING.fullmatch(texts[v]) and label_set.bare_lines[v] != NEVER for v in others):
            raise _missing(line, text)
        infile.note(line, f"{shown(text)} is not a plain integer, so all labels are text")
    _refuse_missing(infile, label_set, names_are_quoted)
    _remark_on_near_duplicates(infile, label_set, values)
    return edges, label_array(texts)


def refuse_rounded_integers(infile: InputFile, labels: range | np.ndarray) -> None:
    """A spreadsheet keeps 15 digits of a number, and writes zeros for the rest. The labels ascend."""
    if isinstance(labels, range) or not infile.infers_layout:
        return
    long = [str(label) for label in labels[-100:].tolist() if label >= 10**_SPREADSHEET_DIGITS]
    digits = [len(text.rstrip("0")) for text in long]
    if len(long) >= _ENOUGH_ROUNDED and max(digits) == _SPREADSHEET_DIGITS:
        lines = infile.lines()
        text = next((match[0] for line in lines if (match := re.search("|".join(long), line))), long[0])
        raise _rounded(lines.number, text, ", or pass --columns if the ids do end in zeros")


def _rounded(line: int, text: str, otherwise: str = "") -> Exception:
    problem = f"{shown(text)} is an id that a spreadsheet has rounded, which merges vertices"
    return line_error(line, f"{problem}; import the original file with its ids as text{otherwise}")


def _missing(line: int, text: str, otherwise: str = "") -> Exception:
    return line_error(line, f"{shown(text)} stands for a missing vertex; remove the row or complete it{otherwise}")


def _refuse_missing(infile: InputFile, label_set: LabelSet, names_are_quoted: bool) -> None:
    """NA is Namibia if it is in quotes, or among labels like it. One program has one mark, so several are names too."""
    labels = label_set.labels
    errors = [v for v in label_set.starting("#", "#") if re.fullmatch(SPREADSHEET_ERROR, labels[v])]
    if errors := [v for v in errors if label_set.bare_lines[v] != NEVER]:
        raise _missing(*label_set.earliest(errors))
    marks = [v for mark in MISSING_MARKS if (v := label_set.find(mark)) is not None]
    bare = sorted((int(label_set.bare_lines[v]), labels[v]) for v in marks if label_set.bare_lines[v] != NEVER)
    if bare:
        line, mark = bare[0]
        if names_are_quoted or not (len(marks) > 1 or _has_lookalikes(mark, labels)):
            raise _missing(line, mark, ", or put it in quotes if it is a name")
        infile.note(line, f"{shown(mark)} is read as a name; if it stands for a missing vertex, remove its rows")


def _has_lookalikes(mark: str, labels: list[str]) -> bool:
    def style(label: str) -> tuple[bool, ...]:
        return label.isalpha(), label.isalnum(), label.isupper(), label.islower(), label.istitle()

    alike = sum(len(label) == len(mark) and style(label) == style(mark) for label in labels) - 1
    return alike >= max(min(_ENOUGH_LOOKALIKES, (len(labels) - 1) / 2), 1)


def _remark_on_near_duplicates(infile: InputFile, label_set: LabelSet, values: dict[str, int]) -> None:
    text = label_set.text + "\n"
    folded = unicodedata.normalize("NFKC", text).casefold()
    plain = text.isascii() and text in (folded, text.upper())
    if any(mark + "\n" in folded for mark in ".,;"):
        folded, plain = re.sub(r"(?<![.,;])[.,;]+\n", "\n", folded), False
    if len(set(values.values())) == len(values) and (plain or len(set(folded.split("\n"))) > len(label_set.labels)):
        return
    keys, seen = folded.split("\n"), dict[object, str]()
    for v in np.argsort(label_set.lines, kind="stable").tolist():
        label = label_set.labels[v]
        if (twin := seen.setdefault(values.get(label, keys[v]), label)) != label:
            infile.note(label_set.lines[v], f"{shown(label)} and {shown(twin)} are different vertices")
            return
