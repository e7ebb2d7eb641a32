import csv

from click.testing import CliRunner

from benchmarks import forecasts
from support import shared


def test_the_benchmark_compares_forecasts_with_true_trees(tmp_path):
    words = ["--reference", str(shared("")), "--csv", str(tmp_path / "rows.csv"), "-g", "hamming6-4", "-k", "3"]
    result = CliRunner().invoke(forecasts.main, [*words, "--sample", "2"], catch_exceptions=False)
    with (tmp_path / "rows.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    assert result.exit_code == 0
    assert [row["suite"] for row in rows] == ["trees", "trees", "renumbered", "renumbered"]
    assert all(float(row["node_ratio"]) == int(row["forecast_nodes"]) / int(row["nodes"]) for row in rows)
    assert "| renumbered | 2 of 2 |" in result.output
