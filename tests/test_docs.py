import csv
import re

import pytest

from relaxplex.variants import HOSTS, PAPER_VARIANTS
from relaxplex_harness.config.catalogue import catalogue
from support import ROOT, shared_rows

INDEX = ROOT / "docs/README.md"
MANUAL = sorted(set(ROOT.glob("docs/**/*.md")) - {INDEX})
PAGES = [*sorted(ROOT.glob("*.md")), ROOT / "config/README.md", INDEX, *MANUAL]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def anchors(page):
    text = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), anchor


def test_the_index_lists_every_page():
    index = INDEX.read_text(encoding="utf-8")
    assert [name_of(page) for page in MANUAL if f"({page.relative_to(INDEX.parent).as_posix()})" not in index] == []


@pytest.mark.parametrize("page", sorted(ROOT.glob("docs/guides/*.md")), ids=name_of)
def test_a_guide_opens_with_its_task_and_a_command(page):
    _title, task, command, *_ = page.read_text(encoding="utf-8").split("\n\n")
    assert task.startswith("To ")
    assert command.startswith("```")


def test_the_pages_that_the_source_names_exist():
    suffixes = {".py", ".smk", ".yaml", ".csv", ".rst"}
    files = [path for folder in ("solver", "workflow", "benchmarks") for path in (ROOT / folder).rglob("*")]
    files = [ROOT / "Makefile", *(path for path in files if path.suffix in suffixes)]
    named = {
        (name_of(path), page) for path in files for page in re.findall(r"docs/[\w/-]+\.md", path.read_text("utf-8"))
    }
    assert named
    assert [(file, page) for file, page in sorted(named) if not (ROOT / page).exists()] == []


def test_the_benchmarks_page_lists_every_benchmark():
    scripts = {path.stem for path in ROOT.glob("benchmarks/*.py") if '"__main__"' in path.read_text(encoding="utf-8")}
    assert set(re.findall(r"\| `python -m benchmarks\.(\w+)", prose("docs/reference/benchmark.md"))) == scripts


def results(path):
    with (ROOT / "results" / path).open(newline="") as file:
        return list(csv.DictReader(file))


def prose(page):
    return " ".join((ROOT / page).read_text(encoding="utf-8").split())


def solved_in(folder):
    return {row["algorithm"]: row["solved"] for row in results(f"{folder}/par2.csv") if not row["benchmark"]}


def test_the_reproduction_page_has_the_published_counts():
    page = (ROOT / "docs/reference/reproduction.md").read_text(encoding="utf-8")
    grid, table1 = solved_in("measured"), solved_in("measured/table1")
    assert f"`auto` solves {grid['auto']} of" in page
    for host in HOSTS:
        gcb, pub = f"RelaxGCB-{host}", f"RelaxPUB-{host}"
        assert f"| {host} | {grid[host]} | {grid[gcb]} | {grid[pub]} | {table1[host]} | {table1[pub]} |" in page


@pytest.mark.parametrize(
    ("label", "folder", "claim", "benchmark"),
    [
        ("Times as fast, on DIMACS2", "measured", "relaxpub_improves_hosts", "dimacs2"),
        ("Times as fast, on Real-world", "measured", "relaxpub_improves_hosts", "realworld"),
        ("Times fewer nodes, on our 23 instances of Table 1", "measured/table1", "orders_of_magnitude", ""),
        ("Times fewer nodes, on all 135 graphs", "measured", "smaller_trees", ""),
    ],
)
def test_the_reproduction_page_opens_with_the_published_effects(label, folder, claim, benchmark):
    rows = [row for row in results(f"{folder}/claims.csv") if (row["claim"], row["benchmark"]) == (claim, benchmark)]
    by_host = {row["algorithms"].split()[-1]: row for row in rows}
    effects = [float(by_host[host][column]) for host in HOSTS for column in ("effect", "low", "high")]
    [cells] = re.findall(rf"\| {label} ((?:\|[^|]+){{4}})", prose("docs/reference/reproduction.md"))
    shown = [float(number) for number in re.findall(r"[\d.]+", cells.replace(",", ""))]
    assert shown == pytest.approx(effects, rel=0.05)


@pytest.mark.parametrize("page", ["README.md", "docs/reference/performance.md"])
def test_the_new_optima_that_a_variant_proves_too_are_counted(page):
    sizes = {(row["graph"], row["k"]): row["size"] for row in results("new_optima.csv")}
    variants = {variant.name for variant in PAPER_VARIANTS}
    runs = [run for run in results("measured/runs.csv") if run["algorithm"] in variants and run["status"] == "optimal"]
    proofs = [run for run in runs if (run["graph"], run["k"]) in sizes]
    assert all(run["size"] == sizes[run["graph"], run["k"]] and float(run["solve_seconds"]) <= 30 for run in proofs)
    also = len({(run["graph"], run["k"]) for run in proofs})
    for phrase in f"{len(sizes)} optima", f"prove {also} of them too, within 30 s", f"the other {len(sizes) - also}":
        assert phrase in prose(page)


def test_the_readme_judges_orders_of_magnitude_on_table_1():
    rows = [row for row in results("measured/table1/claims.csv") if row["claim"] == "orders_of_magnitude"]
    gains = {row["algorithms"].split()[-1]: round(float(f"{float(row['effect']):.2g}")) for row in rows}
    [host] = [row["algorithms"].split()[-1] for row in rows if row["verdict"] == "holds"]
    gain, least, most = gains.pop(host), min(gains.values()), max(gains.values())
    assert f"holds for {host} ({gain:,} times); the other three gain {least} to {most} times" in prose("README.md")


def test_the_copies_are_counted_as_the_catalogue_has_them():
    page, copies = prose("docs/reference/downloads.md"), [entry for entry in catalogue().values() if entry.edges_sha256]
    recomputed = [row for row in shared_rows("graphs/derived.csv") if row["how"] == "recomputed"]
    assert f"the {len(copies)} of which we hold a copy" in page
    assert f"| {len(recomputed)} `scc_*` graphs | **recomputed**" in page
    assert not any(catalogue()[row["name"]].upstream_sha256 for row in recomputed)
