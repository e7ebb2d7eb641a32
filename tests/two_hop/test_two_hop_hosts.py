"""kPlexS and KPLEX against brute force, known optima, the authors' trees, and the other hosts."""

import math
import threading
import time
from functools import cache

import numpy as np
import pytest

import relaxplex
from relaxplex.errors import OutOfMemoryError
from relaxplex.graph.generators import johnson, power_law
from relaxplex.runtime.control import NODES
from relaxplex.runtime.memory import LIMIT_VARIABLE
from relaxplex.search.hosts import kplex, kplexs
from relaxplex.search.run import Run
from relaxplex.variants import PAPER_VARIANTS, RELAX_PUB
from support import brute_force, random_graph, shared_graph, shared_rows

HOSTS = ("kPlexS", "KPLEX")
VARIANTS = [variant.name for variant in PAPER_VARIANTS if variant.host in HOSTS]


def check_against(optimum, graph, k, algorithm, **options):
    """`solve` has checked the vertices, so the size and the bound are all that can be wrong."""
    result = relaxplex.solve(graph, k, algorithm, **options)
    assert result.size <= optimum <= result.upper_bound, (k, algorithm)
    if result.status == "small_optimum":
        assert result.upper_bound <= 2 * k - 2
    elif result.status != "timeout":
        assert (result.status, result.size) == ("optimal", optimum), (k, algorithm)
    return result


def planted_graph(seed, n, density, planted, planted_density):
    rng = np.random.default_rng(seed)
    chances, inside = np.full((n, n), density), rng.permutation(n)[:planted]
    chances[np.ix_(inside, inside)] = planted_density
    return relaxplex.Graph.from_edges(np.argwhere(np.triu(rng.random((n, n)) < chances, 1)), n=n)


def test_all_twelve_agree_with_brute_force():
    searched = 0
    for seed in range(1000):
        n, k = 16 - seed % 16 * (seed % 3 == 0), 1 + seed % 7
        graph = random_graph(seed, n, (0, 0.15, 0.3, 0.4, 0.5, 0.55, 0.6, 0.65, 0.7, 0.8, 1)[seed % 11])
        optimum = brute_force(graph, k)
        searched += sum(check_against(optimum, graph, k, algorithm).nodes > 1 for algorithm in VARIANTS)
    assert searched > 1000


@pytest.mark.parametrize("host", HOSTS)
def test_a_disconnected_optimum_is_never_denied(host):
    graph = relaxplex.Graph.from_edges([(0, 2), (0, 4), (1, 5), (1, 7), (5, 7)], n=8)
    assert check_against(4, graph, 3, host).status in ("optimal", "small_optimum")


@pytest.mark.parametrize("host", HOSTS)
def test_a_small_optimum_comes_with_a_real_plex(host):
    ring = relaxplex.Graph.from_edges([(v, (v + 1) % 40) for v in range(40)])
    result = relaxplex.solve(ring, 6, host)
    assert (result.status, result.upper_bound) == ("small_optimum", 8)
    assert 6 <= result.size == len(result.vertices) <= 7


@pytest.mark.parametrize("n", [40, 63, 64, 65, 127, 128, 129, 255, 256, 257, 300, 511, 512, 513, 600])
def test_all_21_agree_on_both_sides_of_each_width(n):
    """Nearly all vertices survive into the first subproblem: the rules need more than 2k vertices to bite."""
    density = 0.6 if n < 100 else 4 / math.sqrt(n) if n < 200 else 2.2 / math.sqrt(n)
    for k, graph in (
        (2, random_graph(n, n, density)),
        (3, planted_graph(n, n, 0.7 * density, 22, 0.8)),
        (5, planted_graph(n, n, 0.7 * density, 30, 0.85)),
    ):
        results = [relaxplex.solve(graph, k, variant.name) for variant in PAPER_VARIANTS]
        assert {(result.status, result.size) for result in results} == {("optimal", results[0].size)}


