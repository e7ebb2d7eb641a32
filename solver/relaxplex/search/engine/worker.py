"""One thread's search, which can be paused at any node, and can give away a part of its work.

`drive` passes it among its stages: the roots, the frontier and each dense width. They are separate kernels, called by
address, so that a graph compiles only those that it needs.
"""

from typing import Any

import numpy as np

from relaxplex.bitset.span import span, spans
from relaxplex.bitset.width import GeneralWidth, Width
from relaxplex.runtime.arrays import Ints, Longs
from relaxplex.runtime.control import NODES
from relaxplex.runtime.intrinsics import address_of, atomic_add, atomic_max, call_address
from relaxplex.runtime.jit import is_loaded, kernel
from relaxplex.search.engine.explore import explore, explore_cliques
from relaxplex.search.engine.frontier import has_roots, open_roots, search_frontier
from relaxplex.search.engine.state.levels import (
    BEATEN,
    DEPTH,
    FOUND,
    HEADER_SIZE,
    ID_START,
    OPEN,
    QUOTA,
    ROOTS_TAKEN,
    SETTLED,
    STACK_START,
    VISITED,
    WORDS,
    WORK,
    Workspace,
    has_quota,
    new_workspace,
    top_header,
)
from relaxplex.search.engine.state.problem import Branch, Problem, Trail
from relaxplex.search.engine.state.sparse import (
    EXCLUDED,
    FINAL,
    RETREAT,
    TENTATIVE,
    TRAIL,
    Sparse,
    decide,
    load_members,
    new_sparse,
)

# What a loop over the stages returns, unless it returns the stage whose address it lacks.
IDLE, PAUSED = -1, 0
# A dense stage is known by its word count.
GENERAL, FRONTIER, ROOTS = 8, 9, 10
WIDTHS = (GENERAL, 4, 2, 1)
_FIRST_STRETCH = 250_000
"""A new worker pauses after this much work, and whenever its work has doubled. An interpreted kernel can hand over to
compiled code only at a pause, and a pause costs work, so the pauses are the same whichever runs."""


class Addresses:
    """Where the code of each stage is, for the kernel `loop`."""

    def __init__(self, loop: Any, last_stage: int) -> None:
        self._loop = loop
        self._known, self._none = np.zeros(last_stage + 1, np.int64), np.zeros(last_stage + 1, np.int64)

    @property
    def table(self) -> Longs:
        """0 for code that is not loaded. An interpreted loop cannot call an address, and so is given none."""
        return self._known if is_loaded(self._loop) else self._none

    def call(self, stage: int, function: Any, first: Any, second: Any) -> None:
        """Call a stage from Python, which loads, compiles or interprets it."""
        function(first, second)
        if is_loaded(self._loop):
            self._known[stage] = address_of(function, first, second)


def width_of(stage: int, space: Workspace) -> Width:
    """The first argument of a dense stage."""
    words = int(space.headers[HEADER_SIZE * (space.state[DEPTH] - 1) + WORDS])
    return GeneralWidth(words) if stage == GENERAL else Width(stage)


def drive(space: Workspace, sparse: Sparse) -> bool:
    """Search until the quota of work is used. Returns whether the work ran out first."""
    while (outcome := _drive(space, sparse, _addresses[sparse.k == 1].table)) > PAUSED:
        run_stage(outcome, space, sparse)
    return outcome == IDLE


def run_stage(stage: int, space: Workspace, sparse: Sparse) -> None:
    addresses = _addresses[sparse.k == 1]
    if stage in WIDTHS:
        addresses.call(stage, explore_cliques if sparse.k == 1 else explore, width_of(stage, space), space)
    else:
        addresses.call(stage, search_frontier if stage == FRONTIER else open_roots, space, sparse)


@kernel
def _drive(workspace: Workspace, sparse: Sparse, addresses: Longs) -> int:
    """Returns IDLE, PAUSED, or the stage whose address is missing."""
    space, graph = spans(workspace), spans(sparse)
    state, outcome = space.state, PAUSED
    while outcome == PAUSED and has_quota(state):
        words = top_header(space)[WORDS] if state[DEPTH] else 0
        stage = min(words, GENERAL) if words else FRONTIER if graph.state[TRAIL] else ROOTS
        address = span(addresses)[stage]
        if stage == ROOTS and not has_roots(space, graph):
            outcome = IDLE
        elif not address:
            outcome = stage
        elif words:
            call_address(address, words, workspace)
        else:
            call_address(address, workspace, sparse)
    atomic_add(space.control, NODES, state[VISITED])
    state[VISITED] = 0
    return outcome


_addresses = {cliques: Addresses(_drive, ROOTS) for cliques in (False, True)}
"""At k = 1 the dense stages are other kernels."""


def new_shared(beaten: int) -> Longs:
    """What the workers of one search have in common."""
    shared = np.zeros(ROOTS_TAKEN + 1, np.int64)
    shared[BEATEN] = beaten
    return shared


@kernel
def raise_beaten(shared: Longs, size: int) -> None:
    """Safe while workers run."""
    atomic_max(shared, BEATEN, size)


