import csv
import re

import pytest

from relaxplex.variants import HOSTS
from support import ROOT

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), anchor


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


def solved_in(folder):
    with (ROOT / "results" / folder / "par2.csv").open(newline="") as file:
        return {row["algorithm"]: row["solved"] for row in csv.DictReader(file) if not row["benchmark"]}


def test_the_reproduction_page_has_the_published_counts():
    page = (ROOT / "docs/reproduction.md").read_text(encoding="utf-8")
    grid, table1 = solved_in("measured"), solved_in("measured/table1")
    assert f"`auto` solves {grid['auto']} of" in page
    for host in HOSTS:
        gcb, pub = f"RelaxGCB-{host}", f"RelaxPUB-{host}"
        assert f"| {host} | {grid[host]} | {grid[gcb]} | {grid[pub]} | {table1[host]} | {table1[pub]} |" in page
