"""Tightness, against the printed bounds, exhaustive search and a count of every node of a search."""

import runpy
from collections import Counter
from itertools import islice
from random import Random

import numpy as np
import pytest

import relaxplex
from relaxplex.api import solve_with_interludes
from relaxplex.bounds import printed
from relaxplex.graph.generators import johnson
from relaxplex.plugins import plugin as plugin_module
from relaxplex.plugins.variant import with_observer
from relaxplex.search.engine.state.problem import graph_of_matrix
from relaxplex.variants import HOSTS, find_variant
from relaxplex.workbench import sample as sampling
from relaxplex.workbench.completion import complete
from relaxplex.workbench.sample import PackedNode, Reservoir, Source, sample_nodes
from relaxplex.workbench.shapes import varied_nodes
from relaxplex.workbench.tightness import summarise
from support import ROOT, random_graph

planted = runpy.run_path(str(ROOT / "tests/workbench/planted.py"))
SIX = ["GCB", "TISUB", "RelaxGCB", "PUB", "DisePUB", "RelaxPUB"]
GRAPH, K, NO_HURRY = random_graph(0, 40, 0.5), 3, 1000


def all_nodes(graph, algorithm, size_of=lambda node: node):
    seen = []
    observed = with_observer(find_variant(algorithm), lambda node: seen.append(size_of(node)) or 0)
    solve_with_interludes(graph, K, observed, None, 1, "cpu", None, None)
    return seen


def column(tightness, bound, key="value"):
    return [row[key] for row in tightness.rows() if row["bound"] == bound]


def test_completions_are_those_of_exhaustive_search():
    cases = list(varied_nodes(np.random.default_rng(0), 200, widest=16))
    completions = complete([PackedNode(case.node) for case in cases], NO_HURRY)
    assert [(c.taken, c.settled) for c in completions] == [(case.witness.sum(), True) for case in cases]


def test_a_node_that_is_too_hard_is_not_settled():
    upper = np.triu(np.random.default_rng(0).random((120, 120)) < 0.9, 1)
    [completion] = complete([PackedNode(relaxplex.Node(5, upper | upper.T, 0))], 0.002)
    assert not completion.settled


def test_the_weights_of_a_reservoir_are_unbiased():
    depths = Random(0).choices([0, 1, 2], [1, 10, 100], k=5000)
    nodes = [relaxplex.Node(1, ~np.eye(1 + depth, dtype=bool), depth) for depth in range(3)]
    totals = Counter()
    for seed in range(100):
        reservoir, place = Reservoir(30, seed), 0
        while place < len(depths):
            place += 1 + reservoir.offer(nodes[depths[place]], 1 + place % 3)
        sample = reservoir.sample(Source.SEARCH)
        assert len(sample.nodes) == 30
        for node, weight in zip(sample.nodes, sample.weights, strict=True):
            totals[len(node.unpack().members)] += weight / 100
    for depth in range(3):
        assert totals[depth] == pytest.approx(2 * depths.count(depth), rel=0.25 if depth == 0 else 0.1)


