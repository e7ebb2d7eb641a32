"""Excel workbooks, through openpyxl. A sheet is written out as CSV, a row to a line, and read like any other table."""

import csv
import re
import tempfile
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from itertools import islice
from typing import IO, Any, cast

from relaxplex.errors import ArgumentError, GraphFormatError
from relaxplex.graph import limits
from relaxplex.graph.sparse import Graph
from relaxplex.io.common.builder import find_name, listed
from relaxplex.io.delimited.edgelist import read_table
from relaxplex.io.delimited.matrix import read_matrix
from relaxplex.io.readers.documents import library_errors
from relaxplex.io.schema.column_names import known_pair
from relaxplex.io.text.input_file import InputFile
from relaxplex.io.text.unpack import Unpacked, check_size
from relaxplex.runtime.memory import require_memory

_MAX_ROWS = 1 << 20
"""Excel's own limit. A damaged row number would have openpyxl yield empty rows without end."""
_EDGE_SHEET = re.compile(r"edges?|edge[ _]?list|links|ties", re.IGNORECASE)


def read_workbook(infile: InputFile) -> Graph:
    if not infile.content.is_workbook:
        raise GraphFormatError("this is no .xlsx workbook; leave out --format excel")
    with tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace", newline="") as text:
        with infile.content.as_file() as file, library_errors("spreadsheet"), warnings.catch_warnings():
            # They are about styles and extensions that openpyxl would not save again.
            warnings.filterwarnings("ignore", module="openpyxl")
            with closing(_open(file)) as workbook:
                csv.writer(text, lineterminator="\n").writerows(_rows(_choose_sheet(infile, workbook.worksheets)))
        text.flush()
        infile.content = Unpacked(cast(IO[bytes], text.buffer))
        infile.options = replace(infile.options, delimiter=",", encoding="utf-8")
        graph = read_matrix(infile) if infile.format.endswith("-matrix") else read_table(infile)
    infile.format = "excel"
    return graph


def _open(file: IO[bytes]) -> Any:
    import openpyxl

    members = zipfile.ZipFile(file).infolist()
    size = sum(member.file_size for member in members)
    check_size(size, sum(member.compress_size for member in members))
    if size > limits.MAX_DOCUMENT_BYTES:
        raise GraphFormatError(f"the workbook unpacks to more than the limit of {limits.MAX_DOCUMENT_BYTES >> 20:,} MB")
    require_memory(4 * size, "the workbook")
    return openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)


def _choose_sheet(infile: InputFile, sheets: list[Any]) -> Any:
    titles, wanted = [sheet.title for sheet in sheets], infile.options.sheet
    if isinstance(wanted, int) and str(wanted) not in titles:
        if not 1 <= wanted <= len(sheets):
            raise ArgumentError(f"--sheet: there is no sheet {wanted}; choose from {listed(titles)}")
        return sheets[wanted - 1]
    if wanted is not None:
        return sheets[titles.index(find_name(wanted, titles, "sheet", "--sheet"))]
    heads = {sheet: list(islice((row for row in _rows(sheet) if sum(map(bool, row)) > 1), 5)) for sheet in sheets}
    tables = [sheet for sheet in sheets if heads[sheet]]
    if not tables:
        raise GraphFormatError("the spreadsheet has no sheet with two columns")
    if len(tables) == 1:
        return tables[0]
    headed = [sheet for sheet in tables if any(map(known_pair, heads[sheet]))]
    likely = [sheet for sheet in tables if sheet in headed or _EDGE_SHEET.fullmatch(sheet.title)]
    if len(likely) != 1:
        raise GraphFormatError(f"the edges could be in any of {listed(sheet.title for sheet in tables)}; pass --sheet")
    infile.notes.append(f"only the sheet {likely[0].title!r} is read; --sheet picks another")
    return likely[0]


def _rows(sheet: Any) -> Iterator[list[str]]:
    # Some programs declare a wrong size, at which openpyxl would cut the sheet.
    sheet.reset_dimensions()
    size = 0
    for count, row in enumerate(sheet.iter_rows(values_only=True), 1):
        texts = ["" if value is None else " ".join(str(value).splitlines()) for value in row]
        # A few bytes of a sheet can stand for thousands of empty cells, or for one long text many times.
        size += 8 * len(texts) + sum(map(len, texts))
        if count > _MAX_ROWS or size > limits.MAX_DOCUMENT_BYTES:
            raise GraphFormatError(f"the sheet {sheet.title!r} passes the limit of a workbook's size; save it as CSV")
        yield texts
