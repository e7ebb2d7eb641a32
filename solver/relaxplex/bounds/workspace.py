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

from relaxplex.bitset.dense import new_words
from relaxplex.bitset.lanes import LANES
from relaxplex.bitset.width import width_for
from relaxplex.runtime.arrays import Longs
from relaxplex.runtime.jit import inline
from relaxplex.runtime.memory import require_memory
from relaxplex.variants import Bound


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


def workspace_bytes(n: int, k: int, most_groups: int) -> int:
    return 8 * width_for(n).words * (n + k + most_groups) + 64 * n


def new_workspace(n: int, k: int, bound: Bound, control: Longs, most_groups: int | None = None) -> Workspace:
    """For nodes with |S| + |C| <= n. A covering has at most one group per unit of budget."""
    most_groups = n if most_groups is None else min(n, most_groups)
    require_memory(workspace_bytes(n, k, most_groups), f"bounding a subproblem of {n:,} vertices")
    words = width_for(n).words
    weight = 1 / (np.arange(k + 1) - 1 + 1e-8)
    lists = {name: np.zeros(n + 2 * LANES, np.int32) for name in _LISTS}
    sets = {"rows": n, "at_least": k + 2, "groups": most_groups + 1}
    tables = {name: new_words(height * words) for name, height in sets.items()}
    scratch = np.zeros(4 * 64 * words + LANES, np.int32)
    return Workspace(k, int(bound.colouring), bound.partition, control, weight, scratch=scratch, **lists, **tables)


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
