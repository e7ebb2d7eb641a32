"""Proofs on which shaving or the search of two sides does the work, stopped, stored, split and pooled at random.

Heuristics are off and each search starts below the optimum. The proof itself gets next to no work, so that it does not
find what the others have lost.
"""

from collections import Counter
from functools import cache
from itertools import islice

import numpy as np
import pytest

import relaxplex
from proving import critical_graph, prove
from relaxplex.graph.generators import nearly_bipartite, power_law
from relaxplex.proofs import division, leaders, parts
from relaxplex.proofs.steps import check_cover
from relaxplex.proofs.stored import decode, encode, question_of
from relaxplex.reduce.peel import induced, peel
from relaxplex.search import auto
from relaxplex.search.auto import schedule, shaving, sides
from relaxplex.search.auto.state import Tree
from relaxplex.search.engine.state.problem import Problem, Technique
from relaxplex.search.run import Run
from support import ROOT, brute_force, hashed_graph


def bare_core(run, _):
    peeling = peel(run.graph, run.k, run.control)
    return Problem(induced(run.graph, peeling.order, run.control), run.k, peeling.cores, run.control), peeling.order


def lead_with(monkeypatch, leader):
    """Each round is then a node or two of the proof, and a short turn of `leader`."""

    def shave(plan, *_):
        if leader == "shaving":
            plan._shaving._credit = 0
            plan._shaving.advance(1, 10**12)
            plan._offer(plan._shaving.best)

    def search_sides(plan, _, threads):
        if leader == "sides":
            plan._sides._credit = 0
            plan._sides.advance(1, 10**12, threads)
            plan._offer(plan._sides.best)

    monkeypatch.setattr(auto, "reduce_to_core", bare_core)
    monkeypatch.setattr(Problem, "uses", lambda _, wanted: wanted not in (Technique.LOCAL_SEARCH, Technique.TRIAL))
    monkeypatch.setattr(auto, "split_complement", lambda _: None)
    monkeypatch.setattr(Problem, "is_dense_from", lambda *_: False)
    monkeypatch.setattr(schedule, "_LONGEST_ROUND", 12)
    monkeypatch.setattr(schedule.Schedule, "_help", lambda *_: None)
    monkeypatch.setattr(schedule.Schedule, "_shave", shave)
    monkeypatch.setattr(schedule.Schedule, "_search_sides", search_sides)
    monkeypatch.setattr(shaving, "suits_shaving", lambda *_: True)
    monkeypatch.setattr(shaving, "_LONGEST_SLICE", 30_000)
    monkeypatch.setattr(shaving, "_LEAST_SHARE", 1)
    monkeypatch.setattr(shaving, "_BUILDINGS_PER_SHARE", 0)
    monkeypatch.setattr(shaving, "THINNING", 3)
    monkeypatch.setattr(sides, "_SLICE", 20_000)
    monkeypatch.setattr(sides, "_HEAD_START", 2)
    monkeypatch.setattr(sides, "_INSIDE", 2)


def by_the_bare_proof(graph, k):
    return prove(graph, k, k)


