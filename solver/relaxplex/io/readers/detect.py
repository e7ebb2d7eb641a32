"""Telling the format from the content. Many that are not read would pass for an edge list, so each is named."""

import re

from relaxplex.errors import GraphFormatError
from relaxplex.graph.store import MAGIC
from relaxplex.io.common.cells import number
from relaxplex.io.common.formats import extension
from relaxplex.io.delimited.adjacency_lists import is_from_networkx, looks_like_sif
from relaxplex.io.readers import binary, dimacs, matrixmarket, metis, pajek
from relaxplex.io.readers.documents import detect_graph6
from relaxplex.io.readers.ucinet import START as DL_START
from relaxplex.io.text.input_file import InputFile, line_error

BINARY_FORMATS = ("relaxplex", "kplexs-bin", "dimacs-binary", "excel")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_PROBLEM = re.compile(r'[\s"]*p[\s,;"]+((edges?|col|clq|sp|tw|td|ds|cep|w?cnf)([\s,;"]+[-\d]|\s*$)|edges?\b)', re.I)
_OTHER_PROBLEM = re.compile(r"\s*p\s+(\w+\s+)?\d+\s+\d+\s*$", re.IGNORECASE)
_DIMACS_EDGE = re.compile(r"\s*e\s+\d+\s+\d+", re.IGNORECASE)
_DIMACS_COMMENT = re.compile(r"\s*c(\s|$)", re.IGNORECASE)
_KONECT = re.compile(r"\s*%\s*(sym|asym|bip)\b", re.IGNORECASE)
_GML = re.compile(r'^[ \t]*(\w+[ \t]+("[^"\n]*"|[\d.]+)[ \t]+)*graph\s*\[', re.MULTILINE)
_CONVERT = "which is not read; save the graph as GraphML, or its edges as CSV"
_BYTES = {
    rb"%PDF-": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "an image",
    rb"\xd0\xcf\x11\xe0": "an old or encrypted Excel workbook; save it as .xlsx, or the edges as CSV",
    rb"\x93NUMPY": "a NumPy array; load it and pass it to relaxplex.solve",
    rb"\x80[\x02-\x05]": "a Python pickle; load it and pass it to relaxplex.solve",
    rb"PAR1\x15|ARROW1\0": "a Parquet or Arrow table; save the edges as CSV",
    rb"RD[XA][23]\n|X\n\0\0\0[\2\3]": "R data; save the edges as CSV",
    rb"MATLAB \d\.\d MAT|\x89HDF|SQLite format 3\0": "a MATLAB, HDF5 or SQLite file; save the edges as CSV",
    rb"\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a": "a zstd, 7z or RAR archive; unpack it first",
    rb"(?s).{257}ustar(\0|  \0)": "a tar archive; unpack it first",
}
_TEXT = {
    r"(?s)(<\?xml.*?>\s*|<!--.*?-->\s*){0,3}<(!doctype\s+html|html|head|body)[\s>]": (
        "a web page (html); a download may have failed"
    ),
    r"(?s)<.{0,2000}xgmml": f"XGMML, an XML format {_CONVERT}",
    r"<\?xml|<[a-z][\w:]*(\s+[\w:]+=|>[\s\S]*</)": "an XML document other than GraphML and GEXF",
    r"version https://git-lfs": "a Git LFS pointer; run git lfs pull",
    r'\{\s*"|\[\s*[\[{"]|\[\s*\]|\[[-\d\s.]+,[^][\n]+\],?\s*(\n|$)': "JSON (.json, .jsonl); save the edges as CSV",
    r"[(\[][^][()\n]+,[^][()\n]+[)\]],?\s*(\n|$)|\[[-\d .]+\]\n": "a list printed by Python; save the edges as CSV",
    r"((//|#).*\n\s*|/\*[^*]*\*/\s*)*+(strict\s+)?(di)?graph\b[^\n{]*\s*\{(?![}'])": f"Graphviz DOT, {_CONVERT}",
    r"\{\\rtf": "a rich text document; save it as plain text",
    r"\d{3}:? (not found|forbidden|unauthorized|bad gateway)": "a server's error message; a download may have failed",
    r"(#.*\n\s*)*+(node|edge)def\s*>": f"GDF, {_CONVERT}",
    r"\*(node|tie) (data|properties)": f"NetDraw's VNA, {_CONVERT}",
    r"\w+( \(class=.*\))?\n.+ \(.+\) .+ = ": f"a Cytoscape attribute file, {_CONVERT}",
    r"\(tlp\b": f"Tulip's TLP, {_CONVERT}",
    r"(#.*\n\s*)*+leda\.graph": f"a LEDA graph, {_CONVERT}",
    r"(#.*\n\s*)*+@nodes\s*\n": f"LEMON's LGF, {_CONVERT}",
    r"(graph|flowchart) (td|tb|lr|rl|bt)\s*\n.*--": f"a Mermaid chart, {_CONVERT}",
    r"(#.*\n\s*)*+(@prefix|@base|prefix \w*:)\s": f"RDF, {_CONVERT}",
    r">>digraph6<<|&[?-{}~]+\s*$": f"digraph6, {_CONVERT}",
}


