import math
import re

import pytest

from relaxplex.variants import PAPER_VARIANTS
from relaxplex_harness.config.catalogue import catalogue
from relaxplex_harness.config.experiment import AlgorithmSpec, GraphSpec
from relaxplex_harness.report import audit, markup, scores, table1
from relaxplex_harness.report.captions import caption
from relaxplex_harness.report.collect import collect
from support import shared_rows

PAIR = ["Maplex", "RelaxPUB-Maplex"]
SMALL = {"status": "small_optimum", "size": 1, "upper_bound": 2}


def notices(results):
    return [str(notice) for notice in audit.notices(results, scores.best_known(results))]


@pytest.mark.parametrize(("only_proofs", "solved", "words"), [(False, 2, "Counted as"), (True, 1, "Not counted")])
def test_each_status_is_counted_and_small_optimum_as_the_config_says(fabricate, only_proofs, solved, words):
    outcomes = {"a": 1, "b": SMALL, "c": 999, "d": {"status": "memout"}, "e": {"status": "error"}, "f": None}
    results = fabricate(outcomes, ["auto"], lambda graph, *_: outcomes[graph], count_only_proofs=only_proofs)
    [row] = scores.solved(results).to_dict("records")
    assert (row["instances"], row["solved"]) == (6, solved)
    assert {row[status] for status in ("optimal", "small_optimum", "timeout", "memout", "error", "missing")} == {1}
    text = caption(results.experiment, results.runs)
    assert all(part in text for part in (words, "6 instances", "cut-off 100 ", "MISSING: 1 of 6 runs"))


def test_par2_leaves_out_instances_that_one_algorithm_has_not_run(fabricate):
    times = {"a": (10, 2), "b": (999, 4), "c": (None, 50)}
    table = scores.par2(fabricate(times, PAIR, lambda graph, _, name: times[graph][PAIR.index(name)]))
    assert table[["par2_seconds", "solved", "instances", "incomplete_instances"]].values.tolist() == [
        [105, 1, 2, 1],
        [3, 2, 2, 1],
    ]


def timeout(size, upper_bound):
    return {"status": "timeout", "size": size, "upper_bound": upper_bound}


@pytest.mark.parametrize(
    ("first", "second", "state"),
    [
        ({}, {}, "optimal"),
        ({}, {"size": 11, "upper_bound": 11}, "conflict"),
        ({"upper_bound": None}, {"size": 11, "upper_bound": None}, "conflict"),
        ({}, timeout(11, 30), "conflict"),
        ({}, SMALL, "conflict"),
        (timeout(12, 30), timeout(5, 11), "conflict"),
        (timeout(12, 30), timeout(5, 12), "optimal"),
        (timeout(12, 30), timeout(5, 13), "open"),
        ({}, {"status": "error", "size": 99}, "optimal"),
        (timeout(None, None), None, "unknown"),
    ],
)
def test_sizes_and_bounds_of_two_runs_are_held_against_each_other(fabricate, first, second, state):
    results = fabricate(["g"], PAIR, lambda _, __, name: (first, second)[PAIR.index(name)])
    assert scores.best_known(results).state.tolist() == [state]
    assert notices(results)[0].startswith("CONFLICT: Runs disagree on g at k = 2") == (state == "conflict")


def test_failures_come_first_and_a_damaged_record_is_a_missing_run(fabricate):
    outcomes = {"a": 1, "b": {"status": "error", "reason": "crashed\nCONFLICT"}, "c": None, "d": None}
    experiment = fabricate(outcomes, ["auto"], lambda graph, *_: outcomes[graph]).experiment
    experiment.record_path(experiment.jobs[0]).write_text("{")
    note = experiment.missing_path(experiment.graphs[2])
    note.parent.mkdir()
    note.write_text("no address answered")
    crashed, gaps, _ = notices(collect(experiment))
    assert crashed == "FAILURE: auto failed on b at k = 2: crashed CONFLICT"
    assert "3 of 4 runs; 1 graph could not be had (c)" in gaps


@pytest.mark.parametrize(
    ("column", "values", "words"),
    [
        ("cpu", "ab", "On 1 instance RelaxPUB-Maplex ran on another CPU model"),
        ("fingerprint", "ab", "different files: g"),
        ("memory_limit_mb", (1, 2), "2 different memory limits"),
        ("load", (0.5, 3), "1 run ended on a host with a load"),
    ],
)
def test_mixtures_are_reported(fabricate, column, values, words):
    assert words in notices(fabricate(["g"], PAIR, lambda _, __, name: {column: values[PAIR.index(name)]}))[0]
    assert len(notices(fabricate(["g"], PAIR, lambda *_: {column: values[0]}))) == 1


