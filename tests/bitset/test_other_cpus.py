"""LLVM picks other instructions for other CPUs, and has got some wrong. All must give the same results."""

import os
import subprocess
import sys
from pathlib import Path

import llvmlite.binding
import pytest

AVX2 = "+avx2,+bmi,+bmi2,+popcnt"
SEARCHES = """
import relaxplex
from support import random_graph
for n, density, k in [(60, 0.8, 4), (120, 0.6, 3), (250, 0.35, 3), (520, 0.2, 2), (70, 0.93, 2)]:
    print(relaxplex.solve(random_graph(n, n, density), k).as_dict() | {"solve_seconds": 0})
"""


def python(features, *arguments):
    environment = dict(os.environ)
    if features is not None:
        host = llvmlite.binding.get_host_cpu_features()
        if not all(host.get(feature[1:]) for feature in features.split(",") if feature):
            pytest.skip(f"this CPU cannot run {features}")
        environment |= {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": features}
    tests = Path(__file__).parents[1]
    done = subprocess.run([sys.executable, *arguments], env=environment, cwd=tests, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.slow
@pytest.mark.parametrize("features", ["", AVX2, "+avx512f", f"{AVX2},+avx512bw,+avx512vl,+avx512dq"])
def test_sets_and_counters(features):
    files = ["bitset/test_sets.py", "bitset/test_counters.py"]
    assert " passed" in python(features, "-m", "pytest", "-q", "-p", "no:cacheprovider", *files)


@pytest.mark.slow
def test_auto_builds_the_same_tree_with_avx2():
    assert python(AVX2, "-c", SEARCHES) == python(None, "-c", SEARCHES)
