"""Whatever a label holds, no terminal, XML parser or spreadsheet acts on it, and a plot shows no boxes."""

import csv
import json
import sys
import warnings
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager

import relaxplex
from relaxplex.cli.terminal import say

CONTROLS = ["a\x01b", "\x1b[2Jc", "two\nlines", "tab\there", "d\x85\x9b", "e\u202ef", "g\ufffe", "h\ud800", "-->&<"]
FORMULAS = ["=1+1", "+A1", "-2+3", "@SUM(A1)", " =1", "'=1", '=HYPERLINK("a","b")', "＝1"]
ORDINARY = ["-5", "+1.5e3", "O'Neil", "'t Hooft", "a=b", "back\\slash", "no\xa0break", "می\u200cرود"]
# Private code points of plane 16, so that no font on the machine has them.
RARE = "\U0010fe01\U0010fe02"


def clique(labels, path="g.rpx"):
    relaxplex.write_graph(relaxplex.Graph.from_edges(combinations(labels, 2)), path)


def is_harmless(text):
    return text.replace("\n", "").isprintable()


@pytest.mark.parametrize("path", ["best.txt", "best.csv", "best.tsv"])
def test_an_answer_has_one_harmless_line_per_vertex_and_verifies(run, path):
    labels = [*CONTROLS, "=1+1", "Bo, Jr"]
    clique(labels)
    done = run("solve", "g.rpx", "-k", "1", "--output", path)
    written = Path(path).read_text(encoding="utf-8")
    assert is_harmless(done.out + written)
    assert len(written.splitlines()) == len(labels)
    assert ("'=1+1" in written) == (path != "best.txt")
    assert run("verify", "g.rpx", path, "-k", "1").out == f"valid: a 1-plex of size {len(labels)}\n"


def test_standard_output_is_harmless_and_json_is_exact(run):
    clique(CONTROLS)
    done = run("solve", "g.rpx", "-k", "1", "--json", "--output", "-")
    assert is_harmless(done.out)
    assert json.loads(done.out.splitlines()[0])["vertices"] == sorted(CONTROLS)


def test_ordinary_labels_are_written_as_they_are(run):
    clique(ORDINARY)
    run("solve", "g.rpx", "-k", "1", "--output", "best.txt")
    run("convert", "g.rpx", "g.clq", "--labels", "names.csv")
    assert Path("best.txt").read_text(encoding="utf-8").splitlines() == labels_in("names.csv") == sorted(ORDINARY)


def labels_in(path):
    with open(path, encoding="utf-8", newline="") as file:
        return [row["label"] for row in csv.DictReader(file)]


def test_the_table_of_labels_holds_no_formula_or_control_character(run):
    clique(FORMULAS)
    run("convert", "g.rpx", "g.clq", "--labels", "names.csv")
    assert labels_in("names.csv") == ["'" + label for label in sorted(FORMULAS)]
    clique(CONTROLS)
    run("convert", "g.rpx", "g.clq", "--labels", "names.csv")
    assert is_harmless(Path("names.csv").read_text(encoding="utf-8"))
    assert len(labels_in("names.csv")) == len(CONTROLS)


def test_a_graph_file_keeps_formulas_and_says_so(run):
    clique(["=1+1", "Ann", "Bo"])
    [remark] = run("convert", "g.rpx", "g.csv").err
    assert "formulas" in remark
    assert list(relaxplex.read_graph("g.csv").labels) == ["=1+1", "Ann", "Bo"]


@pytest.mark.parametrize(("label", "path"), [("a\x01", "g.graphml"), ("a\ud800", "g.csv"), ("a\0", "g.net")])
def test_a_label_that_a_format_cannot_hold_is_refused(run, label, path):
    clique([label, "Ann", "Bo"])
    done = run("convert", "g.rpx", path)
    assert (done.code, len(done.err), Path(path).exists()) == (2, 1, False)
    assert "cannot hold" in done.err[0]


def test_a_graph_on_a_terminal_and_messages_are_harmless(run, monkeypatch, capsys):
    clique(["a\x1b[2J", "Ann", "Bo"])
    monkeypatch.setattr(sys.stdout.buffer, "isatty", lambda: True)
    assert "a\\x1b[2J" in run("convert", "g.rpx", "-", "--to", "csv").out
    say("rows:\n\ta\x1b[2J")
    assert capsys.readouterr().err == "relaxplex: rows:\n\ta\\x1b[2J\n"


def plot(run, labels):
    clique(labels)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        done = run("solve", "g.rpx", "-k", "1", "--plot", "p.svg")
    assert (done.code, [str(warning.message) for warning in caught if "Glyph" in str(warning.message)]) == (0, [])
    ElementTree.parse("p.svg")
    return done.err, Path("p.svg").read_text(encoding="utf-8")


def test_a_plot_is_well_formed_and_numbers_the_labels_that_no_font_has(run):
    remarks, picture = plot(run, [*CONTROLS, RARE])
    number = f"#{len(CONTROLS) + 1}"
    assert remarks == [
        f"relaxplex: p.svg: no installed font can draw these labels, so they are numbered: {number} {RARE}"
    ]
    assert all(text in picture for text in (f"<!-- {number} -->", "are numbered", "a\\x01b"))


def write_font(path, characters):
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((400, 800))
    pen.lineTo((800, 0))
    pen.closePath()
    font, names = FontBuilder(1000), [".notdef", "peak"]
    font.setupGlyphOrder(names)
    font.setupCharacterMap({ord(character): "peak" for character in characters})
    font.setupGlyf(dict.fromkeys(names, pen.glyph()))
    font.setupHorizontalMetrics(dict.fromkeys(names, (800, 0)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": "Peaks", "styleName": "Regular", "psName": "Peaks"})
    font.setupOS2()
    font.setupPost()
    font.save(path)


def test_a_plot_uses_a_newly_installed_font_that_has_the_characters(run, monkeypatch, tmp_path, caplog):
    write_font(tmp_path / "peaks.ttf", "\U0010fe03")
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: [str(tmp_path / "peaks.ttf")])
    monkeypatch.setattr(font_manager.fontManager, "ttflist", list(font_manager.fontManager.ttflist))
    remarks, picture = plot(run, ["Ann", "Bo \U0010fe03"])
    assert (remarks, caplog.messages) == ([], [])
    assert 'id="Peaks' in picture


def test_gml_holds_control_characters_as_references(run):
    clique(["Ann", "Bo", "a\x01\x1b"])
    assert run("convert", "g.rpx", "g.gml").code == 0
    assert is_harmless(Path("g.gml").read_text(encoding="utf-8"))
    assert list(relaxplex.read_graph("g.gml").labels) == ["Ann", "Bo", "a\x01\x1b"]
