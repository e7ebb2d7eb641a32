"""A workflow folder in which tests run jobs, or Snakemake itself; and a mock of Slurm."""

import json
import os
import re
import shlex
import subprocess
import sys
import time
from pathlib import Path

import pytest
import yaml

from forking import in_fork
from relaxplex_harness.commands import init
from relaxplex_harness.config.build import build_experiment, retry_and_rerun
from relaxplex_harness.graphs.prepare import prepare
from relaxplex_harness.launching.launch import Launch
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
        return ["--profile", f"profiles/{profile}", "--seconds-between-status-checks", "1"]

    def configure(self, **changes):
        self.config |= changes
        (self.path / "config.yaml").write_text(yaml.safe_dump(self.config))
        return build_experiment(self.config)

    def run_jobs(self, **changes):
        """What Snakemake would have the harness do, without Snakemake."""
        experiment = self.configure(**changes)
        for graph in experiment.graphs:
            prepare(experiment, graph)
        for job in experiment.jobs:
            in_fork(run_job, experiment, job, self.path / "launch")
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

    def launch(self, **changes):
        """The same, for what a launch finds pending. Returns those jobs' algorithms, and its reasons."""
        experiment = self.configure(**{key: value for key, value in changes.items() if key not in ("retry", "rerun")})
        launch = Launch(experiment, *retry_and_rerun(changes, experiment))
        pending, reasons = launch.runnable, launch.reasons()
        launch.start(prepares=True, solves=True)
        for job in pending:
            prepare(experiment, job.graph)
            in_fork(run_job, experiment, job, launch.directory)
        assert not launch.unaccounted()
        launch.finish()
        return [job.algorithm.name for job in pending], " ".join(reasons)

    def record_files(self, place="records"):
        """Each record's contents and identity on disk."""
        return {path: (path.read_bytes(), path.stat().st_ino) for path in Path("results").glob(f"*/{place}/**/*.json")}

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
    init.callback(path, None)
    monkeypatch.chdir(path)
    folder = Folder(path)
    folder.configure()
    yield folder
    for process in folder.processes:
        if process.poll() is None:
            os.killpg(process.pid, 9)
            process.wait()


class MockSlurm:
    def __init__(self, path):
        self.path = path
        path.mkdir()
        self.deal()
        mock = shlex.join([sys.executable, "-IS", str(Path(__file__).with_name("mock_slurm.py")), str(path)])
        for command in ("sbatch", "squeue", "sacct", "scancel"):
            (path / command).write_text(f'#!/bin/sh\nexec {mock} {command} "$@"\n')
            (path / command).chmod(0o755)

    def deal(self, *fates):
        (self.path / "fates").write_text("\n".join(fates))

    def calls(self, command):
        calls = map(json.loads, (self.path / "calls").read_text().splitlines())
        return [" ".join(words[1:]) for words in calls if words[0] == command]

    def requests(self):
        return [int(re.search(r"--mem[ =](\d+)", call)[1]) for call in self.calls("sbatch")]


@pytest.fixture
def slurm(tmp_path, monkeypatch):
    mock = MockSlurm(tmp_path / "slurm")
    monkeypatch.setenv("PATH", f"{mock.path}:{os.environ['PATH']}")
    return mock
