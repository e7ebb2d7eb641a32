"""Both cluster profiles against mock_slurm.py."""

import os
import re
import shutil
import signal
import subprocess
from collections import Counter
from pathlib import Path

import pytest
import yaml

from relaxplex_harness.config.build import ConfigError, build_experiment
from relaxplex_harness.launching import scheduling
from snakemake_executor_plugin_relaxplex import RefusedError, sbatch
from support import ROOT

PROFILES = ["cluster-generic", "slurm"]
POLICY = "Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)"
FULL = f"sbatch: error: QOSMaxSubmitJobPerUserLimit {POLICY}"
TRANSIENT = [
    f"QOSMaxSubmitJobPerUserLimit {POLICY}",
    f"AssocGrpSubmitJobsLimit {POLICY}",
    "Slurm temporarily unable to accept job, sleeping and retrying",
    "Resource temporarily unavailable",
    "RPC rate limit exceeded 1 time(s)",
    "Unable to contact slurm controller (connect failure)",
    "Socket timed out on send/recv operation",
]
FINAL = [
    "No partition specified or system default partition",
    "User's group not permitted to use this partition",
    "Access/permission denied",
    "More processors requested than permitted",
    "Invalid partition name specified",
    "Requested time limit is invalid (missing or exceeds some limit)",
    f"QOSMaxWallDurationPerJobLimit {POLICY}",
    "A rule of this site that nobody has heard of",
]


@pytest.mark.slow
@pytest.mark.parametrize("profile", ["cluster-generic", "slurm"])
def test_a_job_outlasts_a_full_queue_a_loss_and_a_preemption(folder, slurm, profile):
    slurm.deal(FULL, FULL, "lose", "PREEMPTED")
    output = folder.snakemake(*folder.cluster(profile), "--latency-wait", "1", "results/trial/experiment.yaml")
    assert [record["status"] for record in folder.records()] == ["optimal"]
    assert slurm.requests() == [700, 700, 700, 700, 2800]
    assert "Waiting until Slurm takes more jobs" in output


@pytest.mark.slow
@pytest.mark.parametrize(("profile", "fate"), [("cluster-generic", "lose"), ("slurm", f"sbatch: error: {FINAL[0]}")])
def test_a_job_that_never_runs_fails_the_launch_and_leaves_no_record(folder, slurm, profile, fate):
    slurm.deal(*[fate] * 100)
    output = folder.snakemake(*folder.cluster(profile), "--latency-wait", "0", succeeds=False)
    assert "No record yet for 1 run" in output
    assert (FINAL[0] in output) == (fate != "lose")
    assert len(slurm.requests()) <= scheduling.SUBMISSIONS
    assert not folder.records()


@pytest.mark.parametrize("words", TRANSIENT + FINAL)
def test_only_a_refusal_that_can_pass_is_waited_on(folder, slurm, words):
    slurm.deal(*[f"sbatch: error: Batch job submission failed: {words}"] * 2, "PENDING")
    (slurm.path / "sleep").symlink_to(shutil.which("true"))
    with pytest.raises(RefusedError) as refusal:
        sbatch(["job.sh"])
    assert refusal.value.is_transient == (words in TRANSIENT)
    done = subprocess.run(["profiles/cluster-generic/submit", "10", "5", "job.sh"], capture_output=True, text=True)
    assert (done.returncode, done.stdout) == ((0, "3;far\n") if words in TRANSIENT else (1, ""))
    assert words in TRANSIENT or words in done.stderr


@pytest.mark.slow
@pytest.mark.parametrize("profile", PROFILES)
def test_a_job_that_only_the_queue_knows_is_not_lost(folder, slurm, profile):
    """Nor is it while the controller is down. Ctrl-C still cancels it."""
    slurm.deal("PENDING JobHeldUser")
    process = folder.start(*folder.cluster(profile), "--latency-wait", "0")
    folder.wait_until(lambda: (slurm.path / "calls").exists() and len(slurm.calls("squeue")) >= 5)
    (slurm.path / "down").touch()
    folder.wait_until(lambda: len(slurm.calls("squeue")) >= 10)
    assert len(slurm.requests()) == 1 and process.poll() is None
    if profile == "slurm":
        os.killpg(process.pid, signal.SIGINT)
        assert process.wait(120) != 0
        [name] = re.findall(r"--job-name=(\S+)", slurm.calls("sbatch")[0])
        assert f"--clusters=far --name={name}" in slurm.calls("scancel")


