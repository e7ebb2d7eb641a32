"""Ruling out sizes well above the best known, which is far cheaper than ruling out the next one."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.search.engine.proof import Proof
from relaxplex.search.engine.state.policy import COLOURING_POLICY
from relaxplex.search.engine.state.problem import Problem
from relaxplex.search.engine.state.settings import Technique
from relaxplex.search.run import Run

_SETUP_WORK = 100_000
_SLICE = 4_000_000
_ORBITS_WORK = 200
"""About what one look for symmetry costs, for each pair of vertices."""


def probe(run: Run, problem: Problem, policy: Longs, offer: Callable[[Ints], None]) -> Iterator[int]:
    """A probe is a proof against such a size. The step down doubles after a quick probe and halves after a slow one.

    `offer` gets the k-plexes that are met on the way.
    """
    # Far above the optimum the colour groups often prune best, whichever policy the proof prefers.
    policies = [np.array(COLOURING_POLICY, np.int64), policy] if problem.uses(Technique.COLOURING) else [policy]
    without_symmetry = replace(problem, switched_off=problem.switched_off | Technique.SYMMETRY)
    step, spent = run.upper_bound, 0
    while run.upper_bound > len(run.best):
        step = min(step, run.upper_bound - len(run.best))
        # A probe needs time to build its matrices before it can get anywhere.
        patience = _SETUP_WORK + spent // 12 + min(8 * problem.graph.m, 20 * problem.capacity**2)
        searched = problem if patience > _ORBITS_WORK * problem.graph.n**2 else without_symmetry
        proof, work = Proof(searched, run.upper_bound - step, policies[0], threads=1), 0
        # The shortest step is never given up, unless another source has made it needless.
        while not proof.finished and proof.beaten < run.upper_bound and (work < patience or step == 1):
            proof.advance(min(patience, _SLICE), len(run.best))
            offer(proof.best)
            if proof.finished:
                run.tighten(proof.beaten)
            done, work = work, proof.work
            yield work - done + _SETUP_WORK
        spent += work + _SETUP_WORK
        if proof.finished:
            step *= 2 if 2 * work < patience else 1
        elif step > 1:
            step //= 2
            policies.reverse()
