"""Labels as text that nothing acts on: not a terminal, an XML parser or a spreadsheet."""

import re

_CONTROL = re.compile("[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
"""Control characters, line breaks, overrides of the writing direction, and what UTF-8 or XML cannot hold.
Joiners and spaces of other widths are part of ordinary names, and stay."""
_FORMULA = re.compile(r"[\s']*[-+=@－＋＝＠]")
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")


def printable(label: object) -> str:
    r"""The label on one line, with each control character as Python writes it, such as \t or \x1b."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], str(label))


def is_formula(text: str) -> bool:
    """Whether a spreadsheet may compute it. Leading apostrophes are looked past, so that `cell_text` can be undone."""
    return bool(_FORMULA.match(text)) and not _NUMBER.fullmatch(text)


def cell_text(label: object) -> str:
    """`printable`, after the apostrophe that tells a spreadsheet to take a formula as text."""
    return "'" * is_formula(str(label)) + printable(label)


def quoted(text: str) -> str:
    """As a cell of a CSV file."""
    return '"' + text.replace('"', '""') + '"'
