import csv
import subprocess
import sys

import pytest

from support import ROOT


@pytest.mark.slow
def test_the_scale_benchmark_converts_and_solves_a_small_graph(tmp_path):
    arguments = ["-m", "0.05", "-a", "relaxpub-kplex", "--only", "graphs", "--csv", tmp_path / "rows.csv"]
    subprocess.run([sys.executable, "-m", "benchmarks.scale", *arguments], cwd=ROOT, check=True)
    convert, solve = csv.DictReader((tmp_path / "rows.csv").read_text().splitlines())
    assert (convert["step"], solve["step"], solve["status"]) == ("convert", "RelaxPUB-KPLEX", "optimal")
    assert 45_000 < int(convert["edges"]) == int(solve["edges"]) < 52_000
    assert float(convert["parse_mb_per_second"]) > 0 and int(solve["peak_mb"]) > 0
    # The 60 planted vertices have a density of 0.95.
    assert 30 < int(solve["size"]) <= 60
