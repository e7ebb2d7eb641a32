"""What one cell of a table may hold besides a label."""

import math
import re

from relaxplex.graph.numbers import number

SPREADSHEET_ERROR = r"#(?:N/A|REF!|VALUE!|NAME\?|NUM!|NULL!|DIV/0!|SPILL!|CALC!|NV|WERT!|BEZUG!)|Err:5\d\d"
MISSING = re.compile(rf"|n/?a|<na>|nan|nat|null|none|\\n|[-?.–—]|{SPREADSHEET_ERROR}", re.IGNORECASE)
"""All that programs and people put for a missing value. Among names, some of these may be names."""
MISSING_MARKS = ("NA", "N/A", "n/a", "<NA>", "NaN", "nan", "NULL", "null", "None", "\\N", "-", "?")
"""Those that programs write, in their own letter case."""
_WORDS = {
    **dict.fromkeys(("true", "yes", "wahr", "vrai"), 1.0),
    **dict.fromkeys(("false", "no", "falsch", "faux"), 0.0),
    **dict.fromkeys(("inf", "+inf", "infinity"), math.inf),
    **dict.fromkeys(("-inf", "-infinity"), -math.inf),
}
_MARKS = {"x": 1.0, "t": 1.0, "y": 1.0, "f": 0.0, "n": 0.0}


def weight_value(text: str) -> float | None:
    """A number or a truth value; NaN if it is missing; None for anything else."""
    if (value := number(text.replace("−", "-"))) is not None:
        return value
    return math.nan if MISSING.fullmatch(text) else _WORDS.get(text.lower())


def matrix_value(text: str) -> float | None:
    """The same in a matrix, where one letter may mark a tie."""
    return _MARKS.get(text.lower(), weight_value(text))


def is_directed(text: str) -> float:
    """1 unless a cell of Gephi's column Type says otherwise."""
    return float(text.lower() not in ("undirected", "mutual"))
