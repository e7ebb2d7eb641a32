import numpy as np
import pytest

from relaxplex.bitset.counters import LOWEST, highest, lane, lanes, larger, put, slice_rows, tally, total, where
from relaxplex.bitset.sets import count, squeeze, table
from relaxplex.bitset.span import span
from relaxplex.bitset.width import Width
from relaxplex.runtime.jit import kernel


@kernel
def exercise(matrix, slices, words, width, counts, squeezed):
    rows, sets, found, changed = table(span(matrix), width), table(span(words), width), lanes(width), lanes(width)
    slice_rows(span(slices), rows)
    tally(found, span(slices), sets[0], sets[1])
    put(changed, where(sets[0], larger(found - 5, 0), found + 1))
    for v in sets[1]:
        counts[0, v], counts[1, v] = lane(found, v), lane(changed, v)
    sets[2] = sets[1] & (changed > 3)
    sets[3] = sets[1] & (found == 2) | sets[1] & sets[0] & (changed <= found - 2)
    squeeze(span(squeezed), sets[0], sets[1], width)
    return highest(where(sets[1], changed, LOWEST)), total(where(sets[1], changed, 0)), count(sets[1] & (found <= 999))


def pack(flags):
    return np.packbits(flags, axis=-1, bitorder="little").view(np.uint64)


@pytest.mark.parametrize("words", [1, 2, 4, 16])
def test_lanes_agree_with_numpy(words):
    rng, n = np.random.default_rng(words), 64 * words
    for _ in range(30):
        upper = np.triu(rng.random((n, n)) < rng.choice([0.03, 0.5, 0.9]), 1)
        matrix, flags = upper | upper.T, rng.random((4, n)) < rng.choice([0.03, 0.5, 0.9], (4, 1))
        among, wanted = flags[:2]
        wanted[rng.integers(n)] = True
        sets, counts, squeezed = pack(flags), np.zeros((2, n), np.int64), np.zeros(words + 1, np.uint64)
        summary = exercise(pack(matrix), np.zeros(n * words, np.uint64), sets, Width(words), counts, squeezed)
        found = matrix[:, among].sum(axis=1)
        changed = np.where(among, np.maximum(found - 5, 0), found + 1)
        assert (counts == np.array([found, changed]) * wanted).all()
        assert (sets[2] == pack(wanted & (changed > 3))).all()
        assert (sets[3] == pack(wanted & ((found == 2) | among & (changed <= found - 2)))).all()
        assert summary == (changed[wanted].max(), changed[wanted].sum(), wanted.sum())
        assert (squeezed[:words] == pack(np.append(among[wanted], np.zeros(n - wanted.sum(), bool)))).all()
