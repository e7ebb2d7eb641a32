"""The partition bounds of kPlexS, KPLEX and DiseMKP, which rearrange the host's list of candidates in place.

Covered candidates are swapped to one end of the list: its slots are front[0], front[step], front[2 * step] and so on,
with a step of 1 or -1. Each slot is an entry or a vertex. Both bounds return the size of the branching set, which
is then the last slots in that direction; 0 prunes the node. S is given by `enter_member`.
"""

from relaxplex.bitset.dense import Matrix, has_bit, row_of
from relaxplex.bitset.lanes import as_long, vertex_of
from relaxplex.bitset.span import Span
from relaxplex.bounds.covering import cover_by_partition
from relaxplex.bounds.workspace import Workspace
from relaxplex.runtime.jit import inline


@inline
def _swap_forward(front: Span, step: int, slots: Span, number: int, free: int) -> None:
    """Swap these slots, which ascend, with those from `free` on. Listing them first spares a branch on each entry."""
    for j in range(number):
        here, there = slots[j] * step, (free + j) * step
        front[here], front[there] = front[there], front[here]


@inline
def sequential_bound(
    work: Workspace, matrix: Matrix, front: Span, step: int, count: int, size: int, budget: int, stop_at_zero: bool
) -> int:
    """Let each member in turn cover its non-neighbours, until one costs more than the budget that is left.

    That member's swaps stay. kPlexS and KPLEX go on to it with no budget left, and DiseMKP has `stop_at_zero`.
    """
    covered = 0
    for position in range(size):
        slack = work.member_slack[position]
        if stop_at_zero and budget == 0:
            break
        if slack == 0:
            continue
        row, moved = row_of(matrix, work.member[position]), 0
        for i in range(covered, count):
            work.scratch[moved] = i
            moved += 1 - has_bit(row, vertex_of(front[i * step]))
        _swap_forward(front, step, work.scratch, moved, covered)
        cost = min(moved, slack)
        if cost > budget:
            break
        covered, budget = covered + moved, budget - cost
    return max(0, count - covered - budget)


@inline
def dise_bound(work: Workspace, matrix: Matrix, front: Span, step: int, count: int, size: int, budget: int) -> int:
    """DisePUB: accept the best partition group for as long as there is one. The workspace's bound is DISE_PUB."""
    for i in range(count):
        work.vertex[i] = vertex_of(front[i * step])
    left, budget = cover_by_partition(work, matrix, count, size, budget)
    if left <= budget:
        return 0
    for i in range(count):
        work.key[i] = 1
    for i in range(left):
        work.key[work.branching[i]] = 0
    moved = 0
    for i in range(count):
        work.scratch[moved] = i
        moved += work.key[i]
    _swap_forward(front, step, work.scratch, moved, as_long(0))
    return left - budget
