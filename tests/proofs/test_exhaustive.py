"""Proofs that are stopped, stored and split at random, against all subsets.

Every heuristic is off and each search starts below the optimum, since either would hide a lost solution.
"""

from collections import Counter
from itertools import islice

import numpy as np
import pytest

import relaxplex
from relaxplex.graph.check import check_plex
from relaxplex.proofs import division, parts
from relaxplex.proofs.steps import check_cover
from relaxplex.proofs.stored import decode, encode, question_of, sets_of
from relaxplex.reduce.peel import induced, peel
from relaxplex.search import auto
from relaxplex.search.auto import schedule
from relaxplex.search.auto.state import Sum, Tree
from relaxplex.search.engine import proof
from relaxplex.search.engine.state.problem import POLICIES, Problem, Technique, adjacency_matrix, graph_of_matrix
from relaxplex.search.run import Run
from support import brute_force, random_graph

KINDS = ("dense", "symmetric", "roots", "frontier", "sum")
SEEDS = [
    pytest.param(range(60), id="60"),
    pytest.param(range(60, 1000), id="940 more", marks=pytest.mark.slow),
]


def graph_of_kind(kind, rng):
    n = int(rng.integers(12, 17))
    if kind == "symmetric":
        steps = [step for step in range(1, n // 2 + 1) if rng.random() < 0.55]
        return relaxplex.Graph.from_edges([(v, (v + step) % n) for v in range(n) for step in steps], n=n)
    if kind != "sum":
        return random_graph(int(rng.integers(1 << 30)), n, rng.choice([0.2, 0.35, 0.5, 0.7]))
    # Each side is joined wholly to the other, so the complement falls apart.
    sides = np.arange(16) < rng.integers(5, 9)
    return graph_of_matrix(
        adjacency_matrix(random_graph(int(rng.integers(1 << 30)), 16, 0.4)) | (sides[:, None] ^ sides)
    )


def bare_core(run, switched_off):
    peeling = peel(run.graph, run.k, run.control)
    graph, off = induced(run.graph, peeling.order, run.control), Technique.LOCAL_SEARCH | Technique.TRIAL
    return Problem(graph, run.k, peeling.cores, run.control, off), peeling.order


def instances(seeds, seen):
    """Each graph with its k, optimum and start, while the search is patched to stop every few nodes."""
    real_rounds = auto.Search.rounds
    for seed in seeds:
        rng, kind = np.random.default_rng(seed), KINDS[seed % 5]
        graph, k = graph_of_kind(kind, rng), int(rng.integers(1, 4 if kind == "sum" else 6))
        optimum = brute_force(graph, k)
        # From just below the optimum the rules are at their sharpest; from nothing every gain has to be found.
        start = relaxplex.solve(graph, k).vertices[: (optimum - 1) * int(rng.integers(2))]

        def finish(search, rng=rng):
            for _ in islice(real_rounds(search), rng.integers(1, 6)):
                pass
            seen.update(kinds_in(search.state()))

        with pytest.MonkeyPatch.context() as patch:
            for module in (auto, schedule, parts):
                patch.setattr(module, "POLICIES", (POLICIES[seed // 5 % 4],))
            patch.setattr(auto, "reduce_to_core", bare_core)
            patch.setattr(auto.Search, "finish", finish)
            patch.setattr(schedule.Schedule, "_search_locally", lambda self, work: self._run.beaten)
            patch.setattr(schedule.Schedule, "_help", lambda *_: None)
            patch.setattr(auto, "_FIRST_ROUND", 200)
            patch.setattr(schedule, "_LONGEST_ROUND", int(rng.integers(200, 700)))
            patch.setattr(proof, "_SLICE", 200)
            patch.setattr(proof, "_WORTH_SYMMETRY", 0)
            patch.setattr(Problem, "is_dense_from", lambda *_, kind=kind: kind not in ("roots", "frontier"))
            if kind == "frontier":
                patch.setattr(Problem, "capacity", int(rng.choice([1, 8])))
            patch.setattr(division.Division, "_costs_of", lambda _, tasks, rng=rng: list(1 + rng.random(len(tasks))))
            patch.setattr(division, "_MOST_CUTS_PER_SHARE", 1)
            yield rng, graph, k, optimum, np.array(start, np.int32)


def kinds_in(state):
    if isinstance(state.rest, Sum):
        return ["sum", *(kind for _, summand in state.rest.summands for kind in kinds_in(summand))]
    return [sets_of(task)[0] for task in state.rest.tasks] if isinstance(state.rest, Tree) else []


def resumed_until_decided(rng, graph, k, start, required=auto.NO_VERTICES, at_least=0, optimum=None):
    question, state = question_of(graph, k, required, at_least), None
    while True:
        run = Run(graph, k, threads=int(rng.choice([1, 1, 1, 3])))
        run.at_least = at_least
        if len(required):
            run.best = required
        run.offer(start)
        search = auto.Search(run, required, state)
        search.finish()
        check_plex(graph, k, run.best)
        assert len(run.best) <= optimum <= run.upper_bound
        if run.decided:
            return run
        state, _ = decode("checkpoint", question, graph, encode("checkpoint", question, search.state()))


@pytest.mark.parametrize("seeds", SEEDS)
def test_a_proof_that_is_stopped_and_resumed_finds_the_optimum(seeds):
    seen = Counter()
    for rng, graph, k, optimum, start in instances(seeds, seen):
        assert len(resumed_until_decided(rng, graph, k, start, optimum=optimum).best) == optimum
    assert all(seen[kind] >= len(seeds) / 20 for kind in ("branch", "symmetric", "roots", "trail", "sum")), seen


def test_a_resumed_question_of_size_gets_the_right_answer():
    for rng, graph, k, optimum, _ in instances(range(20), Counter()):
        for size in (optimum, optimum + 1):
            run = resumed_until_decided(rng, graph, k, auto.NO_VERTICES, at_least=size, optimum=optimum)
            assert len(run.best) >= size if size == optimum else run.upper_bound < size


def test_a_resumed_search_around_a_vertex_finds_the_optimum():
    seen = Counter()
    for rng, graph, k, _, _ in instances(range(40), seen):
        subsets, v = np.arange(1 << graph.n), int(rng.integers(graph.n))
        subsets = subsets[subsets >> v & 1 == 1]
        for u, row in enumerate(adjacency_matrix(graph) @ (1 << np.arange(graph.n))):
            subsets = subsets[(subsets >> u & 1 == 0) | (np.bitwise_count(subsets & ~row) <= k)]
        optimum = int(np.bitwise_count(subsets).max())
        run = resumed_until_decided(rng, graph, k, auto.NO_VERTICES, np.array([v], np.int32), optimum=optimum)
        assert len(run.best) == optimum and v in run.best
    assert seen["branch"] and seen["trail"], seen


@pytest.mark.parametrize("seeds", SEEDS)
def test_a_proof_that_is_split_finds_the_optimum_and_a_dropped_part_is_noticed(seeds):
    seen, divided = Counter(), 0
    for rng, graph, k, optimum, start in instances(seeds, seen):
        step, waiting = parts.run_part(graph, k, None, 100, start)
        steps = [step]
        while waiting:
            rng.shuffle(waiting)
            # A part may not hear of the latest k-plex.
            best = steps[rng.integers(len(steps))].plex
            if rng.random() < 2 / (2 + len(steps)):
                taken = int(rng.integers(1, 4))
                step, left = parts.split(graph, k, waiting[:taken], int(rng.integers(2, 5)), best)
            else:
                taken, (step, left) = 1, parts.run_part(graph, k, waiting[0], 100, best)
            steps, waiting = [*steps, step], waiting[taken:] + left
            divided += len(left) > 1
        cover = check_cover(graph, k, rng.permutation(steps))
        assert (cover.size, cover.upper_bound, cover.open, cover.unused) == (optimum, optimum, (), ())

        steps.pop(rng.integers(len(steps)))
        cover = check_cover(graph, k, steps)
        assert cover.upper_bound >= optimum
        # Only a bound that was proved before the part was cut off can make it needless.
        if not any(step.left and step.upper_bound == optimum for step in steps) and optimum < graph.n:
            assert not cover.optimal and cover.open
    assert divided > len(seeds) / 4
    assert all(seen[kind] >= len(seeds) / 20 for kind in ("branch", "symmetric", "roots", "trail", "sum")), seen
