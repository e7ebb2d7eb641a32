"""A search cannot tell which of its calls were interpreted: nodes, work and vertices are all the same."""

import random
import sys
from contextlib import contextmanager

import numpy as np
import pytest
from numba.extending import is_jitted

import relaxplex
from relaxplex.graph.generators import hamming, mesh
from relaxplex.interpreter.translation import interpret
from relaxplex.precompile import load_kernels
from relaxplex.reduce.peel import induced, peel
from relaxplex.runtime.control import NODES, new_control
from relaxplex.search.auto import schedule
from relaxplex.search.auto.twins import ClassSearch
from relaxplex.search.engine import proof, worker
from relaxplex.search.engine.rules.symmetry import find_orbits
from relaxplex.search.engine.state.problem import POLICIES, Problem, adjacency_matrix
from relaxplex.search.run import Run
from support import random_graph


@pytest.fixture(autouse=True, scope="module")
def compiled():
    load_kernels("auto")


@contextmanager
def interpreted(share):
    """That share of the kernels' calls, picked at random."""
    rng, calls = random.Random(0), []

    def either(kernel):
        def call(*arguments):
            if rng.random() >= share:
                return kernel(*arguments)
            calls.append(kernel)
            return interpret(kernel, *arguments)

        return call

    with pytest.MonkeyPatch.context() as patch:
        # An interpreted loop cannot call a stage by its address.
        patch.setattr(worker, "is_loaded", lambda _: False)
        for name, module in list(sys.modules.items()):
            if name.startswith(("relaxplex.search.auto.", "relaxplex.search.engine.", "relaxplex.reduce.")):
                for attribute, value in list(vars(module).items()):
                    if is_jitted(value) and not value.targetoptions.get("no_cpython_wrapper"):
                        patch.setattr(module, attribute, either(value))
        yield
    assert calls or share < 1


def assert_same(search):
    expected = search()
    for share in (1, 0.5):
        with interpreted(share):
            assert search() == expected


def start_of_proof(graph, k, policy, work):
    control = new_control()
    peeling = peel(graph, k, control)
    problem = Problem(induced(graph, peeling.order, control), k, peeling.cores, control)
    search = proof.Proof(problem, len(peeling.plex) - 1, np.array(policy), 1)
    search.advance(work, 0)
    return search.finished, search.beaten, search.best.tolist(), search.workers[0].work, control[NODES]


@pytest.fixture
def no_symmetry(monkeypatch):
    """Its first search takes a fixed amount of work, which is more than a test can interpret."""
    monkeypatch.setattr(proof.symmetry, "MAX_VERTICES", 0)


@pytest.mark.parametrize("policy", POLICIES, ids=str)
@pytest.mark.parametrize(
    ("n", "density", "k"), [(40, 0.6, 3), (127, 0.1, 40), (120, 0.9, 5), (200, 0.3, 2), (300, 0.5, 4)]
)
def test_dense_search_at_each_width(no_symmetry, n, density, k, policy):
    work = 15_000 + n * n + 100_000 * (n > 256)
    assert_same(lambda: start_of_proof(random_graph(n, n, density), k, policy, work))


@pytest.mark.parametrize(("n", "density"), [(60, 0.96), (120, 0.8), (200, 0.7), (300, 0.5)])
def test_clique_search_at_each_width(no_symmetry, n, density):
    assert_same(lambda: start_of_proof(random_graph(n, n, density), 1, POLICIES[0], 50_000 + n * n))


@pytest.mark.parametrize(("n", "density", "k"), [(400, 0.02, 1), (400, 0.02, 3), (300, 0.01, 6), (400, 0.06, 1)])
def test_roots_and_frontier(n, density, k):
    assert_same(lambda: start_of_proof(random_graph(n, n, density), k, POLICIES[0], 60_000))


@pytest.mark.parametrize(("groups", "k"), [((1, 2, 3), 2), ((2, 3), 9), ((20, 45), 50)])
def test_classes_of_twins(groups, k):
    def search():
        run = Run(mesh((3, 3, 3) if k < 50 else (3, 3), groups), k)
        list(ClassSearch(run).rounds())
        return run.best.tolist(), run.upper_bound, run.control[NODES]

    assert_same(search)


def test_orbits():
    def search():
        orbit, work = find_orbits(adjacency_matrix(hamming(4, 2)), np.arange(16) < 1)
        return orbit.tolist(), work

    assert_same(search)


def solve_random_graphs(seeds, most_vertices):
    for seed in seeds:
        rng = np.random.default_rng(seed)
        n, k = int(rng.integers(10, most_vertices)), int(rng.integers(1, 9))
        graph = random_graph(seed, n, min(0.9, rng.choice([100, 350, 700]) / (n * n / 2)))

        def search(graph=graph, k=k):
            result = relaxplex.solve(graph, k)
            return result.status, result.vertices, result.nodes

        assert_same(search)


def test_whole_solves(monkeypatch):
    monkeypatch.setattr(schedule, "FIRST_ROUND", 30_000)
    solve_random_graphs(range(6), 70)


@pytest.mark.slow
def test_more_whole_solves():
    solve_random_graphs(range(100, 115), 200)
