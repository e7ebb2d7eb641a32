"""The target `prove`. keller4 is generated from its definition, and its optima are published."""

import json
import os
import signal
import zipfile
from dataclasses import replace
from itertools import count
from pathlib import Path

import pytest

import relaxplex
from relaxplex.graph.generators import keller, power_law
from relaxplex.runtime.control import Stopped
from relaxplex.search.auto import shaving
from relaxplex_harness.config.build import ConfigError, proof_settings
from relaxplex_harness.graphs.prepare import prepare
from relaxplex_harness.launching import scheduling
from relaxplex_harness.proving import archive, jobs
from relaxplex_harness.proving.rounds import PART, SPLIT, JobTime, Limits, Round, part_seconds, undivided_seconds
from relaxplex_harness.records.published import read_rows
from support import brute_force, random_graph

OPTIMA = {4: 23, 5: 28}


def table():
    return read_rows(Path("results/trial/proofs.csv"))


def assert_proved(row):
    k, vertices = int(row["k"]), json.loads(row["vertices"])
    assert (row["status"], int(row["size"]), int(row["upper_bound"])) == ("optimal", OPTIMA[k], OPTIMA[k])
    assert len(vertices) == OPTIMA[k]
    relaxplex.verify(keller(4), k, [vertex - 1 for vertex in vertices])


def spin_until_stopped(run, *_):
    while not run.stopped:
        pass
    raise Stopped


class Proof:
    """What Snakemake would have the harness do, without Snakemake."""

    def __init__(self, folder, k=4, graph="keller4"):
        self.experiment, self.k, self.numbers = folder.configure(graphs=[graph], k=[k]), k, count()
        prepare(self.experiment, self.experiment.graphs[0])
        Path("launch.json").write_text(self.experiment.dumps())
        self.archive = archive.Archive(self.experiment, self.experiment.graphs[0], k)

    def split(self, seconds=0.01):
        self.path = Path(f"round{next(self.numbers)}.json")
        jobs.run_named(
            "launch.json", self.archive.spec.key, str(self.k), SPLIT, str(self.path), "3", "0.001", str(seconds)
        )
        self.round = Round.read(self.path)
        return range(len(self.round.parts))

    def run(self, indexes):
        for index in indexes:
            jobs.run_named("launch.json", self.archive.spec.key, str(self.k), PART, str(self.path), str(index))

    def begin(self):
        """Up to a round of several parts."""
        while len(parts := self.split()) < 2:
            assert parts, "the proof is too short for this test"
            self.run(parts)
        return parts

    def finish(self):
        while parts := self.split(seconds=0.2):
            assert table()[0]["status"] == "open"
            self.run(parts)
        [row] = table()
        assert_proved(row)
        return row

    def file(self, suffix=""):
        return self.archive.folder / f"{self.round.number}{suffix}.zip"


def test_a_proof_in_parts_ends_with_the_optimum_and_stays_ended(folder):
    proof = Proof(folder, k=5)
    proof.run(proof.begin())
    row = proof.finish()
    times = read_rows(proof.archive.folder / "times.csv")
    assert int(row["parts"]) == sum(time["job"] == PART for time in times) > 2 and int(row["nodes"]) > 0
    assert not proof.split() and table() == [row]


def test_a_lost_part_leaves_the_proof_open_until_it_is_run_again(folder):
    proof = Proof(folder, k=5)
    parts = proof.begin()
    while parts:
        proof.run(parts)
        last = proof.file(f"-{parts[0]}")
        parts = proof.split(seconds=60)
    last.unlink()
    steps = [step for entry in proof.archive.entries().values() for step in entry.steps]
    assert not jobs.check_cover(proof.archive.graph, 5, steps).optimal
    proof.finish()


@pytest.mark.parametrize("damage", ["cut", "flipped", "hollow"])
@pytest.mark.parametrize("suffix", ["", "-0"])
def test_the_work_of_a_damaged_file_is_done_again(folder, capsys, damage, suffix):
    proof = Proof(folder, k=5)
    parts = proof.begin()
    proof.run(parts[:1])
    path = proof.file(suffix)
    data = bytearray(path.read_bytes())
    data[60] ^= 1
    if damage == "hollow":
        with zipfile.ZipFile(path, "w") as file:
            file.writestr("job.json", "[]")
    else:
        path.write_bytes(data[:100] if damage == "cut" else data)
    proof.run(parts[1:])
    proof.finish()
    assert f"{path.stem}.unused" in capsys.readouterr().out


