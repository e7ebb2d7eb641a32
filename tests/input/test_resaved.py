"""A file gives the same graph however it was saved or packed."""

import bz2
import gzip
import io
import lzma
import os
import re
import threading
import zipfile

import pytest

import relaxplex
from graph_files import as_edges, edges_of, read_data, vertices_of
from relaxplex.graph import limits
from relaxplex.io.text import unpack

NUMBERS = as_edges([(1, 2), (1, 3), (2, 3), (3, 4), (4, 15)])
NAMES = as_edges([("Zoë", "São Paulo"), ("São Paulo", "Ann"), ("Ann", "Zoë"), ("Ann", "Bo")])
SAMPLES = {
    "edgelist": ("1 2\n1 3\n2 3\n3 4\n4 15\n", NUMBERS, 5),
    "edgelist-n-m": ("15 5\n1 2\n1 3\n2 3\n3 4\n4 15\n", NUMBERS, 15),
    "numeric csv": ("source,target,weight\n1,2,0.5\n1,3,1\n2,3,2\n3,4,1\n4,15,1\n", NUMBERS, 5),
    "named csv": ("source,target\nZoë,São Paulo\nSão Paulo,Ann\nAnn,Zoë\nAnn,Bo\n", NAMES, 4),
    "dimacs": ("c café\np edge 16 5\ne 1 2\ne 1 3\ne 2 3\ne 3 4\ne 4 15\n", NUMBERS, 16),
    "mtx": ("%%MatrixMarket matrix coordinate pattern symmetric\n16 16 5\n2 1\n3 1\n3 2\n4 3\n15 4\n", NUMBERS, 16),
    "pajek": ("*Vertices 16\n*Edges\n1 2\n1 3\n2 3\n3 4\n4 15\n", NUMBERS, 16),
}


def zipped(**members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()


def each_line(pattern):
    return lambda text: "".join(pattern.format(line) for line in text.splitlines())


CHANGES = {
    "as it is": lambda text: text,
    "utf-8 with a mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16 big-endian without a mark": lambda text: text.encode("utf-16-be"),
    "utf-32": lambda text: text.encode("utf-32"),
    "cp1252": lambda text: text.encode("cp1252"),
    "crlf": each_line("{}\r\n"),
    "cr": each_line("{}\r"),
    "cr cr lf": each_line("{}\r\r\n"),
    "unicode line ends": each_line("{}\u2028"),
    "no last newline": str.rstrip,
    "ctrl-z": lambda text: text + "\x1a",
    "indented": each_line("  {} \n"),
    "indented by tabs": each_line("\t{}\n"),
    "blank lines": each_line("\n{}\n \n"),
    "empty rows": each_line("{}\n,,\n"),
    "comments": lambda text: each_line("{}\n# a remark, in words\n")(text),
    "title": lambda text: "My little network, as of May 2024\n\n" + text,
    "code fence": lambda text: f"```text\n{text}```\n",
    "capital keywords": lambda text: re.sub(r"(?m)^(?![ZSA]\w).*", lambda match: match[0].upper(), text),
    "semicolons": lambda text: text.replace(",", ";").replace("0.5", "0,5"),
    "tabs": lambda text: text.replace("," if "," in text else " ", "\t"),
    "non-breaking space": lambda text: "\xa0".join(text.rsplit(" ", 1)) if "," not in text else text,
    "quotes": lambda text: re.sub(r"[^,\n]+", r'"\g<0>"', text) if "," in text else text,
    "gzip": lambda text: gzip.compress(text.encode()),
    "bzip2": lambda text: bz2.compress(text.encode()),
    "xz": lambda text: lzma.compress(text.encode()),
    "zip with a readme": lambda text: zipped(**{"readme.html": "<html>", "g": text, "__MACOSX/._g": "\0"}),
    "gzip in zip": lambda text: zipped(g=gzip.compress(text.encode("utf-16"))),
}


@pytest.mark.parametrize("change", CHANGES)
def test_the_graph_is_the_same(change, tmp_path):
    for name, (text, edges, n) in SAMPLES.items():
        data = CHANGES[change](text)
        path = tmp_path / "wrong-extension.gml"
        path.write_bytes(data if isinstance(data, bytes) else data.encode())
        for graph in (relaxplex.read_graph(path), read_data(data).graph):
            assert (edges_of(graph), graph.n) == (edges, n), name


@pytest.mark.parametrize("size", [4, 5, 7, 16])
def test_lines_and_characters_may_straddle_chunks(size, monkeypatch):
    read = unpack.Unpacked.read
    monkeypatch.setattr(unpack.Unpacked, "read", lambda self, wanted=size: read(self, wanted))
    for change in ("crlf", "utf-16", "unicode line ends", "utf-8 with a mark", "no last newline"):
        for text, edges, _ in SAMPLES.values():
            assert edges_of(read_data(CHANGES[change](text)).graph) == edges
    with pytest.raises(relaxplex.GraphFormatError, match="line 4:"):
        read_data("p edge 3 3\r\ne 1 2\r\ne 2 3\r\ne 1 9\r\n")


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "utf-16"])
def test_an_accent_may_come_long_after_the_start(encoding):
    data = ("source,target\n" + "Ann,Bo\n" * 400_000 + "Bo,Zoë\n").encode(encoding)
    assert vertices_of(read_data(data).graph) == ["Ann", "Bo", "Zoë"]


