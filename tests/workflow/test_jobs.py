"""Single jobs, with real processes."""

import json
import resource
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import relaxplex
from forking import in_fork
from relaxplex.graph.check import check_plex
from relaxplex.runtime.memory import Memory, require_memory
from relaxplex_harness.config.catalogue import catalogue
from relaxplex_harness.graphs.facts import read_facts
from relaxplex_harness.graphs.prepare import prepare
from relaxplex_harness.launching.plan import describe
from relaxplex_harness.processes.watchdog import Outcome
from relaxplex_harness.running.attempt import judge_variant, run_variant
from relaxplex_harness.running.job import ATTEMPTS, run_job
from support import shared, shared_graph


def test_a_variant_leaves_a_full_record(folder):
    folder.run_jobs(algorithms=["RelaxPUB-Maplex"], k=[3])
    [record] = folder.records()
    assert (record["status"], record["size"], record["upper_bound"]) == ("optimal", 8, 8)
    check_plex(shared_graph("johnson8-2-4"), 3, np.array(record["vertices"]) - 1)
    assert record["fingerprint"] == catalogue()["johnson8-2-4"].edges_sha256
    assert record["solver_version"] == relaxplex.__version__
    assert {column for column, value in record.items() if value is None} == {
        "reason",
        "reported_seconds",
        "program_files",
        "forecast_seconds",
    }


def test_a_variant_that_times_out_keeps_its_best_and_its_bound(folder):
    folder.run_jobs(algorithms=["Maplex"], graphs=["keller4"], k=[4], time_limit=0.2)
    [record] = folder.records()
    assert (record["status"], record["reason"]) == ("timeout", None)
    assert len(record["vertices"]) == record["size"] < record["upper_bound"]


def test_a_variant_over_the_memory_limit_is_a_memout(folder):
    folder.run_jobs(algorithms=["Maplex"], memory_limit_mb=10)
    assert [record["status"] for record in folder.records()] == ["memout"]


def test_an_answer_after_the_cut_off_is_a_timeout():
    outcome = Outcome(0, None, 1.2, 1.2, 100, json.dumps({"status": "optimal", "solve_seconds": 1.01}), "")
    assert judge_variant(outcome, time_limit=2).fields["status"] == "optimal"
    assert judge_variant(outcome, time_limit=1).fields["status"] == "timeout"
    crashed = judge_variant(replace(outcome, returncode=1, stdout="", stderr="Traceback\nKeyError: 3\n"), time_limit=1)
    assert crashed.fields == {"status": "error", "reason": "ended with exit status 1: KeyError: 3"}


@pytest.mark.parametrize(
    ("behaviour", "limits", "status", "reason"),
    [
        ("spin", {"time_limit": 0.3}, "timeout", "cpu limit"),
        ("hang", {"time_limit": 0.5, "wall_time_limit": 0.5}, "timeout", "wall limit"),
        ("eat", {"memory_limit_mb": 100}, "memout", "memory limit"),
        ("crash", {}, "error", "signal 6"),
        ("lie", {}, "error", "wrong answer"),
    ],
)
def test_a_faulty_program_gets_a_record(folder, behaviour, limits, status, reason):
    folder.run_jobs(algorithms=[folder.program(behaviour)], **limits)
    [record] = folder.records()
    assert (record["status"], record["size"]) == (status, None)
    assert reason in record["reason"]


def test_a_solver_killed_from_outside_is_an_error_only_at_the_last_attempt(folder):
    for _ in range(ATTEMPTS - 1):
        with pytest.raises(InterruptedError):
            folder.run_jobs(algorithms=[folder.program("killed")])
        assert not folder.records()
    folder.run_jobs()
    assert [record["status"] for record in folder.records()] == ["error"]


def test_a_kill_in_an_allocation_below_the_limit_is_never_the_solvers_error(folder, monkeypatch):
    monkeypatch.setattr("relaxplex_harness.running.job._SIGNAL_SECONDS", 0)
    experiment = folder.configure(algorithms=[folder.program("killed")], memory_limit_mb=10**9)
    prepare(experiment, experiment.graphs[0])
    for _ in range(ATTEMPTS + 1):
        with pytest.raises(InterruptedError) as fault:
            in_fork(run_job, experiment, experiment.jobs[0], folder.path, on_cluster=True)
    assert "less than memory_limit_mb" in str(fault.value)
    assert not folder.records()


def test_too_little_memory_below_the_limit_is_tried_again(folder, monkeypatch):
    monkeypatch.setattr("relaxplex.runtime.memory.system_memory", lambda: Memory(limit=1 << 20, room=1 << 20))
    monkeypatch.setattr("relaxplex_harness.algorithms.builtin._search", lambda *_: require_memory(1 << 30, "a matrix"))
    for _ in range(ATTEMPTS - 1):
        with pytest.raises(InterruptedError, match="a matrix needs"):
            folder.run_jobs(algorithms=["Maplex"])
    folder.run_jobs()
    folder.run_jobs(k=[3], memory_limit_mb=1000)
    assert [record["status"] for record in folder.records()] == ["memout", "memout"]


def test_a_finished_job_is_never_run_again(folder):
    folder.run_jobs(algorithms=[folder.program("honest", gate=folder.path / "gate")])
    before = folder.record_files()
    folder.run_jobs()
    assert folder.record_files() == before
    assert len(Path("gate.2.pid").read_text().split()) == 1


