"""The routines that choose instructions by CPU, on this CPU and as compiled for lesser ones."""

import os
import subprocess
import sys

import llvmlite.binding
import numpy as np
import pytest

from relaxplex.bitset.dense import Matrix, new_words, renumber
from relaxplex.bitset.lanes import (
    LANES,
    SLACK_UNIT,
    copy_entries,
    count_bits,
    entries_in,
    entries_with_room,
    entry_lanes,
    low_bits,
)
from relaxplex.bitset.sets import table
from relaxplex.bitset.span import shift, span
from relaxplex.bitset.width import by_width, words_for
from relaxplex.runtime.control import new_control
from relaxplex.runtime.jit import inner, kernel

SIZES = [5, 64, 65, 128, 200, 300, 513, 1500, 1600]


def packed(bits, words):
    rows = new_words(len(bits) * words)
    padded = np.pad(bits, ((0, 0), (0, 64 * words - bits.shape[1])))
    rows[: len(bits) * words] = np.packbits(padded, bitorder="little").view(np.uint64)
    return rows


@kernel
def run_renumber(source, words, rows, columns, count, target, stride, scratch, control):
    old, new = Matrix(span(source), words), Matrix(span(target), stride)
    renumber(old, span(rows), len(rows), span(columns), count, new, span(scratch), span(control))


@inner
def keep_entries(width, sets, entries, count, target):
    rows, kept = table(sets, width), 0
    for start in range(0, count, entry_lanes()):
        part = shift(entries, start)
        mask = low_bits(min(entry_lanes(), count - start)) & entries_in(part, rows[0]) & entries_with_room(part)
        copy_entries(shift(target, kept), part, mask, entries_in(part, rows[1]))
        kept += count_bits(mask)
    return kept


keep_by_width = by_width(keep_entries)


@kernel
def run_keep(words, sets, entries, count, target):
    return keep_by_width(words, (span(sets), span(entries), count, span(target)))


@pytest.mark.parametrize("density", [0.002, 0.5])
@pytest.mark.parametrize("n", [*SIZES, 9000])
def test_renumbering_picks_the_rows_and_columns(n, density):
    rng = np.random.default_rng(n)
    bits, words = rng.random((70, n)) < density, -(-n // 64)
    for count in (1, min(n, 64), n // 2, n):
        rows, columns = rng.permutation(70).astype(np.int32), rng.permutation(n)[:count]
        stride, listed = -(-count // 64), np.append(columns, rng.integers(0, n, LANES)).astype(np.int32)
        target = rng.integers(0, 2**63, 70 * stride).astype(np.uint64)
        scratch = rng.integers(0, 2 * n, 64 * words).astype(np.int32)
        run_renumber(packed(bits, words), words, rows, listed, count, target, stride, scratch, new_control())
        found = np.unpackbits(target.view(np.uint8), bitorder="little").reshape(70, -1)[:, :count]
        assert (found == bits[np.ix_(rows, columns)]).all()


@pytest.mark.parametrize("n", SIZES)
def test_filtering_keeps_order_and_lowers_slacks(n):
    rng = np.random.default_rng(n)
    sets, vertices, slacks = rng.random((2, n)) < 0.6, rng.permutation(n), rng.integers(1, 5, n)
    entries = np.append(slacks * SLACK_UNIT + vertices, rng.integers(-(2**62), 2**62, 8))
    words, target = words_for.py_func(n), np.zeros_like(entries)
    kept = run_keep(words, packed(sets, words), entries, n, target)
    expected = (entries[:n] - SLACK_UNIT * ~sets[1, vertices])[sets[0, vertices] & (slacks > 1)]
    assert target[:kept].tolist() == expected.tolist()


@pytest.mark.slow
@pytest.mark.parametrize("features", ["+avx2", ""])
def test_the_same_on_a_lesser_cpu(features):
    if features and not llvmlite.binding.get_host_cpu_features().get("avx2"):
        pytest.skip("this CPU cannot run AVX2 code")
    lesser = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": features}
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "-m", "not slow", __file__]
    finished = subprocess.run(command, env=lesser, capture_output=True, text=True, check=False)
    assert finished.returncode == 0, finished.stdout
