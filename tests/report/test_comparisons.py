import math
import shutil
import statistics
import subprocess
from pathlib import Path

import pytest

from relaxplex_harness.config.build import ConfigError, build_experiment
from relaxplex_harness.config.experiment import AlgorithmSpec, Experiment
from relaxplex_harness.report import audit, comparisons, markup, ranking, scatter, scores, table1

BASE, MINE = "RelaxPUB-KPLEX", AlgorithmSpec("Mine", base="RelaxPUB-KPLEX")
NEVER = 999


def configured(compare):
    algorithms = ["auto", {"name": "Mine", "base": BASE, "bound": "mine.py:f"}]
    config = {"name": "x", "graphs": ["keller4"], "k": [2], "time_limit": 1, "algorithms": algorithms}
    return build_experiment(config | {"compare": compare}, identify_files=False)


def test_the_pairs_are_those_asked_for_and_those_with_a_base(tmp_path):
    assert configured([]).pairs == [("Mine", BASE)]
    experiment = configured([["AUTO", "mine"], ["Mine", BASE], ["auto", "Mine"]])
    assert experiment.pairs == [("auto", "Mine"), ("Mine", BASE)]
    (tmp_path / "file").write_text(experiment.dumps())
    assert Experiment.load(tmp_path / "file") == experiment


@pytest.mark.parametrize(
    ("compare", "words"),
    [
        ([["Mien", "auto"]], "compare: unknown algorithm of this experiment 'Mien'; did you mean 'Mine'"),
        ([["Mine", "Maplex"]], "'Maplex' is not in this experiment; add it to algorithms"),
        ([["Mine", "mine"]], "paired with itself"),
        (["Mine", "auto"], r"compare\[0\]: expected a pair \[algorithm, baseline\], not 'Mine'"),
        ([["Mine", "auto", BASE]], "expected a pair"),
        ("Mine", "expected a list of pairs"),
    ],
)
def test_a_bad_pair_gets_a_message(compare, words):
    with pytest.raises(ConfigError, match=words):
        configured(compare)


def paired(fabricate, outcomes, algorithms=(MINE, BASE), **settings):
    """`outcomes` has, for each graph, one for each algorithm."""
    names = [getattr(algorithm, "name", algorithm) for algorithm in algorithms]
    graphs = map(str, range(len(outcomes)))
    return fabricate(graphs, algorithms, lambda i, _, name: outcomes[int(i)][names.index(name)], **settings)


def run(seconds, nodes=5000, **fields):
    return {"solve_seconds": seconds, "nodes": nodes, **fields}


def test_a_pairs_numbers_are_those_worked_by_hand(fabricate):
    outcomes = [
        (run(1, 1000), run(2, 8000)),
        (run(1, 2000), run(8, 4000)),
        (run(4, 4000), run(1, 1000)),
        (run(1), run(1.05)),
        (run(0.001, 500), run(0.05, 1500)),
        (run(0.001, 5), run(0.05, 900)),
        (run(10), NEVER),
        (NEVER, NEVER),
        ({"status": "error"}, 1),
        (1, None),
    ]
    results = paired(fabricate, outcomes)
    table = comparisons.numbers(results)
    [row] = table.itertuples()
    assert (row.algorithm, row.baseline, row.instances, row.solved, row.baseline_solved) == ("Mine", BASE, 9, 7, 7)
    assert (row.failed_instances, row.missing_runs) == (1, 1)
    assert (row.time_wins, row.time_losses, row.tree_wins, row.tree_losses) == (3, 1, 3, 1)
    for measure, ratios in (("time", [2, 8, 0.25, 1.05, 20]), ("tree", [8, 2, 0.25, 1, 3])):
        for name, value in (("ratio", statistics.geometric_mean(ratios)), ("median", statistics.median(ratios))):
            effect, low, high = (getattr(row, f"{measure}_{name}{end}") for end in ("", "_low", "_high"))
            assert effect == pytest.approx(value, rel=1e-3) and min(ratios) <= low < effect < high <= max(ratios)
    time, tree = comparisons.layout(results, table).rows
    assert time[:6] == ["Mine", BASE, "7", "7", "9", "Time"] and time[6].startswith("2.43\xa0(")
    assert tree[6].startswith("1.64\xa0(") and tree[8:] == ["3", "1", "5"]


def test_no_ratio_is_taken_of_times_from_different_cpus(fabricate):
    apart, together = (run(1, 1000, cpu="a"), run(50, 4000, cpu="b")), (run(1, cpu="a"), run(3, cpu="a"))
    [row] = comparisons.numbers(paired(fabricate, [apart, together])).itertuples()
    assert (row.time_ratio, row.time_wins, row.tree_ratio, row.mixed_cpu_instances) == (3, 1, 2, 1)

    results = paired(fabricate, [apart])
    table = comparisons.numbers(results)
    assert table[["time_ratio", "time_median", "time_wins"]].isna().all(axis=None)
    assert [row[6] for row in comparisons.layout(results, table).rows] == ["different CPUs", "4"]
    assert [cell for cell in table1.layout(results).rows[0] if isinstance(cell, markup.Bold)] == ["0.010"]
    assert set(ranking.profiles(results)[1].measure) == {"tree"}
    assert "DIFFERENT CPU" in ranking.cactus(results)[0].texts[0].get_text()
    assert "DIFFERENT CPUs" in scatter.times(results)[0].axes[0].get_title()


