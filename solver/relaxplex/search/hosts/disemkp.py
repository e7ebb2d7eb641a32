"""DiseMKP: ever longer ends of one vertex order are solved in turn.

A prefix of a node's list is taken from the right, and each child is offered all to its right.
"""

from contextlib import suppress
from typing import Any

import numpy as np

from relaxplex.bitset.dense import Matrix
from relaxplex.bitset.lanes import as_long, slack_of, vertex_of
from relaxplex.bitset.sets import add, count, local, table
from relaxplex.bitset.span import Span, shift, spans
from relaxplex.bitset.width import by_width
from relaxplex.bounds.covering import abandoned, cover, dise_bound, orders_by_key, sequential_bound
from relaxplex.bounds.first_fit import colouring_bound
from relaxplex.bounds.plugged import asks_bound, bound_prunes
from relaxplex.bounds.workspace import Workspace, enter_candidate
from relaxplex.graph.sparse import Graph
from relaxplex.reduce.coprune import CoPruner
from relaxplex.reduce.greedy import array_peel
from relaxplex.reduce.peel import induced
from relaxplex.reduce.remnant import EDGES
from relaxplex.runtime.arrays import Ints
from relaxplex.runtime.control import SIZE, Stopped, stopped
from relaxplex.runtime.jit import inline, inner, kernel, pasted
from relaxplex.search.hosts.whole_graph import (
    COUNT,
    CURSOR,
    NO_PAIRS,
    PAIR_BOUND,
    Stack,
    child_room,
    descend,
    enter_members,
    frame_at,
    index_root,
    matrix_of,
    members_of,
    narrow,
    prepare,
    record,
    release,
    rewind,
)
from relaxplex.search.run import Run, Walk
from relaxplex.search.sampling import Hooks, admit, hooked, keep
from relaxplex.variants import Bound

_PAIRS_UP_TO = 2
"""The largest |S| at which the pair bound is applied."""
_DISE_PUB_FROM = 5
"""The least |S| at which the original bound chooses its groups by ratio."""
_UNCOVERED = 1 << 62


def search(run: Run, bound: Bound) -> None:
    with suppress(Stopped):
        _Tree(run, bound).search()


def open_tree(run: Run, bound: Bound) -> Walk | None:
    return _Tree(run, bound).walk


class _Tree:
    def __init__(self, run: Run, bound: Bound) -> None:
        self._run, self._bound = run, bound._replace(partition=True) if bound.is_original else bound
        peeling = array_peel(run.graph, run.k, run.control)
        run.offer(peeling.plex)
        run.tighten(peeling.bound)
        self._survivors, self._places = peeling.survivors, peeling.places
        self._pruner = CoPruner(induced(run.graph, self._survivors, run.control), run.k, len(run.best), run.control)
        self._walked: tuple[int, Ints, Stack, Workspace] | None = None

    def search(self) -> None:
        run, pruner = self._run, self._pruner
        # The vertices from this place of the order on hold no k-plex larger than the best.
        solved_from = rows = None
        while pruner.size > len(run.best) and not run.stopped:
            graph, ids, order = self._remaining()
            places = self._places[ids[order]]
            stack, work = prepare(run, graph, order, self._bound, rows)
            first = graph.n - len(run.best) if solved_from is None else np.searchsorted(places, solved_from)
            stack.frames[CURSOR] = first
            while (pruner.size, pruner.remnant.tallies[EDGES]) == (graph.n, graph.m):
                if not improve(stack, work, run.hooks, len(run.best)):
                    # Each root adds at most one vertex to the optimum. A stopped search had not finished its last.
                    run.tighten(len(run.best) + stack.frames[CURSOR])
                    return
                run.offer(ids[stack.best[: run.control[SIZE]]])
                solved_from = places[stack.frames[CURSOR]]
                pruner.raise_to(len(run.best))
            rows = release(run, stack)
            del stack, work
        run.tighten(pruner.size)

    def walk(self, lb: int) -> None:
        run = self._run
        if self._walked is None or self._walked[0] != lb:
            self._walked = None
            self._pruner.raise_to(lb)
            if self._pruner.size <= lb:
                return
            graph, _, order = self._remaining()
            # The bound sets the depth of the stack, and that of a pruned graph may be below lb.
            run.upper_bound = max(run.upper_bound, lb)
            self._walked = lb, order, *prepare(run, graph, order, self._bound)
        _, order, stack, work = self._walked
        rewind(stack, order, run.k)
        stack.frames[CURSOR] = len(order) - lb
        improve(stack, work, run.hooks, lb)

    def _remaining(self) -> tuple[Graph, Ints, Ints]:
        """The graph as it stands, its vertices' ids in the input, and their order. Its bound goes to the run."""
        run = self._run
        graph, kept = self._pruner.remaining()
        ids = self._survivors[kept]
        order = np.argsort(self._places[ids]).astype(np.int32)
        run.tighten(colouring_bound(graph, run.k, order[::-1], run.control))
        return graph, ids, order


