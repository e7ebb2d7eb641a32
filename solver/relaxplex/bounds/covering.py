"""The covering loop: RelaxGCB, RelaxPUB, DisePUB and the ablations, in the budgeted form that a search uses.

An improving k-plex takes more than `budget` = lb - |S| candidates. The loop spends the budget on groups, each of which
costs the most vertices that it can give. Every improving k-plex then holds a candidate that was left uncovered.
`relaxplex.bounds.workspace` shows how to call it. The candidates must have passed the feasibility filter.
"""

from typing import Any

from relaxplex.bitset.dense import Matrix, renumber
from relaxplex.bitset.lanes import LANES, lanes_at_least
from relaxplex.bitset.sets import Bits, assign, below, local, table, word_count
from relaxplex.bitset.span import Span, shift
from relaxplex.bitset.width import by_width, words_for
from relaxplex.bounds.groups import colour_group, partition_group
from relaxplex.bounds.sorting import sort_by_key
from relaxplex.bounds.workspace import Workspace
from relaxplex.runtime.control import ALL_GROUPS, COLOUR_GROUPS, stopped
from relaxplex.runtime.jit import inline, inner
from relaxplex.variants import Colouring


@inline
def abandoned(control: Span, width: Any) -> bool:
    """Whether the run has been stopped. Narrow nodes take microseconds, and do not look."""
    return word_count(width) > 4 and stopped(control)


@inline
def spend_budget(work: Workspace, pool: Bits, count: int, end: int, budget: int, width: Any) -> tuple[int, int, int]:
    """Move groups out of `pool`, which holds all `count` ranks. Returns (groups, candidates left, budget left)."""
    rows, groups = table(work.rows, width), table(work.groups, width)
    colouring = work.colouring != Colouring.OFF.value
    left, accepted, coloured = count, 0, 0
    # The last partition ratio. The authors skip the partition step when the colour group does as well as that.
    memo_size, memo_cost = count, 1
    while budget > 0 and not abandoned(work.control, width):
        group, size, cost, signed_cost = local(width), 0, 1, 0
        if colouring:
            size, cost = colour_group(work, pool, budget, group, shift(work.joined, count - left), width)
            signed_cost = cost
        if work.partition and memo_size * cost > size * memo_cost:
            member, memo_size, memo_cost = partition_group(work, pool, budget, count, end, width)
            if memo_size > 0 and 2 * (memo_size * cost - size * memo_cost) + (memo_cost >= cost) > 0:
                assign(group, pool - rows[member])
                size, cost, signed_cost = memo_size, memo_cost, -memo_cost
        if size == 0:
            break
        groups[accepted], work.cost[accepted] = group, signed_cost
        accepted += 1
        coloured += signed_cost > 0
        pool -= group
        left, budget = left - size, budget - cost
        if left <= budget:
            break
    work.control[COLOUR_GROUPS] += coloured
    work.control[ALL_GROUPS] += accepted
    return accepted, left, budget


@inner
def _cover(width: Any, work: Workspace, matrix: Matrix, count: int, size: int, budget: int) -> tuple[int, int]:
    pool = local(width)
    assign(pool, below(count, width))
    if budget > 0:
        end = rank_node(work, matrix, count, size, width)
        _, left, budget = spend_budget(work, pool, count, end, budget, width)
        if left <= budget:
            return left, budget
    left = 0
    for rank in pool:
        work.branching[left] = work.position[rank]
        left += 1
    return left, budget


_cover_by_width = by_width(_cover)


@inline
def cover(work: Workspace, matrix: Matrix, count: int, size: int, budget: int) -> int:
    """Run a bound that has colouring on `count` candidates and `size` members, with budget >= 0.

    Returns the size of the branching set, whose positions are in `work.branching`; 0 prunes the node.
    """
    sort_by_key(work.key, work.position, count, work.scratch)
    left, budget = _cover_by_width(words_for(count), work, matrix, count, size, budget)
    return left if left > budget else 0


@inline
def cover_by_partition(work: Workspace, matrix: Matrix, count: int, size: int, budget: int) -> tuple[int, int]:
    """Run DisePUB, which ignores the keys. Returns (candidates left, budget left).

    If the first is the larger, `work.branching` has the positions of those candidates, ascending.
    """
    keep_list_order(work, count)
    return _cover_by_width(words_for(count), work, matrix, count, size, budget)


@inline
def keep_list_order(work: Workspace, count: int) -> None:
    for i in range(count):
        work.position[i] = i


@inline
def rank_node(work: Workspace, matrix: Matrix, count: int, size: int, width: Any) -> int:
    """Fill in all that is kept by rank, from `work.position`. Returns the end of the members' ranks."""
    for rank in range(count):
        position = work.position[rank]
        work.ranked_vertex[rank], work.ranked_slack[rank] = work.vertex[position], work.slack[position]
    end = count
    for position in range(size if work.partition else 0):
        work.ranked_vertex[end], work.ranked_slack[end] = work.member[position], work.member_slack[position]
        end += work.member_slack[position] > 0
    words = word_count(width)
    # Without colouring, only the members' rows are read.
    start = count if work.colouring == Colouring.OFF.value else 0
    rows, target = shift(work.ranked_vertex, start), Matrix(shift(work.rows, start * words), words)
    renumber(matrix, rows, end - start, work.ranked_vertex, count, target, work.scratch, work.control)
    if work.colouring >= Colouring.TISUB.value:
        for block in range((count + LANES - 1) // LANES):
            for level in range(1, work.k + 2):
                work.at_least[level * words + block] = lanes_at_least(shift(work.ranked_slack, block * LANES), level)
    return end
