"""Maplex's branching: a node's candidates are taken from the right, and each child is offered those to the left."""

from relaxplex.bitset.bundle import spans
from relaxplex.bitset.lanes import as_long
from relaxplex.bitset.span import Span, shift, span
from relaxplex.bounds.workspace import Workspace, enter_candidate, enter_member
from relaxplex.runtime.arrays import Ints
from relaxplex.runtime.control import NODES, stopped
from relaxplex.runtime.jit import inline, kernel
from relaxplex.search.hosts.maplex.grouping import regroup
from relaxplex.search.hosts.whole_graph.filters import TRIANGLES, child_room, descend, index_root
from relaxplex.search.hosts.whole_graph.stack import (
    COUNT,
    CURSOR,
    LIST,
    NAMES,
    Stack,
    frame_at,
    matrix_of,
    members_of,
    narrow,
    record,
    slack_of,
    vertex_of,
)
from relaxplex.search.sampling import Probe, admit, keep, probed


@kernel
def explore(
    arrays: Stack, workspace: Workspace, hooks: Probe, promise_array: Ints, strangers: Ints, original: bool, lb: int
) -> int:
    """Search for k-plexes of more than lb vertices. Returns a size that none exceeds, if stopped too.

    `strangers` counts each vertex's non-neighbours in the graph. `promise_array` runs beside the stack's entries.
    """
    stack, work, probe = spans(arrays), spans(workspace), spans(hooks)
    control, depth, frame = work.control, 0, frame_at(stack, 0)
    control[NODES] += 1
    while True:
        promises = shift(span(promise_array), frame[LIST] + depth)
        frame[CURSOR] = 0
        room = depth + frame[COUNT] - lb
        if room > 0 and (not probed(probe) or keep(probe, depth, room)):
            frame[CURSOR] = _bound(stack, work, frame, depth, promises, span(strangers), original, lb)
        if stopped(control):
            return _ceiling(stack, span(promise_array), lb) if depth else len(strangers)
        if depth == 0:
            index_root(stack)
        elif frame[CURSOR]:
            narrow(stack, work, frame, depth)
        chosen = _next_branch(promises, frame[CURSOR], lb)
        while chosen < 0 or (
            probed(probe) and not admit(probe, depth, child_room(stack, depth, chosen, as_long(0), chosen, lb))
        ):
            if chosen >= 0:
                frame[CURSOR] = chosen
            elif depth == 0:
                return lb
            else:
                depth -= 1
                frame = frame_at(stack, depth)
            chosen = _next_branch(shift(span(promise_array), frame[LIST] + depth), frame[CURSOR], lb)
        frame[CURSOR] = chosen
        frame = descend(stack, depth, chosen, as_long(0), chosen, work.k, lb, as_long(TRIANGLES), control)
        depth += 1
        if depth > lb:
            lb = depth
            record(stack, frame, depth, control)


@inline
def _bound(
    stack: Stack, work: Workspace, frame: Span, size: int, promises: Span, strangers: Span, original: bool, lb: int
) -> int:
    """Returns the position after the last candidate that is worth a branch, or 0."""
    members, names = members_of(stack, frame), shift(stack.names, frame[NAMES])
    candidates = shift(members, size)
    for i in range(size if work.partition else 0):
        enter_member(work, i, vertex_of(members[i]), slack_of(members[i]))
    for i in range(frame[COUNT]):
        v, slack = vertex_of(candidates[i]), slack_of(candidates[i])
        if original:
            work.vertex[i], work.slack[i] = v, slack
        else:
            # The authors add v's neighbours in S.
            enter_candidate(work, i, v, slack, strangers[names[v]] + size - work.k + slack)
    return regroup(work, matrix_of(stack, frame), candidates, promises, frame[COUNT], size, lb, original)


@inline
def _next_branch(promises: Span, cursor: int, lb: int) -> int:
    """The last position before `cursor` whose child may improve on lb, or -1. A promise of 0 ends the scan."""
    for position in range(cursor - 1, -1, -1):
        if promises[position] > lb:
            return position
        if promises[position] == 0:
            break
    return -1


@inline
def _ceiling(stack: Stack, promises: Span, lb: int) -> int:
    """The most that the root's unfinished branches promise."""
    for position in range(stack.frames[CURSOR], -1, -1):
        if promises[position] == 0:
            break
        lb = max(lb, promises[position])
    return lb
