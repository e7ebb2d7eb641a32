"""Edge lists whose two columns hold two kinds of vertex."""

from collections.abc import Sequence

import numpy as np

from relaxplex.errors import GraphFormatError
from relaxplex.graph.intake import Intake
from relaxplex.graph.tabular.names import are_two_modes
from relaxplex.runtime.arrays import Ints

_FEW_EDGES = 5
"""Shorter lists often have no label in both columns, for no deeper reason."""
_GLANCE = 1000


def check_modes(intake: Intake, names: Sequence[str], edges: Ints) -> None:
    """Remark on two modes, and refuse to merge them: user 7 is not movie 7. `names` are those of the two columns."""
    if not len(edges):
        return
    if not np.isin(edges[:_GLANCE, 0], edges[:_GLANCE, 1]).any():
        sides = np.zeros((2, int(edges.max()) + 1), np.bool_)
        sides[0, edges[:, 0]] = sides[1, edges[:, 1]] = True
        if not (sides[0] & sides[1]).any():
            first, second = np.count_nonzero(sides, axis=1).tolist()
            if len(edges) >= _FEW_EDGES and 1 < min(first, second) < len(edges):
                intake.note_two_modes(first, second)
            return
    if intake.guesses_layout and len(names) == 2 and are_two_modes(*names):
        raise GraphFormatError(
            f"{names[0][:40]!r} and {names[1][:40]!r} sound like two kinds of vertex, but share labels; "
            "give the two kinds different labels, or pass --columns if a label means the same in both"
        )
