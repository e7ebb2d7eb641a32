"""From a reduced graph to the memory that its search needs."""

import numpy as np

from relaxplex.bitset.dense import fill_matrix, new_words
from relaxplex.bitset.dispatch import words_for
from relaxplex.bitset.entries import MOST_ENTRY_LANES, SLACK_UNIT
from relaxplex.bounds.workspace import Workspace, new_workspace, workspace_bytes
from relaxplex.graph.sparse import Graph
from relaxplex.reduce.peel import degrees_of
from relaxplex.reduce.stop import raise_if_stopped
from relaxplex.runtime.arrays import Ints, Words
from relaxplex.runtime.memory import require_memory
from relaxplex.search.hosts.whole_graph.stack import COUNT, FRAME, HEIGHT, WIDEST_COPY, WORDS, Stack
from relaxplex.search.run import Run
from relaxplex.variants import Bound

_ENTRY_BYTES = 12
"""An entry of a list, and Maplex's promise for it."""


def prepare(run: Run, graph: Graph, order: Ints, bound: Bound, rows: Words | None = None) -> tuple[Stack, Workspace]:
    """`graph` must hold every k-plex that is larger than the run's best. `order` becomes the root's list.

    The stack is as deep as the run's upper bound. `rows` is memory from `release`, for a graph that has shrunk.
    """
    n, k, words = graph.n, run.k, words_for.py_func(graph.n)  # type: ignore[attr-defined]
    deepest = run.upper_bound
    # A group within the budget costs at least 1, and each later one holds a maximal independent set.
    most_groups = min(n, deepest + int(degrees_of(graph).max()) + 1)
    # Each narrower matrix has at most half the rows and half the words of the one before.
    matrix_words = n * words + 2 * 64 * min(words, WIDEST_COPY) ** 2
    entries = n * (deepest + 2) + MOST_ENTRY_LANES
    if rows is None:
        needed = 8 * matrix_words + _ENTRY_BYTES * entries + workspace_bytes(n, k, most_groups)
        require_memory(needed, f"searching a reduced graph of {n:,} vertices as a bit matrix")
        rows = new_words(matrix_words)
    fill_matrix(rows, words, graph.offsets, graph.neighbours, True, run.control)
    raise_if_stopped(run.control)
    stack = Stack(
        frames=np.zeros((deepest + 2) * FRAME, np.int64),
        entries=np.empty(entries, np.int64),
        rows=rows,
        names=np.arange(n + 2 * 64 * WIDEST_COPY, dtype=np.int32),
        best=np.empty(deepest + 1, np.int32),
        offsets=graph.offsets,
        neighbours=graph.neighbours,
        root_place=np.empty(n, np.int32),
        tally=np.zeros(n, np.int64),
        marks=new_words(words),
        shortlist=np.empty(n + MOST_ENTRY_LANES, np.int64),
    )
    stack.frames[[COUNT, WORDS, HEIGHT]] = n, words, n
    _list_root(stack, order, k)
    return stack, new_workspace(n, k, bound, run.control, most_groups)


def rewind(stack: Stack, order: Ints, k: int) -> None:
    """Make a stack that has been searched as `prepare` left it."""
    stack.tally[:] = 0
    _list_root(stack, order, k)


def _list_root(stack: Stack, order: Ints, k: int) -> None:
    stack.entries[: len(order)] = order.astype(np.int64) + k * SLACK_UNIT


def release(run: Run, stack: Stack) -> Words:
    """Empty a stack's matrix for the next `prepare`. For a sparse graph, that is far quicker than fresh memory."""
    words, n = stack.frames[[WORDS, HEIGHT]]
    fill_matrix(stack.rows, words, stack.offsets, stack.neighbours, False, run.control)
    stack.rows[n * words :] = 0
    return stack.rows
