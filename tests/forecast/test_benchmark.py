import csv

from click.testing import CliRunner

from benchmarks import forecasts, foresight
from relaxplex.io.write import write_graph
from support import random_graph, shared


def test_the_benchmark_compares_forecasts_with_true_trees(tmp_path):
    words = ["--reference", str(shared("")), "--csv", str(tmp_path / "rows.csv"), "-g", "hamming6-4", "-k", "3"]
    result = CliRunner().invoke(forecasts.main, [*words, "--sample", "2"], catch_exceptions=False)
    with (tmp_path / "rows.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert result.exit_code == 0
    assert [row["suite"] for row in rows] == ["trees", "trees", "renumbered", "renumbered"]
    assert all(float(row["node_ratio"]) == int(row["forecast_nodes"]) / int(row["nodes"]) for row in rows)
    assert "| renumbered | 2 of 2 |" in result.output


def test_a_run_that_is_ended_although_it_finishes_fails_the_benchmark(tmp_path, monkeypatch):
    monkeypatch.setattr(foresight.lookout, "allowance", lambda _: 60)
    write_graph(random_graph(1, 250, 0.9), tmp_path / "C250.9.clq")
    (tmp_path / "runs.csv").write_text(
        "graph,k,algorithm,status,solve_seconds\nC250.9,5,Maplex,hopeless,0.1\nC250.9,6,Maplex,optimal,0.9\n"
    )
    words = ["--graph-dir", str(tmp_path), "--runs", str(tmp_path / "runs.csv"), "--time-limit", "1", "--slowdown", "2"]
    result = CliRunner().invoke(foresight.main, words, catch_exceptions=False)
    assert result.exit_code == 1
    assert "| hopeless | 1 | 1 (100%) |" in result.output
    assert "| C250.9 | 6 | Maplex |" in result.output
