"""`check_bound` catches planted faults, passes sound bounds, and prints what can be run again."""

import runpy
import shlex
from copy import copy
from itertools import combinations, tee

import numpy as np
import pytest

import relaxplex
from relaxplex.bounds import printed
from relaxplex.plugins import plugin as plugin_module
from relaxplex.plugins.plugin import Plugin
from relaxplex.workbench import claims, searched, soundness
from relaxplex.workbench.exhaustive import best_completion
from relaxplex.workbench.failure import read_node
from relaxplex.workbench.shapes import WIDEST, changed, varied_nodes
from support import ROOT

PLANTED = ROOT / "tests/workbench/planted.py"
planted = runpy.run_path(str(PLANTED))
LEAST_CANDIDATES = {
    "only_at_a_low_need": 12,
    "only_when_it_gains_much": 13,
    "only_above_64": 65,
    "only_above_512": 513,
    "only_wide_and_not_trivial": 129,
    "one_word_of_neighbours": 65,
    "count_in_a_byte": 256,
    "rule_only_on_wide_nodes": 65,
}
RARE = {
    *LEAST_CANDIDATES,
    "only_in_a_corner",
    "slack_spent_twice",
    "only_with_many_members",
    "rule_2_forgets_newcomers",
}


class Uncompiled(Plugin):
    """Spares a second or two of compiling for each function."""

    def compile(self):
        pass

    def bound(self, node):
        return int(self.function(node))

    def group(self, node, uncovered, budget):
        cover = relaxplex.Cover(node, uncovered, budget)
        cost = self.function(node, cover)
        return list(cover.group), int(cost)


def is_plex(node, candidates):
    chosen = [*candidates, *range(len(node.candidates), len(node.adjacency))]
    return (~node.adjacency[np.ix_(chosen, chosen)]).sum(1).max() <= node.k


@pytest.fixture(scope="module")
def nodes():
    return list(varied_nodes(np.random.default_rng(1), 750))


