"""One thread's share of a listing, which `drive` passes among the engine's stages and the gathering of outsiders.

The frontier search is carried on past the target size, until the candidates fit a matrix.
"""

from collections import Counter

import numpy as np

from relaxplex.bitset.span import span, spans
from relaxplex.runtime.arrays import Longs
from relaxplex.runtime.control import NODES
from relaxplex.runtime.intrinsics import atomic_add, call_address
from relaxplex.runtime.jit import inline, kernel
from relaxplex.search.engine.frontier import (
    any_vertex,
    frontier_step,
    has_roots,
    is_unread,
    list_candidates,
    load_node,
    mark_gains,
    open_roots,
)
from relaxplex.search.engine.state.levels import (
    CAPACITY,
    DEPTH,
    ID_START,
    OPEN,
    SETTLED,
    VISITED,
    WORDS,
    Workspace,
    has_quota,
    target_size,
    top_header,
)
from relaxplex.search.engine.state.problem import Branch, Problem, Trail
from relaxplex.search.engine.state.sparse import CHOSEN, HUBS, RETREAT, TENTATIVE, TRAIL, Sparse, decide
from relaxplex.search.engine.worker import FRONTIER, GENERAL, IDLE, PAUSED, ROOTS, WIDTHS, Addresses, Worker, width_of
from relaxplex.search.listing.batches import Batch, Checker
from relaxplex.search.listing.explore import explore
from relaxplex.search.listing.store import (
    ANNEX_SIZE,
    FRAME_SETS,
    FRAMES_START,
    GATHERED,
    LONGEST_QUOTA,
    ROOM,
    ROOT_LEVEL,
    WEIGHT,
    WRITTEN,
    Store,
    frame_size,
    gather_outsiders,
    new_store,
    with_more_room,
)

CRAMPED, GATHERING = IDLE - 1, ROOTS + 1


def drive(store: Store) -> int:
    """Search until the quota of work is used (PAUSED), the work has run out (IDLE), or outsiders need more room."""
    while (outcome := _drive(store, _addresses.table)) > PAUSED:
        run_stage(outcome, store)
    return outcome


def run_stage(stage: int, store: Store) -> None:
    if stage in WIDTHS:
        _addresses.call(stage, explore, width_of(stage, store.space), store)
    elif stage == GATHERING:
        _addresses.call(stage, gather_outsiders, 0, store)
    else:
        _addresses.call(stage, search_frontier if stage == FRONTIER else open_roots, store.space, store.graph)


@kernel
def _drive(arrays: Store, addresses: Longs) -> int:
    """Returns IDLE, CRAMPED, PAUSED, or the stage whose address is missing."""
    store = spans(arrays)
    space, state, outcome = store.space, store.space.state, PAUSED
    while outcome == PAUSED and has_quota(state):
        words = top_header(space)[WORDS] if state[DEPTH] else 0
        if words:
            stage = min(words, GENERAL) if store.state[GATHERED] else GATHERING
        else:
            stage = FRONTIER if store.graph.state[TRAIL] else ROOTS
            store.state[GATHERED], store.state[WEIGHT], store.state[ROOT_LEVEL] = 0, 1, 1 if stage == ROOTS else 0
        address = span(addresses)[stage]
        if stage == ROOTS and not has_roots(space, store.graph):
            outcome = IDLE
        elif store.state[ROOM] < 0:
            outcome = CRAMPED
        elif not address:
            outcome = stage
        elif words:
            call_address(address, words, arrays)
        else:
            call_address(address, arrays.space, arrays.graph)
    atomic_add(space.control, NODES, state[VISITED])
    state[VISITED] = 0
    return outcome


_addresses = Addresses(_drive, GATHERING)


