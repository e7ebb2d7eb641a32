"""--start, --at-least and --checkpoint as the command takes and shows them."""

import json
from pathlib import Path

import pytest

import relaxplex
from support import random_graph


def test_an_answer_can_be_the_start_of_the_search_that_replaces_it(run):
    Path("best.txt").write_text("Zoë\nDi\nAnn Lee\n", encoding="utf-8")
    done = run("solve", "friends.csv", "-k", "1,2", "--start", "best.txt", "--json")
    clique, plex = map(json.loads, done.out.splitlines())
    assert (sorted(clique["vertices"]), plex["size"]) == (["Ann Lee", "Di", "Zoë"], 4)
    assert run("solve", "friends.csv", "-k", "2", "--start", "-", stdin=json.dumps(clique)).code == 0
    assert run("solve", "friends.csv", "-k", "2", "--start", "best.txt", "-o", "best.txt").code == 0
    assert len(Path("best.txt").read_text(encoding="utf-8").splitlines()) == 4


@pytest.mark.parametrize(("size", "answer"), [("3", "yes"), ("5", "no")])
def test_at_least_says_yes_or_no(run, size, answer):
    done = run("solve", "friends.csv", "-k", "2", "--at-least", size)
    assert done.code == 0 and f"at least {size} {answer} size" in " ".join(done.out.split())


def test_each_k_has_a_checkpoint_of_its_own(run):
    relaxplex.write_graph(random_graph(1, 250, 0.9), "hard.rpx")
    done = run("solve", "hard.rpx", "-k", "3,4", "-t", "0.01", "--checkpoint", "proof")
    assert done.code == 0 and "proof-k4 (the same command carries on from it)" in done.out
    refused = run("solve", "hard.rpx", "-k", "4", "--checkpoint", "proof-k3")
    message = "relaxplex: error: cannot carry on from proof-k3: it is for k = 3, not 4. The file is left as it is"
    assert (refused.code, refused.out, refused.err) == (2, "", [message])


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        (["--checkpoint", "friends.csv"], "it is the input"),
        (["--checkpoint", "same", "-o", "same"], "need different files"),
        (["--checkpoint", "start"], "no checkpoint"),
        (["--checkpoint", "no/folder"], "no folder"),
        (["--checkpoint", "-"], "no ordinary file"),
        (["--start", "start"], "the start is no 1-plex"),
        (["--start", "missing"], "cannot read"),
        (["--at-least", "0"], "1 or more"),
    ],
)
def test_refusals(run, options, reason):
    Path("start").write_text("Di\nBo, Jr\n")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    done = run("solve", "friends.csv", "-k", "1", *options)
    assert (done.code, done.out) == (2, "") and reason in done.err[-1]
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
