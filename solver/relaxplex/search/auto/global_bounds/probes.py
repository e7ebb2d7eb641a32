"""A probe is a proof against a size well above the best known, which is far cheaper to rule out than the next.

Each is aimed to take three times the work of the one before. So all earlier ones cost less than the last, and a cost
that does not depend on the size, such as a matrix for each root, is paid only a few times.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.search.auto.preprocessing import is_sparse
from relaxplex.search.engine.proof import Proof
from relaxplex.search.engine.state.problem import COLOURING_POLICY, POLICIES, Problem, Technique
from relaxplex.search.run import Run

_SETUP_WORK = 100_000
_SLICE = 4_000_000
_ORBITS_WORK = 200
"""About what one search for symmetry costs, for each pair of vertices."""
_GROWTH, _PATIENCE = 3, 8
"""A probe should take so many times the work of the last. After so many times, its step is shortened."""
_STRETCH = 2
"""The most that a step grows from one probe to the next."""
_STEPS = 4
"""A step is at most one part in so many of the gap. The work can be level for long, and then rise steeply."""


def probe(run: Run, problem: Problem, policy: Longs, offer: Callable[[Ints], None]) -> Iterator[int]:
    """`policy` is the proof's, and may change. `offer` gets the k-plexes that are met."""
    # Far above the optimum of a dense core the colour groups often prune best, whichever policy the proof prefers.
    colouring = problem.uses(Technique.COLOURING) and not is_sparse(problem.graph)
    policies = [np.array(COLOURING_POLICY, np.int64), policy] if colouring else [np.array(POLICIES[0], np.int64)]
    without_symmetry = replace(problem, switched_off=problem.switched_off | Technique.SYMMETRY)
    # A probe needs time to build its matrices before it can get anywhere.
    least = (_SETUP_WORK + min(8 * problem.graph.m, 20 * problem.capacity**2)) // _PATIENCE
    step, last = float(run.upper_bound), least
    while run.upper_bound > run.beaten:
        step, patience = max(min(step, (run.upper_bound - run.beaten) / _STEPS), 1), _PATIENCE * last
        searched = problem if patience > _ORBITS_WORK * problem.graph.n**2 else without_symmetry
        chosen, start = policies[0].copy(), run.upper_bound
        proof, work = Proof(searched, start - round(step), chosen, threads=1), 0
        while not proof.finished and proof.beaten < run.upper_bound:
            if work >= patience:
                # What has been ruled out for one size is ruled out for all larger ones, so the probe goes on.
                step, patience = max(step / 2, 1), patience + patience // 4
                policies.reverse()
                chosen[:] = policies[0]
            proof.advance(min(last, _SLICE), max(run.beaten, start - round(step)))
            offer(proof.best)
            if proof.finished:
                run.tighten(proof.beaten)
            done, work = work, proof.work
            yield work - done + _SETUP_WORK
        if proof.finished:
            # The work grows about exponentially with the step.
            slowdown = math.log(max(work, 1) / last, _GROWTH)
            if work < _PATIENCE * last:
                step /= max(slowdown, 1 / _STRETCH)
            last = max(work, least)
