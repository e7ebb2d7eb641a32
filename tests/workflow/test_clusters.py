"""Both cluster profiles on the one-node Slurm that `.ci/slurm start` brings up, and on no other."""

import os
import subprocess
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

# Without accounting there is no sacct, and the usual first poll comes only after 40 seconds.
QUICK_POLLS = ["--seconds-between-status-checks", "1"]
SLURM_OPTIONS = ["--slurm-status-command", "squeue", "--slurm-init-seconds-before-status-checks", "2"]


@pytest.fixture(autouse=True)
def own_slurm():
    config = Path("/etc/slurm/slurm.conf")
    if not config.exists() or "ClusterName=relaxplex" not in config.read_text():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs the Slurm of `.ci/slurm start`")


def submissions(folder):
    command = ["squeue", "--noheader", "--states=all", "--format=%Z"]
    return subprocess.check_output(command, text=True).splitlines().count(str(folder.path))


@pytest.mark.parametrize(("profile", "options"), [("slurm", SLURM_OPTIONS), ("cluster-generic", [])])
def test_short_jobs_share_a_submission(folder, profile, options):
    Path("path.txt").write_text("1 2\n2 3\n3 4\n")
    # With this cut-off, only jobs on a graph that the catalogue knows to be sparse count as short.
    graphs = [{"name": "johnson8-2-4", "k": [2, 3, 4]}, {"name": "path", "path": "path.txt"}]
    folder.configure(graphs=graphs, algorithms=["RelaxPUB-Maplex"], time_limit=100)
    folder.snakemake("--profile", f"profiles/{profile}", *QUICK_POLLS, *options)
    assert [(record["status"], record["size"]) for record in folder.records()] == [
        ("optimal", size) for size in (5, 8, 9, 3)
    ]
    assert submissions(folder) == 2
    assert Path("figures/trial/dimacs2.pdf").exists()


def test_the_generic_scripts_see_a_cancelled_job(folder):
    def script(name, *arguments):
        return subprocess.check_output([f"profiles/cluster-generic/{name}", *arguments], text=True).strip()

    Path("wait.sh").write_text("#!/bin/sh\nsleep 300\n")
    job = script("submit", "10", "5", "wait.sh")
    assert script("status", job) == "running"
    script("cancel", job)
    folder.wait_until(lambda: script("status", job) == "failed", seconds=60)
