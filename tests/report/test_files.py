import csv
import re
from dataclasses import replace
from pathlib import Path

import pytest

from relaxplex.variants import PAPER_VARIANTS, VARIANTS
from relaxplex_harness.config.experiment import AlgorithmSpec, GraphSpec, TightnessSettings
from relaxplex_harness.report import comparisons, curves, forest, outputs, ranking, scatter, style, table1
from relaxplex_harness.report.write import write_figures, write_report, write_tables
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
    assert [panel.get_title().split()[-1] for panel in figure.axes[:4]] == ["Maplex", "kPlexS", "DiseMKP", "KPLEX"]
    assert lines(figure.axes[1]) == {
        "kPlexS": [2, 1],
        "RelaxGCB-kPlexS": [2, 1],
        "RelaxPUB-kPlexS": [3, 3],
    }
    assert lines(figure.axes[4]) == {"RelaxPUB-Maplex": [3, 3], "auto": [2, 1]}

    figure, numbers = curves.solved_over_time(results)
    drawn = lines(figure.axes[3])
    assert list(drawn) == ["KPLEX", "Dise-KPLEX", "GCBPUB-KPLEX", "Norules-KPLEX", "RelaxPUB-KPLEX"]
    counts = numbers[numbers.algorithm == "KPLEX"]
    assert drawn["KPLEX"] == counts.solved.tolist() == [sum(t <= s for t in (40, 60, 80)) for s in counts.seconds]
    assert len({(line.get_marker(), line.get_color()) for line in figure.axes[3].lines}) == 5


def test_a_hosts_scale_fits_its_variants_whatever_an_outsider_solves(fabricate):
    solves = {"KPLEX": 6, "RelaxPUB-KPLEX": 11, "auto": 30}
    results = fabricate(map(str, range(30)), solves, lambda graph, _, name: 0.01 if int(graph) < solves[name] else 999)
    for figure, _ in (curves.solved_per_k(results, "dimacs2"), curves.solved_over_time(results)):
        assert figure.axes[0].get_ylim() == pytest.approx((6, 11), abs=0.5)


def test_the_claims_show_the_median_and_set_other_instances_apart(fabricate):
    graphs = ["keller4", "brock200_1", GraphSpec("own", "dimacs2", [2], path="x")]
    seconds = {"keller4": 2, "brock200_1": 4, "own": 64}
    results = fabricate(graphs, ["KPLEX", "RelaxPUB-KPLEX"], lambda g, _, name: seconds[g] if name == "KPLEX" else 1)
    figure, _ = forest.effects_of_claims(results)
    [panel] = (panel for panel in figure.axes if "improves every host" in panel.get_title("right"))
    assert [text.get_text() for text in panel.texts] == [
        "On the paper's benchmarks",
        "On all instances: not the paper's claim",
    ]
    medians = [(line.get_xdata()[0], line.get_alpha() < 1) for line in panel.lines if line.get_marker() == "|"]
    assert medians == [(3, False), (4, True)]


def test_one_algorithm_on_another_cpu_costs_the_others_no_instance_and_no_warning(fabricate):
    algorithms = ["auto", "KPLEX", "RelaxPUB-KPLEX"]
    results = fabricate("123", algorithms, lambda g, _, name: {"cpu": "new" if name == "auto" or g == "1" else "old"})
    figure, numbers = ranking.profiles(results)
    times = numbers[numbers.measure == "time"]
    assert (set(times.algorithm), set(times.instances)) == ({"KPLEX", "RelaxPUB-KPLEX"}, {3})
    assert "The times leave out auto." in figure.texts[1].get_text()
    panels = curves.solved_per_k(results, "dimacs2")[0].axes
    assert ["DIFFERENT CPU" in panel.get_title() for panel in panels] == [False, True]


@pytest.mark.parametrize(
    ("algorithms", "pairs"),
    [
        (["auto"], []),
        (["auto", "mine"], [("auto", "mine")]),
        (["Maplex", "RelaxPUB-Maplex", "mine"], [("RelaxPUB-Maplex", "Maplex"), ("mine", "RelaxPUB-Maplex")]),
    ],
)
def test_an_algorithm_without_a_host_is_plotted_against_the_best_of_the_others(fabricate, algorithms, pairs):
    results = fabricate(["g"], algorithms, lambda _, __, name: 9 if name == "Maplex" else 1)
    assert comparisons.all_pairs(results) == pairs


