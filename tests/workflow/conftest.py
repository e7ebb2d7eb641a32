"""A workflow folder in which tests run jobs, or Snakemake itself."""

import json
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest
import yaml

from relaxplex_harness.describing.config import build_experiment
from relaxplex_harness.describing.scaffold import init_workflow
from relaxplex_harness.graphs.prepare import prepare
from relaxplex_harness.running.job import run_job


class Folder:
    def __init__(self, path):
        self.path = path
        self.config = {
            "name": "trial",
            "graphs": ["johnson8-2-4"],
            "k": [2],
            "algorithms": [self.program("honest")],
            "time_limit": 20,
            "download": {"offline": True},
        }
        self.processes = []

    @staticmethod
    def program(behaviour, name=None, gate=None):
        script = Path(__file__).with_name("mock_solver.py")
        command = [sys.executable, "-IS", str(script), behaviour, "{graph}", "{k}", *([str(gate)] if gate else [])]
        patterns = {"vertices": "plex:(.*)"}
        return {"name": name or behaviour, "command": command, "input_format": "dimacs", "patterns": patterns}

    @staticmethod
    def cluster(profile):
        """Without accounting there is no sacct, and the usual first poll comes only after 40 seconds."""
        plugin = ["--slurm-status-command", "squeue", "--slurm-init-seconds-before-status-checks", "1"]
        return [
            "--profile",
            f"profiles/{profile}",
            "--seconds-between-status-checks",
            "1",
            *plugin * (profile == "slurm"),
        ]

    def configure(self, **changes):
        self.config |= changes
        (self.path / "config.yaml").write_text(yaml.safe_dump(self.config))
        return build_experiment(self.config)

    def run_jobs(self, **changes):
        """What Snakemake would have the harness do, in this process."""
        experiment = self.configure(**changes)
        for graph in experiment.graphs:
            prepare(experiment, graph)
        for job in experiment.jobs:
            run_job(experiment, job, self.path / "launch")
        return experiment

    def start(self, *arguments):
        command = [sys.executable, "-m", "snakemake", *arguments]
        if "--profile" not in arguments:
            command += ["--cores", "2"]
        log = self.path / f"snakemake-{len(self.processes)}.log"
        with log.open("w") as file:
            process = subprocess.Popen(command, stdout=file, stderr=subprocess.STDOUT, start_new_session=True)
        process.log = log
        self.processes.append(process)
        return process

    def snakemake(self, *arguments, succeeds=True):
        process = self.start(*arguments)
        process.wait(1200)
        output = process.log.read_text()
        assert (process.returncode == 0) == succeeds, output[-6000:]
        return output

    def record_files(self):
        """Each record's contents and identity on disk."""
        return {path: (path.read_bytes(), path.stat().st_ino) for path in Path("results").rglob("*.json")}

    def records(self):
        return [json.loads(contents) for _, (contents, _) in sorted(self.record_files().items())]

    @staticmethod
    def wait_until(condition, seconds=300):
        deadline = time.monotonic() + seconds
        while not condition():
            assert time.monotonic() < deadline, "waited in vain"
            time.sleep(0.05)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    path = tmp_path / "a workflow"
    init_workflow(path, None)
    monkeypatch.chdir(path)
    folder = Folder(path)
    folder.configure()
    yield folder
    for process in folder.processes:
        if process.poll() is None:
            os.killpg(process.pid, 9)
            process.wait()
