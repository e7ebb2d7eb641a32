"""How the hosts call a user's bound or group rule. The calls go by address, so no host is compiled for a plug-in.

    if asks_bound(work, is_open):                      # after the host's own bound, which may have left the node open
        ...                                            # enter all members, and each candidate's vertex and slack
        if bound_prunes(work, matrix, len_c, len_s, need): ...

The covering loop calls the group rule itself. It too needs all members entered. These calls stay out of line,
since in a host's loop they would cost a search without plug-ins several percent.
"""

from typing import Any

from numba import boolean, int64

from relaxplex.bitset.dense import Matrix, renumber
from relaxplex.bitset.lanes import as_long
from relaxplex.bitset.node_cells import (
    BOUND,
    BUDGET,
    CANDIDATES,
    CAPACITY,
    GROUP_ROW,
    HEADER,
    MEMBER_WORDS,
    MEMBERS,
    NEED,
    ORDER,
    REACH,
    RULE,
    SKIP,
    SLACKS,
    TAKEN,
    UNCOVERED_ROW,
    WIDTHS,
    WORDS,
    call_plugin,
    keep_out_of_line,
)
from relaxplex.bitset.sets import Bits, assign, local, table
from relaxplex.bitset.span import Span, shift
from relaxplex.bitset.width import BLOCK_WORDS, words_for
from relaxplex.bounds.workspace import Workspace, keep_list_order, rank_node
from relaxplex.runtime.control import stopped
from relaxplex.runtime.intrinsics import trailing_zeros
from relaxplex.runtime.jit import inline, inner, pasted


class PluginFailed(Exception):
    """A plug-in raised, or a group rule gave a cost below 1. Its argument is BOUND or RULE; the cells hold the node."""


@inline
def has_rule(work: Workspace) -> bool:
    return work.cells[RULE] != 0


@inline
def asks_bound(work: Workspace, is_open: bool) -> bool:
    if work.cells[REACH] + is_open < 2:
        return False
    work.cells[SKIP] -= 1
    return work.cells[SKIP] < 0


@pasted
def bound_prunes(work: Workspace, matrix: Matrix, count: int, size: int, need: int) -> bool:
    """It overwrites what the covering loop has left in the workspace."""
    show_node(work, matrix, count, size, need, boolean(True))
    return _call_bound(work.cells, work.control, need)


@inner
def _call_bound(cells: Span, control: Span, need: int) -> bool:
    keep_out_of_line()
    if stopped(control):
        return False
    returned, most = call_plugin(cells[BOUND + _width_index(cells)], cells)
    # A stop ends the plug-in's loops with an exception.
    if not returned and not stopped(control):
        raise PluginFailed(BOUND)
    return returned and most < need


@inner
def show_node(work: Workspace, matrix: Matrix, count: int, size: int, need: int, as_listed: bool) -> int:
    """`rank_node`, with all that a plug-in may read. Unless they go `as_listed`, the candidates have been sorted."""
    keep_out_of_line()
    if as_listed:
        keep_list_order(work, count)
    cells, words, member_words = work.cells, words_for(count), words_for(size)
    end = rank_node(work, matrix, count, size, boolean(True))
    members, among_members = shift(work.ranked_vertex, count), Matrix(work.member_rows, member_words)
    renumber(matrix, members, size, members, size, among_members, work.scratch, work.control)
    cells[CANDIDATES], cells[MEMBERS], cells[NEED] = count, size, need
    cells[WORDS], cells[MEMBER_WORDS] = words, member_words
    slacks = _list(cells, SLACKS)
    for v in range(end):
        slacks[v] = work.ranked_slack[v]
    return end


@inline
def rule_group(
    work: Workspace, pool: Bits, budget: int, limit: int, group: Bits, joined: Span, size: int, cost: int, width: Any
) -> tuple[int, int]:
    """The rule's group replaces the one given if it costs at most `limit`, and has more vertices per unit of cost."""
    sets = table(work.at_least, width)
    sets[work.k + UNCOVERED_ROW], sets[work.k + GROUP_ROW] = pool, local(width)
    new_size, new_cost = _call_rule(work.cells, work.control, budget)
    if new_cost > limit or new_size * cost <= size * new_cost:
        return size, cost
    assign(group, sets[work.k + GROUP_ROW])
    _copy_order(work.cells, joined)
    return new_size, new_cost


@inner
def _call_rule(cells: Span, control: Span, budget: int) -> tuple[int, int]:
    keep_out_of_line()
    cells[BUDGET], cells[TAKEN] = budget, 0
    if not stopped(control):
        returned, cost = call_plugin(cells[RULE + _width_index(cells)], cells)
        if returned and (cost > 0 or cells[TAKEN] == 0):
            return cells[TAKEN], min(cost, cells[TAKEN])
        if not stopped(control):
            raise PluginFailed(RULE)
    return int64(0), int64(0)


@inner
def _copy_order(cells: Span, joined: Span) -> None:
    keep_out_of_line()
    order = _list(cells, ORDER)
    for i in range(cells[TAKEN]):
        joined[i] = order[i]


@inline
def _list(cells: Span, which: int) -> Span:
    return shift(cells, HEADER + which * cells[CAPACITY])


@inline
def _width_index(cells: Span) -> int:
    return as_long(trailing_zeros(cells[WORDS])) if cells[WORDS] <= BLOCK_WORDS else len(WIDTHS) - 1
