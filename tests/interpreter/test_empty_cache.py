"""The command on a machine that has compiled nothing."""

import json
import os
import subprocess
import sys
from itertools import islice

import pytest

import relaxplex
from relaxplex.interpreter.choice import PATIENCE_SECONDS, Account, account_of
from relaxplex.reduce import peel
from support import random_graph


@pytest.fixture
def cold(tmp_path):
    graph = random_graph(0, 60, 0.13)
    named = [(f"v{u}", f"v{v}") for u in range(graph.n) for v in graph.neighbours_of(u) if u < v]
    relaxplex.write_graph(relaxplex.Graph.from_edges(named), tmp_path / "graph.csv")

    def call(command, *arguments):
        line = [sys.executable, "-m", "relaxplex", command, tmp_path / "graph.csv", "--json", *arguments]
        environment = os.environ | {"RELAXPLEX_CACHE_DIR": str(tmp_path / "cache")}
        done = subprocess.run(line, env=environment, capture_output=True, text=True, check=True)
        return [json.loads(row) for row in done.stdout.splitlines()], done.stderr

    return call


def test_the_first_answers_compile_nothing_and_are_those_of_later_runs(cold, tmp_path):
    results, remarks = cold("solve", "-k", "2,5", "--threads", "2")
    assert (remarks, list(tmp_path.glob("cache/*.nbc"))) == ("", [])
    for result in results:
        later = relaxplex.solve(tmp_path / "graph.csv", result["k"])
        assert (result["status"], result["vertices"], result["nodes"]) == ("optimal", later.vertices, later.nodes)
        assert later.nodes > 0


@pytest.mark.slow
def test_once_earlier_runs_have_used_up_the_patience_all_is_compiled_that_the_graph_needs(cold, tmp_path):
    first, _ = cold("solve", "-k", "2")
    [account] = tmp_path.glob("cache/*tabu_search*.interpreted")
    Account(account).charge(PATIENCE_SECONDS)
    second, remarks = cold("solve", "-k", "2")
    assert "compiling the solver" in remarks
    assert (second[0]["vertices"], second[0]["nodes"]) == (first[0]["vertices"], first[0]["nodes"])
    files = {file: file.stat().st_size for file in tmp_path.glob("cache/*")}
    assert len(list(tmp_path.glob("cache/*explore.explore-*.nbc"))) == 1
    for options in (["-k", "1,3"], ["-k", "9,14", "-t", "0.3", "--threads", "2"]):
        assert cold("solve", *options)[1] == ""
    assert {file: file.stat().st_size for file in tmp_path.glob("cache/*")} == files


def test_a_pass_of_the_preprocessing_is_compiled_by_itself_and_in_silence(cold, tmp_path, monkeypatch):
    monkeypatch.setenv("RELAXPLEX_CACHE_DIR", str(tmp_path / "cache"))
    account_of.__wrapped__(peel._find_later, ()).charge(2 * PATIENCE_SECONDS)
    assert cold("solve", "-k", "2")[1] == ""
    assert ["_find_later" in file.name for file in tmp_path.glob("cache/*.nbc")] == [True]


def test_an_account_works_where_nothing_can_be_written(tmp_path):
    (tmp_path / "file").touch()
    account = Account(tmp_path / "file" / "account")
    account.charge(0.5)
    assert account.seconds == 0.5


@pytest.mark.parametrize("k", [2, 4])
def test_a_short_listing_compiles_nothing_and_is_that_of_later_runs(cold, tmp_path, k):
    results, remarks = cold("list", "-k", str(k), "--largest", "--containing", "v1", "--limit", "3")
    assert ("compiling" in remarks, list(tmp_path.glob("cache/*.nbc"))) == (False, [])
    later = relaxplex.largest_kplexes(tmp_path / "graph.csv", k, ["v1"])
    assert [result["vertices"] for result in results] == list(islice(later, 3)) != []
