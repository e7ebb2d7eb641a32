import numpy as np
import pytest

from relaxplex.bitset.sets import add, assign, below, contains, count, discard, first, last, local, single, some, table
from relaxplex.bitset.span import span
from relaxplex.bitset.width import Width, width_for
from relaxplex.runtime.jit import kernel


@kernel
def exercise(words, width, v, members):
    rows = table(span(words), width)
    mine = local(width)
    assign(mine, (rows[0] & rows[1]) | (rows[2] - rows[0]))
    add(mine, v)
    rows[3] = mine
    rows[4] = below(v, width) | single(v, width)
    rows[5] = below(len(members), width)
    rows[5] -= rows[1]
    ends = first(mine), last(mine)
    size = 0
    for u in mine:
        members[size] = u
        size += 1
        mine &= below(0, width)
    assign(mine, rows[0])
    discard(mine, v)
    return size, ends, count(mine), some(rows[0] & rows[1]), contains(rows[1] - rows[2], v)


def as_set(row):
    return set(np.flatnonzero(np.unpackbits(row.view(np.uint8), bitorder="little")).tolist())


@pytest.mark.parametrize("words", [1, 2, 4, 8, 16, 24])
def test_operations_agree_with_python_sets(words):
    rng = np.random.default_rng(words)
    n = 64 * words
    for v in range(n):
        dense = rng.random((6, n)) < rng.choice([0.0, 0.01, 0.5, 1.0])
        rows = np.packbits(dense, axis=1, bitorder="little").view(np.uint64)
        a, b, c = map(as_set, rows[:3])
        members = np.zeros(n, np.int64)
        size, ends, others, meet, inside = exercise(rows, Width(words), v, members)
        mine = a & b | c - a | {v}
        assert [as_set(row) for row in rows[3:]] == [mine, set(range(v + 1)), set(range(n)) - b]
        assert members[:size].tolist() == sorted(mine)
        assert (ends, others, meet, inside) == ((min(mine), max(mine)), len(a - {v}), bool(a & b), v in b - c)


def test_the_narrowest_width_is_chosen():
    assert [width_for(n).words for n in (0, 64, 65, 129, 257, 512, 513, 4000)] == [1, 1, 2, 4, 8, 8, 16, 64]