def gated_job(folder):
    """The command of a job whose solver waits for the file `gate`."""
    experiment = folder.configure(k=[3], algorithms=[folder.program("honest", gate=folder.path / "gate")])
    [job] = experiment.jobs
    prepare(experiment, job.graph)
    Path("launch.json").write_text(experiment.dumps())
    return [
        sys.executable,
        "-Bm",
        "relaxplex_harness.running.job",
        "launch.json",
        job.graph.key,
        "3",
        job.algorithm.key,
    ]


def test_a_job_runs_a_variant_without_the_fork_server(folder):
    experiment = folder.configure(algorithms=["Maplex"])
    Path("launch.json").write_text(experiment.dumps())
    job = ["launch.json", "johnson8-2-4", "2", "Maplex"]
    subprocess.run([sys.executable, "-m", "relaxplex_harness.running.job", *job], check=True)
    assert [(record["status"], record["size"]) for record in folder.records()] == [("optimal", 5)]


def test_a_job_waits_for_its_orphaned_twin(folder):
    command = gated_job(folder)
    with subprocess.Popen(command) as orphan:
        folder.wait_until(Path("gate.3.pid").exists)
        with subprocess.Popen(command) as successor:
            with pytest.raises(subprocess.TimeoutExpired):
                successor.wait(1.5)
            Path("gate").touch()
    assert orphan.returncode == successor.returncode == 0
    assert len(Path("gate.3.pid").read_text().split()) == len(folder.records()) == 1


def test_a_variant_stopped_by_the_wall_limit_keeps_its_best(folder):
    experiment = folder.configure(algorithms=["Maplex"], graphs=["keller4"], k=[4], time_limit=600)
    prepare(experiment, experiment.graphs[0])
    fields, _ = in_fork(run_variant, replace(experiment, wall_time_limit=3), experiment.jobs[0])
    assert (fields["status"], fields["reason"]) == ("timeout", "passed the wall limit")
    assert 4 <= len(fields["vertices"]) < fields["upper_bound"]


def test_a_disk_without_room_costs_no_run_and_leaves_no_piece(folder):
    command = gated_job(folder)
    Path("gate").touch()

    def no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    full = subprocess.run(command, preexec_fn=no_room, capture_output=True, text=True)
    assert full.returncode == 1
    assert full.stderr.startswith("No record was written")
    assert not any(path.is_file() for path in Path("results").rglob("*"))
    assert not Path("gate.3.pid").exists()
    subprocess.run(command, check=True)
    assert len(folder.records()) == 1


def test_graphs_come_from_folders_first_then_from_definitions(folder):
    experiment = folder.configure(graphs=["hamming6-4", "MANN_a9"], graph_dirs=[str(shared("graphs"))])
    for graph in experiment.graphs:
        prepare(experiment, graph)
        assert read_facts(graph).source == str(shared(f"graphs/dimacs2/{graph.name}.clq.b"))
    experiment = folder.configure(graphs=["hamming6-2", "c-fat200-1", "keller4"], graph_dirs=[])
    for graph in experiment.graphs:
        prepare(experiment, graph)
        assert read_facts(graph).fingerprint == catalogue()[graph.name].edges_sha256


def test_a_renumbered_copy_is_taken_and_marked(folder):
    graph = shared_graph("MANN_a9")
    edges = [(u, int(v)) for u in range(graph.n) for v in graph.neighbours_of(u) if u < v]
    Path("data").mkdir()
    Path("data/MANN_a9.txt").write_text("".join(f"{graph.n - u} {graph.n - v}\n" for u, v in edges))
    experiment = folder.configure(graphs=["MANN_a9"], graph_dirs=["data"])
    prepare(experiment, experiment.graphs[0])
    assert read_facts(experiment.graphs[0]).renumbered


def test_a_graph_that_cannot_be_had_leaves_its_reason(folder):
    Path("bad.clq").write_text("p edge 2 1\ne 1 7\n")
    graphs = [
        "brock200_2",
        {"name": "absent", "path": "absent.txt"},
        {"name": "bad", "path": "bad.clq"},
        {"name": "impossible", "generator": "power_law", "parameters": {"n": 1, "m": 1}},
    ]
    experiment = folder.configure(graphs=graphs)
    assert "absent, brock200_2" in "\n".join(describe(experiment))
    for graph in experiment.graphs:
        prepare(experiment, graph)
    reasons = experiment.missing_graphs()
    assert list(reasons) == ["brock200_2", "absent", "bad", "impossible"]
    assert "brock200_2.clq.b" in reasons["brock200_2"]
    assert str(folder.path / "resources/downloads") in reasons["brock200_2"]
    assert "absent.txt" in reasons["absent"]


def test_the_plan_counts_what_is_left(folder):
    folder.run_jobs(time_limit=3600)
    plan = "\n".join(describe(folder.configure(graphs=["johnson8-2-4", "C4000.5"], k=[2, 3], download={})))
    rows = {line[:12].strip(): line[12:] for line in plan.splitlines()}
    assert (rows["Jobs"], rows["Finished"], rows["Left"]) == ("4", "1 optimal", "3")
    assert rows["Worst case"].startswith("3.0 core-hours")
    assert rows["Downloads"] == "about 1.0 MB, for 1 of the graphs"
