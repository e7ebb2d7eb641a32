"""Lines of a table that start with # or %, and so may be comments or rows. Neither reading is taken in silence."""

import numpy as np

from relaxplex.arrays import Ints
from relaxplex.graph.numbers import integer_label
from relaxplex.graph.readers.lines import line_error, shown
from relaxplex.graph.readers.source import Line, Source
from relaxplex.graph.readers.table.layout import Layout
from relaxplex.graph.readers.table.rows import BLANKS, TIGHT_MARK
from relaxplex.graph.readers.table.vocabulary import NEVER, Vocabulary

_MOST_KEPT = 1000
_FLAGS = "pass --comments '{}' if such lines are comments, or --comments '' if they are rows"


class Comments:
    def __init__(self, source: Source, layout: Layout) -> None:
        self._source, self._layout = source, layout
        self._widths = {len(row.fields) for row in layout.body}
        self._skipped: list[tuple[Line, str, str]] = []
        """Those that could be rows, with their ends."""
        for number, text in source.head.lines[: layout.first_line - 1]:
            if not layout.dialect.holds_row(source, text):
                self.skips(number, text)

    def skips(self, number: int, text: str) -> bool:
        source, dialect, (first, second) = self._source, self._layout.dialect, self._layout.columns
        if dialect.holds_row(source, text):
            if first and source.options.comments is None and TIGHT_MARK.match(text) and source.comment.match(text):
                raise _doubt(number, text)
            return False
        if source.options.comments is None and source.format != "konect" and len(self._skipped) < _MOST_KEPT:
            fields = dialect.split(text.lstrip("#%/ \t")) if source.comment.match(text) else []
            if len(fields) in self._widths and len(fields) > second:
                self._skipped.append((Line(number, text), fields[first], fields[second]))
        return True

    def review_integers(self) -> None:
        self._remark([line for line, _, v in self._skipped if integer_label(v) is not None])

    def review_names(self, edges: Ints, vocabulary: Vocabulary) -> None:
        for skipped, u, v in self._skipped:
            # An edge that was commented out would join two vertices, and a remark none.
            unknown, known = vocabulary.find(u) is None, vocabulary.find(v) is not None
            if unknown and known and self._layout.dialect.delimiter != BLANKS:
                raise _doubt(*skipped)
        self._remark([line for line, _, _ in self._skipped])
        marked = [v for mark in "#%" for v in vocabulary.starting(mark, mark) if vocabulary.bare_lines[v] != NEVER]
        if self._source.options.comments is not None or not marked or np.isin(edges[:, 1], marked).any():
            return
        first = min(marked, key=vocabulary.lines.__getitem__)
        line, label, rows = int(vocabulary.lines[first]), vocabulary.labels[first], np.isin(edges[:, 0], marked)
        twins = sum(vocabulary.find(vocabulary.labels[v][1:]) is not None for v in marked)
        if 2 * twins >= len(marked) or not (rows.all() or np.isin(edges[rows, 1], edges[~rows]).any()):
            raise _doubt(line, label)
        self._source.note(line, f"{shown(label)} is read as a name; --comments '{label[0]}' skips such lines")

    def _remark(self, lines: list[Line]) -> None:
        if lines:
            skipped = "is skipped as a comment" if len(lines) == 1 else "and more such lines are skipped as comments"
            self._source.note(lines[0].number, f"{shown(lines[0].text)} {skipped}; --comments '' reads them as rows")


def _doubt(number: int, text: str) -> Exception:
    return line_error(number, f"{shown(text)} could start a comment or a row; {_FLAGS.format(text.strip()[0])}")
