import csv
import re
from dataclasses import replace
from pathlib import Path

import pytest

from relaxplex.variants import PAPER_VARIANTS, VARIANTS
from relaxplex_harness.config.experiment import AlgorithmSpec, GraphSpec
from relaxplex_harness.report import curves, scatter
from relaxplex_harness.report.write import write_figures, write_tables
from support import ROOT

ODD = r"=_$\x^$ <script>"


def rows(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def lines(panel):
    labels = [text.get_text() for text in panel.get_legend().get_texts()]
    return {label: list(line.get_ydata()) for label, line in zip(labels, panel.lines, strict=True)}


def test_the_three_figures_have_the_papers_panels_and_draw_their_numbers(fabricate):
    algorithms = [*(variant.name for variant in PAPER_VARIANTS), "auto"]
    results = fabricate("123", algorithms, lambda g, k, name: int(g) * k * (1 if "PUB" in name else 20), k=(3, 2))
    figure, _ = curves.solved_per_k(results, "dimacs2")
    assert [panel.get_title().split()[-1] for panel in figure.axes] == ["Maplex", "kPlexS", "DiseMKP", "KPLEX"]
    assert lines(figure.axes[1]) == {
        "kPlexS": [2, 1],
        "RelaxGCB-kPlexS": [2, 1],
        "RelaxPUB-kPlexS": [3, 3],
        "auto": [2, 1],
    }

    figure, numbers = curves.solved_over_time(results)
    drawn = lines(figure.axes[3])
    assert list(drawn) == ["KPLEX", "Dise-KPLEX", "GCBPUB-KPLEX", "Norules-KPLEX", "RelaxPUB-KPLEX", "auto"]
    counts = numbers[numbers.algorithm == "KPLEX"]
    assert drawn["KPLEX"] == counts.solved.tolist() == [sum(t <= s for t in (40, 60, 80)) for s in counts.seconds]
    assert len({(line.get_marker(), line.get_color()) for line in figure.axes[3].lines}) == 6


@pytest.mark.parametrize(
    ("algorithms", "pairs"),
    [
        (["auto"], []),
        (["auto", "mine"], [("mine", "auto")]),
        (["Maplex", "RelaxPUB-Maplex", "mine"], [("Maplex", "RelaxPUB-Maplex"), ("RelaxPUB-Maplex", "mine")]),
    ],
)
def test_an_algorithm_without_a_host_is_plotted_against_the_best_of_the_others(fabricate, algorithms, pairs):
    assert scatter.pairs(fabricate(["g"], algorithms, lambda _, __, name: 9 if name == "Maplex" else 1)) == pairs


def test_every_file_is_written_with_odd_names_and_gaps_and_is_in_the_manual(fabricate):
    graphs = ["keller4", GraphSpec("pl", "realworld", [2], synthetic=True), GraphSpec(ODD, ODD, [2, 3], path="x")]
    results = fabricate(graphs, ["Maplex", AlgorithmSpec(ODD, {"command": "x"})], lambda _, k, __: 1 if k < 3 else None)
    write_tables(results, Path("tables"))
    write_figures(results, Path("figures"))

    runs = rows("tables/runs.csv")
    assert [run["status"] for run in runs] == ["optimal"] * 6 + ["missing"] * 2
    assert (runs[0]["size"], runs[0]["nodes"], runs[-1]["graph"]) == ("10", "5000", f"'{ODD}")
    assert f"'{ODD} seconds" in rows("tables/table1.csv")[0]
    page = Path("tables/tables.html").read_text(encoding="utf-8")
    assert "<script" not in page and "http" not in page
    assert "Synthetic stand-ins for Real-world" in page and "pl (synthetic)" in page
    for name in ("tables.html", "table1.md", "table1.tex", "notices.txt"):
        assert "MISSING: 2 of 8 runs" in Path("tables", name).read_text(encoding="utf-8")

    figures = {path.stem for path in Path("figures").iterdir()}
    assert len(figures) == 9 and figures > {"dimacs2", "realworld", "ablation"}
    for name in figures:
        assert Path(f"figures/{name}.pdf").read_bytes().startswith(b"%PDF")
        assert Path(f"figures/{name}.png").read_bytes().startswith(b"\x89PNG")
    assert [(row["GCB"], row["RelaxPUB"], row["optimum"]) for row in rows("figures/examples.csv")] == [
        ("11", "6", "6"),
        ("4", "4", "4"),
        ("6", "3", "3"),
    ]

    manual = set(re.findall(r"`([^`\n]+)`", (ROOT / "docs/reference/results.md").read_text(encoding="utf-8")))
    files = [*Path("tables").glob("*.csv"), *Path("figures").glob("*.csv")]
    columns = {column for path in files for column in next(csv.reader(path.read_text(encoding="utf-8").splitlines()))}
    documented = {path.name for path in Path("tables").glob("[!.]*")} | {
        row["claim"] for row in rows("tables/claims.csv")
    }
    assert documented | {column for column in columns if " " not in column} <= manual


def test_a_run_that_has_not_begun_has_a_report(fabricate):
    results = fabricate(["keller4"], ["Maplex", "RelaxPUB-Maplex"], lambda *_: None)
    write_tables(results, Path("tables"))
    assert rows("tables/par2.csv")[0]["par2_seconds"] == ""
    for figure, _ in (curves.solved_over_time(results), scatter.times(results), scatter.nodes(results)):
        assert "MISSING: 2 of 2 runs" in " ".join(figure.texts[1].get_text().split())


def test_a_variant_that_is_added_as_the_manual_says_is_in_the_tables_and_figures(fabricate, monkeypatch):
    monkeypatch.setitem(VARIANTS, "Mine-KPLEX", replace(VARIANTS["RelaxPUB-KPLEX"], prefix="Mine"))
    results = fabricate("12", ["KPLEX", "RelaxPUB-KPLEX", "Mine-KPLEX"], lambda *_: 1)
    write_figures(results, Path("out"))
    write_tables(results, Path("out"))
    for name in ("table1.md", "par2.csv", "dimacs2.csv", "scatter_time.csv"):
        assert "Mine-KPLEX" in Path("out", name).read_text(encoding="utf-8"), name