@kernel
def improve(arrays: Stack, workspace: Workspace, hook_arrays: Hooks, lb: int) -> bool:
    """Branch on the roots before the root's cursor, until one gives a k-plex of lb + 1 vertices.

    One more root raises the optimum by at most 1, so that root is finished with. The cursor is left after the last
    root that is not.
    """
    stack, work, hooks = spans(arrays), spans(workspace), spans(hook_arrays)
    control, depth = work.control, as_long(0)
    index_root(stack)
    while depth > 0 or stack.frames[CURSOR] > 0:
        frame = frame_at(stack, depth)
        if frame[CURSOR] == 0:
            depth -= 1
            continue
        frame[CURSOR] -= 1
        chosen = frame[CURSOR]
        if depth == lb:
            members = members_of(stack, frame)
            members[depth] = members[depth + chosen]
            record(stack, frame, lb + 1, control)
            return True
        if hooked(hooks) and not admit(hooks, depth, child_room(stack, depth, chosen, chosen + 1, frame[COUNT], lb)):
            continue
        test = PAIR_BOUND if depth < _PAIRS_UP_TO else NO_PAIRS
        child = descend(stack, depth, chosen, chosen + 1, frame[COUNT], work.k, lb, test, control)
        room = depth + 1 + child[COUNT] - lb
        if room > 0 and (not hooked(hooks) or keep(hooks, depth + 1, room)):
            child[CURSOR] = _bound(stack, work, child, depth + 1, lb - depth - 1)
            if asks_bound(work, child[CURSOR] > 0) and _plugin_prunes(stack, work, child, depth + 1, lb - depth):
                child[CURSOR] = 0
            if child[CURSOR]:
                depth += 1
                narrow(stack, work, child, depth)
        if stopped(control):
            stack.frames[CURSOR] += 1
            break
    return False


@pasted
def _bound(stack: Stack, work: Workspace, frame: Span, size: int, budget: int) -> int:
    """Move the branching set to the front of the frame's candidates, and return its size."""
    members, matrix, number = members_of(stack, frame), matrix_of(stack, frame), frame[COUNT]
    candidates = shift(members, size)
    enter_members(work, members, size)
    if not orders_by_key(work):
        last = shift(candidates, number - 1)
        if size < _DISE_PUB_FROM or budget < work.k:
            return sequential_bound(work, matrix, last, -1, number, size, budget, True)
        return dise_bound(work, matrix, last, -1, number, size, budget)
    _enter_by_width(matrix.words, (work, matrix, candidates, number))
    left = cover(work, matrix, number, size, budget)
    _collect(work, candidates, number, left)
    return left


@pasted
def _plugin_prunes(stack: Stack, work: Workspace, frame: Span, size: int, need: int) -> bool:
    """After `_bound`, which has entered the members."""
    candidates = shift(members_of(stack, frame), size)
    for i in range(frame[COUNT]):
        work.vertex[i], work.slack[i] = vertex_of(candidates[i]), slack_of(candidates[i])
    return bound_prunes(work, matrix_of(stack, frame), frame[COUNT], size, need)


@inner
def _enter_candidates(width: Any, work: Workspace, matrix: Matrix, candidates: Span, number: int) -> None:
    rows, everyone = table(matrix.rows, width), local(width)
    for i in range(number):
        add(everyone, vertex_of(candidates[i]))
    for i in range(number):
        v = vertex_of(candidates[i])
        misses = 0 if abandoned(work.control, width) else count(everyone - rows[v])
        enter_candidate(work, i, v, slack_of(candidates[i]), misses)


_enter_by_width = by_width(_enter_candidates)


@inline
def _collect(work: Workspace, candidates: Span, number: int, left: int) -> None:
    """Swap the uncovered candidates to the front, largest key first. One that is displaced jumps the queue."""
    for i in range(left):
        candidates[work.branching[i]] |= _UNCOVERED
    collected, rank = 0, number - 1
    while collected < left:
        position = work.position[rank]
        entry = candidates[position]
        if entry & _UNCOVERED:
            candidates[position] = candidates[collected]
            candidates[collected] = entry ^ _UNCOVERED
            collected += 1
        else:
            rank -= 1
