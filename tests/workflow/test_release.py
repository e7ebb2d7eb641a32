"""The promises to users of release 0.1.0. It wrote the folder tests/releases/0.1.0."""

import csv
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import relaxplex
from relaxplex_harness.describing.catalogue import catalogue
from relaxplex_harness.describing.experiment import Experiment
from relaxplex_harness.graphs.facts import read_facts
from relaxplex_harness.launching.launch import Launch
from relaxplex_harness.records.record import read_record
from support import ROOT

RELEASE = ROOT / "tests/releases/0.1.0"


@pytest.fixture
def old(folder):
    shutil.copytree(RELEASE, folder.path, dirs_exist_ok=True)
    return folder


def module(*words):
    done = subprocess.run([sys.executable, "-m", *words], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_its_records_and_graphs_open_whole(old):
    for path in Path("results").rglob("*.json"):
        assert vars(read_record(path)) == json.loads(path.read_text()) | {"forecast_seconds": None}
    experiment = Experiment.load("results/old/experiment.yaml")
    assert not Launch(experiment).pending
    graph = experiment.graphs[0]
    assert read_facts(graph).fingerprint == catalogue()[graph.name].edges_sha256
    assert relaxplex.solve(relaxplex.read_graph(graph.prepared_path), 3, "Maplex").nodes == 2562


def test_its_merge_command_works(old):
    assert module("relaxplex", "merge", "results/old", "--into", "all") == "2 records copied, 0 already there\n"
    assert module("relaxplex", "merge", "results/old", "--into", "all") == "0 records copied, 2 already there\n"


@pytest.mark.slow
def test_its_folder_runs_only_what_a_longer_cut_off_can_change(old):
    before = old.record_files()
    assert "core-hours" in old.snakemake("plan")
    old.snakemake("--config", "time_limit=0.6")
    assert set(old.record_files()) - set(before) == {Path("results/old/records/0.6s/keller4/k4/Maplex.json")}
    with open("results/old/runs.csv", newline="") as file:
        assert [(row["status"], row["recorded_time_limit"]) for row in csv.DictReader(file)] == [
            ("optimal", "0.5"),
            ("timeout", "0.6"),
        ]
    module("relaxplex", "publish", "old")
    assert Path("figures/measured/dimacs2.png").exists()
