"""Maplex's bound: all of C is split into groups, and the list is rewritten group after group.

A candidate's *promise* bounds the k-plexes made of S, itself and the candidates to its left. It is the lesser of
Maplex's label and its look-ahead. Neither depends on lb, so both are found while the node's narrow matrix is at hand.
"""

from typing import Any

from relaxplex.bitset.dense import Matrix
from relaxplex.bitset.dispatch import by_width, words_for
from relaxplex.bitset.entries import SLACK_UNIT
from relaxplex.bitset.sets import Bits, add, assign, below, count, local, table
from relaxplex.bitset.span import Span, shift
from relaxplex.bounds.covering import abandoned, spend_budget
from relaxplex.bounds.groups import colour_group
from relaxplex.bounds.ranking import keep_list_order, rank_node
from relaxplex.bounds.sorting import sort_by_key
from relaxplex.bounds.workspace import Workspace
from relaxplex.runtime.control import ALL_GROUPS, COLOUR_GROUPS
from relaxplex.runtime.jit import inline, inner


@inline
def regroup(
    work: Workspace, matrix: Matrix, candidates: Span, promises: Span, number: int, size: int, lb: int, original: bool
) -> int:
    """Returns the position after the last candidate whose promise exceeds lb, or 0 to prune the node.

    Only the promises to the right of the last 0 are meaningful. The `original` bound is the second phase alone.
    """
    if original:
        keep_list_order(work, number)
    else:
        sort_by_key(work.key, work.position, number, work.scratch)
    return _regroup_by_width(words_for(number), work, matrix, candidates, promises, number, size, lb, original)


@inner
def _regroup(
    width: Any,
    work: Workspace,
    matrix: Matrix,
    candidates: Span,
    promises: Span,
    number: int,
    size: int,
    lb: int,
    original: bool,
) -> int:
    pool = local(width)
    assign(pool, below(number, width))
    end = rank_node(work, matrix, number, size, width)
    groups, left, budget = spend_budget(work, pool, number, end, 0 if original else lb - size, width)
    if left <= budget:
        return 0
    if left < number:
        promises[number - left - 1] = 0
    cursor = _colour_rest(
        work, pool, groups, number - left, number, promises, size if original else lb, size, lb, width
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
    promises: Span,
    spent: int,
    size: int,
    lb: int,
    width: Any,
) -> int:
    """The second phase: colour groups with no budget. `spent` bounds S together with the groups so far."""
    rows, sets, cursor = table(work.rows, width), table(work.groups, width), 0
    while place < number:
        group, earlier = local(width), local(width)
        members, cost = colour_group(work, pool, work.k, group, shift(work.joined, place), width)
        if spent + cost <= lb:
            promises[place + members - 1] = 0
        else:
            for j in range(members):
                if abandoned(work, width):
                    return 0
                v = work.joined[place + j]
                reach = size + work.ranked_slack[v] + min(cost, count(rows[v] & earlier))
                for g in range(groups):
                    reach += min(abs(work.cost[g]), count(rows[v] & sets[g]))
                promise = min(reach, spent + min(j + 1, cost))
                promises[place + j] = promise
                cursor = place + j + 1 if promise > lb else cursor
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
