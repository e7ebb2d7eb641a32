"""Telling the format from the content."""

import re

from relaxplex.graph.readers import binary, dimacs, matrixmarket, metis, pajek
from relaxplex.graph.readers.documents.graph6 import detect_graph6
from relaxplex.graph.readers.foreign import refuse_foreign_bytes, refuse_foreign_lists, refuse_foreign_text
from relaxplex.graph.readers.lines import line_error
from relaxplex.graph.readers.source import Source
from relaxplex.graph.readers.table.lists import looks_like_sif
from relaxplex.graph.readers.ucinet.header import START as DL_START
from relaxplex.graph.store import MAGIC

BINARY_FORMATS = ("relaxplex", "kplexs-bin", "dimacs-binary", "excel")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_PROBLEM = re.compile(r'[\s"]*p[\s,;"]+((edges?|col|clq|sp|tw|td|ds|cep|w?cnf)([\s,;"]+[-\d]|\s*$)|edges?\b)', re.I)
_OTHER_PROBLEM = re.compile(r"\s*p\s+(\w+\s+)?\d+\s+\d+\s*$", re.IGNORECASE)
_DIMACS_EDGE = re.compile(r"\s*e\s+\d+\s+\d+", re.IGNORECASE)
_DIMACS_COMMENT = re.compile(r"\s*c(\s|$)", re.IGNORECASE)
_KONECT = re.compile(r"\s*%\s*(sym|asym|bip)\b", re.IGNORECASE)
_GML = re.compile(r'^[ \t]*(\w+[ \t]+("[^"\n]*"|[\d.]+)[ \t]+)*graph\s*\[', re.MULTILINE)


def detect_format(source: Source) -> str:
    if source.content.is_workbook:
        return "excel"
    source.content.rewind()
    start = source.content.read(1 << 16)
    if start.startswith(MAGIC[:10]):
        return "relaxplex"
    if start.startswith(binary.KPLEXS_START):
        return "kplexs-bin"
    if dimacs.BINARY_START.match(start):
        return "dimacs-binary"
    refuse_foreign_bytes(start)
    return _text_format(source)


def check_text(source: Source) -> str:
    """Refuse a file that is empty, or not text, or a kind of text that holds no graph. Returns how it starts."""
    lines = [line for line in source.head.lines if line.text.strip()]
    if not lines:
        raise line_error(
            1, "the file is empty" if source.head.complete else "the file starts with no data for too long"
        )
    for number, text in lines:
        if _CONTROL.search(text) and not (source.comment.match(text) or _DIMACS_COMMENT.match(text)):
            raise line_error(number, "there is binary data here; the file is damaged, or in no known graph format")
    start = "\n".join(line.text[:4096] for line in lines[:100]).lstrip()
    if not _markup(start):
        refuse_foreign_text(lines[0].number, start)
    return start


def _markup(start: str) -> str | None:
    root = re.search(r"<(?:\w+:)?(graphml|gexf)\b", start) if start.startswith("<") else None
    return root[1] if root else None


def _text_format(source: Source) -> str:
    start = check_text(source)
    lines = [line.text for line in source.head.lines]
    data = [line.text for line in source.head_data]
    if markup := _markup(start):
        return markup
    if any(map(matrixmarket.BANNER.match, lines)):
        return "matrixmarket"
    if any(DL_START.match("\n".join(data[first : first + 3])) for first in range(3)):
        return "ucinet"
    if _is_dimacs(data):
        return "dimacs"
    if any(map(pajek.START.match, data[:10])):
        return "pajek"
    if _GML.search("\n".join(data[:20])):
        return "gml"
    if _KONECT.match(start):
        return "konect"
    if source.options.describe_table:
        return "edgelist"
    if nauty := detect_graph6(source):
        return nauty
    refuse_foreign_lists(source)
    # NetworkX starts an adjacency list with the command that wrote it and the time.
    if len(lines) > 2 and lines[0].startswith("#") and lines[1].startswith("# GMT ") and "{" not in "".join(data):
        return "adjacency-list"
    if looks_like_sif(source):
        return "sif"
    return "metis" if metis.looks_like_metis(source) else "edgelist"


def _is_dimacs(data: list[str]) -> bool:
    """An edge list may have vertices called c, e and p, so one such letter is not enough."""
    if any(map(_PROBLEM.match, data)):
        return True
    rest = [text for text in data if not _DIMACS_COMMENT.match(text)]
    if not rest:
        return any(len(text.split()) == 1 for text in data) or len({len(text.split()) for text in data}) > 2
    edges = rest[1:] if _OTHER_PROBLEM.match(rest[0]) else rest
    return bool(edges) and all(map(_DIMACS_EDGE.match, edges))