def detect_format(infile: InputFile) -> str:
    if infile.content.is_workbook:
        return "excel"
    infile.content.rewind()
    start = infile.content.read(1 << 16)
    if start.startswith(MAGIC[:10]):
        return "relaxplex"
    if start.startswith(binary.KPLEXS_START):
        return "kplexs-bin"
    if dimacs.BINARY_START.match(start):
        return "dimacs-binary"
    for pattern, kind in _BYTES.items():
        if re.match(pattern, start):
            raise GraphFormatError(f"not a graph file: this is {kind}")
    return _text_format(infile)


def check_text(infile: InputFile) -> str:
    """Refuse a file that is empty, or not text, or a kind of text that holds no graph. Returns how it starts."""
    lines = [line for line in infile.head if line.text.strip()]
    if not lines:
        raise line_error(1, "the file is empty" if infile.head_is_all else "the file starts with no data for too long")
    for place, text in lines:
        if _CONTROL.search(text) and not (infile.comment.match(text) or _DIMACS_COMMENT.match(text)):
            raise line_error(place, "there is binary data here; the file is damaged, or in no known graph format")
    start = "\n".join(line.text[:4096] for line in lines[:100]).lstrip()
    for pattern, kind in () if _markup(start) else _TEXT.items():
        if re.match(pattern, start, re.IGNORECASE):
            raise line_error(lines[0].number, f"{'' if _CONVERT in kind else 'not a graph file: '}this is {kind}")
    return start


def _markup(start: str) -> str | None:
    root = re.search(r"<(?:\w+:)?(graphml|gexf)\b", start) if start.startswith("<") else None
    return root[1] if root else None


def _text_format(infile: InputFile) -> str:
    start = check_text(infile)
    lines = [line.text for line in infile.head]
    data = [line.text for line in infile.head_data]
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
    if infile.options.header is not None or infile.options.columns or infile.options.delimiter:
        return "edgelist"
    if nauty := detect_graph6(infile):
        return nauty
    # These have no keyword, and `#` starts no comment in them.
    rows, named = [text.split() for text in lines if text.strip()], extension(infile.name)
    for name, found in (("TGF", _is_tgf(rows, named == ".tgf")), ("LGL", _is_lgl(rows, named == ".lgl"))):
        if found:
            raise line_error(1, f"this is {name}, {_CONVERT}; or see --format edgelist")
    if is_from_networkx(infile) and "{" not in "".join(data):
        return "adjacency-list"
    if looks_like_sif(infile):
        return "sif"
    return "metis" if metis.looks_like_metis(infile) else "edgelist"


def _is_dimacs(data: list[str]) -> bool:
    """An edge list may have vertices called c, e and p, so one such letter is not enough."""
    if any(map(_PROBLEM.match, data)):
        return True
    rest = [text for text in data if not _DIMACS_COMMENT.match(text)]
    if not rest:
        return any(len(text.split()) == 1 for text in data) or len({len(text.split()) for text in data}) > 2
    edges = rest[1:] if _OTHER_PROBLEM.match(rest[0]) else rest
    return bool(edges) and all(map(_DIMACS_EDGE.match, edges))


def _is_tgf(rows: list[list[str]], named: bool) -> bool:
    """A line for each vertex, a line `#`, and edges between those vertices."""
    middle = rows.index(["#"]) if ["#"] in rows else len(rows)
    vertices = {row[0] for row in rows[:middle]}
    if not middle or len(vertices) < middle or any(vertex.startswith("#") for vertex in vertices):
        return False
    edges = rows[middle + 1 :]
    return named or (bool(edges) and all(len(row) > 1 and vertices.issuperset(row[:2]) for row in edges))


def _is_lgl(rows: list[list[str]], named: bool) -> bool:
    """Lines `# vertex`, each above its neighbours, which may have weights."""
    heads = [row[1] for row in rows if len(row) == 2 and row[0] == "#"]
    others = [row for row in rows if row[0] != "#"]
    if rows[0][0] != "#" or not others or len(heads) + len(others) < len(rows):
        return False
    if any(len(row) > 2 or (len(row) == 2 and number(row[1]) is None) for row in others):
        return False
    lone = all(len(row) == 1 and not re.search(r"[,;|]", row[0]) for row in others)
    return named or lone or (len(heads) > 1 and not {row[0] for row in others}.isdisjoint(heads))
