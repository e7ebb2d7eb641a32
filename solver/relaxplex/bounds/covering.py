"""The covering loop: RelaxGCB, RelaxPUB, DisePUB and the ablations, in the budgeted form that a search uses.

An improving k-plex takes more than `budget` = lb - |S| candidates. The loop spends the budget on groups, each of which
costs the most vertices that it can give. Every improving k-plex then holds a candidate that was left uncovered.
`relaxplex.bounds.workspace` shows how to call it. The candidates must have passed the feasibility filter.

The two partition bounds of kPlexS, KPLEX and DiseMKP swap the covered candidates to one end of the host's list. Its
slots, entries or vertices, are front[0], front[step] and so on, with a step of 1 or -1. Both return the size of the
branching set, which is then the last slots in that direction; 0 prunes the node. S is given by `enter_member`.
"""

from typing import Any

from numba import boolean

from relaxplex.bitset.dense import Matrix, has_bit, row_of
from relaxplex.bitset.lanes import as_long, vertex_of
from relaxplex.bitset.sets import Bits, add, assign, below, count, discard, first, local, some, table
from relaxplex.bitset.span import Span, shift
from relaxplex.bitset.width import by_width, word_count, words_for
from relaxplex.bounds.plugged import has_rule, rule_group, show_node
from relaxplex.bounds.sorting import sort_by_key
from relaxplex.bounds.workspace import Workspace, keep_list_order, rank_node
from relaxplex.runtime.control import ALL_GROUPS, COLOUR_GROUPS, stopped
from relaxplex.runtime.jit import inline, inner, pasted
from relaxplex.variants import Colouring


@inline
def abandoned(control: Span, width: Any) -> bool:
    """Whether the run has been stopped. Narrow nodes take microseconds, and do not look."""
    return word_count(width) > 4 and stopped(control)


@inline
def orders_by_key(work: Workspace) -> bool:
    """Whether the bound is `cover`, rather than a host's own or DisePUB."""
    return work.colouring != Colouring.OFF.value or has_rule(work)


@pasted
def start_covering(work: Workspace, matrix: Matrix, count: int, size: int, budget: int) -> int:
    """Returns the end of the members' ranks."""
    if has_rule(work):
        return show_node(work, matrix, count, size, budget + 1, boolean(False))
    return rank_node(work, matrix, count, size, boolean(False))


@pasted
def form_group(
    work: Workspace, pool: Bits, budget: int, limit: int, group: Bits, joined: Span, width: Any
) -> tuple[int, int]:
    """As `colour_group`: the better of that and of a user's group that costs at most `limit`, or size 0 for neither."""
    size, cost = 0, 1
    if work.colouring != Colouring.OFF.value:
        size, cost = colour_group(work, pool, budget, group, joined, width)
    if has_rule(work):
        return rule_group(work, pool, budget, limit, group, joined, size, cost, width)
    return size, cost


@pasted
def spend_budget(work: Workspace, pool: Bits, count: int, end: int, budget: int, width: Any) -> tuple[int, int, int]:
    """Move groups out of `pool`, which holds all `count` ranks. Returns (groups, candidates left, budget left)."""
    rows, groups = table(work.rows, width), table(work.groups, width)
    left, accepted, coloured = count, 0, 0
    # The last partition ratio. The authors skip the partition step when the colour group does as well as that.
    memo_size, memo_cost = count, 1
    while budget > 0 and not abandoned(work.control, width):
        group = local(width)
        size, cost = form_group(work, pool, budget, budget, group, shift(work.joined, count - left), width)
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
def _cover_ranks(width: Any, work: Workspace, count: int, end: int, budget: int) -> tuple[int, int]:
    pool = local(width)
    assign(pool, below(count, width))
    if budget > 0:
        _, left, budget = spend_budget(work, pool, count, end, budget, width)
        if left <= budget:
            return left, budget
    left = 0
    for rank in pool:
        work.branching[left] = work.position[rank]
        left += 1
    return left, budget


_cover_by_width = by_width(_cover_ranks)


@pasted
def _cover(work: Workspace, matrix: Matrix, count: int, size: int, budget: int) -> tuple[int, int]:
    end = start_covering(work, matrix, count, size, budget) if budget > 0 else count
    return _cover_by_width(words_for(count), (work, count, end, budget))


