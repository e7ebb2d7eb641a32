"""Maplex: one search over the whole reduced graph, guided by a colouring.

A node's candidates are taken from the right, and each child is offered those to the left.

Its bound splits all of C into groups, and rewrites the list group after group.

A candidate's *branch bound* is for the k-plexes made of S, itself and the candidates to its left. It is the lesser of
Maplex's label and its look-ahead. Neither depends on lb, so both are found while the node's narrow matrix is at hand.
"""

from contextlib import suppress
from typing import Any

import numpy as np

from relaxplex.bitset.dense import Matrix
from relaxplex.bitset.lanes import SLACK_UNIT, as_long, slack_of, vertex_of
from relaxplex.bitset.sets import Bits, add, assign, below, count, first, local, table
from relaxplex.bitset.span import Span, shift, span, spans
from relaxplex.bitset.width import by_width, words_for
from relaxplex.bounds.covering import abandoned, form_group, spend_budget, start_covering
from relaxplex.bounds.first_fit import colouring_bound
from relaxplex.bounds.plugged import asks_bound, bound_prunes, has_rule
from relaxplex.bounds.sorting import sort_by_key
from relaxplex.bounds.workspace import Workspace, enter_candidate, keep_list_order
from relaxplex.graph.sparse import Graph
from relaxplex.reduce.greedy import extend_plex
from relaxplex.reduce.peel import core_subgraph, degrees_of, induced, peel
from relaxplex.reduce.triangles import drop_weak_edges
from relaxplex.runtime.arrays import Ints
from relaxplex.runtime.control import ALL_GROUPS, COLOUR_GROUPS, NODES, SIZE, Stopped, stopped
from relaxplex.runtime.jit import inline, inner, kernel, pasted
from relaxplex.search.hosts.whole_graph import (
    COUNT,
    CURSOR,
    LIST,
    NAMES,
    TRIANGLES,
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
    rewind,
)
from relaxplex.search.run import Run, Walk
from relaxplex.search.sampling import Hooks, admit, hooked, keep
from relaxplex.variants import Bound, Colouring


def search(run: Run, bound: Bound) -> None:
    with suppress(Stopped):
        graph, ids = _preprocess(run)
        if graph.n <= len(run.best):
            run.tighten(graph.n)
            return
        tree, lb = _Tree(run, graph, bound), len(run.best)
        upper_bound = tree.explore(lb)
        if run.control[SIZE] > lb:
            run.offer(ids[tree.stack.best[: run.control[SIZE]]])
        run.tighten(upper_bound)


def open_tree(run: Run, bound: Bound) -> Walk | None:
    graph, _ = _preprocess(run)
    return _Tree(run, graph, bound).walk if graph.n > len(run.best) else None


def _preprocess(run: Run) -> tuple[Graph, Ints]:
    """Find a first k-plex and reduce the graph. Returns what is left, and its vertices' ids in the input."""
    k, control = run.k, run.control
    peeling = peel(run.graph, k, control)
    run.offer(peeling.plex)
    run.tighten(peeling.bound)
    run.offer(extend_plex(run.graph, k, peeling, control))
    lb = len(run.best)
    ids = peeling.core(lb + 1 - k)
    graph = induced(run.graph, ids, control)
    # A round that deletes only edges is the last, so this can stop short of full co-pruning.
    while graph.n > lb:
        graph, kept = core_subgraph(drop_weak_edges(graph, lb + 1 - 2 * k, control), lb + 1 - k, control)
        if len(kept) == len(ids):
            break
        ids = ids[kept]
    return graph, ids


class _Tree:
    def __init__(self, run: Run, graph: Graph, bound: Bound) -> None:
        peeling = peel(graph, run.k, run.control)
        self._run, self._order = run, peeling.order[::-1]
        run.tighten(min(peeling.bound, colouring_bound(graph, run.k, self._order, run.control)))
        self._original = bound.is_original
        bound = bound._replace(colouring=Colouring.GCB) if self._original else bound
        self.stack, self._work = prepare(run, graph, self._order, bound)
        self._branch_bounds = np.empty(len(self.stack.entries), np.int32)
        self._non_neighbours = graph.n - degrees_of(graph)

    def explore(self, lb: int) -> int:
        return explore(
            self.stack, self._work, self._run.hooks, self._branch_bounds, self._non_neighbours, self._original, lb
        )

    def walk(self, lb: int) -> None:
        rewind(self.stack, self._order, self._run.k)
        self.explore(lb)


