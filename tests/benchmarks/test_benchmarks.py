import csv
import re
import shlex
import subprocess
import sys

import jsonschema
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

from benchmarks import anytime, cliques, confirm, large_k, optima, proofs, speed, trees
from benchmarks.measure import Measurement, peer_entries
from benchmarks.reference import Reference, load
from relaxplex.graph.check import check_plex
from relaxplex.graph.generators import johnson
from relaxplex.graph.store import save_graph
from relaxplex.io.write import write_graph
from relaxplex_harness.config.programs import SCHEMA
from support import ROOT, brute_force, random_graph, shared

GRAPH = random_graph(3, 14, 0.6)
SIZE = brute_force(GRAPH, 2)


@pytest.fixture
def reference(tmp_path):
    """A reference folder with one graph. The size on record for k = 3 is too large."""
    files = {
        "graphs/catalogue.csv": "name,paper_name,file\ntiny_1,tiny-1,dimacs2/tiny.clq\nabsent,,",
        "reference/trees.csv": f"graph,k,algorithm,size,nodes,cpu_seconds\ntiny_1,2,DiseMKP,{SIZE},1000,1",
        "reference/speed.csv": f"graph,k,class,size,race,kPEX,UMKP\ntiny_1,2,dense,{SIZE},kPEX|UMKP,7,9",
        "reference/optima.csv": f"graph,k,size\ntiny_1,2,{SIZE}",
        "reference/published_optima.csv": "graph,k,size,meaning,source\ntiny_1,3,14,optimum,log",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    (tmp_path / "graphs/dimacs2").mkdir()
    write_graph(GRAPH, tmp_path / "graphs/dimacs2/tiny.clq", "dimacs")
    return tmp_path


def peer(folder, name, script):
    (folder / name).write_text(f"#!/bin/sh\n{script}\n")
    (folder / name).chmod(0o755)


def run(module, reference, *arguments):
    rows = reference / "rows.csv"
    words = [*map(str, arguments), "--reference", str(reference), "--csv", str(rows)]
    result = CliRunner().invoke(module.main, words, catch_exceptions=False)
    return result, list(csv.DictReader(rows.read_text().splitlines())) if rows.exists() else []


def test_trees_times_a_peer_without_its_reading(reference):
    peer(reference, "DiseMKP", f"echo MaxKPX {SIZE} Tree 1000 Read_Time 5.00 Init_Time 0.25 Search_Time 0.50")
    result, [row] = run(trees, reference, "--peers", reference)
    assert (result.exit_code, row["status"], row["peer_seconds"]) == (0, "optimal", "0.75")
    assert float(row["speed_up"]) == pytest.approx(0.75 / float(row["seconds"]))
    assert float(row["node_ratio"]) == max(1, int(row["nodes"])) / 1000
    assert row["cpu"] in result.output and "| DiseMKP | dense | 1 of 1 |" in result.output


@pytest.mark.parametrize(
    ("filters", "k_values"),
    [([], ["2", "4"]), (["--max-seconds", 5], ["2"]), (["--min-seconds", 5, "-a", "*mkp"], ["4"]), (["-g", "x"], [])],
)
def test_trees_filters(monkeypatch, reference, filters, k_values):
    entry = {"graph": "tiny_1", "k": 4, "algorithm": "DiseMKP", "tree_1e5": 0.5, "seconds": 9.0, "percent": np.nan}
    monkeypatch.setattr(trees, "paper_numbers", lambda: pd.DataFrame([entry]))
    assert [row["k"] for row in run(trees, reference, "--table1", *filters)[1]] == k_values


def test_tree_deviations_do_not_cancel():
    row = {"graph": "g", "k": 2, "nodes": 1, "reference_nodes": 2, "percent": 50.0, "paper_percent": None}
    summary = trees.tree_summary("Maplex", "dense", [row | {"node_ratio": ratio} for ratio in (1.25, 0.8)])
    assert (summary["Mean deviation"], summary["Target"]) == ("25.0%", "MISSED")
    targets = [
        trees.tree_summary("Maplex", "dense", [row | {"node_ratio": 1.1, "paper_percent": percent}])["Target"]
        for percent in (54.0, 56.0)
    ]
    assert targets == ["met", "MISSED"]


def test_speed_takes_the_fastest_peer_with_the_right_size(reference):
    peer(reference, "kPEX", f"echo 'ground truth= {SIZE - 1} , kPEX time: 0.001 s'")
    peer(reference, "UMKP", f"sleep 0.5; echo 'MaxKPlex_Size: {SIZE} t_Total: 0.5'")
    result, [row] = run(speed, reference, "--peers", reference, "--renumber", 1, "--threads", 2)
    assert (result.exit_code, row["size"], row["peer"]) == (0, str(SIZE), "UMKP")
    assert "kPEX gave the wrong size" in row["note"] and float(row["threads_gain"]) > 0
    # It slept, which is no CPU time, so it is at the floor.
    assert float(row["speed_up"]) == pytest.approx(0.1 / max(0.1, float(row["seconds"])))


def test_speed_says_when_it_is_not_side_by_side_and_refuses_missing_peers(reference):
    result, [row] = run(speed, reference)
    assert "NOT side by side" in result.output and row["peer_seconds"] == "7.0"
    result, _ = run(speed, reference, "--peers", reference)
    assert result.exit_code == 2 and "no program named UMKP, kPEX" in result.output


@pytest.mark.parametrize(
    ("ratios", "status", "target"),
    [
        ((2, 18), "optimal", "met"),
        ((2, 8), "optimal", "MISSED"),
        ((0.5, 200), "optimal", "MISSED"),
        ((9, 9), "timeout", "MISSED"),
    ],
)
def test_speed_targets(ratios, status, target):
    rows = [{"graph": "g", "k": 2, "status": status, "speed_up": ratio} for ratio in ratios]
    assert speed.summary("all", rows, 5)["Target"].endswith(target)


def test_a_renumbered_copy_is_the_same_graph_in_another_order(reference):
    copy = load(reference / "graphs/dimacs2/tiny.clq", 1)
    assert sorted(np.diff(copy.offsets)) == sorted(np.diff(GRAPH.offsets))
    assert not np.array_equal(copy.neighbours, GRAPH.neighbours) and brute_force(copy, 2) == SIZE


def test_optima_fails_on_a_contradiction_and_lists_new_proofs(reference):
    result, rows = run(optima, reference, "dimacs2", "-k", 2, "-k", 3, "-k", 4)
    assert (result.exit_code, [row["status"] for row in rows]) == (1, ["optimal", "WRONG", "optimal"])
    assert f"| tiny_1 | 4 | {brute_force(GRAPH, 4)} |" in result.output.partition("Proved here")[2]


def test_cliques_counts_only_what_the_peer_solves_and_checks_its_size(reference):
    peer(reference, "MoMC", f"echo 's Max_CLQ {brute_force(GRAPH, 1)} Branching 9 Time 3.00 ProveTime 1.00'")
    result, [row] = run(cliques, reference, "--peers", reference)
    assert (result.exit_code, row["status"], row["peer_seconds"]) == (0, "optimal", "3.0")
    peer(reference, "MoMC", f"echo 's Max_CLQ {brute_force(GRAPH, 1) - 1} Branching 9 Time 3.00'")
    assert run(cliques, reference, "--peers", reference)[0].exit_code == 1
    peer(reference, "MoMC", "exit 1")
    assert run(cliques, reference, "--peers", reference)[1][0]["status"] == "not run"


def test_proofs_runs_the_other_checkout(reference):
    (reference / "reference/proofs.csv").write_text(f"graph,k,size,class,half\ntiny_1,2,{SIZE},dense,tuning\n")
    result, [row] = run(proofs, reference, "--beside", ROOT, "--repeat", 2)
    assert (result.exit_code, row["status"], row["other_nodes"]) == (0, "optimal", row["nodes"])
    assert run(proofs, reference, "--beside", reference)[0].exit_code == 2


def test_large_k_counts_gaps_and_fails_if_the_versions_contradict_each_other(reference, monkeypatch):
    (reference / "reference/large_k.csv").write_text("graph,k,half\ntiny_1,2,tuning\n")
    monkeypatch.setattr(large_k, "run_checkout", lambda *_: Measurement("timeout", 5, SIZE - 1, SIZE + 2))
    result, _ = run(large_k, reference, "--beside", ROOT)
    assert result.exit_code == 0 and "| all | 1 | 0 | 0 | 1 | 3 | 1 | 0 |" in result.output
    monkeypatch.setattr(large_k, "run_checkout", lambda *_: Measurement("timeout", 5, SIZE + 1, SIZE + 2))
    result, [row] = run(large_k, reference, "--beside", ROOT)
    assert (result.exit_code, row["status"]) == (1, "WRONG")


def test_large_k_counts_an_instance_as_open_for_the_peers_unless_one_proves_it(reference):
    (reference / "reference/large_k.csv").write_text("graph,k,half\ntiny_1,2,tuning\n")
    assert run(large_k, reference, "--peers", reference)[0].exit_code == 2
    for name in proofs.PEERS:
        peer(reference, name, "while :; do :; done")
    result, [row] = run(large_k, reference, "--peers", reference, "--time-limit", 0.2)
    assert (row["peer"], row["peer_seconds"]) == ("", "0.2") and " | 1 |\n" in result.output
    peer(reference, "UMKP", f"echo 'MaxKPlex_Size: {SIZE} t_Total: 0.01'")
    result, [row] = run(large_k, reference, "--peers", reference, "--time-limit", 0.2)
    assert row["peer"] == "UMKP" and " | 1 |\n" not in result.output


def test_confirm_gives_the_set_and_says_how_it_was_confirmed(reference):
    result, [row] = run(confirm, reference, "--instance", "tiny_1", 2)
    assert (result.exit_code, row["confirmed"], len(row["vertices"].split())) == (0, "fewer rules", SIZE)
    check_plex(GRAPH, 2, np.array(row["vertices"].split(), np.int32) - 1)


def test_the_committed_tables_serve_with_any_graphs_that_are_at_hand(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_graph(johnson(8, 2, 4), tmp_path / "johnson8-2-4.clq", "dimacs")
    (stored := tmp_path / "resources/graphs/johnson8-4-4").mkdir(parents=True)
    save_graph(johnson(8, 4, 4), stored / "graph.stored")
    words = ["--graph-dir", str(tmp_path), "-k", "3"]
    result = CliRunner().invoke(optima.main, ["dimacs2", *words], catch_exceptions=False)
    assert result.exit_code == 0 and "| all | 2 of 2 | 2 |" in result.output
    result = CliRunner().invoke(speed.main, words, catch_exceptions=False)
    assert "| all | 1 of 1 |" in result.output and "Left out for lack of a file" in result.output


@pytest.mark.parametrize("name", ["best_known", "listing", "optima", "published_optima", "speed", "trees"])
def test_the_committed_tables_say_what_the_reference_says(name):
    ours, theirs = Reference().table(name), Reference(shared("")).table(name)
    assert {tuple(row.values()) for row in ours} <= {tuple(row[column] for column in ours[0]) for row in theirs}


def test_the_real_reference_is_read_whole_and_each_peer_is_described():
    reference = Reference(shared(""))
    all_trees, suite = trees.instances(reference, with_table1=True), speed.instances(reference, (), all_peers=True)
    assert len(all_trees) > len(trees.instances(reference, False)) == len(reference.rows("trees"))
    assert all(instance.path.is_file() for instance in all_trees + suite)
    named = {instance.algorithm for instance in all_trees}.union(suite[0].racers, [anytime.PEER, cliques.PEER])
    assert named == set(peer_entries())
    for entry in peer_entries().values():
        fields = {key: value for key, value in entry.items() if key not in ("arguments", "clock")}
        jsonschema.validate(fields | {"command": entry["arguments"]}, SCHEMA)


@pytest.mark.slow
@pytest.mark.parametrize(
    "command", re.findall(r"```sh\npython -m (.*)", (ROOT / "docs/reference/benchmark.md").read_text())
)
def test_the_documented_commands_run(command):
    shared("reference")
    done = subprocess.run([sys.executable, "-m", *shlex.split(command)], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    signs = {"benchmarks.techniques": "| symmetry |", "benchmarks.overhead": "| this | 4 |"}
    signs |= {"benchmarks.listing": " 2,745,953 ", "benchmarks.long_proofs": "| balance |"}
    assert signs.get(command.split()[0], " optimal ") in done.stdout
