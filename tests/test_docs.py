import csv
import re
from collections import defaultdict
from functools import cache
from statistics import geometric_mean

import pytest

from relaxplex.variants import HOSTS
from relaxplex_harness.config.catalogue import catalogue
from relaxplex_harness.report.claims import OTHER
from relaxplex_harness.report.evidence import DOES_NOT_HOLD, HOLDS, TOO_LITTLE_DATA
from support import ROOT, shared_rows

INDEX = ROOT / "docs/README.md"
REPRODUCTION = "docs/reference/reproduction.md"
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


def two_digits(value):
    rounded = float(f"{float(value):.2g}")
    return f"{rounded:,.0f}" if rounded >= 10 else f"{rounded:#.2g}"


def claim_by_host(claim, benchmark="", of_the_paper=True):
    rows = [row for row in results("measured/claims.csv") if (row["claim"], row["benchmark"]) == (claim, benchmark)]
    return [row for row in rows if (row["population"] != OTHER) == of_the_paper]


def table_row(label, cell, rows):
    """`cell` is a format whose fields are columns of these rows of claims.csv."""
    columns = re.findall(r"{(\w+)}", cell)
    cells = (cell.format(**{column: two_digits(row[column]) for column in columns}) for row in rows)
    return f"| {label} | {' | '.join(cells)} |"


def span(values):
    values = sorted(map(float, values))
    return f"{two_digits(values[0])} to {two_digits(values[-1])}"


@cache
def grid():
    return results("measured/runs.csv")


def speed_ups_without(benchmark, left_out):
    """For each host, from the runs and with no code of the report."""
    runs = [run for run in grid() if run["benchmark"] == benchmark and not left_out(run["graph"])]
    seconds = defaultdict(list)
    for run in runs:
        seconds[run["algorithm"]].append(max(float(run["solve_seconds"]), 0.001) if run["solved"] == "True" else 60)
    pairs = [zip(seconds[host], seconds[f"RelaxPUB-{host}"], strict=True) for host in HOSTS]
    return [geometric_mean(a / b for a, b in pair if max(a, b) >= 0.1 and min(a, b) < 60) for pair in pairs]


def test_the_lead_of_auto_follows_from_the_runs():
    solved = [run for run in grid() if run["solved"] == "True"]
    ours = {(run["graph"], run["k"]): float(run["solve_seconds"]) for run in solved if run["algorithm"] == "auto"}
    theirs = {(run["graph"], run["k"]) for run in solved if run["algorithm"] != "auto"}
    quick = sum(seconds <= 1 for seconds in ours.values())
    assert theirs <= ours.keys() and quick > len(theirs)
    for phrase in f"all {len(theirs)} that any variant solves", f"solves {quick} within 1 s":
        assert phrase in prose(REPRODUCTION)


def in_three_families(graph):
    return re.match(r"san\d|c-fat|MANN", graph)


def is_recomputed(graph):
    return graph.startswith("scc_") and not graph.startswith("scc_infect")


@pytest.mark.parametrize(
    ("label", "claim", "benchmark", "of_the_paper"),
    [
        ("Times as fast, on DIMACS2", "relaxpub_improves_hosts", "dimacs2", True),
        ("Times as fast, on Real-world", "relaxpub_improves_hosts", "realworld", True),
        ("Times fewer nodes, on Table 1", "orders_of_magnitude", "", True),
        ("Times fewer nodes", "smaller_trees", "", False),
    ],
)
def test_the_reproduction_page_has_the_published_effects(label, claim, benchmark, of_the_paper):
    rows = claim_by_host(claim, benchmark, of_the_paper)
    assert [row["algorithms"].split()[-1] for row in rows] == list(HOSTS)
    lines = [table_row(f"**{label}**", "{effect} ({low} to {high})", rows), table_row("the median", "{median}", rows)]
    if of_the_paper:
        lines.append(table_row("with any one family left out", "{least_without_one} to {most_without_one}", rows))
    assert " ".join(lines) in prose(REPRODUCTION)


def test_the_figures_without_some_graphs_follow_from_the_runs():
    dense = speed_ups_without("dimacs2", in_three_families)
    assert f"| without `san`, `c-fat` and `MANN` | {' | '.join(map(two_digits, dense))} |" in prose(REPRODUCTION)
    assert f"and {span(dense)} times without three families" in prose("README.md")
    maplex, *others = speed_ups_without("realworld", is_recomputed)
    assert f"without them, Maplex's on Real-world is {two_digits(maplex)}." in prose(REPRODUCTION)
    published = [float(row["effect"]) for row in claim_by_host("relaxpub_improves_hosts", "realworld")]
    assert others == pytest.approx(published[1:], rel=1e-3)