def test_a_part_that_is_run_twice_counts_once(folder, capsys):
    proof = Proof(folder, k=5)
    parts = proof.begin()
    proof.run(parts)
    before = proof.file("-0").read_bytes()
    proof.run(parts)
    assert proof.file("-0").read_bytes() == before
    proof.file("-9").write_bytes(before)
    assert int(proof.finish()["parts"]) == len(list(proof.archive.folder.glob("*-*.zip"))) - 1
    assert "does not count: it is given twice" in capsys.readouterr().out


def test_the_files_of_another_k_are_not_taken_for_this_ones(folder):
    other = Proof(folder, k=5)
    other.finish()
    proof = Proof(folder, k=4)
    proof.archive.folder.parent.mkdir()
    other.archive.folder.rename(proof.archive.folder)
    (proof.archive.folder.parent / "best.json").write_text(json.dumps(list(range(40))))
    assert len(proof.split()) == 1 and table()[0]["parts"] == "0"
    proof.finish()


def test_changed_code_starts_anew_from_the_best_k_plex(folder, monkeypatch):
    proof = Proof(folder, k=5)
    parts = proof.begin()
    for module in (archive, jobs):
        monkeypatch.setattr(module, "proof_digest", lambda: "changed")
    with pytest.raises(OSError, match="code has changed"):
        proof.run(parts)
    best = proof.archive.best()
    proof.archive.folder.rename(proof.archive.folder.with_name("changed"))
    assert len(proof.split()) == 1 and table()[0]["parts"] == "0"
    proof.run([0])
    proof.split()
    assert int(table()[0]["size"]) >= len(best) > 2
    assert proof.finish()["solver_digest"] == "changed"


def test_a_part_saves_as_it_goes_and_takes_up_a_larger_k_plex(folder, monkeypatch):
    proof, run_part, offered = Proof(folder), jobs.parts.run_part, []
    optimum = tuple(relaxplex.solve(keller(4), 4).vertices)

    def beside_another(graph, k, part, seconds, best):
        offered.append(len(best))
        proof.archive.offer(optimum)
        return run_part(graph, k, part, seconds, best)

    monkeypatch.setattr(jobs, "_SAVE_SECONDS", 0.01)
    monkeypatch.setattr(jobs.parts, "run_part", beside_another)
    Round("", jobs.proof_digest(), 1, 60, [("whole", None)]).write(path := Path("round.json"))
    proof.path = path
    proof.run([0])
    assert offered[:2] == [0, 23] and len(proof.archive.read("1-0").steps) == len(offered)
    assert proof.finish()["parts"] == "1"


@pytest.mark.parametrize("k", [1, 3, 14, 20])
def test_a_small_graph_gets_the_size_of_brute_force_under_its_own_name_and_labels(folder, k):
    graph = random_graph(5, 14, 0.5)
    edges = [f"v{u} v{v}\n" for u in range(graph.n) for v in graph.neighbours_of(u) if u < v]
    Path("mine.txt").write_text("".join(edges))
    proof = Proof(folder, k, {"name": "=mine, 1", "path": "mine.txt"})
    while parts := proof.split():
        proof.run(parts)
    [row] = table()
    assert (row["graph"], row["status"], int(row["size"])) == ("=mine, 1", "optimal", brute_force(graph, k))
    relaxplex.verify("mine.txt", k, json.loads(row["vertices"]))
    assert "'=mine" in Path("results/trial/proofs.csv").read_text()