@kernel
def explore(
    arrays: Stack,
    workspace: Workspace,
    hook_arrays: Hooks,
    bound_array: Ints,
    non_neighbours: Ints,
    original: bool,
    lb: int,
) -> int:
    """Search for k-plexes of more than lb vertices. Returns a size that none exceeds, if stopped too.

    `non_neighbours` counts each vertex's non-neighbours in the graph. `bound_array` runs beside the stack's entries.
    """
    stack, work, hooks = spans(arrays), spans(workspace), spans(hook_arrays)
    control, depth, frame = work.control, as_long(0), frame_at(stack, as_long(0))
    control[NODES] += 1
    while True:
        branch_bounds = shift(span(bound_array), frame[LIST] + depth)
        frame[CURSOR] = 0
        room = depth + frame[COUNT] - lb
        if room > 0 and (not hooked(hooks) or keep(hooks, depth, room)):
            frame[CURSOR] = _bound(stack, work, frame, depth, branch_bounds, span(non_neighbours), original, lb)
        if stopped(control):
            return _open_bound(stack, span(bound_array), lb) if depth else len(non_neighbours)
        if depth == 0:
            index_root(stack)
        elif frame[CURSOR]:
            narrow(stack, work, frame, depth)
        chosen = _next_branch(branch_bounds, frame[CURSOR], lb)
        while chosen < 0 or (
            hooked(hooks) and not admit(hooks, depth, child_room(stack, depth, chosen, as_long(0), chosen, lb))
        ):
            if chosen >= 0:
                frame[CURSOR] = chosen
            elif depth == 0:
                return lb
            else:
                depth -= 1
                frame = frame_at(stack, depth)
            chosen = _next_branch(shift(span(bound_array), frame[LIST] + depth), frame[CURSOR], lb)
        frame[CURSOR] = chosen
        frame = descend(stack, depth, chosen, as_long(0), chosen, work.k, lb, as_long(TRIANGLES), control)
        depth += 1
        if depth > lb:
            lb = depth
            record(stack, frame, depth, control)


@pasted
def _bound(
    stack: Stack,
    work: Workspace,
    frame: Span,
    size: int,
    branch_bounds: Span,
    non_neighbours: Span,
    original: bool,
    lb: int,
) -> int:
    """Returns the position after the last candidate that is worth a branch, or 0."""
    members, names, matrix = members_of(stack, frame), shift(stack.names, frame[NAMES]), matrix_of(stack, frame)
    candidates = shift(members, size)
    enter_members(work, members, size if work.partition or has_rule(work) else 0)
    for i in range(frame[COUNT]):
        v, slack = vertex_of(candidates[i]), slack_of(candidates[i])
        if original:
            work.vertex[i], work.slack[i] = v, slack
        else:
            # The authors add v's neighbours in S.
            enter_candidate(work, i, v, slack, non_neighbours[names[v]] + size - work.k + slack)
    cursor = regroup(work, matrix, candidates, branch_bounds, frame[COUNT], size, lb, original)
    if asks_bound(work, cursor > 0):
        # The list has been rewritten in part, but the candidates are still entered.
        enter_members(work, members, size)
        if bound_prunes(work, matrix, frame[COUNT], size, lb + 1 - size):
            return 0
    return cursor


@inline
def _next_branch(branch_bounds: Span, cursor: int, lb: int) -> int:
    """The last position before `cursor` whose child may improve on lb, or -1. A bound of 0 ends the scan."""
    for position in range(cursor - 1, -1, -1):
        if branch_bounds[position] > lb:
            return position
        if branch_bounds[position] == 0:
            break
    return -1