@kernel
def search_frontier(workspace: Workspace, sparse: Sparse) -> None:
    """Go on until the root is finished, or a dense search has been started, or the quota of work is used."""
    space, graph = spans(workspace), spans(sparse)
    while not space.state[DEPTH] and graph.state[TRAIL] and has_quota(space.state):
        if graph.state[RETREAT] or graph.state[CHOSEN] < target_size(space):
            frontier_step(space, graph)
        else:
            _grow(space, graph)


@inline
def _grow(space: Workspace, graph: Sparse) -> None:
    """Visit a node whose S is large enough. It has k vertices or more, so every candidate is adjacent to it."""
    size, saturated = graph.state[CHOSEN], 0
    space.state[VISITED] += 1
    graph.state[RETREAT] = 1
    # For one vertex more, the members that lack a neighbour are the saturated ones.
    degree = size + 1 - graph.k - graph.state[HUBS]
    for index in range(size):
        u = graph.chosen[index]
        if graph.links[u] + 1 < degree:
            return
        saturated += graph.links[u] < degree and not is_unread(graph, u)
    candidates = list_candidates(graph, mark_gains(space, graph, degree, 1), saturated)
    v = graph.members[0] if candidates + size > space.state[CAPACITY] else -1
    if not saturated and degree < 1:
        # The hubs alone may be neighbours enough, so no candidate has been listed.
        v = any_vertex(space, graph)
    if v < 0:
        load_node(space, graph, candidates)
    else:
        graph.state[RETREAT] = 0
        decide(graph, v, TENTATIVE)


class WeightedBranch(Branch):
    weight: int
    """How many results each of its own stands for."""


class ListingWorker(Worker):
    def __init__(self, problem: Problem, policy: Longs, shared: Longs, checker: Checker | None) -> None:
        """Without a `checker` it only counts."""
        super().__init__(problem, policy, shared)
        self._store = new_store(problem, self._space, self._sparse, writing=checker is not None)
        self._checker = checker
        self.counts: Counter[int] = Counter()
        self.batches: list[Batch] = []

    @property
    def bytes(self) -> int:
        return super().bytes + sum(field.nbytes for field in self._store if isinstance(field, np.ndarray))

    def start(self, task: Branch | Trail) -> None:
        super().start(task)
        state = self._store.state
        state[GATHERED], state[ROOT_LEVEL], state[WEIGHT] = 0, 0, getattr(task, "weight", 1)

    def advance(self, work: int) -> bool:
        ran_out = super().advance(min(work, LONGEST_QUOTA))
        store = self._store
        # Python's integers do not overflow.
        for size in np.flatnonzero(store.counts).tolist():
            self.counts[size] += int(store.counts[size])
            store.counts[size] = 0
        if self._checker is not None and store.state[WRITTEN]:
            self.batches.append(self._checker.batch_of(store.found[: store.state[WRITTEN]]))
            store.state[WRITTEN] = 0
        return ran_out

    def _drive(self) -> bool:
        while (outcome := drive(self._store)) == CRAMPED:
            self._store = with_more_room(self._store)
        return outcome == IDLE

    def _give_branch(self) -> Branch | None:
        # A level that is not prepared has no frame yet, but it is the newest, and the oldest branch is given.
        headers = self._headers()
        if headers[:, OPEN].sum() < 2:
            return None
        depth = int(np.argmax(headers[:, OPEN] > 0))
        header, start = headers[depth], self._store.annexes[ANNEX_SIZE * depth + FRAMES_START]
        words = int(header[WORDS])
        size = frame_size(words)
        frames = self._store.frames[start : start + size * header[OPEN]].reshape(-1, size)
        bits = np.unpackbits(frames[0, : 2 * words].view(np.uint8), bitorder="little").reshape(2, -1)
        chosen, candidates = (self._space.ids[header[ID_START] :][np.flatnonzero(row)] for row in bits)
        branch = WeightedBranch(np.concatenate([self._space.settled[: header[SETTLED]], chosen]), candidates)
        branch.weight = int(frames[0, FRAME_SETS * words + 1])
        frames[:-1] = frames[1:].copy()
        header[OPEN] -= 1
        return branch
