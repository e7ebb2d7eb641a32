"""Plug-ins in the 21 variants."""

import numpy as np
import pytest

import relaxplex
from relaxplex.api import solve_with_interludes
from relaxplex.plugins.plugin import Plugin
from relaxplex.plugins.variant import with_observer
from relaxplex.variants import HOSTS, PAPER_VARIANTS, find_variant
from support import ROOT, brute_force, random_graph, shared_graph

EXAMPLES = ROOT / "examples"
NAMES = [variant.name for variant in PAPER_VARIANTS]
TRY_COLOR = Plugin(f"{EXAMPLES}/try_color.py:try_color")
BY_TOTAL_SLACK = Plugin(f"{EXAMPLES}/bounds.py:by_total_slack")


def require(condition):
    """numba cannot compile what pytest makes of `assert`."""
    if not condition:
        raise AssertionError


@Plugin
def checks_its_node(node):
    """Never prunes, and fails on a node that is not as documented."""
    require(node.need >= 1 and len(node.candidates) >= 1)
    for v in range(len(node.slack)):
        is_candidate, missed = v < len(node.candidates), 0
        for u in node.members:
            require(node.adjacent(u, v) == node.adjacent(v, u))
            require(node.adjacent(u, v) or node.slack[u] > 0 or not is_candidate)
            missed += not node.adjacent(u, v)
        require(node.slack[v] == node.k - missed and node.slack[v] >= is_candidate and not node.adjacent(v, v))
    return node.need


@Plugin
def misses_of_the_last_member(node, cover):
    """Takes no group without a member, and heeds no budget."""
    if len(node.members):
        for v in node.candidates[::-1]:
            if v in cover.uncovered and not node.adjacent(node.members[-1], v):
                cover.take(v)
        return node.slack[node.members[-1]]
    return 0


@pytest.fixture(scope="module")
def solved():
    cases = [(random_graph(seed, 17, 0.55 + 0.03 * (seed % 11)), 1 + seed % 4) for seed in range(24)]
    cases = [(graph, k, brute_force(graph, k)) for graph, k in cases]
    return [case for case in cases if case[2] >= 2 * case[1] - 1]


@pytest.mark.parametrize("name", NAMES)
def test_a_sound_plugin_keeps_the_optimum(solved, name):
    for graph, k, optimum in solved:
        for plugins in (
            {"bound": BY_TOTAL_SLACK},
            {"rule": misses_of_the_last_member},
            {"rule": TRY_COLOR, "bound": checks_its_node, "beside": ["colour", "partition"]},
        ):
            result = relaxplex.solve(graph, k, name, **plugins)
            assert (result.status, result.size) == ("optimal", optimum)


@pytest.mark.parametrize("host", HOSTS)
@pytest.mark.parametrize("beside", ["none", "colour", "partition", "both"])
def test_a_rule_keeps_the_optimum_beside_any_groups(host, beside):
    for seed in range(6):
        graph, k = random_graph(seed, 42, 0.7), 2 + seed % 2
        result = relaxplex.solve(graph, k, host, rule=misses_of_the_last_member, beside=beside)
        assert result.size == relaxplex.solve(graph, k, host).size


@pytest.mark.parametrize("name", NAMES)
def test_a_bound_sees_true_nodes_and_changes_the_tree_only_by_pruning(name):
    graph = random_graph(3, 70, 0.5)
    plain = relaxplex.solve(graph, 2, name)
    assert relaxplex.solve(graph, 2, name, bound=checks_its_node).nodes == plain.nodes
    assert relaxplex.solve(graph, 2, name, bound=lambda node: node.need - 1).nodes < plain.nodes / 2


def assert_same_trees(graph, k, host):
    for prefix, beside in ("RelaxGCB", None), ("RelaxPUB", ["partition"]):
        ours = relaxplex.solve(graph, k, f"{prefix}-{host}")
        theirs = relaxplex.solve(graph, k, host, rule=TRY_COLOR, beside=beside)
        assert ours.nodes > 0
        assert (theirs.nodes, theirs.vertices, theirs.color_percent) == (ours.nodes, ours.vertices, ours.color_percent)


@pytest.mark.parametrize("host", HOSTS)
@pytest.mark.parametrize("n, density, k", [(32, 0.7, 5), (50, 0.6, 3), (110, 0.35, 2)])
def test_try_color_as_a_rule_gives_the_papers_trees(host, n, density, k):
    assert_same_trees(random_graph(n, n, density), k, host)


@pytest.mark.parametrize("n", [300, 600])
def test_try_color_as_a_rule_gives_the_papers_trees_on_wide_nodes(n):
    assert_same_trees(random_graph(n, n, 30 / n), 2, "Maplex")


@pytest.mark.parametrize("host", HOSTS)
def test_try_color_as_a_rule_gives_the_papers_trees_on_a_real_graph(host):
    assert_same_trees(shared_graph("hamming6-4"), 5, host)


@pytest.mark.parametrize("host", HOSTS)
def test_an_observer_sees_pruned_nodes_too_and_skips_as_it_asks(host):
    graph, variant, seen = random_graph(3, 60, 0.55), find_variant(f"RelaxPUB-{host}"), {0: [], 6: []}
    for skip, nodes in seen.items():

        def observe(node, skip=skip, nodes=nodes):
            nodes.append((node.need, node.adjacency.tobytes()))
            return skip

        result = solve_with_interludes(graph, 2, with_observer(variant, observe), None, 1, "cpu", None, None)
        assert result.nodes == relaxplex.solve(graph, 2, variant.name).nodes
    assert len(seen[6]) > 1 and seen[6] == seen[0][::7]


def test_a_forecast_is_of_the_tree_with_the_plugin():
    graph = random_graph(4, 40, 0.6)
    plain = relaxplex.forecast(graph, 2, "Maplex").nodes
    assert relaxplex.forecast(graph, 2, "Maplex", bound=BY_TOTAL_SLACK).nodes < plain
    ruled = relaxplex.forecast(graph, 2, "Maplex", rule=TRY_COLOR).nodes
    assert ruled == relaxplex.forecast(graph, 2, "RelaxGCB-Maplex").nodes < plain
    with pytest.raises(relaxplex.PluginError, match="IndexError"):
        relaxplex.forecast(graph, 2, "Maplex", bound=lambda node: node.slack[np.int64(99)])


def test_a_result_names_its_plugins():
    result = relaxplex.solve(random_graph(1, 9, 0.5), 2, "kplex", rule=TRY_COLOR, bound=BY_TOTAL_SLACK)
    assert result.algorithm == "KPLEX+try_color+by_total_slack"


@pytest.mark.parametrize(
    "arguments, message",
    [
        ({"algorithm": "auto", "bound": BY_TOTAL_SLACK}, "auto takes no bound"),
        ({"beside": ["colour"]}, "there is no rule"),
        ({"rule": TRY_COLOR, "beside": ["partitions"]}, "not 'partitions'"),
        ({"bound": TRY_COLOR}, "give it as a rule"),
        ({"rule": BY_TOTAL_SLACK}, "give it as a bound"),
        ({"bound": 3}, "must be a plain function"),
        ({"bound": "bounds.py"}, "name a file and a function"),
        ({"bound": "absent.py:f"}, "cannot read absent.py"),
        ({"bound": f"{EXAMPLES}/bounds.py:by_degre"}, "it has by_degree"),
    ],
)
def test_bad_arguments_are_refused_before_the_graph_is_read(arguments, message):
    with pytest.raises(relaxplex.RelaxplexError, match=message):
        relaxplex.solve("no such file", 2, **{"algorithm": "KPLEX"} | arguments)
