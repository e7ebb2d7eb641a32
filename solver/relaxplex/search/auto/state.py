"""What a search has found and what it has left to do, between two rounds.

All of it is stated in sets of vertices, and none in terms of how it was reached. So any search that is exact can carry
on from it, whatever its rules, orders and heuristics.
"""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from relaxplex.reduce.peel import induced, strip, survivors
from relaxplex.runtime.arrays import Flags, Ints
from relaxplex.runtime.control import new_control
from relaxplex.search.engine.state.problem import Branch, Problem, Roots, Task, Trail
from relaxplex.search.engine.state.sparse import EXCLUDED
from relaxplex.search.run import Run

NO_VERTICES: Ints = np.empty(0, np.int32)


def places_of(vertices: Ints, ids: Ints) -> Ints:
    """Ascending: the places in `ids` of those vertices that it has."""
    return np.flatnonzero(np.isin(ids, vertices)).astype(np.int32)


@dataclass(frozen=True)
class Sampling:
    """Where a `ProofEstimate` stands."""

    samples: tuple[float, ...] = ()
    beaten: int = 0
    breadth: float = 1.0
    spent: int = 0


@dataclass(frozen=True)
class Tuning:
    """What the schedule has learnt. Only speed depends on it. Work is that of all threads."""

    policy: int = 0
    scores: tuple[int, ...] = ()
    proof_work: int = 0
    advance_work: int = 0
    last_gain: int = 0
    last_trial: int = 0
    seed: int = 0
    sampling: Sampling = field(default_factory=Sampling)


@dataclass(frozen=True)
class Tree:
    """The open work of a proof. If the optimum is above `beaten`, one of the tasks holds an optimum."""

    order: Ints
    """Vertices of the graph. The tasks name them by their places here."""
    beaten: int
    tasks: list[Task]
    divided: bool = False
    """It is one share of a tree, so the optimum may be in another."""
    tuning: Tuning = field(default_factory=Tuning)

    def problem(self, run: Run, required: Ints = NO_VERTICES, switched_off: int = 0) -> Problem:
        graph = induced(run.graph, self.order, run.control)
        later = Problem(graph, run.k, NO_VERTICES, run.control).later
        cores = np.maximum.accumulate(graph.offsets[1:] - later).astype(np.int32)
        places = places_of(required, self.order)
        sizes = [len(task.chosen) + len(task.candidates) for task in self.tasks if isinstance(task, Branch)]
        return Problem(graph, run.k, cores, run.control, switched_off, places, max(sizes, default=0))

    def within(self, possible: Flags, problem: Problem) -> "Tree":
        """The same tree of the problem, less the vertices that are not `possible` in a k-plex above `beaten`."""
        if possible.all():
            return self
        # The search sizes its arrays by the degeneracy, which only a core keeps high enough for the tasks.
        left, control = np.flatnonzero(possible).astype(np.int32), new_control()
        left = left[survivors(strip(induced(problem.graph, left, control), self.beaten + 1 - problem.k, control))]
        kept = np.isin(np.arange(len(possible)), left)
        places = np.concatenate([[0], kept.cumsum()]).astype(np.int32)
        tasks = [part for task in self.tasks if (part := _task_within(task, kept, places))]
        return replace(self, order=self.order[left], tasks=tasks) if tasks and len(left) else self


def _task_within(task: Task, kept: Flags, places: Ints) -> Task | None:
    """None if the task holds only k-plexes with other vertices. `places` counts the kept vertices before each."""
    if isinstance(task, Roots):
        return Roots(int(places[task.first]), int(places[task.end])) if kept[task.first : task.end].any() else None
    if isinstance(task, Branch):
        candidates = places[task.candidates[kept[task.candidates]]]
        return Branch(places[task.chosen], candidates) if kept[task.chosen].all() else None
    stays = kept[task.vertices]
    is_open = stays[0] and (task.statuses[~stays] == EXCLUDED).all()
    return Trail(places[task.vertices[stays]], task.statuses[stays]) if is_open else None


class Summand(NamedTuple):
    vertices: Ints
    state: "State"
    """Of the subgraph on those vertices, which it names by their places."""


class Sum(NamedTuple):
    """If the best k-plex is no optimum, then `free` and an optimum of each summand are one together."""

    free: Ints
    summands: list[Summand]


@dataclass(frozen=True)
class State:
    best: Ints
    upper_bound: int
    rest: Tree | Sum | None = None
    """None if nothing is known besides the two above."""