def test_every_node_is_one_that_a_search_could_meet(nodes):
    rng = np.random.default_rng(0)
    for case in [*nodes, *(changed(rng, case) for case in nodes[:500])]:
        node = case.node
        assert (node.adjacency == node.adjacency.T).all()
        assert not node.adjacency.diagonal().any()
        assert all(is_plex(node, [v]) for v in node.candidates[:: 1 + case.count // 20])
        assert is_plex(node, np.flatnonzero(case.witness))


def test_the_nodes_are_varied(nodes):
    assert {case.k for case in nodes} >= set(range(1, 13))
    assert set(np.searchsorted([64, 128, 256, 512], [case.count for case in nodes])) == {0, 1, 2, 3, 4}
    larger = [case for case in nodes if case.count >= 5 and case.k > 1]
    among = [case.adjacency[: case.count, : case.count] for case in larger]
    kinds = {
        "no members": [case.size == 0 for case in larger],
        "a saturated member": [(case.slack == 0).any() for case in larger],
        "no slack": [(case.slack[: case.count] == 1).all() for case in larger],
        "a k-plex": [case.witness.all() for case in larger],
        "a clique": [edges.sum() == len(edges) * (len(edges) - 1) for edges in among],
        "an independent set": [not edges.any() for edges in among],
    }
    assert [kind for kind, found in kinds.items() if sum(found) < 5] == []


def test_the_exhaustive_search_is_exact(nodes):
    rng = np.random.default_rng(0)
    for case in [case for case in nodes if case.count <= 9][::2]:
        among = rng.random(case.count) < rng.choice([0.6, 1])
        best, node = best_completion(case, among), case.node
        assert not (best & ~among).any()
        assert not best.any() or is_plex(node, np.flatnonzero(best))
        assert not any(is_plex(node, more) for more in combinations(np.flatnonzero(among), best.sum() + 1))


@pytest.mark.parametrize(
    "name", [pytest.param(f.__name__, marks=[pytest.mark.slow] * (f.__name__ in RARE)) for f in planted["UNSOUND"]]
)
def test_a_planted_fault_is_caught_and_shrunk(name, monkeypatch, drawn):
    monkeypatch.setattr(soundness, "varied_nodes", lambda *_: drawn(LEAST_CANDIDATES.get(name, 1)))
    function = planted[name]
    failure = relaxplex.check_bound(function if LEAST_CANDIDATES.get(name, 1) > 64 else Uncompiled(function))
    node = failure.node
    assert is_plex(node, failure.witness)
    if failure.group is None:
        assert function(node) == failure.result < node.need <= len(failure.witness)
    else:
        cover = relaxplex.Cover(node, failure.uncovered, failure.budget)
        assert function(node, cover) == failure.result < len(failure.witness)
        assert set(failure.witness) <= set(cover.group)
    assert len(node.candidates) <= LEAST_CANDIDATES.get(name, 1) + 10
    assert len(node.members) <= 12 or name == "only_with_many_members"


@pytest.fixture(scope="module")
def drawn():
    """The nodes of a default check, drawn once and only as far as they are needed."""
    [source] = tee(varied_nodes(np.random.default_rng(0), soundness.NODES, WIDEST), 1)

    def from_width(least):
        return (case for case in copy(source) if case.count >= least)

    return from_width


@pytest.mark.parametrize("function", planted["SOUND"], ids=lambda function: function.__name__)
def test_a_sound_function_passes(function):
    assert relaxplex.check_bound(Uncompiled(function), nodes=150, widest=80) is None


@pytest.mark.parametrize("name", [*searched.SIX_BOUNDS, *searched.ABLATIONS])
@pytest.mark.parametrize("size", [(50, 32), pytest.param((100, WIDEST), marks=pytest.mark.slow)])
def test_our_bounds_pass(name, size):
    assert relaxplex.check_bound(name, 1, *size) is None


def test_a_fault_in_either_form_of_ours_would_show(monkeypatch):
    monkeypatch.setattr(printed, "_rule_2", lambda *_: True)
    assert "RelaxGCB, as printed, is unsound" in str(relaxplex.check_bound("relaxgcb", nodes=100, widest=16))
    branching_set = searched.Covering.branching_set
    monkeypatch.setattr(claims.Covering, "branching_set", lambda self, need: branching_set(self, need)[1:])
    assert "PUB, as the hosts run it, is unsound" in str(relaxplex.check_bound("PUB", nodes=100, widest=16))


@pytest.mark.parametrize(
    "name",
    ["only_from_k_4", *(pytest.param(n, marks=pytest.mark.slow) for n in ("only_above_64", "rule_one_too_cheap"))],
)
def test_what_is_printed_can_be_run_again(name, capsys):
    failure = relaxplex.check_bound(f"{PLANTED}:{name}", nodes=100)
    assert failure.command in str(failure)
    _, _, source, option, text = shlex.split(failure.command)
    assert option == "--node"
    assert str(relaxplex.check_bound(source, **read_node(text))) == str(failure)
    exec(failure.python)
    assert capsys.readouterr().out == f"{failure}\n"


def test_a_node_too_long_to_print_is_found_again_by_its_seed():
    def needs_an_even_mix(node):
        n = len(node.adjacency)
        return 0 if n > 45 and 0.3 < node.adjacency.mean() < 0.7 else n

    failure = relaxplex.check_bound(Uncompiled(needs_an_even_mix), seed=3, nodes=100, widest=64)
    assert failure.command.endswith("--seed 3 --nodes 100 --widest 64")
    assert len(str(failure)) < 3000


def raises(node):
    return node.slack[len(node.candidates) + 2] + len(node.candidates) if node.k >= 3 else len(node.candidates)


def never_ends(node):
    most = len(node.candidates)
    while most >= 4 and len(node.members) >= 2:
        most += 0
    return most


def test_an_error_is_a_failure_at_the_users_line():
    failure = relaxplex.check_bound(raises)
    assert f"line {raises.__code__.co_firstlineno + 1}: IndexError" in str(failure)
    assert (failure.node.k, len(failure.node.adjacency)) == (3, 1)


def test_an_endless_loop_is_a_failure_on_a_shrunk_node(monkeypatch):
    monkeypatch.setattr(plugin_module, "PATIENCE_SECONDS", 0.2)
    failure = relaxplex.check_bound(never_ends)
    assert "this loop was still running" in str(failure)
    assert (len(failure.node.candidates), len(failure.node.members)) == (4, 2)