@pytest.mark.parametrize("n", [70, 140, 270, 530, 1100])
def test_a_wide_search_keeps_the_optimum_of_a_join(n):
    """Vertices adjacent to all others join every k-plex, so the search stays as wide as the graph."""
    for seed, k in ((0, 2), (1, 3)):
        hard = random_graph(seed, 16, 0.5)
        matrix = ~np.eye(n, dtype=bool)
        matrix[:16, :16] = False
        for v in range(16):
            matrix[v, hard.neighbours_of(v)] = True
        graph, optimum = relaxplex.Graph.from_edges(np.argwhere(matrix), n=n), n - 16 + brute_force(hard, k)
        for algorithm in VARIANTS if n < 1000 else HOSTS:
            check_against(optimum, graph, k, algorithm)


@pytest.mark.parametrize(
    "name", ["bio-celegans", "bio-dmela", "ca-GrQc", "ia-infect-hyper", "soc-dolphins", "web-polblogs", "c-fat200-2"]
)
def test_known_optima(name):
    rows = [row for row in shared_rows("reference/optima.csv") if row["graph"] == name]
    assert rows
    for row in rows:
        for algorithm in VARIANTS:
            check_against(int(row["size"]), shared_graph(name), int(row["k"]), algorithm, time_limit=0.1, clock="cpu")


@cache
def reference_trees():
    return [row for row in shared_rows("reference/trees.csv") if float(row["cpu_seconds"]) < 1.5]


@pytest.mark.parametrize("algorithm", [prefix + host for host in HOSTS for prefix in ("", "RelaxGCB-", "RelaxPUB-")])
def test_trees_are_those_of_the_authors(algorithm):
    deviations = []
    for row in reference_trees():
        if row["algorithm"] == algorithm:
            result = check_against(int(row["size"]), shared_graph(row["graph"]), int(row["k"]), algorithm)
            deviations.append(abs(math.log(result.nodes / int(row["nodes"]))))
    assert len(deviations) >= 8
    assert np.mean(deviations) < math.log(1.15)
    assert max(deviations) < math.log(2)


@pytest.mark.parametrize(("algorithm", "percent"), [("RelaxPUB-kPlexS", 84.4), ("RelaxPUB-KPLEX", 90.9)])
def test_percent_is_that_of_table_1(algorithm, percent):
    assert relaxplex.solve(shared_graph("tech-WHOIS"), 3, algorithm).color_percent == pytest.approx(percent, abs=5)


@pytest.mark.parametrize("host", HOSTS)
def test_each_switch_changes_the_tree(host):
    graph = random_graph(1, 60, 0.7)
    results = [relaxplex.solve(graph, 3, algorithm) for algorithm in VARIANTS if algorithm.endswith(host)]
    assert len({result.size for result in results}) == 1
    assert len({result.nodes for result in results}) == 6


@pytest.mark.parametrize("host", [kplexs, kplex])
def test_a_stopped_search_keeps_its_plex_and_a_proven_bound(host):
    run = Run(johnson(8, 4, 4), 7)
    search = threading.Thread(target=host.search, args=(run, RELAX_PUB))
    search.start()
    while search.is_alive() and run.control[NODES] < 1000:
        time.sleep(0.01)
    run.stop()
    search.join()
    # A 7-plex of 32 vertices is known; each vertex has 53 neighbours.
    assert 14 <= len(run.best) < run.upper_bound
    assert 32 <= run.upper_bound <= 53 + 7


@pytest.mark.parametrize("host", HOSTS)
def test_a_subproblem_that_does_not_fit_is_refused(host, monkeypatch):
    # Two hubs put all vertices within two hops, and at this k no rule removes any.
    n = 20_000
    rim = [(v, 2 + (v + step) % (n - 2)) for v in range(2, n) for step in range(1, 20, 3)]
    graph = relaxplex.Graph.from_edges(rim + [(hub, v) for hub in (0, 1) for v in range(2, n)], n=n)
    monkeypatch.setenv(LIMIT_VARIABLE, "1")
    with pytest.raises(OutOfMemoryError, match="subproblem"):
        relaxplex.solve(graph, 15, host)


def test_the_hosts_agree_on_a_power_law_graph():
    graph = power_law(20_000, 200_000, seed=1, planted=40, density=0.85)
    for k in (1, 2, 4):
        results = [relaxplex.solve(graph, k, algorithm) for algorithm in (*VARIANTS, "RelaxPUB-Maplex")]
        assert {(result.status, result.size) for result in results} == {("optimal", results[0].size)}
