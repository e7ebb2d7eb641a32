"""What a field of text may hold: an integer, a number, a weight or a missing value.

The scanners accept a part of these forms, with the same values.
"""

import math
import re
from collections.abc import Iterable
from typing import Any

import numpy as np

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,999}")
_FLOAT = re.compile(r"(-?(?:0|[1-9][0-9]{0,17}))(?:\.([0-9]+))?(?:[eE]\+([0-9]{2}))?")
_NUMBER = re.compile(r"[-+]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][-+]?[0-9]+)?")
_MAX_SHORT_EXPONENT = 10
"""R writes 100000 as 1e+05. Spreadsheets use that notation only from 1e+11, and have then rounded the number."""
_COUNT = re.compile(r"\+?[0-9]{1,100}")
_SEPARATORS = str.maketrans(',;"', "   ")
SPREADSHEET_ERROR = r"#(?:N/A|REF!|VALUE!|NAME\?|NUM!|NULL!|DIV/0!|SPILL!|CALC!|NV|WERT!|BEZUG!)|Err:5\d\d"
MISSING = re.compile(rf"|n/?a|<na>|nan|nat|null|none|\\n|[-?.–—]|{SPREADSHEET_ERROR}", re.IGNORECASE)
"""All that programs and people put for a missing value. Among names, some of these may be names."""
MISSING_MARKS = ("NA", "N/A", "n/a", "<NA>", "NaN", "nan", "NULL", "null", "None", "\\N", "-", "?")
"""Those that programs write, in their own letter case."""
UNSTATED = np.float64(math.ulp(0.0))
"""The weight of an edge that is listed without one. It is positive, so the edge stays; a missing weight is NaN."""
_WORDS = {
    **dict.fromkeys(("true", "t", "yes", "y", "x", "wahr", "vrai", "+", "positive"), 1.0),
    **dict.fromkeys(("false", "f", "no", "n", "falsch", "faux"), 0.0),
    **dict.fromkeys(("inf", "+inf", "infinity"), math.inf),
    **dict.fromkeys(("-inf", "-infinity"), -math.inf),
    "negative": -1.0,
}
_TWO_WAYS = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([,. '’\xa0\u202f])\d{3}(\1\d{3})*(?!\1)([.,]\d+)?")
_CURRENCY = re.compile(r"\s*[$€£¥]\s*")


def integer_label(text: str) -> int | None:
    """The integer that a label spells exactly: 12, 12.0 or 1.2e+01, but not 012, +12 or a rounded 1.2e+11."""
    if _INTEGER.fullmatch(text):
        return int(text)
    if match := _FLOAT.fullmatch(text):
        integral, fraction, exponent = match[1], match[2] or "", int(match[3] or 0)
        exact = exponent <= max(len(fraction), _MAX_SHORT_EXPONENT)
        if exact and not fraction[exponent:].strip("0"):
            return int(integral + fraction[:exponent].ljust(exponent, "0"))
    return None


def integer(text: str) -> int | None:
    """An id or a count, where the spelling does not matter."""
    return int(text) if _COUNT.fullmatch(text) else integer_label(text)


def integers(fields: list[str]) -> list[int] | None:
    values = [value for field in fields if (value := integer(field)) is not None]
    return values if len(values) == len(fields) else None


def number(text: str) -> float | None:
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None


def words(line: str) -> list[str]:
    """The fields of a line in a format that has no text labels, even after a spreadsheet has saved it."""
    return line.translate(_SEPARATORS).split()


def typed_labels(labels: list[str]) -> list[Any]:
    """Integers if all of them spell one, each in one way."""
    values = [integer_label(label) for label in labels]
    return list(values if None not in values and len(set(values)) == len(set(labels)) else labels)


def weight_value(text: str, decimal: str = "") -> float | None:
    """A number or a truth value; NaN if it is missing; None for anything else, and for a number with two readings.

    decimal: see `decimal_mark`.
    """
    text = _plain(text)
    if match := _TWO_WAYS.fullmatch(text):
        if match[1] != (decimal or "."):
            return float(text.replace(match[1], "")) if decimal in (".", ",") else None
    elif match := _GROUPED.fullmatch(text):
        text = text.replace(match[1], "")
    if (value := number(text)) is not None:
        return value
    return math.nan if MISSING.fullmatch(text) else _WORDS.get(text.lower())


def rough_value(text: str) -> float | None:
    """The same where only the sign counts, so that 1,200 and 45% need no more to be known."""
    return weight_value(text.removesuffix("%").rstrip(), ".")


def decimal_mark(cells: Iterable[str], delimiter: str = "") -> str:
    """The point or the comma, if the cells show which. Else "?" if even 1.200 is in doubt, and "" if only 1,200 is."""
    texts, marks = set(map(_plain, cells)), set()
    for text in texts:
        if not _TWO_WAYS.fullmatch(text) and (grouped := _GROUPED.fullmatch(text)):
            marks.add({",": ".", ".": ","}.get(grouped[1], (grouped[3] or "")[:1]))
        elif not _TWO_WAYS.fullmatch(text) and number(text) is not None:
            marks.update(set(text) & {".", ","})
    if len(marks := marks - {""}) == 1:
        return marks.pop()
    # A program that writes 650 without decimals does not write 1.2 as 1.200.
    padded = any(_TWO_WAYS.fullmatch(text) and text.endswith("0") for text in texts)
    integral = any(text.isdigit() and text != "0" for text in texts)
    return "?" if not marks and (delimiter == ";" or (padded and integral)) else ""


def is_directed(text: str) -> float:
    """1 unless a cell of Gephi's column Type says otherwise."""
    return float(text.lower() not in ("undirected", "mutual"))


def _plain(text: str) -> str:
    text = _CURRENCY.sub("", text).replace("−", "-")
    # Accountants put a negative number in brackets.
    return f"-{text[1:-1]}" if text.startswith("(") and text.endswith(")") else text
