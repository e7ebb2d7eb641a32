"""The answer of a search that is stopped before its first node."""

import numpy as np
import pytest

import relaxplex
from relaxplex.graph.check import check_plex
from relaxplex.graph.generators import power_law
from relaxplex.search import auto
from relaxplex.search.fallback import grow_plex
from support import random_graph


def test_no_neighbour_can_join_the_greedy_plex():
    rng = np.random.default_rng(0)
    for seed in range(150):
        graph, k = random_graph(seed, int(rng.integers(6, 25)), rng.uniform(0.05, 0.9)), int(rng.integers(1, 6))
        required = rng.choice(graph.n, rng.integers(k + 1), replace=False).astype(np.int32)
        plex = grow_plex(graph, k, required)
        check_plex(graph, k, plex)
        assert set(required) <= set(plex)
        for v in {u for member in plex for u in graph.neighbours_of(member)} - set(plex):
            with pytest.raises(relaxplex.WrongAnswerError):
                check_plex(graph, k, np.append(plex, v))


@pytest.mark.parametrize("held", [[], [5]])
def test_a_search_that_is_stopped_in_its_first_pass_has_more_than_k_vertices(monkeypatch, held):
    def until_stopped(search):
        while not search.run.stopped:
            yield

    monkeypatch.setattr(auto.Search, "rounds", until_stopped)
    graph = power_law(2000, 20_000)
    held = graph.labels_of(np.array(held, np.int32))
    result = relaxplex.solve(graph, 2, time_limit=0.01, containing=held)
    assert (result.status, result.nodes) == ("timeout", 0)
    assert result.size > 2 and set(held) <= set(result.vertices)
