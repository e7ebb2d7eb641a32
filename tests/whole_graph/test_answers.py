"""Maplex and DiseMKP give the optimum, or an honest account of why not."""

import tracemalloc

import numpy as np
import pytest

import relaxplex
from relaxplex.errors import OutOfMemoryError
from relaxplex.graph.check import check_plex
from relaxplex.runtime.control import NODES
from relaxplex.runtime.memory import LIMIT_VARIABLE
from relaxplex.search.hosts import disemkp, maplex
from relaxplex.search.run import Run
from relaxplex.variants import PAPER_VARIANTS, find_variant
from support import brute_force, random_graph, shared_graph, shared_rows

HOSTS = {"Maplex": maplex, "DiseMKP": disemkp}
NAMES = [variant.name for variant in PAPER_VARIANTS if variant.host in HOSTS]
ENDS = ["Maplex", "RelaxPUB-Maplex", "DiseMKP", "RelaxPUB-DiseMKP"]


def searched(graph, k, name):
    """Run a host with no supervisor, which is most of the time on a tiny graph."""
    variant, run = find_variant(name), Run(graph, k)
    HOSTS[variant.host].search(run, variant.bound)
    check_plex(graph, k, np.sort(run.best))
    assert len(run.best) == run.upper_bound
    return run


def sizes(graph, k):
    return {len(searched(graph, k, name).best) for name in NAMES}


def edges_of(graph):
    return np.column_stack([np.repeat(np.arange(graph.n), np.diff(graph.offsets)), graph.neighbours])


def union(n, *edge_lists):
    return relaxplex.Graph.from_edges(np.concatenate(edge_lists), n=n)


def compare_with_brute_force(seeds):
    branched = 0
    for seed in seeds:
        rng = np.random.default_rng(seed)
        k, n = seed % 7 + 1, int(rng.integers(13, 18))
        graph = random_graph(seed, n, rng.uniform(0.15, 0.8))
        if seed % 5 == 0:
            edges = edges_of(graph)
            graph = union(n, edges[(edges[:, 0] < n // 2) == (edges[:, 1] < n // 2)])
        optimum = brute_force(graph, k)
        runs = [searched(graph, k, name) for name in NAMES]
        assert [len(run.best) for run in runs] == [optimum] * len(NAMES), seed
        branched += all(run.control[NODES] for run in runs)
    assert branched > len(seeds) / 4


def test_random_graphs_against_brute_force():
    compare_with_brute_force(range(400))


@pytest.mark.slow
def test_thousands_of_random_graphs_against_brute_force():
    compare_with_brute_force(range(400, 3000))


@pytest.mark.parametrize("name", NAMES)
def test_empty_and_complete_graphs_at_any_k(name):
    for n in (0, 1, 2, 7):
        for k in (1, 2, 6, 7, 1000):
            for density, optimum in ((0, min(n, k)), (1, n)):
                result = relaxplex.solve(random_graph(0, n, density), k, name)
                assert (result.status, result.size) == ("optimal", optimum)


def test_the_first_root_is_not_skipped():
    """The released DiseMKP answers 5."""
    pairs = "14 16 17 18 23 24 27 28 34 36 37 45 47 48 56 57 58 67 68 78"
    graph = relaxplex.Graph.from_edges([(int(u), int(v)) for u, v in pairs.split()])
    assert sizes(graph, 2) == {brute_force(graph, 2)} == {6}


def test_slacks_beyond_a_byte():
    """In the complement of two disjoint cliques, a k-plex takes k of each."""
    part = np.arange(2 * 310) // 310
    graph = relaxplex.Graph.from_edges(np.argwhere(part[:, None] != part), n=len(part))
    for name in ("RelaxGCB-Maplex", "RelaxPUB-DiseMKP"):
        assert len(searched(graph, 300, name).best) == 600


@pytest.mark.parametrize("n", [40, 63, 64, 65, 127, 128, 129, 255, 256, 257, 511, 512, 513, 1700])
def test_the_variants_agree_at_every_width(n):
    graph = random_graph(n, n, min(0.5, 2.2 / n**0.5))
    for k in (1, 2, 3) if n < 300 else (1, 2):
        assert len(sizes(graph, k)) == 1


@pytest.mark.parametrize("k", [1, 2, 3])
def test_a_plex_hidden_in_a_wide_sparse_graph(k):
    """Overlapping cliques survive all reductions, and have higher degrees than the one larger clique, set apart."""
    n, rng = 6000, np.random.default_rng(k)
    ring = np.array([(v, (v + step) % n) for v in range(n) for step in range(1, 10)])
    clique = n + np.argwhere(np.ones((11 + k, 11 + k)))
    names = rng.permutation(n + 11 + k)
    assert sizes(union(n + 11 + k, names[ring], names[clique]), k) == {11 + k}


@pytest.mark.slow
@pytest.mark.parametrize("name", NAMES)
def test_known_optima(name):
    graphs = {"bio-celegans", "bio-dmela", "c-fat200-2", "ca-GrQc", "hamming6-4", "ia-infect-hyper", "soc-dolphins"}
    rows = [row for row in shared_rows("reference/optima.csv") if row["graph"] in graphs and int(row["k"]) <= 4]
    assert len(rows) >= 15
    for row in rows:
        assert len(searched(shared_graph(row["graph"]), int(row["k"]), name).best) == int(row["size"]), row


@pytest.mark.parametrize("name", ENDS)
def test_a_stopped_search_keeps_its_best_and_a_true_bound(name):
    """A 3-plex of 24 is hidden in a graph that no variant can finish."""
    hidden = np.argwhere(np.arange(24)[:, None] // 3 != np.arange(24) // 3)
    graph = union(900, edges_of(random_graph(0, 900, 0.5)), hidden)
    result = relaxplex.solve(graph, 3, name, time_limit=0.3, clock="cpu")
    assert result.status == "timeout"
    assert result.nodes > 0
    # The degeneracy alone would give over 400.
    assert 3 < result.size < result.upper_bound
    assert 24 <= result.upper_bound < 400


@pytest.mark.parametrize("name", ENDS)
def test_a_matrix_that_does_not_fit_is_refused_before_it_is_made(name, monkeypatch):
    n = 400_000
    torus = np.array([(v, (v + step) % n) for step in (1, 1000) for v in range(n)])
    graph = union(n, torus)
    searched(random_graph(0, 30, 0.5), 2, name)
    monkeypatch.setenv(LIMIT_VARIABLE, "8000")
    tracemalloc.start()
    try:
        with pytest.raises(OutOfMemoryError, match="reduced graph of 400,000 vertices"):
            relaxplex.solve(graph, 5, name)
        assert tracemalloc.get_traced_memory()[1] < 500e6
    finally:
        tracemalloc.stop()
