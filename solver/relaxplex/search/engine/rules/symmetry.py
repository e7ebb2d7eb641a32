"""Orbital branching: a solution that meets an orbit has a copy that holds the orbit's first vertex."""

from contextlib import nullcontext

import numpy as np

from relaxplex.interpreter.choice import not_interpreting
from relaxplex.search.engine.rules.orbits import find_orbits
from relaxplex.search.engine.state.problem import Branch, Problem

MAX_VERTICES = 1024
_MAX_INTERPRETED = 128
"""The look for orbits cannot pause, and on more vertices may take the interpreter longer than the compiler."""
_MAX_ORBIT_SHARE = 0.7
"""With more orbits than this per candidate, the gain does not make up for a fixed branching order."""


def split_by_orbits(problem: Problem, branch: Branch, guess: bool = False) -> tuple[list[Branch], int]:
    """Branches that hold a copy of every solution of this one, or none if it has too little symmetry; and the work.

    With `guess` the orbits are not checked, which is good enough for a forecast and for nothing else.
    """
    chosen, candidates = branch.chosen, _feasible_candidates(problem, branch)
    members = np.concatenate([candidates, chosen])
    adjacent = problem.adjacency[np.ix_(members, members)]
    with nullcontext() if len(members) <= _MAX_INTERPRETED else not_interpreting():
        orbit, work = find_orbits(adjacent, np.arange(len(members)) >= len(candidates), guess)
    orbit = orbit[: len(candidates)]
    firsts, sizes = np.unique(orbit, return_counts=True)
    if len(firsts) > _MAX_ORBIT_SHARE * len(candidates):
        return [], work
    links, degrees = adjacent[firsts, len(candidates) :].sum(axis=1), adjacent[firsts].sum(axis=1)
    children, left = [], np.ones(len(candidates), np.bool_)
    # Large orbits go first, since each takes the most candidates away from the later children.
    for first in firsts[np.lexsort((degrees, links, -sizes))]:
        left[first] = False
        children.append(Branch(np.append(chosen, candidates[first]), candidates[left], symmetric=True))
        left[orbit == first] = False
    return [*children, Branch(chosen, candidates[left])], work


def _feasible_candidates(problem: Problem, branch: Branch) -> np.ndarray:
    missed = ~problem.adjacency[branch.chosen]
    full = missed[:, branch.chosen].sum(axis=1) >= problem.k
    missed = missed[:, branch.candidates]
    return branch.candidates[(missed.sum(axis=0) < problem.k) & ~missed[full].any(axis=0)]