@pasted
def cover(work: Workspace, matrix: Matrix, count: int, size: int, budget: int) -> int:
    """Run a bound that `orders_by_key` on `count` candidates and `size` members, with budget >= 0.

    Returns the size of the branching set, whose positions are in `work.branching`; 0 prunes the node.
    """
    sort_by_key(work.key, work.position, count, work.scratch)
    left, budget = _cover(work, matrix, count, size, budget)
    return left if left > budget else 0


@pasted
def cover_by_partition(work: Workspace, matrix: Matrix, count: int, size: int, budget: int) -> tuple[int, int]:
    """Run DisePUB, which ignores the keys. Returns (candidates left, budget left).

    If the first is the larger, `work.branching` has the positions of those candidates, ascending.
    """
    keep_list_order(work, count)
    return _cover(work, matrix, count, size, budget)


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
        _swap_forward(front, as_long(step), work.scratch, as_long(moved), as_long(covered))
        cost = min(moved, slack)
        if cost > budget:
            break
        covered, budget = covered + moved, budget - cost
    return max(0, count - covered - budget)


@pasted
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
    _swap_forward(front, as_long(step), work.scratch, as_long(moved), as_long(0))
    return left - budget


@inline
def colour_group(work: Workspace, pool: Bits, budget: int, group: Bits, joined: Span, width: Any) -> tuple[int, int]:
    """The paper's TryColor. Fills the empty `group` from `pool`, lists it in `joined`, and returns (size, cost).

    The cost, in 1..budget, is the most vertices that the group can give to a k-plex containing S.
    """
    rows, at_least = table(work.rows, width), table(work.at_least, width)
    true_slacks = work.colouring >= Colouring.TISUB.value
    free = local(width)
    assign(free, pool)
    if budget < work.k:
        # More than `budget` members whose slack exceeds it would cost too much.
        late = local(width)
        assign(late, pool)
        if true_slacks:
            late &= at_least[budget + 1]
        for _ in range(min(budget, count(late))):
            discard(late, first(late))
        free -= late
    rules = work.colouring == Colouring.RULES.value
    size, once, twice = 0, local(width), local(width)
    while some(free):
        v = first(free)
        if rules:
            twice |= once & rows[v]
            once |= rows[v]
        add(group, v)
        joined[size] = v
        size += 1
        discard(free, v)
        free -= rows[v]
    if not true_slacks:
        return size, min(size, work.k)
    cost = 1
    while count(group & at_least[cost + 1]) > cost:
        cost += 1
    if rules:
        size = _rule_1(work, pool, cost, group, joined, size, width)
        if cost > 1:
            # Two neighbours in the group are too many for a slack of cost - 1. With k = 2, that is most of the scan.
            assign(free, pool - (twice & at_least[cost - 1]))
            size = _rule_2(work, free, cost, group, joined, size, width)
    return size, cost


@inline
def _rule_1(work: Workspace, pool: Bits, cost: int, group: Bits, joined: Span, size: int, width: Any) -> int:
    """Add vertices for as long as the loose and the conflicting members together number at most `cost`."""
    rows, at_least = table(work.rows, width), table(work.at_least, width)
    room = cost - count(group & at_least[cost + 1])
    if room == 0:
        return size
    tight = local(width)
    assign(tight, group - at_least[cost + 1])
    for v in (pool - group) & at_least[cost]:
        conflicts = count(rows[v] & tight)
        if conflicts < room:
            add(group, v)
            joined[size] = v
            size += 1
            tight -= rows[v]
            room -= conflicts + 1
            if room == 0:
                break
    return size


@inline
def _rule_2(work: Workspace, pool: Bits, cost: int, group: Bits, joined: Span, size: int, width: Any) -> int:
    """Add vertices that cannot be taken together with `cost` other members."""
    rows, at_least = table(work.rows, width), table(work.at_least, width)
    for v in pool - group - at_least[cost]:
        if count(rows[v] & group) + work.ranked_slack[v] <= cost:
            add(group, v)
            joined[size] = v
            size += 1
    return size


@inline
def partition_group(work: Workspace, pool: Bits, budget: int, start: int, end: int, width: Any) -> tuple[int, int, int]:
    """The member of S, among ranks start..end-1, whose non-neighbours in `pool` are most per unit of cost.

    Returns (member, size, cost), with size 0 if none fits the budget.
    """
    rows = table(work.rows, width)
    best, best_size, best_cost = 0, 0, 1
    for u in range(start, end):
        size = count(pool - rows[u])
        cost = min(size, work.ranked_slack[u])
        if (cost <= budget) & (2 * (size * best_cost - best_size * cost) + (cost > best_cost) > 0):
            best, best_size, best_cost = u, size, cost
    return best, best_size, best_cost