@cache
def instances(leader):
    """Graphs with their k, optimum, and a k-plex of one vertex less. The smallest are solved by all subsets."""
    rng, found = np.random.default_rng(list(leader.encode())), []
    for seed in range(30):
        n, k = (14, int(rng.integers(2, 6))) if seed % 3 == 0 else (int(rng.integers(40, 70)), int(rng.integers(4, 8)))
        oracle = brute_force if n == 14 else by_the_bare_proof
        if leader == "shaving":
            graph, optimum = critical_graph(rng, n, 0.3 if n == 14 else 0.13, k, oracle)
        else:
            graph = nearly_bipartite((n // 2, n - n // 2), n * n // 11, (n // 12, n // 12), seed, exponent=6)
            optimum = oracle(graph, k)
        found.append((graph, k, optimum, relaxplex.solve(graph, k).vertices[: optimum - 1]))
    return found


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("leader", ["shaving", "sides"])
def test_a_search_that_is_stored_after_every_few_turns_ends_at_the_optimum(monkeypatch, leader, threads):
    graphs, rng, seen = instances(leader)[threads - 1 :: 2], np.random.default_rng(threads), Counter()
    lead_with(monkeypatch, leader)
    for graph, k, optimum, start in graphs:
        monkeypatch.setattr(shaving, "_FIRST_ATTEMPT", int(rng.choice([0, 10**8])))
        question, state, run = question_of(graph, k), None, Run(graph, k)
        while not run.decided:
            (run := Run(graph, k, int(rng.integers(threads)) + 1)).offer(np.array(start))
            search = auto.Search(run, state=state)
            list(islice(search.rounds(), rng.integers(2, 9)))
            assert len(run.best) <= optimum <= run.upper_bound
            state, _ = decode("checkpoint", question, graph, encode("checkpoint", question, search.state()))
            if isinstance(tree := state.rest, Tree):
                seen["shaving"] += bool(tree.shaving and len(tree.shaving.attempts[0].possible) < graph.n)
                seen["sides"] += bool(tree.sides and any(len(split.branches) > 1 for split in tree.sides.splits))
    assert seen[leader] > 10


@pytest.mark.parametrize("leader", ["shaving", "sides"])
def test_a_proof_that_is_split_ends_at_the_optimum_and_a_dropped_part_is_noticed(monkeypatch, leader):
    graphs, rng, seen, real_rounds = instances(leader), np.random.default_rng(0), Counter(), auto.Search.rounds
    lead_with(monkeypatch, leader)
    monkeypatch.setattr(auto.Search, "finish", lambda search: list(islice(real_rounds(search), rng.integers(1, 12))))
    monkeypatch.setattr(division.Division, "_costs_of", lambda _, tasks: list(1 + rng.random(len(tasks))))
    monkeypatch.setattr(division, "_MOST_CUTS_PER_SHARE", 1)
    monkeypatch.setattr(leaders, "_YOUNG", 0)
    # Now and then the tasks are dealt after all, and a later split turns back.
    monkeypatch.setattr(shaving, "_expected_work", lambda *_: 1e-9 if rng.random() < 0.7 else np.inf)
    monkeypatch.setattr(sides, "_unbiased", lambda *_: np.inf if rng.random() < 0.7 else 0)
    for graph, k, optimum, start in graphs:
        step, waiting = parts.run_part(graph, k, None, 100, start)
        steps = [step]
        while waiting:
            # Parts that have not run are pooled too, and some are left behind.
            rng.shuffle(waiting)
            taken, best = len(waiting) if rng.random() < 0.7 else 1, steps[rng.integers(len(steps))].plex
            step, left = parts.split(graph, k, waiting[:taken], int(rng.integers(2, 5)), best)
            steps, waiting = [*steps, step], waiting[taken:]
            for part in left:
                tree = decode("part", question_of(graph, k), graph, part)[0].rest
                seen["shaving"] += bool(tree.shaving and len(tree.shaving.dealt))
                seen["sides"] += bool(tree.sides and not tree.divided)
                seen["tasks"] += bool(tree.divided and tree.tasks)
                if rng.random() < 0.1:
                    waiting.append(part)
                    continue
                with monkeypatch.context() as patch:
                    if tree.divided:
                        patch.setattr(schedule, "_LONGEST_ROUND", 10**5)
                    step, rest = parts.run_part(graph, k, part, 100, best)
                steps, waiting = [*steps, step], waiting + rest
        cover = check_cover(graph, k, rng.permutation(steps))
        assert (cover.size, cover.upper_bound, cover.open, cover.unused) == (optimum, optimum, (), ())

        steps.pop(rng.integers(len(steps)))
        cover = check_cover(graph, k, steps)
        assert cover.upper_bound >= optimum
        if not any(step.left and step.upper_bound == optimum for step in steps):
            assert not cover.optimal and cover.open
            seen["noticed"] += 1
    assert seen[leader] > 20 and seen["tasks"] > 5 and seen["noticed"] > 5, seen


def test_a_root_that_a_part_puts_off_stays_possible(monkeypatch):
    graph, k = hashed_graph(120, 8), 9
    question = question_of(graph, k)
    plex, put_off, real_rounds = relaxplex.solve(graph, k).vertices, 0, auto.Search.rounds
    lead_with(monkeypatch, "shaving")
    monkeypatch.setattr(shaving, "_expected_work", lambda *_: 1)
    with monkeypatch.context() as patch:
        patch.setattr(auto.Search, "finish", lambda search: list(islice(real_rounds(search), 2)))
        step, left = parts.run_part(graph, k, None, 100, plex[:-1])
    while len(step.plex) < len(plex):
        outcomes = [parts.run_part(graph, k, part, 100) for part in parts.split(graph, k, left, 3)[1]]
        step, left = max((step for step, _ in outcomes), key=lambda step: len(step.plex)), []
        for _, [part] in (outcome for outcome in outcomes if len(outcome[0].plex) < len(plex)):
            tree, left = decode("part", question, graph, part)[0].rest, [*left, part]
            assert np.isin(plex, tree.order[tree.shaving.attempts[0].possible]).all()
            put_off += np.isin(plex, tree.order[tree.shaving.attempts[0].tried]).any()
    assert put_off


def nodes_of(graph, k, rounds):
    """Of a search that is stored and resumed after every so many rounds; and the rounds of its last slice."""
    question, state, nodes = question_of(graph, k), None, 0
    while True:
        search = auto.Search(run := Run(graph, k), state=state)
        done = len(list(islice(search.rounds(), rounds)))
        nodes += run.control[parts.NODES]
        if run.decided:
            return nodes, done
        state, _ = decode("checkpoint", question, graph, encode("checkpoint", question, search.state()))


@pytest.mark.parametrize(
    ("leader", "graph", "k"),
    [
        ("shaving", lambda: power_law(500, 3300, 1, 4.0), 14),
        ("sides", lambda: nearly_bipartite((50, 70), 1300, seed=1), 8),
    ],
)
def test_ten_slices_take_about_the_nodes_of_one_run(monkeypatch, leader, graph, k):
    lead_with(monkeypatch, leader)
    nodes, rounds = nodes_of(graph(), k, None)
    assert rounds > 50 and nodes_of(graph(), k, rounds // 10)[0] <= 1.3 * nodes


def test_a_proof_is_not_divided_before_shaving_has_had_its_chance():
    graph, k = power_law(2000, 14000, 1, 4.0), 25
    search = auto.Search(Run(graph, k))
    list(islice(search.rounds(), 2))
    [part] = parts.split(graph, k, [encode("part", question_of(graph, k), search.state(), {"pace": 1e-9})], 8)[1]
    assert not decode("part", question_of(graph, k), graph, part)[0].rest.divided


STORED = {"shaving": (lambda: hashed_graph(150, 6), 8), "sides": (lambda: hashed_graph(60, 8, 2, across=45), 5)}


@pytest.mark.parametrize("leader", STORED)
def test_a_checkpoint_of_format_1_leads_these_searches_to_the_optimum(monkeypatch, leader):
    """Each was written before its search had met an optimum."""
    graph, k = STORED[leader][0](), STORED[leader][1]
    optimum, data = relaxplex.solve(graph, k).size, (ROOT / "tests/releases/checkpoints-1" / leader).read_bytes()
    state, _ = decode("checkpoint", question_of(graph, k), graph, data)
    assert len(state.best) < optimum and getattr(state.rest, leader)
    lead_with(monkeypatch, leader)
    auto.Search(run := Run(graph, k), state=state).finish()
    assert len(run.best) == run.upper_bound == optimum
