"""Numbers in text, as Python sees them. The scanners accept a part of these forms, with the same values."""

import re
from typing import Any

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,999}")
_FLOAT = re.compile(r"(-?(?:0|[1-9][0-9]{0,17}))(?:\.([0-9]+))?(?:[eE]\+([0-9]{2}))?")
_NUMBER = re.compile(r"[-+]?([0-9]+([.,][0-9]*)?|[.,][0-9]+)([eE][-+]?[0-9]+)?")
_MAX_SHORT_EXPONENT = 10
"""R writes 100000 as 1e+05. Spreadsheets use that notation only from 1e+11, and have then rounded the number."""
_COUNT = re.compile(r"\+?[0-9]{1,100}")
_SEPARATORS = str.maketrans(',;"', "   ")


def integer_label(text: str) -> int | None:
    """The integer that a label spells exactly: 12, 12.0 or 1.2e+01, but not 012, +12 or a rounded 1.2e+11."""
    if _INTEGER.fullmatch(text):
        return int(text)
    if match := _FLOAT.fullmatch(text):
        whole, fraction, exponent = match[1], match[2] or "", int(match[3] or 0)
        exact = exponent <= max(len(fraction), _MAX_SHORT_EXPONENT)
        if exact and not fraction[exponent:].strip("0"):
            return int(whole + fraction[:exponent].ljust(exponent, "0"))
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
