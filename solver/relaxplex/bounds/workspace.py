"""The memory of the covering loop, and how a host describes a node to it.

    work = new_workspace(n, k, bound, run.control)     # in Python, for matrices of up to n vertices
    work = spans(work)                                 # once, in the kernel
    enter_candidate(work, i, v, slack, misses)         # for each position i in the list C
    enter_member(work, j, u, slack)                    # for each position j in S, in order of entry
    left = cover(work, Matrix(rows, words), len_c, len_s, budget)
    work.vertex[work.branching[i]]                     # for i < left: the branching set, by ascending key

The matrix may have any number of words to a row, and comes from `new_words`. Inside, candidates are known by their
rank in key order, and the node gets a matrix of its own in that numbering. A scan in key order is then a scan of bits,
and the sets are as narrow as C, however wide the host's matrix is.
"""

from typing import Any, NamedTuple

import numpy as np

from relaxplex.bitset.dense import Matrix, new_words, renumber
from relaxplex.bitset.lanes import LANES, lanes_at_least
from relaxplex.bitset.node_cells import GROUP_ROW, HEADER
from relaxplex.bitset.span import shift
from relaxplex.bitset.width import width_for, words_for
from relaxplex.runtime.arrays import Longs
from relaxplex.runtime.jit import inline
from relaxplex.runtime.memory import require_memory
from relaxplex.variants import Bound, Colouring


class Workspace(NamedTuple):
    """Arrays in Python, spans in compiled code."""

    k: int
    colouring: int
    partition: bool
    control: Any
    weight: Any
    """By slack: the factor that turns a candidate's non-neighbours into its key."""

    # By position in the host's lists.
    vertex: Any
    slack: Any
    key: Any
    member: Any
    member_slack: Any

    # By rank. The unsaturated members of S follow the candidates.
    position: Any
    ranked_vertex: Any
    ranked_slack: Any
    rows: Any
    at_least: Any
    """Row j is the set of candidates whose slack is j or more, for 1 <= j <= k + 1."""

    # The result.
    groups: Any
    cost: Any
    """By group; negative for a partition group."""
    joined: Any
    """Ranks, group after group in order of joining. The places of a partition group are left unwritten."""
    branching: Any
    """Positions of the uncovered candidates."""
    scratch: Any

    # For plug-ins, as `relaxplex.bitset.node_cells` lays them out.
    cells: Any
    member_rows: Any


def workspace_bytes(n: int, k: int, most_groups: int) -> int:
    return 8 * width_for(n).words * (n + k + most_groups) + 64 * n


def new_workspace(n: int, k: int, bound: Bound, control: Longs, most_groups: int | None = None) -> Workspace:
    """For nodes with |S| + |C| <= n, and |S| <= `most_groups`. A covering has at most one group per unit of budget.

    Call it in the thread that will search, which a plug-in's loops are then stopped by.
    """
    most_members = most_groups = n if most_groups is None else min(n, most_groups)
    if bound.has_rule:
        # Maplex covers all of C, and a rule may do that one vertex at a time.
        most_groups = n
    require_memory(workspace_bytes(n, k, most_groups), f"bounding a subproblem of {n:,} vertices")
    words = width_for(n).words
    weight = 1 / (np.arange(k + 1) - 1 + 1e-8)
    fields: dict[str, Any] = {name: np.zeros(n + 2 * LANES, np.int32) for name in _LISTS}
    sets = {"rows": n, "at_least": k + GROUP_ROW + 1, "groups": most_groups + 1}
    fields |= {name: new_words(height * words) for name, height in sets.items()}
    fields["scratch"] = np.zeros(4 * 64 * words + LANES, np.int32)
    fields["member_rows"] = new_words(most_members * width_for(most_members).words if bound.plugins else 0)
    cells = np.zeros(HEADER, np.int64)
    if bound.plugins:
        cells = bound.plugins.new_cells(n, k, fields["rows"], fields["member_rows"], fields["at_least"], control)
    return Workspace(k, int(bound.colouring), bound.partition, control, weight, cells=cells, **fields)


_LISTS = "vertex slack key member member_slack position ranked_vertex ranked_slack cost joined branching".split()  # noqa: SIM905


@inline
def enter_candidate(work: Workspace, position: int, v: int, slack: int, misses: int) -> None:
    """`slack` is in 1..k, and `misses` is the host's count of v's non-neighbours."""
    work.vertex[position] = v
    work.slack[position] = slack
    # Floats that are not negative compare as their bits do.
    work.key[position] = np.float32(misses * work.weight[slack]).view(np.int32)


@inline
def enter_member(work: Workspace, position: int, u: int, slack: int) -> None:
    work.member[position] = u
    work.member_slack[position] = slack


@inline
def keep_list_order(work: Workspace, count: int) -> None:
    for i in range(count):
        work.position[i] = i


@inline
def rank_node(work: Workspace, matrix: Matrix, count: int, size: int, whole: bool) -> int:
    """Fill in what is kept by rank, from `work.position`. Returns the end of the members' ranks.

    Unless it is to be `whole`, that is only what the workspace's bound reads.
    """
    for rank in range(count):
        position = work.position[rank]
        work.ranked_vertex[rank], work.ranked_slack[rank] = work.vertex[position], work.slack[position]
    end = count
    for position in range(size if whole or work.partition else 0):
        work.ranked_vertex[end], work.ranked_slack[end] = work.member[position], work.member_slack[position]
        end += whole or work.member_slack[position] > 0
    words = words_for(count)
    # Without colouring, only the members' rows are read.
    start = count if work.colouring == Colouring.OFF.value and not whole else 0
    rows, target = shift(work.ranked_vertex, start), Matrix(shift(work.rows, start * words), words)
    renumber(matrix, rows, end - start, work.ranked_vertex, count, target, work.scratch, work.control)
    if whole or work.colouring >= Colouring.TISUB.value:
        for block in range((count + LANES - 1) // LANES):
            for level in range(1, work.k + 2):
                work.at_least[level * words + block] = lanes_at_least(shift(work.ranked_slack, block * LANES), level)
    return end
