"""`relaxplex compile`."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

import relaxplex
from relaxplex.forecasting.lookout import load_kernels
from relaxplex.graph.generators import hamming, power_law
from relaxplex.precompile import plan
from relaxplex.variants import VARIANTS
from support import random_graph

COMMAND = [sys.executable, "-m", "relaxplex"]


def test_an_unknown_algorithm_and_an_unusable_cache_get_one_message(run, monkeypatch):
    done = run("compile", "auto", "maplx")
    assert (done.code, len(done.err)) == (2, 1)
    monkeypatch.setenv("RELAXPLEX_CACHE_DIR", "friends.csv/cache")
    done = run("compile")
    assert (done.code, len(done.err)) == (2, 1)
    assert "RELAXPLEX_CACHE_DIR" in done.err[0]


def test_the_variants_of_a_host_share_their_steps():
    assert list(plan(["RelaxPUB-Maplex", "Maplex"])) == list(plan(["Maplex"]))
    assert "local search" not in plan(["Maplex"])
    assert set(plan(["auto"])) < set(plan(["Maplex"], load_forecasts=load_kernels))
    assert set(plan(["Maplex"])) < set(plan(VARIANTS))
    assert set(plan(["kPlexS"])) ^ set(plan(["KPLEX"])) == {"kPlexS, the rest", "KPLEX, the rest"}


def test_a_graph_is_spared_the_steps_that_it_cannot_need():
    for algorithm in ("auto", "KPLEX"):
        small, large = (set(plan([algorithm], graph=random_graph(0, n, 0.5))) for n in (60, 300))
        assert small < large <= set(plan([algorithm]))
        assert not {"roots", "twins"} & large


@pytest.mark.slow
def test_nothing_is_compiled_or_interpreted_afterwards(tmp_path, monkeypatch):
    graphs = {
        "small.csv": relaxplex.Graph.from_edges([(f"v{u}", f"v{u * u % 97}") for u in range(97)]),
        "wide.clq": random_graph(0, 700, 0.5),
        "symmetric.graph": hamming(8, 4),
        "sparse.mtx": power_law(30_000, 300_000),
    }
    for name, graph in graphs.items():
        relaxplex.write_graph(graph, tmp_path / name)
    monkeypatch.setenv("RELAXPLEX_CACHE_DIR", str(tmp_path / "cache"))
    done = subprocess.run([*COMMAND, "compile", "auto"], capture_output=True, text=True, check=True)
    steps = len(plan(["auto"])) + 1
    assert f"[{steps}/{steps}]" in done.stderr
    assert str(tmp_path / "cache") in done.stdout
    files = sorted(os.listdir(tmp_path / "cache"))
    for threads, name in enumerate(graphs, 1):
        options = ["-k", "2,9", "--time-limit", "0.2", "--threads", str(threads), "--json"]
        done = subprocess.run([*COMMAND, "solve", tmp_path / name, *options], capture_output=True, text=True)
        assert [json.loads(line)["k"] for line in done.stdout.splitlines()] == [2, 9]
    subprocess.run([*COMMAND, "convert", tmp_path / "sparse.mtx", tmp_path / "sparse.graph"], check=True)
    assert sorted(os.listdir(tmp_path / "cache")) == files


@pytest.mark.slow
@pytest.mark.parametrize(("ending", "code"), [(signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)])
def test_no_process_outlives_the_command(tmp_path, monkeypatch, ending, code):
    monkeypatch.setenv("RELAXPLEX_CACHE_DIR", str(tmp_path))
    line = [*COMMAND, "compile", "--jobs", "2"]
    with subprocess.Popen(line, stderr=subprocess.PIPE, text=True, start_new_session=True) as process:
        while not (any(tmp_path.glob("*.lock")) and psutil.Process(process.pid).children()):
            assert process.poll() is None
            time.sleep(0.05)
        [child] = psutil.Process(process.pid).children()
        # A terminal sends Ctrl-C to the whole group.
        (os.killpg if ending == signal.SIGINT else os.kill)(process.pid, ending)
        _, errors = process.communicate(timeout=120)
    # Only a command that was killed cannot wait for it.
    with suppress(psutil.NoSuchProcess):
        for _ in range(2400 if ending == signal.SIGKILL else 0):
            if child.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.05)
        assert child.status() == psutil.STATUS_ZOMBIE
    assert process.returncode == code
    assert "Traceback" not in errors
