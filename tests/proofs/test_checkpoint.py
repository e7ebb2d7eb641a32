"""Checkpoints as files: what survives, and what is refused."""

import errno
import os
import random
import shutil
import signal
import zlib
from itertools import count, islice
from multiprocessing import get_context

import numpy as np
import pytest

import relaxplex
from relaxplex import api
from relaxplex.graph.generators import johnson
from relaxplex.proofs import checkpoint
from relaxplex.proofs.envelope import seal, unseal
from relaxplex.search import auto
from relaxplex.search.auto import schedule
from relaxplex.search.engine.proof import Proof
from support import ROOT, hashed_graph, random_graph

GRAPH = random_graph(1, 140, 0.65)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "proof"


def solve_for_rounds(rounds, graph, k, **options):
    """Stopped after that many rounds, and by no clock."""

    def finish(search, after_round):
        for _ in islice(search.rounds(), rounds):
            after_round()

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(auto.Search, "finish", finish)
        patch.setattr(api, "supervise", lambda search, **_: (search() or relaxplex.Status.TIMEOUT, 0.0))
        return relaxplex.solve(graph, k, **options)


def test_slices_on_other_threads_end_with_the_size_of_one_run(path):
    whole, slices = relaxplex.solve(GRAPH, 3), []
    while not slices or slices[-1].status != "optimal":
        slices.append(solve_for_rounds(3, GRAPH, 3, checkpoint=path, threads=1 + len(slices) % 3))
    assert len(slices) > 2 and slices[-1].size == whole.size
    assert [result.size for result in slices] == sorted(result.size for result in slices)
    assert [result.upper_bound for result in slices] == sorted((result.upper_bound for result in slices), reverse=True)

    again = relaxplex.solve(GRAPH, 3, checkpoint=path)
    assert (again.status, again.vertices, again.nodes) == ("optimal", slices[-1].vertices, 0)
    assert os.listdir(path.parent) == ["proof"]


def test_a_checkpoint_does_not_change_the_search(monkeypatch, path):
    monkeypatch.setattr(checkpoint, "FIRST_SECONDS", 0)
    monkeypatch.setattr(checkpoint, "LONGEST_SECONDS", 0)
    monkeypatch.setattr(checkpoint, "_MOST_COST", 1e9)
    kept, plain = relaxplex.solve(GRAPH, 2, checkpoint=path), relaxplex.solve(GRAPH, 2)
    assert (kept.nodes, kept.vertices) == (plain.nodes, plain.vertices)


def killed_at(owner, name, call, path):
    """In a child, which writes after each of its short rounds."""
    checkpoint.FIRST_SECONDS, checkpoint.LONGEST_SECONDS, checkpoint._MOST_COST = 0, 0, 1e9
    schedule._LONGEST_ROUND = 100_000
    function, calls = getattr(owner, name), count(1)
    setattr(owner, name, lambda *a: os.kill(os.getpid(), signal.SIGKILL) if next(calls) == call else function(*a))
    relaxplex.solve(GRAPH, 3, checkpoint=path)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_proof_that_is_killed_twenty_times_ends_with_the_right_size(path):
    whole, draw, files = relaxplex.solve(GRAPH, 3), random.Random(0), set()
    for turn in range(20):
        # In the search, while the new file is written, and just before it takes the old one's place.
        owner, name = [(Proof, "advance"), (os, "fsync"), (os, "replace")][turn % 3]
        child = get_context("fork").Process(target=killed_at, args=(owner, name, draw.randint(4, 8), path))
        child.start()
        child.join()
        assert child.exitcode == -signal.SIGKILL
        files.add(path.read_bytes())
    result = relaxplex.solve(GRAPH, 3, checkpoint=path)
    assert (result.status, result.size, len(files)) == ("optimal", whole.size, 20)


def terminated(path):
    def progress(state):
        if state.nodes:
            signal.raise_signal(signal.SIGTERM)

    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    relaxplex.solve(GRAPH, 12, checkpoint=path, progress=progress)


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_sigterm_ends_a_program_once_its_checkpoint_is_written(path):
    child = get_context("fork").Process(target=terminated, args=(path,))
    child.start()
    child.join()
    assert child.exitcode == -signal.SIGTERM
    assert b'"tasks":[["' in unseal("checkpoint", path.read_bytes())


def assert_refused(path, reason, graph=GRAPH, k=3, **options):
    before = path.read_bytes()
    with pytest.raises(relaxplex.ArgumentError, match=reason):
        relaxplex.solve(graph, k, checkpoint=path, **options)
    assert path.read_bytes() == before and os.listdir(path.parent) == [path.name]