@inline
def _open_bound(stack: Stack, branch_bounds: Span, lb: int) -> int:
    """The largest bound of the root's unfinished branches."""
    for position in range(stack.frames[CURSOR], -1, -1):
        if branch_bounds[position] == 0:
            break
        lb = max(lb, branch_bounds[position])
    return lb


@pasted
def regroup(
    work: Workspace,
    matrix: Matrix,
    candidates: Span,
    branch_bounds: Span,
    number: int,
    size: int,
    lb: int,
    original: bool,
) -> int:
    """Returns the position after the last candidate whose branch bound exceeds lb, or 0 to prune the node.

    Only the bounds to the right of the last 0 are meaningful. The `original` bound is the second phase alone.
    """
    if original:
        keep_list_order(work, number)
    else:
        sort_by_key(work.key, work.position, number, work.scratch)
    end = start_covering(work, matrix, number, size, lb - size)
    return _regroup_by_width(words_for(number), (work, candidates, branch_bounds, number, end, size, lb, original))


@inner
def _regroup(
    width: Any,
    work: Workspace,
    candidates: Span,
    branch_bounds: Span,
    number: int,
    end: int,
    size: int,
    lb: int,
    original: bool,
) -> int:
    pool = local(width)
    assign(pool, below(number, width))
    groups, left, budget = spend_budget(work, pool, number, end, 0 if original else lb - size, width)
    if left <= budget:
        return 0
    if left < number:
        branch_bounds[number - left - 1] = 0
    cursor = _colour_rest(
        work, pool, groups, number - left, number, branch_bounds, size if original else lb, size, lb, width
    )
    if cursor:
        _rewrite(work, candidates, cursor, width)
    return cursor


_regroup_by_width = by_width(_regroup)


@inline
def _colour_rest(
    work: Workspace,
    pool: Bits,
    groups: int,
    place: int,
    number: int,
    branch_bounds: Span,
    spent: int,
    size: int,
    lb: int,
    width: Any,
) -> int:
    """The second phase: colour groups with no budget. `spent` bounds S together with the groups so far."""
    rows, sets, cursor = table(work.rows, width), table(work.groups, width), 0
    while place < number:
        group, earlier = local(width), local(width)
        members, cost = form_group(work, pool, work.k, number, group, shift(work.joined, place), width)
        if members == 0:
            # A user's rule may leave candidates out.
            work.joined[place], members = first(pool), 1
            add(group, first(pool))
        if spent + cost <= lb:
            branch_bounds[place + members - 1] = 0
        else:
            for j in range(members):
                if abandoned(work.control, width):
                    return 0
                v = work.joined[place + j]
                reach = size + work.ranked_slack[v] + min(cost, count(rows[v] & earlier))
                for g in range(groups):
                    reach += min(abs(work.cost[g]), count(rows[v] & sets[g]))
                branch_bound = min(reach, spent + min(j + 1, cost))
                branch_bounds[place + j] = branch_bound
                cursor = place + j + 1 if branch_bound > lb else cursor
                add(earlier, v)
        sets[groups], work.cost[groups] = group, cost
        pool -= group
        groups, place, spent = groups + 1, place + members, spent + cost
        work.control[COLOUR_GROUPS] += 1
        work.control[ALL_GROUPS] += 1
    return cursor


@inline
def _rewrite(work: Workspace, candidates: Span, end: int, width: Any) -> None:
    """A colour group is listed in order of joining, and a partition group in its previous order."""
    sets, place, g = table(work.groups, width), 0, 0
    while place < end:
        if work.cost[g] > 0:
            members = count(sets[g])
            for i in range(place, place + members):
                rank = work.joined[i]
                candidates[i] = work.ranked_slack[rank] * SLACK_UNIT + work.ranked_vertex[rank]
            place += members
        else:
            positions = local(width)
            for rank in sets[g]:
                add(positions, work.position[rank])
            for position in positions:
                candidates[place] = work.slack[position] * SLACK_UNIT + work.vertex[position]
                place += 1
        g += 1