def test_a_named_pipe_is_read(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    threading.Thread(target=pipe.write_text, args=(SAMPLES["dimacs"][0],), daemon=True).start()
    assert edges_of(relaxplex.read_graph(pipe)) == NUMBERS


def test_a_code_page_is_named_or_remarked_on():
    data = "source,target\nАня,Боря\n".encode("cp1251")
    assert vertices_of(read_data(data, encoding="cp1251").graph) == ["Аня", "Боря"]
    assert "--encoding" in read_data(data).notes[0]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (zipped(**{"a.mtx": "1 2", "b.mtx": "1 2"}), "a.mtx, b.mtx"),
        (zipped(), "no graph file"),
        (zipped(**{"[Content_Types].xml": "", "xl/workbook.xml": ""}), "spreadsheet"),
        (gzip.compress(b"1 2\n" * 1000)[:-9], "gzip data is cut short"),
        (lzma.compress(b"1 2\n" * 1000)[:-20], "xz data is cut short"),
        (gzip.compress(gzip.compress(gzip.compress(gzip.compress(b"1 2\n")))), "packed more than"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_archives_are_refused(data, message):
    with pytest.raises(relaxplex.GraphFormatError, match=message):
        read_data(data)


@pytest.mark.parametrize(
    ("limit", "data"),
    [
        ("MAX_LINE_BYTES", b"1 2 " + b"3" * 5000),
        ("MAX_UNPACKED_BYTES", b"1 2\n" * 1000),
        ("MAX_UNPACKED_BYTES", zipped(g="1 2\n" * 1000)),
        ("EXPANSION_GRACE_BYTES", bz2.compress(b"1 2\n" * 100_000)),
        ("MAX_EDGES", b"1 2\n" * 200_000),
        ("MAX_DOCUMENT_BYTES", b"graph [\n" + b"node [ id 1 ]\n" * 100),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_input_past_a_limit_is_refused(limit, data, monkeypatch):
    monkeypatch.setattr(limits, limit, 1000)
    with pytest.raises(relaxplex.GraphFormatError, match="limit"):
        read_data(data)


def test_a_graph_too_large_for_memory_is_refused_before_it_is_built(monkeypatch):
    monkeypatch.setenv("RELAXPLEX_MEMORY_LIMIT_MB", "1000")
    with pytest.raises(relaxplex.OutOfMemoryError, match="400,000,000 vertices"):
        read_data("p edge 400000000 1\ne 1 2\n")