def test_a_checkpoint_of_another_question_is_refused(path):
    solve_for_rounds(2, GRAPH, 3, checkpoint=path)
    edges = np.array([(u, v) for u in range(GRAPH.n) for v in GRAPH.neighbours_of(u)])
    assert_refused(path, "another graph, of 140 vertices", random_graph(2, 140, 0.65))
    assert_refused(path, "another order", relaxplex.Graph.from_edges(GRAPH.n - 1 - edges, n=GRAPH.n))
    assert_refused(path, "k = 3, not 4", k=4)
    assert_refused(path, "k = 3, not 500", k=500)
    assert_refused(path, "a largest k-plex, not a largest k-plex containing 7", containing=[7])
    assert_refused(path, "not a k-plex of at least 20 vertices", at_least=20)
    assert_refused(path, "only auto", algorithm="Maplex")


def test_a_damaged_checkpoint_is_refused(path):
    solve_for_rounds(2, GRAPH, 3, checkpoint=path)
    whole, body = path.read_bytes(), unseal("checkpoint", path.read_bytes())
    for place in [*range(0, 100, 3), *range(100, len(whole), len(whole) // 30)]:
        for damaged in whole[:place], whole[:place] + bytes([whole[place] ^ 4]) + whole[place + 1 :]:
            path.write_bytes(damaged)
            assert_refused(path, "damaged|empty|format version 5")
    text = body.partition(b"\n")[0]
    for content, reason in {
        b"1 2\n2 3\n": "no checkpoint",
        seal("part", body): "no checkpoint",
        whole.replace(b"checkpoint 1", b"checkpoint 2", 1): "format version 2",
        seal("checkpoint", b"{}\n"): "damaged",
        seal("checkpoint", body.replace(b'"best":[', b'"best":[500,')): "not in the graph",
        seal("checkpoint", text + b"\n" + zlib.compress(b"\x7f" * 100_000)): "does not fit",
    }.items():
        path.write_bytes(content)
        assert_refused(path, reason)


def test_a_path_that_cannot_be_written_is_refused_before_the_search(monkeypatch, tmp_path):
    monkeypatch.delattr(auto.Search, "finish")
    os.mkfifo(tmp_path / "pipe")
    for bad in tmp_path, tmp_path / "no/folder", tmp_path / "pipe", os.devnull, "-", "", 5:
        with pytest.raises(relaxplex.RelaxplexError, match=r"cannot|name of a file"):
            relaxplex.solve(GRAPH, 3, checkpoint=bad)


def test_a_second_search_cannot_use_the_same_file(path):
    refusals = []

    def intrude(_):
        with pytest.raises(relaxplex.FileError, match="another search") as refusal:
            relaxplex.solve(GRAPH, 12, checkpoint=path)
        refusals.append(refusal)
        raise KeyboardInterrupt

    assert relaxplex.solve(GRAPH, 12, checkpoint=path, progress=intrude).status == "interrupted"
    assert refusals and os.listdir(path.parent) == ["proof"]


def test_a_full_disk_costs_neither_the_result_nor_the_last_checkpoint(monkeypatch, caplog, path):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    solve_for_rounds(2, GRAPH, 2, checkpoint=path)
    before = path.read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    assert relaxplex.solve(GRAPH, 2, checkpoint=path).status == "optimal"
    assert path.read_bytes() == before and "No space left on device; the checkpoint is not" in caplog.text


STORED = {
    "dense": (lambda: hashed_graph(60, 60), 3, {}),
    "symmetric": (lambda: johnson(8, 4, 4), 3, {}),
    "roots": (lambda: hashed_graph(400, 6), 2, {}),
    "frontier": (lambda: hashed_graph(400, 1), 6, {}),
    "sum": (lambda: hashed_graph(80, 50, sides=2), 2, {}),
    "containing": (lambda: hashed_graph(60, 60), 3, {"containing": [5]}),
}


@pytest.mark.parametrize("name", STORED)
def test_a_checkpoint_of_format_1_leads_to_the_optimum(monkeypatch, path, name):
    """Each was written before its search had met an optimum, and only its open work can lead to one."""
    graph, k, options = STORED[name][0](), *STORED[name][1:]
    optimum = relaxplex.solve(graph, k, **options).size
    shutil.copy(ROOT / "tests/releases/checkpoints-1" / name, path)
    monkeypatch.setattr(schedule.Schedule, "_search_locally", lambda self, work: self._run.beaten)
    monkeypatch.setattr(schedule.Schedule, "_help", lambda *_: None)
    monkeypatch.delattr(auto, "reduce_to_core")
    assert relaxplex.solve(graph, k, checkpoint=path, **options).size == optimum
