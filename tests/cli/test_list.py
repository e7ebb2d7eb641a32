"""`relaxplex list`, and `--containing` of `solve`."""

import csv
import json
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import relaxplex
from relaxplex.cli import listing
from relaxplex.cli.compile import _steps as compile_steps
from relaxplex.cli.heat_map import cluster
from relaxplex.precompile import plan
from support import random_graph

LIST = ("list", "friends.csv", "-k", "2")
COUNTLESS = ("list", "dense.clq", "-k", "5", "--min-size", "9")


@pytest.fixture(autouse=True)
def without_weights(run):
    """The reader would remark on them."""
    relaxplex.write_graph(relaxplex.read_graph("friends.csv"), "friends.csv")


@pytest.fixture
def dense(run):
    relaxplex.write_graph(random_graph(0, 60, 0.8), "dense.clq")


def test_lines_and_json_have_the_same_results(run):
    expected = sorted(relaxplex.maximal_kplexes("friends.csv", 2, 3))
    text, objects = run(*LIST, "--min-size", "3"), run(*LIST, "--min-size", "3", "--json")
    assert (text.code, text.err, objects.err) == (0, [], [])
    assert sorted(line.split("\t") for line in text.out.splitlines()) == expected
    rows = sorted((json.loads(line) for line in objects.out.splitlines()), key=lambda row: row["vertices"])
    assert rows == [{"size": len(plex), "vertices": plex} for plex in expected]
    default = run(*LIST)
    assert default.out == text.out
    assert "size 3 or more" in default.err[0]


def test_long_output_and_awkward_labels(run):
    graph = random_graph(0, 40, 0.6)
    names = [f"a\x1b{'é' * v}" for v in range(graph.n)]
    named = relaxplex.Graph.from_edges([(names[u], names[v]) for u in range(graph.n) for v in graph.neighbours_of(u)])
    relaxplex.write_graph(named, "named.rpx")
    out = run("list", "named.rpx", "-k", "2", "--containing", "a\\x1bé").out
    expected = relaxplex.maximal_kplexes(named, 2, 3, [names[1]])
    assert len(out) > 100_000
    assert sorted(out.splitlines()) == sorted("\t".join(plex).replace("\x1b", "\\x1b") for plex in expected)


def test_counts_say_whether_they_are_complete(run):
    sizes = relaxplex.count_kplexes_by_size("friends.csv", 2, 3)
    whole = json.loads(run(*LIST, "--count", "--json").out)
    assert (whole["count"], whole["complete"]) == (sum(sizes.values()), True)
    assert whole["sizes"] == {str(size): number for size, number in sizes.items()}
    cut = json.loads(run(*LIST, "--count", "--json", "--limit", "1").out)
    assert (cut["count"], cut["complete"], cut["status"]) == (1, False, "limit")
    assert "at least 1" in run(*LIST, "--count", "--limit", "1").out


def test_largest_and_containing(run):
    assert run(*LIST, "--largest").out == "Ann Lee\tBo, Jr\tDi\tZoë\n"
    assert len(run(*LIST, "--largest", "--containing", "$x^").out.splitlines()) == 2
    none = run(*LIST, "--min-size", "4", "--containing", "$x^")
    assert (none.code, none.out) == (0, "")
    assert "no maximal 2-plexes of size 4 or more that hold $x^" in none.err[0]
    result = json.loads(run("solve", "friends.csv", "-k", "2", "--containing", "$x^", "--json").out)
    assert (result["size"], result["status"], "$x^" in result["vertices"]) == (3, "optimal", True)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--min-size 0", "--min-size must be"),
        ("--limit 0", "--limit must be"),
        ("--min-size 3 --largest", "not both"),
        ("--containing Nobody", "'Nobody' is not in the graph"),
        ("-k 1 --containing $x^ --containing Zoë", "no 1-plex holds these 2 vertices"),
        ("--comembership friends.csv", "it is the input"),
        ("--comembership -", "needs a file"),
        ("--plot map.txt", "must end in"),
    ],
)
def test_bad_arguments_get_one_message(run, words, message):
    done = run(*LIST, *words.split())
    assert (done.code, done.out, len(done.err)) == (2, "", 1)
    assert message in done.err[0]


def test_the_table_and_its_heat_map(run):
    done = run(*LIST, "--count", "--comembership", "pairs.csv")
    with open("pairs.csv", encoding="utf-8", newline="") as file:
        table = {(row["source"], row["target"]): int(row["count"]) for row in csv.DictReader(file)}
    assert table == relaxplex.comembership("friends.csv", 2, 3)
    assert done.err == ["relaxplex: the heat map is in pairs-heatmap.png"]
    assert Path("pairs-heatmap.png").read_bytes().startswith(b"\x89PNG")
    relaxplex.write_graph(random_graph(0, 100, 0.1), "many.clq")
    assert "too many for a heat map" in run("list", "many.clq", "-k", "1", "--count", "--comembership", "b.csv").err[0]


def test_clustering_puts_each_group_together():
    groups = np.array([0, 1, 2, 0, 1, 2, 0, 1])
    order, _ = cluster(1 + 9 * (groups[:, None] == groups))
    assert sorted(order) == list(range(8))
    assert np.count_nonzero(np.diff(groups[order])) == 2
    assert cluster(np.array([[3]])) == ([0], [])


def test_limits_end_a_countless_search(run, dense, monkeypatch):
    done = run(*COUNTLESS, "--limit", "5000", "--threads", "2")
    assert (done.code, len(done.out.splitlines())) == (0, 5000)
    assert "cut short by --limit" in done.err[0]
    for name in ("_HINT_SECONDS", "_HINT_RESULTS"):
        monkeypatch.setattr(listing, name, 0)
    monkeypatch.setattr(listing, "_FIRST_REPORT_SECONDS", 0.01)
    done = run(*COUNTLESS, "--count", "--json", "--time-limit", "0.2")
    assert (done.code, json.loads(done.out)["status"], json.loads(done.out)["complete"]) == (0, "timeout", False)
    assert "raise --min-size" in done.err[0]
    assert "found so far" in done.err[1]


def started():
    line = [sys.executable, "-m", "relaxplex", *COUNTLESS, "--json"]
    return subprocess.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0)


def test_a_reader_that_leaves_ends_the_search(dense):
    with started() as process:
        assert json.loads(process.stdout.readline())["size"] >= 9
        process.stdout.close()
        assert process.wait(120) == 0
        assert [line for line in process.stderr if b"compiling" not in line] == []


def test_ctrl_c_leaves_whole_lines_and_their_number(dense):
    with started() as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        rest, errors = process.communicate(timeout=120)
    assert process.returncode == 130
    assert f"cut short by Ctrl-C, after {len(rest.splitlines()) + 1:,} of".encode() in errors


def test_compile_can_cover_listing():
    """Listing the largest k-plexes starts with a search by auto."""
    assert {*plan(["auto"]), *plan([], listing=True)} <= set(compile_steps(["list"], everything=False))
