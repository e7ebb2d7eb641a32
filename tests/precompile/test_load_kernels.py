"""After `load_kernels`, nothing is left to load. Each check needs a process in which nothing was loaded before."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from relaxplex.variants import HOSTS


@pytest.mark.parametrize("algorithm", ["auto", *(pytest.param(host, marks=pytest.mark.slow) for host in HOSTS)])
def test_varied_graphs_load_and_import_nothing(algorithm, tmp_path):
    script = Path(__file__).with_name("varied_solves.py")
    done = subprocess.run([sys.executable, script, algorithm, tmp_path], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    report = json.loads(done.stdout)
    assert report.pop("solves") >= 20
    assert report == {"threads": 1, "loaded": [], "imported": []}


@pytest.mark.parametrize(
    "algorithm", ["auto", *(pytest.param(name, marks=pytest.mark.slow) for name in ("KPLEX", "list"))]
)
def test_the_steps_for_a_graph_serve_every_search_of_it(algorithm):
    script = Path(__file__).with_name("planned_solves.py")
    done = subprocess.run([sys.executable, script, algorithm], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == dict.fromkeys(["60", "200", "300", "symmetric", "sparse", "mesh"], 0)
