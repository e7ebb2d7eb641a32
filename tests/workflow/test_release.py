"""The promises to users of the releases. Each wrote its folder in tests/releases."""

import csv
import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import relaxplex
from relaxplex.variants import PAPER_VARIANTS
from relaxplex_harness.config.catalogue import catalogue
from relaxplex_harness.config.experiment import Experiment
from relaxplex_harness.graphs.facts import is_sound, read_facts
from relaxplex_harness.launching.launch import Launch
from relaxplex_harness.records.merge import merge
from relaxplex_harness.records.record import read_record
from relaxplex_harness.records.trees import FIRST_TREES
from relaxplex_harness.running.tree_digest import measure_tree
from support import ROOT

RELEASES = ["8797015", "0679e39"]


def unpack(release):
    shutil.copytree(ROOT / "tests/releases" / release, ".", dirs_exist_ok=True)


def command(*words):
    done = subprocess.run([sys.executable, "-m", "relaxplex", *words], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.mark.parametrize("name", [variant.name for variant in PAPER_VARIANTS])
def test_a_variant_has_the_trees_that_it_was_released_with(name):
    assert measure_tree(name) == FIRST_TREES[name]


@pytest.mark.parametrize("release", RELEASES)
def test_its_records_and_graphs_open_whole(folder, release):
    unpack(release)
    for path in Path("results").rglob("*.json"):
        written, record = json.loads(path.read_text()), vars(read_record(path))
        assert record == dict.fromkeys(record) | written
    experiment = Experiment.load("results/old/experiment.yaml")
    assert not Launch(experiment).pending
    graph = experiment.graphs[0]
    assert read_facts(graph).fingerprint == catalogue()[graph.name].edges_sha256
    assert is_sound(graph, read_facts(graph))
    assert relaxplex.solve(relaxplex.read_graph(graph.prepared_path), 3, "Maplex").nodes == 2562


def test_its_records_can_be_merged(folder):
    unpack("8797015")
    assert command("merge", "results/old", "--into", "all") == "2 records copied, 0 already there\n"
    assert command("merge", "results/old", "--into", "all") == "0 records copied, 2 already there\n"


def test_the_published_runs_of_the_variants_count(folder):
    merge([ROOT / "results/measured/table1"], Path("results/trial"))
    published = Experiment.load(ROOT / "results/measured/table1/experiment.yaml")
    experiment = folder.configure(
        graphs=[{"name": graph.name, "k": graph.k} for graph in published.graphs],
        algorithms=["Maplex", "RelaxPUB-Maplex"],
        time_limit=1800,
        forecast=True,
    )
    assert len(experiment.jobs) == 46 and not Launch(experiment).pending


@pytest.mark.slow
def test_the_first_releases_results_run_only_what_a_longer_cut_off_can_change(folder):
    unpack("8797015")
    before = folder.record_files()
    assert "core-hours" in folder.snakemake("plan")
    folder.snakemake("--config", "time_limit=0.6")
    assert set(folder.record_files()) - set(before) == {Path("results/old/records/0.6s/keller4/k4/Maplex.json")}
    with open("results/old/runs.csv", newline="") as file:
        assert [(row["status"], row["recorded_time_limit"]) for row in csv.DictReader(file)] == [
            ("optimal", "0.5"),
            ("timeout", "0.6"),
        ]
    command("publish", "old")
    assert Path("figures/measured/dimacs2.png").exists()


@pytest.mark.slow
def test_the_last_releases_folder_works_and_repeats_no_variant(folder):
    unpack("0679e39")
    before = folder.record_files()
    output = folder.snakemake()
    kept = {path.stem for path, identity in folder.record_files().items() if before[path] == identity}
    assert kept == {"Maplex", "RelaxPUB-Maplex"} and len(folder.record_files("set-aside")) == 4
    assert "2 runs of auto no longer count" in output and "2 runs of script no longer count" in output
    assert (
        "All records of Maplex, RelaxPUB-Maplex are older than the code" in Path("results/old/tables.html").read_text()
    )
    assert "Nothing to be done" in folder.snakemake()
