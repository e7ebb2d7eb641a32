"""`auto` as users call it."""

import numpy as np
import pytest

import relaxplex
from support import brute_force, random_graph, shared_graph, shared_rows


def agree_with_brute_force(seeds, threads):
    for seed in seeds:
        rng = np.random.default_rng(seed)
        graph = random_graph(seed, int(rng.integers(0, 15)), rng.choice([0, 0.1, 0.2, 0.35, 0.5, 0.7, 0.85, 1]))
        k = int(rng.integers(1, 8))
        result = relaxplex.solve(graph, k, threads=threads)
        assert (result.status, result.size) == ("optimal", brute_force(graph, k)), seed


@pytest.mark.parametrize("threads", [1, 2])
def test_agrees_with_brute_force(threads):
    agree_with_brute_force(range(1000 * threads, 1000 * threads + 1000), threads)


@pytest.mark.slow
@pytest.mark.parametrize("threads", [1, 2])
def test_agrees_with_brute_force_on_many_more(threads):
    agree_with_brute_force(range(10_000 * threads, 10_000 * threads + 10_000), threads)


@pytest.mark.slow
@pytest.mark.parametrize("threads", [1, 2])
def test_proves_every_known_optimum(threads):
    for row in shared_rows("reference/optima.csv"):
        result = relaxplex.solve(shared_graph(row["graph"]), int(row["k"]), threads=threads)
        assert (result.status, result.size) == ("optimal", int(row["size"])), row


@pytest.mark.parametrize(
    ("name", "k", "size"),
    [
        ("keller4", 2, 15),
        ("hamming6-2", 5, 48),
        ("san200_0.9_1", 2, 90),
        ("rec-amazon", 20, 24),
        ("socfb-Duke14", 15, 70),
    ],
)
def test_one_thread_is_deterministic_and_two_find_the_same_size(name, k, size):
    first, second, threaded = (relaxplex.solve(shared_graph(name), k, threads=threads) for threads in (1, 1, 2))
    assert (first.vertices, first.nodes) == (second.vertices, second.nodes)
    assert (first.status, first.size) == (threaded.status, threaded.size) == ("optimal", size)


def test_a_disconnected_optimum_is_found_in_a_large_sparse_graph():
    ring = [(v, (v + step) % 5000) for v in range(5000) for step in (1, 7)]
    cliques = [(base + 100 * i, base + 100 * j) for base in (0, 2500) for i in range(6) for j in range(i)]
    result = relaxplex.solve(relaxplex.Graph.from_edges(ring + cliques), 7)
    assert (result.status, result.size) == ("optimal", 12)


@pytest.mark.parametrize("k", [1, 2, 3])
def test_the_parts_of_a_complement_add_up(k):
    parts = [random_graph(seed, 12, 0.6) for seed in range(25)]
    adjacent = np.ones((300, 300), bool)
    for index, part in enumerate(parts):
        for v in range(12):
            adjacent[12 * index + v, 12 * index : 12 * index + 12] = np.isin(range(12), part.neighbours_of(v))
    result = relaxplex.solve(relaxplex.Graph.from_edges(np.argwhere(adjacent)), k)
    assert (result.status, result.size) == ("optimal", sum(brute_force(part, k) for part in parts))


def test_a_stopped_search_has_lowered_its_bound():
    graph = random_graph(0, 300, 0.7)
    seen = []

    def stop_once_informative(progress):
        seen.append(progress)
        if 0 < progress.size < progress.upper_bound <= 2 * progress.size:
            raise KeyboardInterrupt

    result = relaxplex.solve(graph, 4, time_limit=120, progress=stop_once_informative)
    assert result.status == "interrupted"
    assert seen[-1].size <= result.size < result.upper_bound <= seen[-1].upper_bound