def test_parts_that_shave_end_before_their_time_and_are_pooled(folder, monkeypatch):
    monkeypatch.setattr(shaving, "_LEAST_SHARE", 1)
    monkeypatch.setattr(shaving, "_BUILDINGS_PER_SHARE", 0)
    monkeypatch.setattr(shaving, "_expected_work", lambda *_: 1)
    graph, k = power_law(1000, 6000, 1, 4.0), 22
    edges = [f"{u} {v}\n" for u in range(graph.n) for v in graph.neighbours_of(u) if u < v]
    Path("mine.txt").write_text("".join(edges))
    proof, early = Proof(folder, k, {"name": "mine", "path": "mine.txt"}), 0
    while parts := proof.split(seconds=0.005):
        # Once it is divided, no clock ends a part.
        if len(parts) > 1:
            replace(proof.round, seconds=60).write(proof.path)
        proof.run(parts)
        last = [proof.archive.read(f"{proof.round.number}-{index}").steps[-1] for index in parts]
        early += len(parts) > 1 and any(step.left for step in last)
    assert early and (table()[0]["status"], int(table()[0]["size"])) == ("optimal", relaxplex.solve(graph, k).size)


def test_jobs_that_never_get_past_the_preprocessing_grow_and_are_at_last_refused(folder, monkeypatch):
    proof = Proof(folder)
    with monkeypatch.context() as patch, pytest.raises(OSError, match="slice_seconds is too short"):
        patch.setattr("relaxplex.search.auto.reduce_to_core", spin_until_stopped)
        for _ in range(30):
            proof.run(proof.split(seconds=0.003))
    assert proof.round.seconds == 0.003
    proof.finish()
    assert part_seconds(Limits(64, 2, 1000), [0], [JobTime(number, PART, 4) for number in range(5)]) == 8


def test_rounds_follow_the_forecast_and_grow_while_it_is_too_low():
    limits = Limits(parts=4, shortest=2, longest=1000)
    busy, idle = ([JobTime(1, PART, seconds) for seconds in times] for times in ([400] * 4, [400, 0, 0, 0]))
    assert [part_seconds(limits, [forecast] * 4, []) for forecast in (0.1, 10, 1e9)] == [4, 6, 1000]
    assert part_seconds(limits, [1] * 4, busy) > 10 * part_seconds(limits, [1] * 4, idle) > 20


def test_a_long_proof_stays_whole_for_a_while_and_a_divided_one_never_again():
    limits, first = Limits(parts=4, shortest=2, longest=1000), [JobTime(1, PART, 2)]
    assert [undivided_seconds(limits, forecast, first) for forecast in (500, 20_000, 1e9)] == [0, 98, 998]
    assert undivided_seconds(limits, 1e9, [*first, JobTime(2, PART, 998)]) == 0
    assert undivided_seconds(limits, 1e9, [*first, JobTime(2, SPLIT, 1)]) == 0


def test_a_part_fits_the_longest_allocation():
    limits = scheduling.round_limits(1800, None, 100, submits=True, most_minutes=20)
    assert limits.parts == 100 and scheduling.part_minutes(limits.longest) == 20
    assert scheduling.round_limits(0.5, 64, 2, submits=False, most_minutes=None) == (64, 0.5, 0.5)


@pytest.mark.parametrize(
    ("key", "value"), [("slice_seconds", 0), ("slice_seconds", float("nan")), ("parts_per_round", 0)]
)
def test_bad_settings_are_refused(folder, key, value):
    assert proof_settings(folder.config) == (1800, None)
    with pytest.raises(ConfigError, match=key):
        folder.configure(**{key: value})


@pytest.mark.slow
def test_the_target_resumes_after_a_kill_and_names_a_missing_graph(folder):
    folder.configure(graphs=["keller4"], k=[4, 5], slice_seconds=0.05, parts_per_round=4)
    snakemake = folder.start("prove")
    folder.wait_until(lambda: snakemake.poll() is not None or list(Path("results").glob("trial/**/k4/*/2-*.zip")))
    os.killpg(snakemake.pid, signal.SIGKILL)
    snakemake.wait()
    [first] = Path("results").glob("trial/**/k4/*/1-0.zip")
    stored = first.read_bytes()
    folder.configure(graphs=["keller4", {"name": "absent", "path": "absent.txt", "k": [2]}])
    output = folder.snakemake("prove", succeeds=False)
    assert "1 of 2 graphs could not be had" in output and "keller4, k = 4: size 23 is optimal" in output
    assert ", bound " in output and "forecast" in output
    assert [row["k"] for row in table()] == ["4", "5"] and first.read_bytes() == stored and not folder.records()
    for row in table():
        assert_proved(row)
