"""The kernel under `searched`. It takes long to compile, so it imports no more than the hosts do."""

from relaxplex.bitset.dense import Matrix
from relaxplex.bitset.span import span, spans
from relaxplex.bounds.covering import cover, dise_bound, orders_by_key, sequential_bound
from relaxplex.bounds.plugged import asks_bound, bound_prunes
from relaxplex.bounds.workspace import Workspace, enter_candidate, enter_member
from relaxplex.runtime.arrays import Ints, Longs, Words
from relaxplex.runtime.intrinsics import THREAD_CPU, nanoseconds
from relaxplex.runtime.jit import kernel


@kernel
def call_bound(
    workspace: Workspace, rows: Words, words: int, slack: Longs, misses: Longs, listed: Ints, need: int, repeats: int
) -> tuple[int, int]:
    """Returns the size of the branching set, which is at the end of `listed`, and the CPU time of all repeats."""
    work, matrix, count, size = spans(workspace), Matrix(span(rows), words), len(listed), len(slack) - len(listed)
    left, start = 0, nanoseconds(THREAD_CPU)
    for _ in range(repeats):
        for i in range(size):
            enter_member(work, i, count + i, slack[count + i])
        for v in range(count):
            listed[v] = v
        if asks_bound(work, True):
            for v in range(count):
                work.vertex[v], work.slack[v] = v, slack[v]
            left = 0 if bound_prunes(work, matrix, count, size, need) else count
        elif orders_by_key(work):
            for v in range(count):
                enter_candidate(work, v, v, slack[v], misses[v])
            left = cover(work, matrix, count, size, need - 1)
            for i in range(left):
                listed[count - left + i] = work.branching[i]
        elif work.partition:
            left = dise_bound(work, matrix, span(listed), 1, count, size, need - 1)
        else:
            left = sequential_bound(work, matrix, span(listed), 1, count, size, need - 1, False)
    return left, nanoseconds(THREAD_CPU) - start