@pytest.mark.parametrize("page", ["README.md", REPRODUCTION])
def test_the_extent_of_the_run_is_stated(page):
    graphs, table1 = results("measured/graphs.csv"), results("measured/table1/best_known.csv")
    [cut_off] = {run["time_limit"] for run in grid()}
    ended = sum(run["status"] == "hopeless" for run in grid()) / len(grid())
    recomputed = sum(is_recomputed(row["graph"]) for row in graphs)
    for pattern in (
        f"{len(graphs)} of its {len(catalogue())} graphs at a cut-off of {cut_off} s",
        f"{len(table1)} of th(e|ose) 30 instances",
        rf"forecast\S* ended {ended:.0%} of",
        rf"{recomputed} of the (Real-world )?graphs are \[?our own recomputations",
    ):
        assert re.search(pattern, prose(page)), pattern


def test_the_readme_has_the_published_effects():
    def of(rows, column):
        return span(row[column] for row in rows)

    dense, (maplex, *others) = claim_by_host("relaxpub_improves_hosts", "dimacs2"), claim_by_host("orders_of_magnitude")
    for phrase in (
        f"get {of(dense, 'effect')} times as fast in the geometric mean, but {of(dense, 'median')} times in the median",
        f"Maplex's shrink {two_digits(maplex['effect'])} times (median {two_digits(maplex['median'])})",
        f"the other three {of(others, 'effect')} times (medians {of(others, 'median')})",
    ):
        assert phrase in prose("README.md")
    solved = solved_in("measured")
    assert all(int(solved[f"RelaxPUB-{host}"]) > int(solved[host]) for host in HOSTS)
    assert {row["verdict"] for row in claim_by_host("smaller_trees")} == {HOLDS}


def test_the_reproduction_page_has_each_verdict_on_the_papers_populations():
    rows = [row for row in results("measured/claims.csv") if row["population"] != OTHER]
    verdicts = (HOLDS, TOO_LITTLE_DATA, DOES_NOT_HOLD)
    hold, undecided, fail = (sum(row["verdict"] == verdict for row in rows) for verdict in verdicts)
    page = prose(REPRODUCTION)
    assert f"these {len(rows)} verdicts, {hold} hold, {fail} do not, and {undecided} have too little data" in page

    lines = defaultdict(lambda: {verdict: [] for verdict in verdicts})
    for row in rows:
        benchmark = {"dimacs2": "DIMACS2", "realworld": "Real-world"}.get(row["benchmark"])
        both = row["claim"] == "relaxpub_improves_hosts"
        host = re.split("[ -]", row["algorithms"])[-1]
        lines[row["claim"], both and benchmark][row["verdict"]].append(host if both else benchmark or host)
    table = page.partition("| Does not hold | |---|---|---|---|---| ")[2]
    shown = re.findall(r"\|[^|]+\|[^|]+\|([^|]*)\|([^|]*)\|([^|]*)\| ", table)[: len(lines)]
    expected = [[", ".join(names) for names in line.values()] for line in lines.values()]
    assert [[cell.strip() for cell in line] for line in shown] == expected


@pytest.mark.parametrize("page", ["README.md", "docs/reference/performance.md"])
def test_the_new_optima_that_a_variant_proves_too_are_counted(page):
    new = [row for row in results("measured/best_known.csv") if row["proof"] == "one process"]
    also = sum(row["variant_proofs"] != "0" for row in new)
    for phrase in f"{len(new)} optima", f"prove {also} of them too, within 30 s", f"the other {len(new) - also}":
        assert phrase in prose(page)


def test_the_new_optima_that_only_the_grid_has_are_counted():
    rows = [row for row in results("measured/best_known.csv") if row["benchmark"] == "dimacs2" and not row["proof"]]
    rows = [row for row in rows if (row["state"], row["variant_proofs"]) == ("optimal", "0")]
    new = sum(not row["size"] == row["others_size"] == row["others_bound"] for row in rows)
    assert f"proves {new} further DIMACS2 optima" in prose("docs/reference/performance.md")


def test_the_readme_has_the_proofs_in_parts_and_its_example():
    rows = results("measured/best_known.csv")
    seconds = [float(row["proof_seconds"]) for row in rows if row["proof"] == "in parts"]
    [size] = (row["size"] for row in rows if (row["graph"], row["k"], row["state"]) == ("keller4", "6", "optimal"))
    assert len(seconds) == 7
    for phrase in "[seven more]", f"up to {max(seconds) / 60:.0f} CPU minutes", f"{size} for keller4 at k = 6":
        assert phrase in prose("README.md")


def test_the_copies_are_counted_as_the_catalogue_has_them():
    page, copies = prose("docs/reference/downloads.md"), [entry for entry in catalogue().values() if entry.edges_sha256]
    recomputed = [row for row in shared_rows("graphs/derived.csv") if row["how"] == "recomputed"]
    assert f"the {len(copies)} of which we hold a copy" in page
    assert f"| {len(recomputed)} `scc_*` graphs | **recomputed**" in page
    assert {row["name"] for row in recomputed} == {entry.name for entry in copies if is_recomputed(entry.name)}
    assert not any(catalogue()[row["name"]].upstream_sha256 for row in recomputed)