def test_cpu_models_that_change_only_between_graphs_leave_times_comparable(fabricate):
    [warning, _] = notices(fabricate("ab", PAIR, lambda graph, *_: {"cpu": graph}))
    assert "2 CPU models, never mixed within an instance. The models are a, b." in warning


def test_several_builds_of_one_algorithm_are_reported(fabricate):
    [warning, _] = notices(fabricate("ab", ["Maplex"], lambda graph, *_: {"solver_digest": graph}))
    assert "The runs of Maplex come from different builds" in warning


def test_records_older_than_their_code_are_named(fabricate):
    results = fabricate(["g"], [AlgorithmSpec(variant.name, digest="new") for variant in PAPER_VARIANTS], lambda *_: 1)
    for older, names in (PAIR, "Maplex, RelaxPUB-Maplex"), (results.algorithms, "the paper's 21 variants"):
        results.runs.loc[results.runs.algorithm.isin(older), "solver_digest"] = "old"
        assert f"All records of {names} are older than the code." in notices(results)[0]


def test_an_external_program_is_no_second_build_of_ours(fabricate):
    algorithms = ["auto", AlgorithmSpec("theirs", {"command": "x"})]
    assert len(notices(fabricate(["g"], algorithms, lambda _, __, name: {"solver_digest": name}))) == 1


def test_the_stored_paper_numbers_are_the_papers():
    spelling = {entry.name: entry.paper_name for entry in catalogue().values()}
    columns = ["k", "tree_1e5", "seconds", "percent"]
    stored = table1.paper_numbers().fillna(-1).to_dict("records")
    assert [[spelling[row["graph"]], row["algorithm"], *(row[c] for c in columns)] for row in stored] == [
        [row["graph"], row["algorithm"], *(float(row[c] or -1) for c in columns)]
        for row in shared_rows("paper/table1.csv")
    ]


def test_table_1_has_the_papers_layout(fabricate):
    paper = table1.paper_numbers()
    graphs = [*paper.graph.unique(), "brock200_1"]
    results = fabricate(graphs, [variant.name for variant in PAPER_VARIANTS], lambda *_: None, k=(2, 3, 6, 10, 15))
    table = table1.layout(results)
    assert [(row[1], int(row[0])) for row in table.rows] == list(dict.fromkeys(zip(paper.graph, paper.k, strict=True)))
    assert table.spans[1:] == list(zip(paper.algorithm.unique(), [3, 2] * 4, strict=True))


def test_a_long_table_1_keeps_the_papers_rows_and_the_slowest(fabricate):
    graphs = [*map(str, range(70)), "keller4"]
    results = fabricate(graphs, ["auto"], lambda graph, *_: 0.1 if graph == "keller4" else int(graph))
    assert table1.numbers(results).graph.tolist() == ["keller4", *map(str, range(11, 70))]


def test_table_1_marks_the_better_result_and_each_kind_of_gap(fabricate):
    outcomes = {
        "a": ({"nodes": 100_000, "solve_seconds": 12.345}, {"nodes": 371_512, "color_percent": 46.12}),
        "b": (999, SMALL),
        "c": (None, 2),
    }
    graphs = ["a", "b", GraphSpec("c", "realworld", [2], synthetic=True)]
    results = fabricate(graphs, PAIR, lambda graph, _, name: outcomes[graph][PAIR.index(name)])
    assert markup.to_markdown(table1.layout(results)).splitlines()[4:7] == [
        "| 2 | a | 3.715 | **1.000** | 46.1% | **1.000** | 12.35 |",
        "| 2 | b | 0.050 | **1.000†** |  | - | - |",
        "| 2 | c (synthetic) | 0.050 | 2.000 |  | ? | ? |",
    ]


