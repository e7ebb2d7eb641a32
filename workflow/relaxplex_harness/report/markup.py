"""Tables as CSV, Markdown and LaTeX. Whatever a cell holds stays text in each of them."""

import html
import math
import re
from dataclasses import dataclass
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

import pandas as pd

from relaxplex.io.common.escaping import is_formula

_FLOAT_FORMAT = "%.10g"

_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "#$%&_{}"}
    | {character: f"{{{character}}}" for character in "[]*"}  # At the start of a row, \\ would take them as options.
    | {"\\": r"\textbackslash{}", "^": r"\textasciicircum{}", "~": r"\textasciitilde{}", "†": r"\dag{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
)
_BEYOND_PDFTEX = re.compile(r"[^\x00-\u017f\u2013\u2014\u2018\u2019\u201c\u201d\u2026]")
"""All but the Latin letters and the usual punctuation."""


class Bold(str):
    """A cell to be set in bold."""


@dataclass(frozen=True)
class Table:
    title: str
    caption: str
    columns: list[tuple[str, str]]
    """The heading over a run of columns, which may be empty, and the column's own."""
    rows: list[list[str]]
    text_columns: tuple[int, ...] = (0,)
    """These are set flush left, and the others, being numbers, flush right."""

    @property
    def spans(self) -> list[tuple[str, int]]:
        return [(heading, len(list(run))) for heading, run in groupby(heading for heading, _ in self.columns)]


def number(value: float, digits: int = 4) -> str:
    """To so many significant digits but at most three decimals, as the paper has them; empty for no number."""
    if pd.isna(value) or math.isinf(value):
        return ""
    if 0 < value < 0.0005:
        return "<0.001"
    whole_digits = len(str(int(value))) if value >= 1 else 0
    return f"{value:,.{min(3, max(0, digits - whole_digits))}f}"


def whole(value: float) -> str:
    return "" if pd.isna(value) else f"{value:,.0f}"


def with_interval(value: float, low: float, high: float, unit: str = "") -> str:
    """A ratio to three digits, or a whole number of the unit. It is kept on one line."""

    def shown(x: float) -> str:
        return f"{x:,.0f}" if x >= 100 or unit else f"{x:.3g}"

    if pd.isna(value):
        return ""
    return shown(value) + unit + ("" if pd.isna(low) else f" ({shown(low)} to {shown(high)})").replace(" ", "\xa0")


def write_csv(path: Path, frame: pd.DataFrame) -> None:
    frame = frame.convert_dtypes().rename(columns=_inert)
    for column in frame.columns[[not pd.api.types.is_numeric_dtype(kind) for kind in frame.dtypes]]:
        if changed := {text: _inert(text) for text in frame[column].dropna().unique() if _inert(text) != text}:
            frame[column] = frame[column].replace(changed)
    frame.to_csv(path, index=False, float_format=_FLOAT_FORMAT)


def as_written(value: float) -> float:
    """What a reader of a CSV file gets back."""
    return float(_FLOAT_FORMAT % value)


def _inert(value: Any) -> Any:
    """A spreadsheet would run such text as a formula, unless an apostrophe comes first."""
    return f"'{value}" if isinstance(value, str) and is_formula(value) else value


def to_markdown(table: Table) -> str:
    def cell(text: str) -> str:
        escaped = re.sub(r"[\\`*_\[\]|~$]", r"\\\g<0>", html.escape(" ".join(text.split()), quote=False))
        return f"**{escaped}**" if isinstance(text, Bold) else escaped

    header = [cell(f"{heading} {name}") for heading, name in table.columns]
    rule = [":--" if i in table.text_columns else "--:" for i in range(len(header))]
    lines = [f"| {' | '.join(row)} |" for row in (header, rule, *(map(cell, row) for row in table.rows))]
    return "\n".join([f"# {cell(table.title)}", "", *lines, "", cell(table.caption), ""])


def _code_point_in_pdftex(character: re.Match[str]) -> str:
    """It would stop at the character. XeTeX and LuaTeX set it as it is."""
    return rf"\ifdefined\Umathcode{{}}{character[0]}\else(U+{ord(character[0]):04X})\fi{{}}"


def to_latex(table: Table) -> str:
    def cell(text: str) -> str:
        # Braces keep TeX from joining -- into a dash, and !` into an inverted mark.
        escaped = re.sub(r"-(?=-)|[!?](?=`)", r"\g<0>{}", " ".join(text.split()).translate(_LATEX))
        escaped = _BEYOND_PDFTEX.sub(_code_point_in_pdftex, escaped)
        return rf"\textbf{{{escaped}}}" if isinstance(text, Bold) else escaped

    def line(cells: list[str]) -> str:
        return " & ".join(cells) + r" \\"

    alignment = "".join("l" if i in table.text_columns else "r" for i in range(len(table.columns)))
    lines = [
        r"% Needs \usepackage{booktabs,graphicx}",
        r"\begin{table*}",
        r"\centering\footnotesize",
        rf"\resizebox{{\ifdim\width>\linewidth\linewidth\else\width\fi}}{{!}}{{\begin{{tabular}}{{{alignment}}}",
        r"\toprule",
        line([rf"\multicolumn{{{width}}}{{c}}{{{cell(heading)}}}" for heading, width in table.spans]),
        line([cell(name) for _, name in table.columns]),
    ]
    for above, row in pairwise([[""], *table.rows]):
        # A row goes with the one above if its first cell is the same, or empty.
        lines += [r"\midrule"] * (row[0] not in ("", above[0])) + [line([cell(text) for text in row])]
    caption = cell(table.caption)
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}}", rf"\caption{{{caption}}}", r"\end{table*}", ""])
