"""Files that we do not read. Many would pass for an edge list, so each is named instead."""

import re

from relaxplex.errors import GraphFormatError
from relaxplex.graph.formats import extension
from relaxplex.graph.numbers import number
from relaxplex.graph.readers.lines import line_error
from relaxplex.graph.readers.source import Source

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


def refuse_foreign_bytes(start: bytes) -> None:
    for pattern, kind in _BYTES.items():
        if re.match(pattern, start):
            raise GraphFormatError(f"not a graph file: this is {kind}")


def refuse_foreign_text(line: int, start: str) -> None:
    for pattern, kind in _TEXT.items():
        if re.match(pattern, start, re.IGNORECASE):
            raise line_error(line, f"{'' if _CONVERT in kind else 'not a graph file: '}this is {kind}")


def refuse_foreign_lists(source: Source) -> None:
    """The formats that have no keyword, and in which `#` starts no comment."""
    lines = [line for line in source.head.lines if line.text.strip()]
    rows, named = [line.text.split() for line in lines], extension(source.name)
    for name, found in (("TGF", _is_tgf(rows, named == ".tgf")), ("LGL", _is_lgl(rows, named == ".lgl"))):
        if found:
            raise line_error(lines[0].number, f"this is {name}, {_CONVERT}; or see --format edgelist")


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