@pytest.mark.parametrize("host", HOSTS)
def test_a_small_search_is_measured_whole(host):
    graph = random_graph(1, 24, 0.6) if host == "Maplex" else GRAPH
    nodes = all_nodes(graph, f"RelaxPUB-{host}")
    tightness = relaxplex.measure_tightness(graph, K, f"RelaxPUB-{host}", nodes=10_000, seconds=NO_HURRY)
    assert tightness.source == "search"
    assert len(nodes) > 5
    assert column(tightness, "GCB", "weight") == [1] * len(nodes)
    assert column(tightness, "GCB", "need") == [node.need for node in nodes]
    assert all(row["best"] <= row["value"] <= row["candidates"] for row in tightness.rows())
    found = zip(nodes, column(tightness, "PUB"), column(tightness, "PUB", "best"), strict=True)
    for node, value, best in islice(found, 0, None, 1 + len(nodes) // 30):
        part, members = graph_of_matrix(node.adjacency), node.members.tolist()
        assert value == printed.pub(part, K, members) - len(members)
        assert best == relaxplex.solve(part, K, containing=members).size - len(members)


def test_wide_nodes_are_counted_and_left_out(monkeypatch):
    monkeypatch.setattr(sampling, "MOST_VERTICES", 20)
    widths = all_nodes(GRAPH, "Maplex", lambda node: len(node.adjacency))
    sample = sample_nodes(GRAPH, K, find_variant("Maplex"), 10_000, NO_HURRY, 0)
    assert 0 < sample.too_wide == sum(width > 20 for width in widths) == len(widths) - len(sample.nodes)


def test_a_seed_gives_one_sample_which_stands_for_the_search():
    first, again, other = (relaxplex.measure_tightness(GRAPH, K, "Maplex", (), 100, NO_HURRY, s) for s in (0, 0, 1))
    assert column(first, "RelaxPUB") == column(again, "RelaxPUB") != column(other, "RelaxPUB")
    depths = all_nodes(GRAPH, "Maplex", lambda node: len(node.members))
    weights = column(first, "GCB", "weight")
    assert sum(weights) == pytest.approx(len(depths), rel=0.02)
    assert np.average(column(first, "GCB", "depth"), weights=weights) == pytest.approx(np.mean(depths), abs=0.4)
    gaps = {bound["bound"]: bound["mean_gap"] for bound in first.summary()}
    assert list(gaps) == SIX
    assert gaps["GCB"] > gaps["TISUB"] > gaps["RelaxGCB"] > gaps["RelaxPUB"] > 0


@pytest.mark.slow
@pytest.mark.parametrize("host", ["Maplex", "KPLEX"])
def test_walks_stand_for_the_whole_tree(host, monkeypatch):
    """The real search is given no time. With the optimum known at once, its tree is the one that is walked."""
    graph = johnson(8, 4, 4)
    variant = find_variant(f"RelaxPUB-{host}")
    whole = sample_nodes(graph, 2, variant, 300, NO_HURRY, 0)
    monkeypatch.setattr(sampling, "_SEARCH_SHARE", 1e-9)
    monkeypatch.setattr(sampling, "_OVERRUN", NO_HURRY)
    walked = sample_nodes(graph, 2, variant, 300, 0.05, 0)
    assert (whole.source, walked.source) == ("search", "walk")
    assert max(walked.weights) > 1
    assert sum(walked.weights) == pytest.approx(sum(whole.weights), rel=0.5)
    widths = [np.average([node.count for node in s.nodes], weights=s.weights) for s in (whole, walked)]
    assert widths[1] == pytest.approx(widths[0], rel=0.15)


def test_users_functions_are_evaluated_on_the_same_nodes():
    def stops_early(node):
        return node.need if planted_partition(node) >= node.need else 0

    planted_partition = planted["by_partition"]
    plugins = [planted_partition, stops_early, f"{ROOT}/examples/try_color.py:try_color", planted_partition]
    tightness = relaxplex.measure_tightness(GRAPH, K, plugins=plugins, nodes=60, seconds=NO_HURRY)
    for theirs, ours in ("by_partition", "PUB"), ("stops_early", "PUB"), ("try_color", "RelaxGCB"):
        assert column(tightness, theirs) == column(tightness, ours)
        assert column(tightness, theirs, "pruned") == column(tightness, ours, "pruned")
    assert tightness.summary()[-1]["bound"] == "by_partition (2)"
    assert all(bound["nanoseconds"] > 0 and bound["unsound"] == 0 for bound in tightness.summary())


def raises(node):
    return node.slack[1000]


def endless_rule(node, cover):
    while cover.budget > 0:
        node.scratch[0] += 1
    return 1


@pytest.mark.parametrize(("function", "words"), [(raises, "IndexError"), (endless_rule, "still running")])
def test_a_mistake_names_the_users_line(function, words, monkeypatch):
    monkeypatch.setattr(plugin_module, "PATIENCE_SECONDS", 0.2)
    with pytest.raises(relaxplex.PluginError, match=f"test_tightness.py, line .*{words}"):
        relaxplex.measure_tightness(GRAPH, K, plugins=[function], nodes=5, seconds=NO_HURRY)


def test_means_are_weighted_and_the_gap_is_of_settled_nodes():
    keys = "weight", "value", "best", "found", "pruned", "nanoseconds"
    rows = [(1, 9, 5, 5, True, 10), (3, 4, 4, 4, False, 20), (4, 2, None, 3, False, 30)]
    assert summarise(dict(zip(keys, row, strict=True)) for row in rows) == {
        "nodes": 3,
        "mean_gap": 1,
        "pruned_share": 1 / 8,
        "nanoseconds": 190 / 8,
        "mean_value": 29 / 8,
        "unsettled": 1,
        "unsettled_share": 0.5,
        "unsound": 1,
        "weight": 8,
        "effective_nodes": 64 / 26,
    }
