"""Where the work goes, and the forecast that decides it. All is counted in work, so no test depends on a clock."""

import numpy as np
import pytest

import relaxplex
from relaxplex.cli.solve import status_line
from relaxplex.graph.check import check_plex
from relaxplex.graph.generators import johnson
from relaxplex.runtime.control import NODES
from relaxplex.search.auto.preprocessing import reduce_to_core
from relaxplex.search.auto.proof_estimate import ProofEstimate
from relaxplex.search.auto.schedule import Schedule
from relaxplex.search.engine.proof import Proof
from relaxplex.search.engine.state.problem import POLICIES
from relaxplex.search.run import Run
from support import random_graph


def after_rounds(graph, k, number, threads=1):
    run = Run(graph, k, threads)
    plan = Schedule(run, *reduce_to_core(run))
    for _ in zip(range(number), plan.rounds(), strict=False):
        pass
    check_plex(graph, k, np.sort(run.best))
    return run, plan


@pytest.mark.parametrize(("n", "density", "k"), [(130, 0.6, 3), (300, 0.3, 3), (2500, 0.04, 2), (400, 0.03, 6)])
def test_the_proof_estimate_is_near_the_work_of_the_proof(n, density, k):
    graph, policy = random_graph(n, n, density), np.array(POLICIES[0])
    size, (problem, _) = relaxplex.solve(graph, k).size, reduce_to_core(Run(graph, k))
    proof, estimate = Proof(problem, size, policy, 1), ProofEstimate(problem, policy)
    while not proof.finished:
        proof.advance(10**9, size)
    estimate.sample(30_000_000, size)
    assert 1 / 10 < estimate.work / proof.workers[0].work < 4


@pytest.mark.parametrize("threads", [1, 2])
def test_a_hopeless_proof_leaves_the_work_to_the_size_and_the_bound(threads):
    run, plan = after_rounds(random_graph(0, 300, 0.9), 3, 25, threads)
    assert plan.advance_work > plan.proof_work
    assert run.proof_seconds > 86_400
    # Colouring and the plain eigenvalue give more than 110.
    assert len(run.best) < run.upper_bound < 100


def test_one_thread_stays_deterministic_when_the_proof_is_hopeless():
    runs = [after_rounds(random_graph(0, 200, 0.9), 3, 22)[0] for _ in range(2)]
    assert len({(run.best.tobytes(), run.upper_bound, run.control[NODES]) for run in runs}) == 1


def test_a_proof_within_reach_keeps_its_work():
    run, plan = after_rounds(random_graph(0, 150, 0.6), 3, 1000)
    assert len(run.best) == run.upper_bound
    assert plan.estimate.spent > plan.advance_work == 0


def test_the_status_line_says_how_long_once_that_is_known():
    assert status_line(relaxplex.Progress(5, 9, 1000, 1.0)) == "size 5  bound 9  nodes 1,000"
    assert status_line(relaxplex.Progress(5, 9, 1000, 1.0, 12_000)).endswith("  proof likely to take 3 hours or more")


def test_a_symmetric_graph_gets_its_eigenvalue_bound_although_its_forecast_is_far_too_low():
    run, _ = after_rounds(johnson(24, 2, 4), 3, 30)
    assert len(run.best) == run.upper_bound == 24