@pytest.mark.slow
@pytest.mark.parametrize(("time_limit", "requests"), [(20, [700, 2800]), (100, [700, 700, 2800, 2800])])
def test_a_run_that_outgrows_its_allocation_gets_a_larger_one(folder, slurm, time_limit, requests):
    """In a group, and alone."""
    Path("path.txt").write_text("1 2\n2 3\n3 4\n")
    program = folder.program("outgrow", gate=folder.path / "gate")
    folder.configure(graphs=[{"name": "p", "path": "path.txt"}], k=[1, 2], algorithms=[program], time_limit=time_limit)
    folder.snakemake(*folder.cluster("cluster-generic"), "results/trial/experiment.yaml")
    assert [record["status"] for record in folder.records()] == ["optimal"] * 2
    assert sorted(slurm.requests()) == requests
    assert [len(Path(f"gate.{k}.pid").read_text().split()) for k in (1, 2)] == [2, 2]


@pytest.mark.slow
def test_a_large_graph_is_not_converted_on_the_login_node(folder, slurm):
    large = {"name": "large", "generator": "power_law", "parameters": {"n": 3_500_000, "m": 100}}
    folder.configure(graphs=[large, "johnson8-2-4"])
    slurm.deal("OUT_OF_MEMORY")
    folder.snakemake(*folder.cluster("cluster-generic"), "graphs")
    assert len(list(Path("resources/graphs").glob("*/facts.json"))) == 2
    assert len(slurm.requests()) == 2 and "convert_graph" in (slurm.path / "2.log").read_text()


def test_the_scripts_ask_the_cluster_that_took_the_job(folder, slurm):
    def script(name, *arguments):
        return subprocess.check_output([f"profiles/cluster-generic/{name}", *arguments], text=True).strip()

    slurm.deal("PENDING", "TIMEOUT")
    jobs = [script("submit", "10", "5", "job.sh") for _ in range(2)]
    assert [script("status", job) for job in jobs] == ["running", "failed"]
    script("cancel", *jobs, "7")
    assert sorted(slurm.calls("scancel")) == ["--clusters=far 1 2", "7"]


def test_the_paper_with_forecasts_takes_a_few_hundred_submissions():
    experiment = build_experiment(yaml.safe_load((ROOT / "config.yaml").read_text()) | {"forecast": True})
    profile = yaml.safe_load((ROOT / "profiles/slurm/config.yaml").read_text())
    group_slots = scheduling.group_slots(
        experiment, experiment.jobs, profile["group-components"]["short"], profile["jobs"]
    )
    minutes = Counter()
    for slot in group_slots.values():
        minutes[slot.group] += slot.minutes
    assert len(group_slots) == 36_792 and len(minutes) == 368
    assert scheduling.job_minutes(experiment) <= min(minutes.values()) <= max(minutes.values()) <= 12 * 60


@pytest.mark.parametrize("longest", [56, 57, 60, 240, 719, 10_000])
def test_every_group_fits_into_the_sites_longest_allocation(folder, longest):
    experiment = folder.configure(algorithms=["paper"], k=list(range(1, 9)), time_limit=1800)
    assert scheduling.longest_allocation({"max_allocation_minutes": longest}, experiment) == longest
    minutes = Counter()
    for slot in scheduling.group_slots(experiment, experiment.jobs, 100, 1, longest).values():
        minutes[slot.group] += slot.minutes
    assert scheduling.job_minutes(experiment) <= min(minutes.values()) <= max(minutes.values()) <= longest


def test_an_allocation_that_holds_no_run_is_refused(folder):
    with pytest.raises(ConfigError, match="a run needs 56 minutes"):
        scheduling.longest_allocation({"max_allocation_minutes": 55}, folder.configure(time_limit=1800))


@pytest.mark.parametrize("time_limit", [0.1, 60, 1800, 86_400])
@pytest.mark.parametrize("runs", [1, 2, 13, 168])
def test_every_group_has_time_for_a_run_to_its_cut_off(folder, time_limit, runs):
    experiment = folder.configure(algorithms=["paper"], k=list(range(1, 9)), time_limit=time_limit)
    minutes = Counter()
    for slot in scheduling.group_slots(experiment, experiment.jobs[:runs], 100, 1).values():
        minutes[slot.group] += slot.minutes
    assert min(minutes.values()) >= scheduling.job_minutes(experiment)