def test_every_file_is_written_with_odd_names_and_gaps_and_is_in_the_manual(fabricate):
    graphs = ["keller4", GraphSpec("pl", "realworld", [2], synthetic=True), GraphSpec(ODD, ODD, [2, 3], path="x")]
    algorithms = ["Maplex", "RelaxPUB-Maplex", AlgorithmSpec(ODD, {"command": "x"})]
    results = fabricate(graphs, algorithms, lambda _, k, __: {"n": 9, "m": 9} if k < 3 else None)
    write_tables(results, Path("tables"))
    write_figures(results, Path("figures"))

    runs = rows("tables/runs.csv")
    assert [run["status"] for run in runs] == ["optimal"] * 9 + ["missing"] * 3
    assert (runs[0]["size"], runs[0]["nodes"], runs[-1]["graph"]) == ("10", "5000", f"'{ODD}")
    assert f"'{ODD} seconds" in rows("tables/table1.csv")[0]
    page = Path("tables/tables.html").read_text(encoding="utf-8")
    assert ODD not in page and not re.search(r"(src|href)=.?http", page)
    assert "Synthetic stand-ins for Real-world" in page and "pl (synthetic)" in page
    for name in ("tables.html", "table1.md", "table1.tex", "comparisons.tex", "notices.txt"):
        assert "MISSING: 3 of 12 runs" in Path("tables", name).read_text(encoding="utf-8")

    figures = {path.stem for path in Path("figures").iterdir()}
    assert len(figures) == 12 and figures > {"dimacs2", "realworld", "ablation"}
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
    for draw in (curves.solved_over_time, scatter.times, scatter.nodes, ranking.cactus, ranking.profiles):
        figure, _ = draw(results)
        assert "MISSING: 2 of 2 runs" in " ".join(figure.texts[1].get_text().split())


def test_every_algorithm_is_shown_and_nothing_of_the_paper_where_there_is_nothing_on_it(fabricate, monkeypatch):
    monkeypatch.setitem(VARIANTS, "Added-KPLEX", replace(VARIANTS["RelaxPUB-KPLEX"], prefix="Added"))
    algorithms = ["RelaxPUB-KPLEX", "Added-KPLEX", AlgorithmSpec("Mine", base="RelaxPUB-KPLEX"), "Norules-Maplex"]
    results = fabricate("12", algorithms, lambda *_: 0.01, tightness=TightnessSettings("KPLEX"))
    earlier = ["figures/claims.png", "figures/realworld.pdf", "tables/table1_vs_paper.md"]
    for path in map(Path, [*earlier, "figures/tightness.png"]):
        path.parent.mkdir(exist_ok=True)
        path.touch()
    write_report(results, Path("tables"), Path("figures"))

    figures = {"dimacs2", "cactus", "profile", "scatter_time", "scatter_nodes"}
    assert {path.stem for path in Path("figures").iterdir()} == figures | {"tightness"}
    assert set(outputs.figure_names(results.experiment)) == figures
    tables = {path.name for path in Path("tables").glob("[!.]*")}
    assert tables == {*outputs.table_files(results.experiment), "tables.html"}
    for path in ("tables/table1.tex", "tables/par2.csv", *(f"figures/{name}.csv" for name in figures)):
        assert all(name in Path(path).read_text(encoding="utf-8") for name in results.algorithms), path
    page = re.sub(r"[\w+/]{200,}", "", Path("tables/tables.html").read_text(encoding="utf-8"))
    assert "paper" not in page and page.index("<h2>Comparisons") < page.index("<img") < page.index("figure tightness")


def test_a_variant_beside_the_papers_choice_is_not_dropped(fabricate):
    algorithms = ["KPLEX", "RelaxPUB-KPLEX", "Norules-KPLEX"]
    results = fabricate("1", algorithms, lambda *_: 1)
    assert list(lines(curves.solved_per_k(results, "dimacs2")[0].axes[0])) == algorithms
    assert {name for name, _ in table1.layout(results).spans[1:]} == set(algorithms)
    assert "Norules-KPLEX" in set(scatter.times(results)[1].y_algorithm)


def test_each_algorithm_has_a_style_and_a_label_of_its_own():
    algorithms = [*VARIANTS, *(f"{'long' * 9}{i}{'name' * 9}" for i in range(100))]
    assert len(set(map(str, style.line_styles(algorithms).values()))) == len(algorithms)
    assert len(set(style.labels(algorithms).values())) == len(algorithms)
