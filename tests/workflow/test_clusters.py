"""Both cluster profiles on the one-node Slurm that `.ci/slurm start` brings up, and on no other."""

import os
import random
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest

from relaxplex_harness.records.published import read_rows
from support import ROOT

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("slurm")]

NO_REPORT = "results/trial/experiment.yaml"


@pytest.fixture(autouse=True)
def own_slurm():
    config = Path("/etc/slurm/slurm.conf")
    if not config.exists() or "ClusterName=relaxplex" not in config.read_text():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs the Slurm of `.ci/slurm start`")


def submissions(folder, states="all"):
    """The ids of the folder's jobs."""
    command = ["squeue", "--noheader", "--array", f"--states={states}", "--format=%i %Z"]
    rows = (line.split(" ", 1) for line in subprocess.check_output(command, text=True).splitlines())
    return [number for number, directory in rows if directory == str(folder.path)]


def own_graph(folder, **config):
    """At this cut-off, jobs on a graph that the catalogue does not know to be sparse are submitted alone."""
    Path("path.txt").write_text("1 2\n2 3\n3 4\n")
    folder.configure(**{"graphs": [{"name": "path", "path": "path.txt"}], "time_limit": 100} | config)


def starts(k):
    path = Path(f"gate.{k}.pid")
    return len(path.read_text().split()) if path.exists() else 0


def test_short_jobs_share_a_submission_and_long_ones_an_array(folder):
    graphs = [{"name": "johnson8-2-4", "k": [2, 3, 4]}, {"name": "path", "path": "path.txt", "k": [1, 2, 3]}]
    own_graph(folder, graphs=graphs, algorithms=["RelaxPUB-Maplex"])
    folder.snakemake(*folder.cluster("slurm"))
    assert [(record["status"], record["size"]) for record in folder.records()] == [
        ("optimal", size) for size in (5, 8, 9, 2, 3, 4)
    ]
    assert sorted(number.partition("_")[2] for number in submissions(folder)) == ["", "", "1", "2", "3"]
    assert Path("figures/trial/dimacs2.pdf").exists()


@pytest.mark.parametrize("profile", ["slurm", "cluster-generic"])
def test_a_cancelled_job_and_a_requeued_one_are_no_fault_of_the_solver(folder, profile):
    own_graph(folder, k=[3], algorithms=[folder.program("honest", gate=folder.path / "gate")])
    snakemake = folder.start(*folder.cluster(profile), NO_REPORT)
    folder.wait_until(lambda: starts(3) == 1)
    subprocess.run(["scancel", *submissions(folder, "RUNNING")], check=True)
    folder.wait_until(lambda: starts(3) == 2)
    [job] = submissions(folder, "RUNNING")
    subprocess.run(["scontrol", "requeue", job], check=True)
    # Slurm would hold it for two minutes.
    folder.wait_until(lambda: submissions(folder, "PENDING") == [job])
    subprocess.run(["scontrol", "update", f"JobId={job}", "StartTime=now"], check=True)
    folder.wait_until(lambda: starts(3) == 3)
    assert not folder.records()
    Path("gate").touch()
    assert snakemake.wait(300) == 0, snakemake.log.read_text()
    assert [record["status"] for record in folder.records()] == ["optimal"]
    # If the requeued job is seen to fail as it dies, it is also submitted again. Only one of the two makes the run.
    assert len(submissions(folder)) in (2, 3)
    assert starts(3) == 3


@pytest.mark.parametrize("profile", ["slurm", "cluster-generic"])
def test_a_queue_limit_is_waited_out(folder, profile, monkeypatch):
    monkeypatch.setenv("SBATCH_PARTITION", "capped")
    own_graph(folder, k=[3, 4], algorithms=[folder.program("honest", gate=folder.path / "gate")])
    snakemake = folder.start(*folder.cluster(profile), NO_REPORT, "--default-resources", "slurm_partition=capped")
    folder.wait_until(lambda: "Waiting until Slurm takes more jobs" in snakemake.log.read_text())
    Path("gate").touch()
    assert snakemake.wait(300) == 0, snakemake.log.read_text()
    assert len(folder.records()) == len(submissions(folder)) == 2


@pytest.mark.parametrize("profile", ["slurm", "cluster-generic"])
def test_a_partition_that_is_too_short_is_named_and_then_fitted(folder, profile, monkeypatch):
    monkeypatch.setenv("SBATCH_PARTITION", "brief")
    folder.configure(k=list(range(2, 14)))
    output = folder.snakemake(*folder.cluster(profile), NO_REPORT, succeeds=False)
    assert "PartitionTimeLimit" in output and "max_allocation_minutes" in output
    assert not submissions(folder, "PENDING")
    folder.snakemake(*folder.cluster(profile), NO_REPORT, "--config", "max_allocation_minutes=20")
    assert len(folder.records()) == 12


