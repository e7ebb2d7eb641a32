import re
import sys

import jsonschema
import pytest
import yaml

from relaxplex import Graph
from relaxplex_harness.algorithms.external import run_program, write_input
from relaxplex_harness.config.programs import SCHEMA, Program
from relaxplex_harness.processes.watchdog import Limits
from support import ROOT, brute_force, random_graph

# A 4-cycle, which is a largest 2-plex, and a tail. In a DIMACS file its vertices are 1 to 6.
GRAPH = Graph.from_edges([(10, 20), (20, 30), (30, 40), (40, 10), (40, 50), (50, 60)])
PATTERNS = {"size": r"size (\S+)", "vertices": r"set (.*)"}
LIMITS = Limits(cpu_seconds=60)

EXHAUSTIVE = """
import itertools, sys
lines = [line.split() for line in open(sys.argv[1])]
n, k = int(lines[0][2]), int(sys.argv[2])
edges = {frozenset(map(int, line[1:])) for line in lines[1:]}
for size in range(1, n + 1):
    for plex in itertools.combinations(range(1, n + 1), size):
        if all(sum({u, v} not in edges for u in plex) <= k for v in plex):
            print(f"best size: {size}\\nmembers:", *plex)
            break
print("1,234 nodes in 20 ms")
"""


def run(script, k=2, limits=LIMITS, **entry):
    entry = {"command": ["sh", "-c", script], "input_format": "dimacs", "patterns": PATTERNS} | entry
    jsonschema.validate(entry, SCHEMA)
    return run_program(Program.from_config(entry), GRAPH, k, limits)


def test_the_documented_example_finds_the_optimum(tmp_path, monkeypatch):
    page = (ROOT / "docs/guides/other-programs.md").read_text()
    entry = yaml.safe_load(re.search(r"```yaml\n(.*?)```", page, re.DOTALL)[1])["algorithms"][-1]
    del entry["name"]
    jsonschema.validate(entry, SCHEMA)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my_solver.py").write_text(EXHAUSTIVE)
    entry["command"] = entry["command"].replace("python3", sys.executable)
    graph = random_graph(1, 9, 0.5)
    answer = run_program(Program.from_config(entry), graph, 2, LIMITS)
    assert (answer.status, answer.size, answer.upper_bound) == ("optimal", *[brute_force(graph, 2)] * 2)
    assert (answer.nodes, answer.reported_seconds) == (1234, 0.02)


@pytest.mark.parametrize(
    ("input_format", "members"), [("dimacs", "4 3 2 1"), ("edgelist", "[0, 1, 2, 3]"), ("kplexs-bin", "0,1,2,3")]
)
def test_the_witness_comes_back_in_the_graphs_labels(input_format, members):
    answer = run(f"echo size 4; echo 'set {members}' > out", input_format=input_format, output_file="out")
    assert (answer.status, answer.vertices) == ("optimal", [10, 20, 30, 40])


@pytest.mark.parametrize(
    ("script", "reason"),
    [
        ("echo size 5; echo set 1 2 3 4 5", "misses"),
        ("echo size 5; echo set 1 2 3 4", "lists 4"),
        ("echo size 5; echo set 1 2 3 4 4", "twice"),
        ("echo size 4", "lists no vertices"),
        ("echo size 2; echo set 0 99999999999999999999999", "not in the graph"),
        ("echo size 1; echo set 1", "any 2 vertices"),
        ("echo size nan", "no number"),
        ("echo hello", "no size"),
        ("echo size 4; echo set 1 2 3 4; echo oops >&2; exit 3", "exit code 3: oops"),
        ("kill -SEGV $$", "signal 11"),
    ],
)
def test_lies_and_crashes_are_errors_with_no_size(script, reason):
    answer = run(script)
    assert (answer.status, answer.size) == ("error", None) and reason in answer.reason


def test_a_size_without_a_witness_must_be_possible():
    patterns = {"size": r"(\d+)"}
    assert [run(f"echo {size}", patterns=patterns).status for size in (4, 5)] == ["optimal", "error"]


@pytest.mark.parametrize(("members", "size"), [("1 2 3", 3), ("1 2", None)])
def test_a_timeout_keeps_only_a_sound_witness(members, size):
    answer = run(f"echo size 3; echo set {members}; sleep 120", limits=Limits(wall_seconds=1))
    assert (answer.status, answer.size, answer.upper_bound) == ("timeout", size, None)


@pytest.mark.parametrize(
    ("ending", "status"),
    [
        ("echo proved", "optimal"),
        ("echo gave up", "timeout"),
        ("", "error"),
        ("echo std::bad_alloc >&2; exit 1", "memout"),
    ],
)
def test_the_programs_own_word_on_its_status(ending, status):
    patterns = PATTERNS | {"optimal": "proved", "timeout": "gave up"}
    assert run(f"echo set 1 2 3 4; {ending}", patterns=patterns).status == status


@pytest.mark.parametrize(
    ("members", "expected"),
    [("0 0 0 0", ("small_optimum", None)), ("1 2 3", ("small_optimum", 3)), ("1 2 3 4", ("optimal", 4))],
)
def test_a_fictitious_size_of_2k_minus_2_is_not_believed(members, expected):
    answer = run(f"echo size 4; echo set {members}", k=3, skips_small_optima=True)
    assert (answer.status, answer.size, answer.upper_bound) == (*expected, 4)


def test_names_stay_text(tmp_path):
    folder = tmp_path / "a b; $(touch x) 'q'"
    folder.mkdir()
    (folder / "solver").write_text('#!/bin/sh\necho "$# $2 $3"; head -1 "$1"')
    (folder / "solver").chmod(0o755)
    write_input(GRAPH, "dimacs", folder / "{k} *.clq")
    command = [str(folder / "solver"), "{graph}", "{{k}}={k} $HOME", "{time_limit}"]
    program = Program.from_config({"command": command, "input_format": "dimacs", "patterns": PATTERNS})
    assert program.executable == folder / "solver"
    answer = run_program(program, GRAPH, 2, LIMITS, folder / "{k} *.clq")
    assert answer.outcome.stdout == "3 {k}=2 $HOME 60\np edge 6 6\n"


def test_a_missing_program_is_an_error():
    assert "cannot start ./absent" in run("", command="./absent {graph}").reason


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"command": "solve {grahp}"}, "did you mean {graph}"),
        ({"command": "solve 'open"}, "cannot read the command"),
        ({"command": " "}, "empty"),
        ({"patterns": {"nodes": "(x)"}}, "need `size`"),
        ({"patterns": {"size": r"\d+"}}, "needs a group"),
        ({"patterns": {"size": "("}}, "not a regular expression"),
    ],
)
def test_a_bad_entry_is_explained(entry, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        run("", **entry)
