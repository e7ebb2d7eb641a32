"""Parts as a workflow uses them, with the real forecasts and heuristics, and what their check notices."""

import subprocess
import sys
from dataclasses import replace
from itertools import islice

import numpy as np
import pytest

import relaxplex
from relaxplex.proofs import division, leaders
from relaxplex.proofs.parts import forecast, run_part, split
from relaxplex.proofs.steps import WHOLE, Step, check_cover, part_id
from relaxplex.search import auto
from support import random_graph

GRAPH, K = random_graph(1, 130, 0.6), 3


def begun(graph, k, rounds=2):
    """The first step, which is stopped by no clock."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(auto.Search, "finish", lambda search: list(islice(search.rounds(), rounds)))
        return run_part(graph, k, None, 1000)


def in_parts(graph, k, number):
    first, left = begun(graph, k)
    second, parts = split(graph, k, left, number, relaxplex.solve(graph, k).vertices)
    return [first, second, *(run_part(graph, k, part, 1000)[0] for part in parts)], parts


@pytest.fixture(scope="module")
def proof():
    return in_parts(GRAPH, K, 8)


@pytest.mark.parametrize(("n", "density", "k"), [(130, 0.6, 3), (700, 0.1, 2), (300, 0.05, 7)])
def test_parts_are_of_about_equal_work_and_repeat_none(monkeypatch, n, density, k):
    # The policies differ in their nodes, and trials near a tie may choose another.
    monkeypatch.setattr(auto.schedule, "_FIRST_TRIAL", 1 << 60)
    monkeypatch.setattr(leaders, "_YOUNG", 0)
    graph = random_graph(1, n, density)
    whole, (steps, parts) = relaxplex.solve(graph, k), in_parts(graph, k, 8)
    cover, nodes = check_cover(graph, k, steps), [step.nodes for step in steps[2:]]
    assert (cover.size, cover.optimal, len(parts)) == (whole.size, True, 8)
    assert max(steps[1].forecasts) < 1.2 * min(steps[1].forecasts)
    assert max(nodes) < 2 * np.mean(nodes)
    assert sum(step.nodes for step in steps) < 1.3 * whole.nodes


def test_a_split_is_repeatable_and_heeds_the_length_of_a_job():
    _, left = begun(GRAPH, K)
    seconds = forecast(GRAPH, K, left)
    step, parts = split(GRAPH, K, left, 64, seconds_each=seconds / 3)
    assert (len(parts), sum(step.forecasts)) == (3, pytest.approx(seconds))
    assert split(GRAPH, K, left, 3)[1] == parts
    assert 1 / 5 < forecast(GRAPH, K, parts) / seconds < 5


def test_a_tree_too_large_for_its_strata_still_has_a_long_forecast(monkeypatch):
    monkeypatch.setattr(division, "_BUDGET", 1)
    monkeypatch.setattr(division, "_ESTIMATE_WORK", 50_000_000)
    graph = random_graph(0, 300, 0.9)
    assert forecast(graph, 3, begun(graph, 3)[1]) > 86_400


def test_each_dropped_step_is_noticed(proof):
    steps, _ = proof
    assert check_cover(GRAPH, K, [Step.from_bytes(step.to_bytes()) for step in steps]).optimal
    assert check_cover(GRAPH, K, []).open == (WHOLE,)
    for dropped in steps:
        cover = check_cover(GRAPH, K, [step for step in steps if step is not dropped])
        assert not cover.optimal and cover.open == dropped.taken


def test_no_other_step_can_stand_in_for_a_dropped_one(proof):
    (*steps, last), parts = proof
    for stand_in, reason in {
        steps[-1]: "given twice",
        replace(run_part(GRAPH, K, parts[0], 1000)[0], seconds=0): "another step took",
        replace(last, question=last.question + "0"): "another graph or k",
        replace(last, plex=tuple(range(40))): "no k-plex",
        replace(last, beaten=last.beaten + 1): "a size that no step reached",
        replace(last, upper_bound=last.beaten + 1): "do not add up",
    }.items():
        cover = check_cover(GRAPH, K, [*steps, stand_in])
        assert (cover.optimal, cover.open) == (False, last.taken)
        assert [reason in why for _, why in cover.unused] == [True]


def test_a_split_that_loses_a_task_is_noticed(monkeypatch):
    first, left = begun(GRAPH, K)
    monkeypatch.setattr(division, "_roots_ascending", lambda tasks: tasks[1:])
    cover = check_cover(GRAPH, K, [first, split(GRAPH, K, left, 2)[0]])
    assert cover.open == first.left and "do not add up" in cover.unused[0][1]


def test_a_damaged_or_foreign_part_is_refused(proof):
    steps, parts = proof
    for graph, k, part, reason in [
        (GRAPH, K, parts[0][:-1], "damaged"),
        (GRAPH, K, steps[0].to_bytes(), "no part"),
        (GRAPH, K + 1, parts[0], "k = 3"),
        (random_graph(2, 130, 0.6), K, parts[0], "another graph"),
    ]:
        with pytest.raises(relaxplex.ArgumentError, match=reason):
            run_part(graph, k, part, 1)
    with pytest.raises(relaxplex.ArgumentError, match="damaged"):
        Step.from_bytes(steps[0].to_bytes().replace(b'"beaten": ', b'"beaten": 1'))
    assert tuple(map(part_id, parts)) == steps[1].left


def test_the_check_loads_no_search():
    code = "import sys, relaxplex.proofs.steps; sys.exit(any('.search' in n or n == 'numba' for n in sys.modules))"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
