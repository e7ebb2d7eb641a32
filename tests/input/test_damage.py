"""The scanners check no bounds of their own, so damaged files are read in a process where numba checks them."""

import os
import subprocess
import sys

from support import ROOT


def test_damaged_files_end_in_a_graph_or_a_clear_error():
    path = os.pathsep.join(filter(None, [str(ROOT / "tests"), os.environ.get("PYTHONPATH")]))
    settings = {"NUMBA_BOUNDSCHECK": "1", "PYTHONPATH": path, "RELAXPLEX_MEMORY_LIMIT_MB": "600"}
    command = [sys.executable, ROOT / "tests/input/damage.py", "1", "60"]
    run = subprocess.run(command, env=os.environ | settings, capture_output=True, text=True, timeout=900)
    assert run.returncode == 0, run.stderr
    graphs, errors = map(int, run.stdout.split())
    assert min(graphs, errors) > 300
