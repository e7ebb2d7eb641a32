"""Telling the format from the content."""

import re

from relaxplex.errors import GraphFormatError
from relaxplex.graph.readers import binary, dimacs, matrixmarket, metis, pajek
from relaxplex.graph.readers.lines import line_error
from relaxplex.graph.readers.source import Source
from relaxplex.graph.store import MAGIC

BINARY_FORMATS = ("relaxplex", "kplexs-bin", "dimacs-binary")
_FOREIGN_BYTES = {
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "an image",
    rb"\xd0\xcf\x11\xe0": "an Excel workbook; save the edges as CSV",
    rb"\x93NUMPY": "a NumPy array; load it and pass it to relaxplex.solve",
    rb"PAR1\x15": "a Parquet table; save the edges as CSV",
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a": "a zstd, 7z or RAR archive; unpack it first",
    rb"(?s).{257}ustar(\0|  \0)": "a tar archive; unpack it first",
}
_FOREIGN_TEXT = {
    r"(?s)(<\?xml.*?>\s*|<!--.*?-->\s*){0,3}<(!doctype\s+html|html|head|body)[\s>]": (
        "a web page (html); a download may have failed"
    ),
    r"<\?xml|<[a-z][\w:]*(\s+[\w:]+=|>[\s\S]*</)": "an XML document other than GraphML",
    r"version https://git-lfs": "a Git LFS pointer; run git lfs pull",
    r'\{\s*"|\[\s*[\[{]|\[\s*\]': "JSON; save the edges as CSV",
    r"(strict\s+)?(di)?graph\b[^\n{]*\s*\{(?![}'])": "Graphviz DOT; save the edges as CSV",
    r"\{\\rtf": "a rich text document; save it as plain text",
    r"\d{3}:? (not found|forbidden|unauthorized|bad gateway)": "a server's error message; a download may have failed",
}
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_PROBLEM = re.compile(r'[\s"]*p[\s,;"]+((edges?|col|clq|sp|tw|td|ds|cep|w?cnf)([\s,;"]+[-\d]|\s*$)|edges?\b)', re.I)
_OTHER_PROBLEM = re.compile(r"\s*p\s+(\w+\s+)?\d+\s+\d+\s*$", re.IGNORECASE)
_DIMACS_EDGE = re.compile(r"\s*e\s+\d+\s+\d+", re.IGNORECASE)
_DIMACS_COMMENT = re.compile(r"\s*c(\s|$)", re.IGNORECASE)
_KONECT = re.compile(r"\s*%\s*(sym|asym|bip)\b", re.IGNORECASE)
_GML = re.compile(r"^\s*graph\s*\[", re.MULTILINE)


def detect_format(source: Source) -> str:
    source.content.rewind()
    start = source.content.read(1 << 16)
    if start.startswith(MAGIC[:10]):
        return "relaxplex"
    if start.startswith(binary.KPLEXS_START):
        return "kplexs-bin"
    if dimacs.BINARY_START.match(start):
        return "dimacs-binary"
    for pattern, kind in _FOREIGN_BYTES.items():
        if re.match(pattern, start):
            raise GraphFormatError(f"not a graph file: this is {kind}")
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
    if not _is_graphml(start):
        for pattern, kind in _FOREIGN_TEXT.items():
            if re.match(pattern, start, re.IGNORECASE):
                raise line_error(lines[0].number, f"not a graph file: this is {kind}")
    return start


def _is_graphml(start: str) -> bool:
    return start.startswith("<") and re.search(r"<(\w+:)?graphml\b", start) is not None


def _text_format(source: Source) -> str:
    start = check_text(source)
    lines = [line.text for line in source.head.lines]
    data = [line.text for line in source.head_data]
    if _is_graphml(start):
        return "graphml"
    if any(map(matrixmarket.BANNER.match, lines)):
        return "matrixmarket"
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
    # NetworkX starts an adjacency list with the command that wrote it and the time.
    if len(lines) > 2 and lines[0].startswith("#") and lines[1].startswith("# GMT ") and "{" not in "".join(data):
        return "adjacency-list"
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
