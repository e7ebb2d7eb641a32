"""What a search has found and what it has left to do, between two rounds.

All of it is stated in sets of vertices, and none in terms of how it was reached. So any search that is exact can carry
on from it, whatever its rules, orders and heuristics.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from relaxplex.reduce.peel import induced
from relaxplex.runtime.arrays import Flags, Ints
from relaxplex.search.engine.state.problem import Branch, Problem, Task
from relaxplex.search.run import Run

NO_VERTICES: Ints = np.empty(0, np.int32)


def places_of(vertices: Ints, ids: Ints) -> Ints:
    """Ascending: the places in `ids` of those vertices that it has."""
    return np.flatnonzero(np.isin(ids, vertices)).astype(np.int32)


def flags_of(places: Ints, n: int) -> Flags:
    flags = np.zeros(n, np.bool_)
    flags[places] = True
    return flags


def flagged(flags: Flags) -> Ints:
    return np.flatnonzero(flags).astype(np.int32)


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
class RootInHand:
    """The trail of shaving's search around a root, and the work that is left of its patience."""

    vertices: Ints
    statuses: Sequence[int]
    patience: int = 0


@dataclass(frozen=True)
class Attempt:
    """Every k-plex of `size` or more within a tree's order lies in `possible`."""

    size: int
    possible: Ints
    tried: Ints
    """As roots, in this pass."""
    work: int = 0
    roots: int = 0
    put_off: int = 0
    marks: Sequence[Sequence[int]] = ()
    in_hand: Sequence[RootInHand] = ()


@dataclass(frozen=True)
class ShavingState:
    attempts: list[Attempt]
    dealt: Ints
    """If there are any, the part is only to try these roots."""
    spent: int = 0
    others_work: int = 0


@dataclass(frozen=True)
class OpenSplit:
    """If a k-plex has the `wanted` numbers of vertices on the two sides, one of the branches holds such a k-plex."""

    wanted: tuple[int, int]
    branches: list[Branch]
    work: int = 0


@dataclass(frozen=True)
class SidesState:
    """Every k-plex above a tree's `beaten`, within its order, lies in the two `sides`."""

    sides: tuple[Ints, Ints]
    most: Sequence[int]
    """By its vertices on the first side: the most that it may have on the second."""
    splits: list[OpenSplit]
    spent: int = 0
    forecast: float = 0.0
    turn: int = 0
    aim: int = 0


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
    shaving: ShavingState | None = None
    sides: SidesState | None = None
    """Both speak of the whole order, whatever the tasks. So they hold for every share of a tree, and may be dropped."""

    def problem(self, run: Run, required: Ints = NO_VERTICES, switched_off: int = 0) -> Problem:
        graph = induced(run.graph, self.order, run.control)
        later = Problem(graph, run.k, NO_VERTICES, run.control).later
        cores = np.maximum.accumulate(graph.offsets[1:] - later).astype(np.int32)
        places = places_of(required, self.order)
        sizes = [len(task.chosen) + len(task.candidates) for task in self.tasks if isinstance(task, Branch)]
        return Problem(graph, run.k, cores, run.control, switched_off, places, max(sizes, default=0))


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
