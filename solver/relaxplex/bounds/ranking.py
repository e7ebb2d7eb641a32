"""Renumbering a node by the rank of its candidates."""

from typing import Any

from relaxplex.bitset.dense import Matrix, renumber
from relaxplex.bitset.lanes import LANES, lanes_at_least
from relaxplex.bitset.sets import word_count
from relaxplex.bitset.span import shift
from relaxplex.bounds.workspace import Workspace
from relaxplex.runtime.jit import inline
from relaxplex.variants import Colouring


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