def test_an_unsound_bound_wins_nothing_and_leaves_the_others_alone(fabricate):
    too_small = run(0.1, size=9, upper_bound=9)
    outcomes = [(too_small, 5, 1), (0.1, 5, 1), (0.1, NEVER, NEVER)]
    results = paired(fabricate, outcomes, (MINE, BASE, "auto"), compare=[["auto", BASE]])
    others, mine = comparisons.numbers(results).itertuples()
    assert (mine.unsound, mine.solved, mine.time_instances, mine.tree_instances) == (True, 0, 0, 0)
    assert (others.unsound, others.solved, others.time_ratio, others.time_wins) == (False, 2, 5, 2)
    best = scores.best_known(results)
    assert best[["size", "upper_bound", "state"]].to_numpy().tolist() == [[10, 10, "optimal"]] * 2 + [[10, 20, "open"]]
    conflict, note = map(str, audit.notices(results, best))
    assert conflict.startswith("CONFLICT: Mine is UNSOUND: on 0 at k = 2 it reports that no k-plex has more than 9")
    assert "UNSOUND" in note and set(results.of("Mine").status) == {"error"}


def test_an_algorithm_that_was_never_run_takes_no_instance_from_the_others(fabricate):
    results = paired(fabricate, [(None, 4, 1), (None, 2, 1)], (MINE, BASE, "auto"))
    assert scores.par2(results).par2_seconds.tolist() == pytest.approx([math.nan, 3, 1], nan_ok=True)
    legend = ranking.cactus(results)[0].legends[0]
    assert [text.get_text() for text in legend.get_texts()] == [f"{BASE}: 2", "auto: 2", "Mine: not run"]
    assert set(ranking.profiles(results)[1].algorithm) == {BASE, "auto"}
    assert comparisons.layout(results, comparisons.numbers(results)).rows[0][6] == "not run"


def test_a_size_that_nobody_checked_convicts_no_bound_and_gives_no_win(fabricate):
    algorithms = (MINE, BASE, AlgorithmSpec("theirs", {"command": "x"}))
    results = paired(fabricate, [(1, 2, run(0.1, size=11, upper_bound=11))], algorithms, compare=[["theirs", BASE]])
    theirs, mine = comparisons.numbers(results).itertuples()
    assert (mine.unsound, mine.time_ratio) == (False, 2)
    assert math.isnan(theirs.time_ratio) and theirs.failed_instances == 1
    assert scores.best_known(results).state.tolist() == ["conflict"]


def test_the_cactus_and_the_profile_draw_their_numbers(fabricate):
    results = paired(fabricate, [(3, 6), (8, 2), (1, NEVER), (NEVER, NEVER), (1, None)])
    figure, numbers = ranking.cactus(results)
    drawn = [line.get_xydata().tolist() for line in figure.axes[0].lines[:2]]
    assert drawn == [[[1, 1], [2, 3], [3, 8]], [[1, 2], [2, 6]]]
    assert numbers[["solved", "seconds"]].to_numpy().tolist() == drawn[0] + drawn[1]
    assert [text.get_text() for text in figure.legends[0].get_texts()] == ["Mine: 3", f"{BASE}: 2"]

    figure, numbers = ranking.profiles(results)
    times = numbers[numbers.measure == "time"][["algorithm", "factor", "solved", "instances"]]
    assert times.to_numpy().tolist() == [["Mine", 1, 2, 3], ["Mine", 4, 3, 3], [BASE, 1, 1, 3], [BASE, 2, 2, 3]]
    assert figure.axes[0].lines[1].get_xydata().tolist() == [[1, 1 / 3], [1, 1 / 3], [2, 2 / 3], [6, 2 / 3]]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_a_long_table_with_odd_names_compiles(fabricate):
    names = [r"\undefined{#1}", "[x]_$^~%&", "λ-é 中", *map(str, range(14))]
    results = fabricate("a", [BASE, *(AlgorithmSpec(name, base=BASE) for name in names)], lambda *_: 1)
    text = comparisons.latex(comparisons.layout(results, comparisons.numbers(results)))
    assert text.count(r"\begin{table*}") == 2
    preamble = r"\documentclass{article}\usepackage{booktabs,graphicx}\begin{document}"
    Path("table.tex").write_text(rf"{preamble}{text}\end{{document}}", encoding="utf-8")
    done = subprocess.run(["pdflatex", "-halt-on-error", "-draftmode", "table.tex"], capture_output=True, input=b"")
    assert done.returncode == 0 and b"Float too large" not in done.stdout, done.stdout[-2000:]
