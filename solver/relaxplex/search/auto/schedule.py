"""The division of work between the proof and what helps it. Each helper gets a fixed small share."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from relaxplex.arrays import Ints
from relaxplex.search.auto.ceiling import Ceiling
from relaxplex.search.auto.local_search import LocalSearch
from relaxplex.search.auto.policy import POLICIES
from relaxplex.search.auto.problem import Problem
from relaxplex.search.auto.proof import Proof
from relaxplex.search.auto.techniques import Technique
from relaxplex.search.auto.trial import Trial
from relaxplex.search.run import Run

_FIRST_ROUND = 1_000_000
_LONGEST_ROUND = 400_000_000
_FIRST_TRIAL = 8_000_000
_HARD = 200_000_000


def rounds(run: Run, problem: Problem, ids: Ints) -> Iterator[None]:
    """Search until the run's k-plex meets its bound, yielding after each round. `ids` maps the problem to the run."""
    policy = np.array(POLICIES[0], np.int64)
    local_search, trial = LocalSearch(problem, run.upper_bound), Trial(problem, policy)
    ceiling = Ceiling(run, problem, policy)
    known = np.flatnonzero(np.isin(ids, run.best)).astype(np.int32)
    spent, last_gain, next_trial = 0, 0, _FIRST_TRIAL

    def offer(plex: Ints) -> None:
        nonlocal known, last_gain
        if len(plex) > len(run.best):
            known, last_gain = plex.copy(), spent
            run.offer(ids[plex])

    def search_locally(work: int, threads: int) -> int:
        # It gets more while it pays, or might still. With threads it keeps pace, since the proof may hinge on it.
        share = 2 if spent <= 2 * last_gain + 4 * _FIRST_ROUND else 8 if spent < _HARD else 24
        if problem.uses(Technique.LOCAL_SEARCH):
            local_search.advance(min(threads * work // share, work), known, len(run.best))
            offer(local_search.best)
        return len(run.best)

    # The proof starts from the best core that a first local search allows.
    proof = Proof(problem, search_locally(_FIRST_ROUND, 1), policy, threads=1)
    while len(run.best) < run.upper_bound:
        work = min(_FIRST_ROUND + spent // 4, _LONGEST_ROUND)
        # Most searches end in the first round, sooner than threads would start.
        if spent == _FIRST_ROUND and run.threads > 1:
            proof.add_workers(run.threads)
        proof.advance(work, len(run.best), partial(search_locally, work, len(proof.workers)) if spent else None)
        offer(proof.best)
        spent += work
        if proof.finished:
            run.tighten(proof.beaten)
            return
        if spent >= next_trial and problem.uses(Technique.TRIAL):
            trial.choose(proof.workers[0], len(run.best), spent // 96)
            offer(trial.best)
            next_trial = 3 * spent
        offer(ceiling.lower(work // 24))
        yield
