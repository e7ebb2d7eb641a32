"""A known k-plex to start from, and the question whether there is one of a given size."""

import numpy as np
import pytest

import relaxplex
from support import brute_force, random_graph


def small_cases(number):
    rng = np.random.default_rng(0)
    for seed in range(number):
        graph, k = random_graph(seed, int(rng.integers(4, 14)), rng.choice([0.2, 0.5, 0.8])), int(rng.integers(1, 6))
        yield graph, k, brute_force(graph, k)


def test_at_least_is_answered_as_all_subsets_answer_it():
    statuses = set()
    for graph, k, optimum in small_cases(60):
        for size in {1, max(optimum - 1, 1), optimum, optimum + 1, optimum + 3, 10**30}:
            result = relaxplex.solve(graph, k, at_least=size)
            assert result.size <= optimum <= result.upper_bound
            assert result.size >= size if size <= optimum else result.upper_bound < size
            answer = "found" if size <= optimum else "ruled_out"
            assert result.status == ("optimal" if result.size == result.upper_bound else answer)
            statuses.add(result.status)
    assert len(statuses) == 3


@pytest.mark.parametrize(("n", "density", "k"), [(110, 0.6, 3), (700, 0.1, 2), (300, 0.05, 7)])
def test_a_no_costs_no_more_than_the_proof(n, density, k):
    graph = random_graph(1, n, density)
    whole = relaxplex.solve(graph, k)
    near, far = (relaxplex.solve(graph, k, at_least=whole.size + more) for more in (1, 3))
    assert near.upper_bound == whole.size and far.nodes < near.nodes <= 1.05 * whole.nodes
    assert relaxplex.solve(graph, k, at_least=whole.size).size == whole.size


@pytest.mark.parametrize("algorithm", ["auto", "Maplex", "kPlexS", "DiseMKP", "KPLEX"])
def test_a_start_is_kept_or_beaten(algorithm):
    for graph, k, optimum in small_cases(40):
        largest = relaxplex.solve(graph, k).vertices
        assert relaxplex.solve(graph, k, algorithm, start=largest).vertices == largest
        result = relaxplex.solve(graph, k, algorithm, start=largest[1:])
        assert result.size == optimum or (result.status == "small_optimum" and result.size == optimum - 1)


def test_a_start_may_be_a_file(tmp_path):
    (tmp_path / "start").write_text("c\nd, e\n")
    edges = [tuple(edge) for edge in ("ab", "bc", "ac", "cd", "de", "ce")]
    assert relaxplex.solve(edges, 1, start=tmp_path / "start").vertices == ["c", "d", "e"]


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"start": [0, 1, 3]}, "the start is no 1-plex of the graph: vertex 0 misses 2"),
        ({"start": [0, 9]}, "vertex 9 is not in the graph"),
        ({"start": [0, 0]}, "listed twice"),
        ({"start": 5}, "a list of labels"),
        ({"start": [0, 1], "containing": [3]}, "lacks vertex 3"),
        ({"at_least": 0}, "1 or more"),
        ({"at_least": 2.5}, "whole number"),
        ({"at_least": 2, "algorithm": "Maplex"}, "only auto"),
    ],
)
def test_refusals(options, reason):
    with pytest.raises(relaxplex.ArgumentError, match=reason):
        relaxplex.solve([(0, 1), (1, 2), (2, 0), (2, 3)], 1, **options)
