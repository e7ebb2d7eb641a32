"""The examples and tables of the guides to solving and listing, and of the page on formats."""

import doctest
import re
import shlex
from pathlib import Path

from relaxplex.graph import limits
from relaxplex.io.common.formats import READABLE, WRITABLE
from support import ROOT


def blocks(name, language):
    page = (ROOT / "docs/guides" / name).read_text(encoding="utf-8")
    found = re.findall(rf"```{language}\n(.*?)```", page, re.DOTALL)
    assert found
    return "".join(found)


def assert_prints_what_it_shows(run, name, remarks):
    said = []
    for line, shown in re.findall(r"^\$ relaxplex (.*)\n((?:[^$].*\n)*)", blocks(name, "console"), re.MULTILINE):
        done = run(*shlex.split(line))
        said += done.err
        assert doctest.OutputChecker().check_output(shown, done.out, doctest.ELLIPSIS), done.out
    assert said == remarks
    session = doctest.DocTestParser().get_doctest(blocks(name, "pycon"), {}, name, None, 0)
    assert doctest.DocTestRunner().run(session).failed == 0


def test_the_examples_print_what_the_page_shows(run):
    Path("friends.csv").write_text(blocks("solving.md", "csv"))
    assert_prints_what_it_shows(run, "solving.md", [])


def test_the_worked_example_of_listing(run):
    exec(blocks("listing.md", "python"))
    assert_prints_what_it_shows(run, "listing.md", ["relaxplex: the heat map is in pairs-heatmap.png"])


def test_the_formats_page_has_every_format_and_limit():
    page = (ROOT / "docs/reference/formats.md").read_text(encoding="utf-8")
    for format in READABLE:
        [row] = re.findall(rf"^\| `{format}` \|.*\|(.*)\|$", page, re.MULTILINE)
        assert tuple(re.findall(r"`(.*?)`", row)) == WRITABLE.get(format, ())
    for limit in (
        f"{limits.MAX_VERTICES:,}",
        f"{limits.MAX_EDGES:,}",
        f"{limits.MAX_LINE_BYTES >> 20} MB",
        f"{limits.MAX_UNPACKED_BYTES >> 30} GB",
        f"{limits.MAX_DOCUMENT_BYTES >> 20:,} MB",
        limits.MAX_EXPANSION,
    ):
        assert f"| {limit} |" in page
