"""The commands `check-bound` and `tightness`."""

import inspect
import json
import shlex
from pathlib import Path

import pytest

import relaxplex
from relaxplex.cli.check_bound import check_bound
from relaxplex.cli.tightness import tightness
from support import random_graph

MINE = """
def all_of_them(node):
    return len(node.candidates)

def half(node):
    return (len(node.candidates) + 1) // 2

def misspelt(node):
    return node.candidate

def singles(node, cover):
    return 1
"""
MEASURE = "tightness", "random.clq", "-k", "2", "--nodes", "30", "--seconds", "1000"


@pytest.fixture(autouse=True)
def files(run):
    Path("mine.py").write_text(MINE)
    relaxplex.write_graph(random_graph(0, 40, 0.5), "random.clq")


@pytest.mark.parametrize(
    ("command", "function"), [(check_bound, "check_bound"), (tightness, "measure_tightness")], ids=["check", "measure"]
)
def test_the_defaults_are_the_librarys(command, function):
    parameters = inspect.signature(getattr(relaxplex, function)).parameters
    shown = {option.name: option.default for option in command.params if getattr(option, "show_default", None)}
    assert len(shown) >= 3
    assert shown == {name: parameters[name].default for name in shown}


def test_check_bound_passes_a_bound_or_prints_a_command_that_fails_again(run):
    done = run("check-bound", "mine.py:all_of_them", "--nodes", "50")
    assert (done.code, done.err) == (0, [])
    assert "passed" in done.out
    done = run("check-bound", "mine.py:half")
    assert done.code == 1
    assert "candidates  0 1\n" in done.out
    [command] = [shlex.split(line) for line in done.out.splitlines() if line.startswith("relaxplex ")]
    again = run(*command[1:])
    assert (again.code, again.out) == (1, done.out)
    assert run("check-bound", "mine.py:all_of_them", *command[3:]).code == 0


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["check-bound", "absent.py:f"], "cannot read absent.py"),
        (["check-bound", "mine.py"], "mine.py:by_degree"),
        (["check-bound", "mine.py:misspelt"], "mine.py, line 9"),
        (["check-bound", "RelaxPUB-KPLEX"], "unknown bound"),
        (["check-bound", "GCB", "--nodes", "0"], "number of nodes"),
        (["check-bound", "GCB", "--seed", "-1"], "seed"),
        (["check-bound", "GCB", "--node", "k=two"], "cannot read 'k=two'"),
        (["check-bound", "GCB", "--node", "k=2"], "needs k and candidates"),
        (["check-bound", "GCB", "--node", "k=2 candidates=2 edges=0-7"], "is no edge"),
        (["check-bound", "GCB", "--node", "k=2 candidates=2 missing=0-7"], "is no edge"),
        (["check-bound", "GCB", "--node", "k=1 candidates=1 members=1"], "cannot join"),
        (["check-bound", "GCB", "--node", "k=1 candidates=999999"], "at most"),
        (["check-bound", "GCB", "--node", "k=999999999 candidates=1"], "at most"),
        (["check-bound", "mine.py:singles", "--node", "k=1 candidates=2 uncovered=5"], "uncovered"),
        ([*MEASURE, "-a", "auto"], "paper's variants"),
        ([*MEASURE, "-k", "0"], "k must"),
        ([*MEASURE, "--seconds", "inf"], "seconds"),
        ([*MEASURE, "--seconds", "0"], "seconds"),
        ([*MEASURE, "--bound", "mine.py:singles"], "--rule"),
        ([*MEASURE, "--rule", "mine.py:half"], "--bound"),
    ],
)
def test_bad_input_gets_one_message(run, arguments, words):
    done = run(*arguments)
    assert (done.code, done.out) == (2, "")
    assert words in done.err[0]


def test_tightness_prints_a_line_for_each_bound(run):
    done = run(*MEASURE, "--bound", "mine.py:all_of_them", "--rule", "mine.py:singles", "--json")
    assert done.code == 0
    assert "0 were too hard to settle" in done.err[0]
    *ours, trivial, no_groups = lines = [json.loads(line) for line in done.out.splitlines()]
    assert [line["bound"] for line in lines[-3:]] == ["RelaxPUB", "all_of_them", "singles"]
    assert all(line["nodes"] == 30 == sum(depth["nodes"] for depth in line["by_depth"]) for line in lines)
    assert trivial["pruned_share"] == 0 < ours[-1]["pruned_share"]
    assert trivial["mean_gap"] == no_groups["mean_gap"] > max(line["mean_gap"] for line in ours)
    table = run(*MEASURE).out
    assert f" {ours[0]['mean_gap']:.2f} " in next(line for line in table.splitlines() if line.startswith("GCB"))


def test_tightness_reports_a_bound_below_the_truth(run):
    Path("mine.py").write_text("def one(node):\n    return 1\n")
    done = run(*MEASURE, "--bound", "mine.py:one")
    assert done.code == 1
    assert "UNSOUND: one" in done.err[-1]


@pytest.mark.parametrize("k", ["2", "50"])
def test_tightness_says_when_there_are_no_nodes(run, k):
    done = run("tightness", "friends.csv", "-k", k, "--min-weight", "1", "--json", "--seconds", "1000")
    assert done.code == 0
    assert "no nodes to measure" in done.err[-1]
    assert [json.loads(line)["nodes"] for line in done.out.splitlines()] == [0] * 6