@pytest.mark.parametrize(
    ("seconds", "nodes", "bold"),
    [
        ((0.0011, 0.0014), (0, 0), []),
        ((0.002, 0.09), (10, 900), []),
        ((10, 10.9), (100_000, 109_000), []),
        ((1, 1), (953, 1049), []),
        ((0.002, 0.1), (100, 1000), ["0.001", "0.002"]),
        ((11.1, 10), (100_000, 111_000), ["10.00", "1.000"]),
    ],
)
def test_table_1_has_in_bold_only_a_lead_that_shows_and_is_no_noise(fabricate, seconds, nodes, bold):
    outcomes = {name: {"solve_seconds": s, "nodes": n} for name, s, n in zip(PAIR, seconds, nodes, strict=True)}
    table = table1.layout(fabricate(["g"], PAIR, lambda _, __, name: outcomes[name]))
    assert [cell for cell in table.rows[0] if isinstance(cell, markup.Bold)] == bold
    assert ("Bold" in table.caption) == bool(bold)


def test_a_wide_table_1_becomes_several_in_latex(fabricate):
    algorithms = [*PAIR, "KPLEX", *(AlgorithmSpec(f"mine{i}", base="KPLEX") for i in range(27))]
    results = fabricate(["g"], algorithms, lambda *_: 1)
    parts = table1.latex(results).split(r"\begin{tabular}")[1:]
    names = [re.findall(r"\\multicolumn\{\d\}\{c\}\{([^}]+)\}", part) for part in parts]
    assert sorted(name for part in names for name in part) == sorted(results.algorithms)
    assert max(map(len, names)) == 9 and all("2 & g & 0.050" in part for part in parts)


def test_ratios_to_the_paper_are_of_solved_runs_on_its_own_graphs(fabricate):
    ours = {"nodes": 743_000, "solve_seconds": 4.015 / 4, "color_percent": 47.1}
    graphs = ["keller4", GraphSpec("C125.9", "own", [2], path="mine.txt")]
    results = fabricate(graphs, PAIR, lambda _, __, name: 999 if name == "Maplex" else ours)
    relaxed, baseline = table1.beside_paper(results).itertuples()
    assert (relaxed.tree_ratio, relaxed.time_ratio, relaxed.percent_difference) == pytest.approx((2, 0.25, 1))
    assert baseline.paper_solved and math.isnan(baseline.tree_ratio)


def test_no_positive_number_is_printed_as_zero():
    values = [0, 0.0001, 0.004, 1.234, 15876.2, math.nan]
    assert [markup.number(value, 3) for value in values] == ["0.000", "<0.001", "0.004", "1.23", "15,876", ""]


def test_names_stay_text():
    name = r"[a]|<b>*$x_1$ \input{y}%&"
    table = markup.Table("t", name, [(name, "c")], [[name]])
    assert r"| \[a\]\|&lt;b&gt;\*\$x\_1\$ \\input{y}%&amp; |" in markup.to_markdown(table)
    latex = markup.to_latex(table)
    assert latex.count(r"\$x\_1\$ \textbackslash{}input\{y\}\%\&") == 3
    assert not re.search(r"^\[", latex, re.MULTILINE)


def test_a_check_that_finishes_heads_the_notices_and_shows_in_every_caption(fabricate):
    outcomes = {
        "a": {"status": "hopeless", "upper_bound": 20, "forecast_seconds": 1e9},
        "b": {"status": "timeout", "upper_bound": 20, "forecast_seconds": 1e9},
        "c": {"forecast_seconds": 2000},
        "d": {"status": "error"},
    }
    results = fabricate(
        list(outcomes), ["Maplex"], lambda graph, *_: outcomes[graph], forecast=True, forecast_check=1e-12
    )
    assert str(audit.notices(results, scores.best_known(results))[0]).startswith("FAILURE: A forecast was wrong")
    text = caption(results.experiment, results.runs[:2])
    assert "1 of these 2 runs rest on a forecast" in text
    assert "(1 of 2 checks FAILED)" in text
    assert scores.solved(results)[["solved", "timeout", "hopeless"]].to_numpy().tolist() == [[1, 1, 1]]
    assert "(-)" in table1.layout(results).rows[0]


@pytest.mark.parametrize(
    ("check", "words"),
    [
        ({"status": "timeout", "upper_bound": 20, "forecast_seconds": 1e9}, "(1 check, none failed)"),
        (1, "(not checked)"),
    ],
)
def test_a_caption_says_how_the_forecasts_were_checked(fabricate, check, words):
    outcomes = {"a": check, "b": {"status": "hopeless", "upper_bound": 20, "forecast_seconds": 1e9}}
    results = fabricate(outcomes, ["Maplex"], lambda graph, *_: outcomes[graph], forecast=True, forecast_check=1e-12)
    assert words in caption(results.experiment, results.runs)