@pytest.mark.parametrize("profile", ["slurm", "cluster-generic"])
def test_a_partition_that_is_closed_to_us_is_not_waited_for(folder, profile, monkeypatch):
    monkeypatch.setenv("SBATCH_PARTITION", "closed")
    output = folder.snakemake(*folder.cluster(profile), NO_REPORT, succeeds=False)
    assert "ccess/permission denied" in output and "Waiting" not in output


def test_a_held_job_is_submitted_once_and_cancelled_by_ctrl_c(folder):
    snakemake = folder.start(*folder.cluster("slurm"), "--relaxplex-sbatch-options=--hold", "--latency-wait", "0")
    folder.wait_until(lambda: submissions(folder))
    # Several looks at the queue.
    time.sleep(6)
    assert snakemake.poll() is None and len(submissions(folder)) == 1
    os.killpg(snakemake.pid, signal.SIGINT)
    snakemake.wait(120)
    assert submissions(folder, "CANCELLED") == submissions(folder)


def test_the_last_releases_profile_still_runs_groups_and_arrays(folder):
    shutil.copytree(ROOT / "tests/releases/0679e39/profiles", "profiles", dirs_exist_ok=True)
    own_graph(folder, graphs=[{"name": "johnson8-2-4", "k": [2, 3]}, {"name": "path", "path": "path.txt", "k": [1, 2]}])
    folder.snakemake(*folder.cluster("slurm"), "--slurm-status-command", "squeue", NO_REPORT)
    assert [record["status"] for record in folder.records()] == ["optimal"] * 4
    assert sorted(number.partition("_")[2] for number in submissions(folder)) == ["", "1", "2"]


def test_an_experiment_survives_cancellations_and_a_killed_snakemake(folder):
    def answers(name):
        records = (record for record, path in zip(folder.records(), files(), strict=True) if path.parts[1] == name)
        return [[record[key] for key in ("graph", "k", "algorithm", "status", "size", "nodes")] for record in records]

    def files():
        return sorted(folder.record_files())

    folder.configure(graphs=["johnson8-2-4", "c-fat200-1"], k=[1, 2, 3, 4, 5], algorithms=["paper"])
    draw, seen, cancelled, killed = random.Random(1), {}, set(), False
    command = [*folder.cluster("cluster-generic"), NO_REPORT, "--jobs", "4"]
    snakemake, deadline = folder.start(*command), time.monotonic() + 900
    while snakemake.poll() is None:
        assert time.monotonic() < deadline
        for path, identity in folder.record_files().items():
            assert seen.setdefault(path, identity) == identity
        if len(seen) > 40 * len(cancelled) + 10 and (running := submissions(folder, "RUNNING")):
            cancelled.add(job := draw.choice(running))
            subprocess.run(["scancel", job])
        if len(seen) > 70 and not killed:
            os.killpg(snakemake.pid, signal.SIGKILL)
            snakemake.wait()
            snakemake, killed = folder.start(*command), True
        time.sleep(0.3)
    assert snakemake.returncode == 0, snakemake.log.read_text()
    assert len(submissions(folder)) < 20
    assert killed and len(cancelled) >= 2 and seen.items() <= folder.record_files().items()

    folder.configure(name="local")
    folder.snakemake("results/local/experiment.yaml")
    assert len(answers("trial")) == 210 and answers("trial") == answers("local")


def test_a_proof_survives_jobs_that_are_cancelled_at_random(folder):
    folder.configure(graphs=["keller4"], k=[4], slice_seconds=0.15)
    snakemake = folder.start("prove", *folder.cluster("slurm"), "--jobs", "2")
    draw, cancelled, deadline = random.Random(1), set(), time.monotonic() + 900
    while snakemake.poll() is None:
        assert time.monotonic() < deadline
        time.sleep(draw.uniform(0.5, 5))
        if (
            len(cancelled) < 3
            and Path("results/trial/proofs.csv").exists()
            and (jobs := submissions(folder, "RUNNING"))
        ):
            cancelled.add(job := draw.choice(jobs))
            subprocess.run(["scancel", job])
    assert snakemake.returncode == 0, snakemake.log.read_text()
    [row] = read_rows(Path("results/trial/proofs.csv"))
    # The published optimum, which a local run gives too.
    assert (row["size"], row["upper_bound"]) == ("23", "23") and int(row["parts"]) > 1
    assert submissions(folder, "CANCELLED")
