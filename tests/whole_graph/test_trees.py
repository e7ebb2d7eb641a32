"""Maplex and DiseMKP build the trees of the published programs, so tuning cannot silently change an algorithm."""

from itertools import combinations

import pytest

import relaxplex
from relaxplex.graph.generators import hamming, johnson
from relaxplex.variants import PAPER_VARIANTS
from support import shared_graph, shared_rows

PREFIXES = ("", "RelaxGCB-", "RelaxPUB-")


def nodes(graph, k, name):
    result = relaxplex.solve(graph, k, name)
    assert result.status == "optimal"
    return result.nodes


def test_trees_on_a_generated_graph():
    """The C++ programs' counts. The released DiseMKP skips one root, and has 27,551."""
    graph = johnson(8, 2, 4)
    assert [nodes(graph, 4, f"{prefix}Maplex") for prefix in PREFIXES] == [39106, 23122, 10927]
    assert [nodes(graph, 4, f"{prefix}DiseMKP") for prefix in PREFIXES] == [27552, 41475, 11450]


def reference_trees(host, graphs):
    rows = [row for row in shared_rows("reference/trees.csv") if row["algorithm"].endswith(host)]
    return [row for row in rows if row["graph"] in graphs and float(row["cpu_seconds"]) < 1]


DENSE = {"MANN_a9", "c-fat500-2", "hamming6-2", "hamming6-4", "p_hat300-1", "san200_0.9_1"}


def test_maplex_matches_the_reference_node_for_node():
    rows = reference_trees("Maplex", DENSE | {"ia-email-EU", "tech-RL-caida", "web-spam"})
    assert len(rows) > 40
    for row in rows:
        result = relaxplex.solve(shared_graph(row["graph"]), int(row["k"]), row["algorithm"])
        assert (result.size, result.nodes) == (int(row["size"]), int(row["nodes"])), row


def test_disemkp_matches_the_reference_on_dense_graphs():
    rows = reference_trees("DiseMKP", DENSE)
    assert len(rows) > 20
    for row in rows:
        result = relaxplex.solve(shared_graph(row["graph"]), int(row["k"]), row["algorithm"])
        assert (result.size, result.nodes) == (int(row["size"]), pytest.approx(int(row["nodes"]), rel=0.01)), row


@pytest.mark.parametrize(
    ("graph", "k", "name", "repaired"),
    [
        ("ia-fb-messages", 5, "DiseMKP", 5313),
        ("socfb-CMU", 5, "RelaxGCB-DiseMKP", 752),
        ("web-spam", 3, "RelaxPUB-DiseMKP", 2836),
    ],
)
def test_disemkp_matches_the_programs_with_their_triangle_counts_repaired(graph, k, name, repaired):
    assert nodes(shared_graph(graph), k, name) == repaired


@pytest.mark.parametrize(
    ("graph", "k", "name", "percent"),
    [
        ("san200_0.9_1", 2, "RelaxPUB-Maplex", 93.0),
        ("san200_0.9_1", 2, "RelaxPUB-DiseMKP", 95.2),
        ("san200_0.7_2", 6, "RelaxPUB-Maplex", 80.1),
        ("san200_0.7_2", 6, "RelaxPUB-DiseMKP", 68.8),
    ],
)
def test_percent_is_that_of_table_1(graph, k, name, percent):
    assert relaxplex.solve(shared_graph(graph), k, name).color_percent == pytest.approx(percent, abs=0.5)


@pytest.mark.parametrize("host", ["Maplex", "DiseMKP"])
def test_every_switch_changes_the_tree(host):
    trees = [nodes(hamming(6, 4), 4, variant.name) for variant in PAPER_VARIANTS if variant.host == host]
    assert len(trees) == {"Maplex": 4, "DiseMKP": 5}[host]
    assert all(one != other for one, other in combinations(trees, 2))


def test_each_ablation_is_weaker_than_its_neighbour():
    graph = johnson(8, 4, 4)
    assert nodes(graph, 2, "RelaxGCB-Maplex") < nodes(graph, 2, "Norules-Maplex")
    chain = [nodes(graph, 2, f"{prefix}-DiseMKP") for prefix in ("RelaxPUB", "Norules", "GCBPUB")]
    assert chain == sorted(chain)