class Worker:
    def __init__(self, problem: Problem, policy: Longs, shared: Longs) -> None:
        self._space = new_workspace(problem, policy, shared)
        self._sparse = new_sparse(problem)
        self._symmetric: Branch | None = None
        self.loading = 0
        """The part of its work that went into taking up tasks."""

    @property
    def work(self) -> int:
        return int(self._space.state[WORK])

    @property
    def best(self) -> Ints:
        return self._space.best[: self._space.state[FOUND]]

    @property
    def bytes(self) -> int:
        """The size of the arrays that are this worker's own; those of the problem are shared."""
        shared = (self._sparse.offsets, self._sparse.neighbours, self._sparse.later, self._sparse.cores)
        arrays = [field for field in (*self._space, *self._sparse) if isinstance(field, np.ndarray)]
        return sum(array.nbytes for array in arrays) - sum(array.nbytes for array in shared)

    def start(self, task: Branch | Trail) -> None:
        """Take up a task. It replaces a Branch in hand; a Trail or a root in hand must be finished first."""
        self._space.state[DEPTH], before = 0, self.work
        if isinstance(task, Trail):
            _replay(self._sparse, task.vertices, task.statuses)
        else:
            members = np.concatenate([task.candidates, task.chosen])
            self._sparse.members[: len(members)] = members
            _load(self._space, self._sparse, len(task.candidates), len(members))
            self._symmetric = task if task.symmetric else None
        self.loading += self.work - before

    def take_symmetric_branch(self) -> Branch | None:
        """The branch just started, once, if it may have automorphisms."""
        branch, self._symmetric = self._symmetric, None
        return branch

    def charge(self, work: int) -> None:
        self._space.state[WORK] += work

    def drop_branch(self) -> None:
        self._space.state[DEPTH] = 0

    def drop_all(self) -> None:
        """Drop the trail too. No root may be left to take."""
        self.drop_branch()
        if len(trail := self._trail()):
            self._sparse.status[trail[self._sparse.status[trail] == TENTATIVE]] = FINAL
            self._sparse.state[RETREAT] = 1
            self.advance(1)

    def advance(self, work: int) -> bool:
        """Search for about that much work, taking roots when out of other work. Returns whether it has run out."""
        state = self._space.state
        end = int(state[WORK]) + work
        while True:
            state[QUOTA] = min(end, max(2 * int(state[WORK]), _FIRST_STRETCH))
            ran_out = self._drive()
            if ran_out or state[WORK] >= end or not state[QUOTA]:
                return ran_out

    def interrupt(self) -> None:
        """From another thread: make `advance` return at the next node."""
        self._space.state[QUOTA] = 0

    def open_branches(self) -> list[tuple[int, int]]:
        """The (level, place) of each open dense branch, from the oldest, and so mostly the largest, to the newest."""
        return [(depth, place) for depth, header in enumerate(self._headers()) for place in range(header[OPEN])]

    def copy_branch(self, depth: int, place: int) -> Branch:
        header = self._headers()[depth]
        ids = self._space.ids[header[ID_START] :]
        bits = np.unpackbits(self._stack(header)[place].view(np.uint8), axis=1, bitorder="little")
        chosen, candidates = (ids[np.flatnonzero(row)] for row in bits)
        return Branch(np.concatenate([self._space.settled[: header[SETTLED]], chosen]), candidates)

    def open_work(self) -> list[Branch | Trail]:
        """Copies of all that it has in hand, from the oldest to the newest."""
        trail, tasks = self._trail(), list[Branch | Trail]()
        statuses = self._sparse.status[trail]
        for end in np.flatnonzero(statuses == TENTATIVE):
            statuses[end] = EXCLUDED
            tasks.append(Trail(trail[: end + 1].copy(), statuses[: end + 1].copy()))
            statuses[end] = FINAL
        if len(trail) and not self._sparse.state[RETREAT]:
            tasks.append(Trail(trail.copy(), statuses))
        return tasks + [self.copy_branch(depth, place) for depth, place in self.open_branches()]

    def give_away(self) -> Branch | Trail | None:
        """Remove and return the oldest open branch, unless it is the only one."""
        return self._give_trail() or self._give_branch()

    def _drive(self) -> bool:
        return drive(self._space, self._sparse)

    def _trail(self) -> Ints:
        return self._sparse.trail[: self._sparse.state[TRAIL]]

    def _give_trail(self) -> Trail | None:
        trail = self._trail()
        statuses = self._sparse.status[trail]
        if (statuses == TENTATIVE).any():
            end = int(np.argmax(statuses == TENTATIVE))
            self._sparse.status[trail[end]], statuses[end] = FINAL, EXCLUDED
            return Trail(trail[: end + 1].copy(), statuses[: end + 1])
        return None

    def _give_branch(self) -> Branch | None:
        headers = self._headers()
        if headers[:, OPEN].sum() < 2:
            return None
        depth = int(np.argmax(headers[:, OPEN] > 0))
        branch, stack = self.copy_branch(depth, 0), self._stack(headers[depth])
        stack[:-1] = stack[1:].copy()
        headers[depth, OPEN] -= 1
        return branch

    def _headers(self) -> Longs:
        return self._space.headers.reshape(-1, HEADER_SIZE)[: self._space.state[DEPTH]]

    def _stack(self, header: Longs) -> np.ndarray:
        size = 2 * header[WORDS] * header[OPEN]
        return self._space.arena[header[STACK_START] :][:size].reshape(-1, 2, header[WORDS])


@kernel
def _load(workspace: Workspace, sparse: Sparse, candidates: int, n: int) -> None:
    load_members(spans(workspace), spans(sparse), candidates, n)


@kernel
def _replay(sparse: Sparse, vertices: Ints, statuses: np.ndarray) -> None:
    for index in range(len(vertices)):
        decide(spans(sparse), vertices[index], statuses[index])
