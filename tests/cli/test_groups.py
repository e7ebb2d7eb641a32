"""What an analyst does next: groups as a table, as vertex attributes and as pictures, and their connected parts."""

import csv
import json
import pickle
import tracemalloc
from collections import Counter
from itertools import combinations, combinations_with_replacement
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import relaxplex
from graph_files import edges_of
from relaxplex.api import new_enumeration
from relaxplex.cli import groups, plot
from relaxplex.graph import components
from relaxplex.search.listing import pairs
from support import random_graph

READERS = {"graphml": nx.read_graphml, "gexf": nx.read_gexf, "gml": nx.read_gml}


@pytest.mark.parametrize(("path", "delimiter"), [("groups.csv", ","), ("groups.tsv", "\t")])
def test_the_table_has_a_row_for_each_membership(run, path, delimiter, monkeypatch):
    monkeypatch.setattr(groups, "_ROWS_AT_ONCE", 100)
    relaxplex.write_graph(random_graph(0, 30, 0.5), "g.clq")
    lines = run("list", "g.clq", "-k", "2", "-o", path).out.splitlines()
    with open(path, newline="") as file:
        rows = list(csv.reader(file, delimiter=delimiter))
    expected = [[str(number), label] for number, line in enumerate(lines, 1) for label in line.split("\t")]
    assert len(lines) > 500
    assert rows == [["group", "vertex"], *expected]


def test_the_table_is_for_a_spreadsheet_and_may_take_the_place_of_the_lines(run):
    done = run("list", "-", "-k", "1", "-o", "-", stdin='source,target\n=1+1,"Bo, Jr"\n')
    assert done.out == 'group,vertex\n1,\'=1+1\n1,"Bo, Jr"\n'


def test_a_table_without_results_or_cut_short(run):
    assert run("list", "friends.csv", "-k", "2", "-q", "5", "-o", "none.csv").code == 0
    assert Path("none.csv").read_text() == "group,vertex\n"
    done = run("list", "friends.csv", "-k", "2", "--count", "--limit", "1", "-o", "one.csv")
    assert "cut short" in done.err[-1]
    assert {line[0] for line in Path("one.csv").read_text(encoding="utf-8").splitlines()[1:]} == {"1"}


@pytest.mark.parametrize("format", READERS)
def test_groups_are_attributes_of_the_whole_graph(run, format):
    graph = relaxplex.Graph.from_edges([*combinations(["Ann", 'B"o', "R&D", "Zoë"], 2), ("Ann", "<x>"), ("<x>", "y")])
    relaxplex.write_graph(graph, "g.rpx")
    best = json.loads(run("solve", "g.rpx", "-k", "1", "--json", "-o", f"best.{format}").out)["vertices"]
    listed = [line.split("\t") for line in run("list", "g.rpx", "-k", "2", "-o", f"all.{format}").out.splitlines()]
    marked = READERS[format](f"best.{format}").nodes(data="group")
    assert dict(marked) == {label: int(label in best) for label in graph.labels}
    for label, found in READERS[format](f"all.{format}").nodes(data=True):
        own = [number for number, plex in enumerate(listed, 1) if label in plex]
        largest = max(own, key=lambda number: len(listed[number - 1]), default=0)
        assert (found["group"], found["memberships"]) == (largest, len(own))
        assert found.get("groups", "") == " ".join(map(str, own))
    assert edges_of(relaxplex.read_graph(f"all.{format}")) == edges_of(graph)


@pytest.mark.parametrize("command", ["solve", "list"])
def test_a_label_that_the_file_cannot_hold_is_refused_before_the_search(run, command):
    relaxplex.write_graph(relaxplex.Graph.from_edges([("a\x01", "b")]), "g.rpx")
    done = run(command, "g.rpx", "-k", "1", "-o", "g.graphml")
    assert (done.code, done.out, len(done.err)) == (2, "", 1)


def test_two_unrelated_pairs_say_so(run):
    def command(*words):
        return run(*words, "-", stdin="source,target\nAnn,Bo\nCy,Di\n")

    assert json.loads(command("solve", "-k", "3", "--json").out)["components"] == 2
    assert "not connected" in command("solve", "-k", "3").out
    assert "connected" not in command("solve", "-k", "1").out
    assert "disconnected" in command("list", "-k", "3", "--largest").err[-1]


def test_components_agree_with_networkx(monkeypatch):
    monkeypatch.setattr(components, "_ARCS_AT_ONCE", 8)
    seen = set()
    for seed in range(120):
        n = seed % 40
        network = nx.gnm_random_graph(n, n * (seed % 3 + 1) // 2, seed)
        result = relaxplex.solve(network, n + 1 if n > 12 else seed % 5 + 1)
        assert result.components == nx.number_connected_components(network.subgraph(result.vertices))
        seen.add(result.components)
    assert seen >= {0, 1, 2, 3}


def test_comembership_in_either_order(run):
    table = relaxplex.comembership("friends.csv", 2, 3)
    for copy in (table, table.copy(), pickle.loads(pickle.dumps(table))):
        for (u, v), count in table.items():
            assert (copy[v, u], copy.get((v, u)), (v, u) in copy) == (count, count, True)
    assert len(table) == len({frozenset(pair) for pair in table})
    assert table.get(("Di", "Nobody"), 0) == 0
    with pytest.raises(KeyError):
        table["Di", "Nobody"]


@pytest.mark.parametrize("wide", [0, 1000])
def test_pairs_of_wide_results(wide, monkeypatch):
    monkeypatch.setattr(pairs, "_WIDE", wide)
    for graph in (random_graph(0, 30, 0.5), random_graph(0, 30, 0.99)):
        plexes = relaxplex.maximal_kplexes(graph, 1, 3)
        expected = Counter(pair for plex in plexes for pair in combinations_with_replacement(plex, 2))
        counts, drawn = pairs.PairCounts(graph.n), [1, 5, 6, 20]
        for batch in new_enumeration(graph, 1, 3, (), 1).batches():
            counts.add(batch)
        assert counts.among(np.array(drawn)).tolist() == [
            [expected[min(u, v), max(u, v)] for u in drawn] for v in drawn
        ]
        assert relaxplex.comembership(graph, 1, 3) == expected


def test_a_plot_draws_each_pair_once_as_an_edge_or_as_missing(monkeypatch):
    graph, drawn = random_graph(3, 30, 0.6), {}
    monkeypatch.setattr(plot, "_join", lambda axes, points, total, label, **_: drawn.update({label: points}))
    result = relaxplex.solve(graph, 4)
    plot.draw_plex(graph, result, "svg")

    def edges(label):
        places = np.round(-np.angle(drawn[label] / 1j) / (2 * np.pi) * result.size).astype(int) % result.size
        return sorted(tuple(result.vertices[place] for place in pair) for pair in places)

    every, joined = list(combinations(result.vertices, 2)), edges_of(graph)
    assert edges("edge in the k-plex") == [pair for pair in every if frozenset(pair) in joined]
    assert edges("missing edge") == [pair for pair in every if frozenset(pair) not in joined]


def test_the_plot_of_a_large_kplex_needs_no_matrix():
    n = 20_000
    graph = relaxplex.Graph.from_edges(np.column_stack([np.arange(n - 1), np.arange(1, n)]))
    result = relaxplex.solve(graph, n)
    tracemalloc.start()
    try:
        picture, _ = plot.draw_plex(graph, result, "svg")
        assert tracemalloc.get_traced_memory()[1] < 100 << 20
    finally:
        tracemalloc.stop()
    assert f"5,000 of {(n - 1) * (n - 2) // 2:,}".encode() in picture
