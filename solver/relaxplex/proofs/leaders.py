"""How a tree is shared out if shaving or the search of two sides should be done sooner than its tasks.

Both search the whole order, so dealing the tasks would gain nothing and end them. The tasks stay in one part. Shaving
deals its next roots instead; the sides stay whole. docs/internals/long-proofs.md says why that is sound.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from relaxplex.runtime.arrays import Flags
from relaxplex.search.auto.shaving import Shaving, suits_shaving
from relaxplex.search.auto.sides import sides_lead, sides_of
from relaxplex.search.auto.state import Tree
from relaxplex.search.engine.state.problem import Roots, Task
from relaxplex.search.run import Run
from relaxplex.search.sampling import cautious_estimate

Shares = list[tuple[Tree, float]]
"""Each with the work that is forecast for it."""

_YOUNG = 1_000_000_000
"""Until the proof has had this work, a search that applies may not have shown what it can do."""


class Leaders:
    """Of trees with one order. `pool` has their tasks, and all that they have shown of the order."""

    def __init__(self, run: Run, trees: Sequence[Tree]) -> None:
        model = max(trees, key=lambda tree: tree.tuning.proof_work)
        pool = replace(model, tasks=[task for tree in trees for task in tree.tasks])
        self._run, self.problem = run, pool.problem(run)
        self._shaving = Shaving(run, self.problem, earlier=[tree.shaving for tree in trees if tree.shaving])
        sides = max((tree.sides for tree in trees if tree.sides), key=lambda state: state.spent, default=None)
        shaving = self._shaving.state()
        shaving = shaving and replace(shaving, dealt=shaving.dealt[:0])
        self.pool = replace(pool, divided=all(tree.divided for tree in trees), shaving=shaving, sides=sides)

    @property
    def estimate(self) -> float:
        """Of the proof's work, as the schedule had it."""
        tuning = self.pool.tuning
        return max(cautious_estimate(tuning.sampling.samples), 2 * tuning.proof_work)

    def shares(self, proof_work: float, number_for: Callable[[float], int]) -> Shares | None:
        """None if tasks of that much work had better be dealt. No shares if shaving has left no larger k-plex."""
        run, whole, shaving = self._run, replace(self.pool, divided=False), self._shaving
        if not whole.tasks:
            return None
        sides_left = whole.sides.forecast if whole.sides and sides_lead(whole.sides, run, proof_work) else None
        if sides_left is not None:
            return [(whole, min(sides_left, shaving.work_left))]
        if shaving.leads(proof_work):
            work, states = shaving.work_left, shaving.deal(number_for)
            helper = replace(whole, tasks=[], divided=True, sides=None)
            return [
                (_reseeded(replace(helper if index else whole, shaving=state), index), work / len(states))
                for index, state in enumerate(states)
            ]
        is_young = whole.tuning.proof_work < _YOUNG and not self.pool.divided
        if is_young and (suits_shaving(self.problem, run.beaten + 1) or sides_of(self.problem, run.beaten + 1)):
            return [(whole, proof_work)]
        return None

    def open_tasks(self) -> list[Task]:
        """The tasks, less the roots that shaving has refuted."""
        return [piece for task in self.pool.tasks for piece in _unrefuted(task, self._shaving.possible)]


def _reseeded(tree: Tree, index: int) -> Tree:
    """Its local search should repeat neither that of another share nor that of the last round."""
    spent = tree.shaving.spent if tree.shaving else 0
    return replace(tree, tuning=replace(tree.tuning, seed=tree.tuning.seed + spent + index))


def _unrefuted(task: Task, possible: Flags) -> Iterator[Task]:
    if isinstance(task, Roots):
        borders = task.first + np.flatnonzero(np.diff(possible[task.first : task.end], prepend=False, append=False))
        yield from (Roots(first, end) for first, end in borders.reshape(-1, 2).tolist())
    else:
        yield task
