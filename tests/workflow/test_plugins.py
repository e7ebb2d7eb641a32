"""Algorithms with a user's bound or group rule. The quick tests take the check as passed."""

import csv
import shutil
import signal
from dataclasses import replace
from pathlib import Path

import pytest
import yaml

import relaxplex
from forking import in_fork
from relaxplex.graph.generators import johnson
from relaxplex_harness.algorithms import builtin, plugged, plugin_steps
from relaxplex_harness.config.digests import note_pass
from relaxplex_harness.config.experiment import Experiment
from relaxplex_harness.graphs.prepare import prepare
from relaxplex_harness.launching import plan
from relaxplex_harness.launching.launch import Launch
from relaxplex_harness.processes.watchdog import Limits
from relaxplex_harness.records.merge import merge_records
from relaxplex_harness.records.record import read_record, write_record
from relaxplex_harness.running.job import run_job
from support import ROOT

MINE = {"name": "Mine", "base": "Maplex", "bound": "my bounds/mine.py:bound"}
BY_SLACK = """from parts.settings import EXCESS
print("this is no answer")

def bound(node):
    room, free = 0, 0
    for u in node.members:
        room += node.slack[u]
    for v in node.candidates:
        free += node.slack[v] == node.k
    return free + room + EXCESS
"""


@pytest.fixture(autouse=True)
def bounds(folder):
    builtin.load("Maplex", forecasts=False)
    Path("my bounds/parts").mkdir(parents=True)
    write("mine.py", BY_SLACK)
    write("parts/__init__.py", "")
    write("parts/settings.py", "EXCESS = 0")
    folder.config |= {"algorithms": [MINE], "k": [4]}


def write(name, text):
    Path("my bounds", name).write_text(text)


def passed(folder, **changes):
    experiment = folder.configure(**changes)
    for plugin in (plugin for spec in experiment.algorithms for plugin in spec.plugins):
        note_pass(plugin)
    return experiment


def launch(folder):
    passed(folder)
    return folder.launch()


def by_name(folder):
    return {record["algorithm"]: record for record in folder.records()}


def test_an_edit_runs_that_algorithm_again_and_undoing_it_brings_its_records_back(folder, tmp_path):
    assert launch(folder) == (["Maplex", "Mine"], "")
    first, base, mine = folder.record_files(), by_name(folder)["Maplex"], by_name(folder)["Mine"]
    assert (mine["status"], mine["size"]) == ("optimal", base["size"]) and mine["nodes"] < base["nodes"]
    assert mine["nodes"] == relaxplex.solve(johnson(8, 2, 4), 4, "Maplex", bound=MINE["bound"]).nodes

    write("plot.py", "unrelated")
    write("parts/settings.py", "EXCESS = 99")
    assert launch(folder) == (
        ["Mine"],
        "The records of 1 run of Mine no longer count: my bounds/parts/settings.py changed.",
    )
    assert by_name(folder)["Mine"]["nodes"] == base["nodes"]
    shutil.copytree("results/trial", tmp_path / "elsewhere")

    write("parts/settings.py", "EXCESS = 0")
    assert launch(folder) == ([], "") and folder.record_files() == first
    merge_records([tmp_path / "elsewhere"], Path("results/trial"))
    assert launch(folder) == ([], "") and folder.record_files() == first
    write("parts/__init__.py", "# edited")
    assert [job.algorithm.name for job in Launch(folder.configure()).pending] == ["Mine"]


def test_every_part_of_the_entry_is_part_of_the_identity(folder):
    rule = {"name": "Mine", "base": "Maplex", "rule": MINE["bound"]}
    others = [{"base": "KPLEX"}, {"rule": "my bounds/mine.py:other"}, {"beside": []}, {"beside": ["partition"]}]
    specs = [folder.configure(algorithms=[entry]).algorithms[1] for entry in (MINE, rule, *(rule | o for o in others))]
    assert len({spec.key for spec in specs}) == len({spec.digest for spec in specs}) == 6


def test_the_experiment_survives_its_file(folder):
    experiment = folder.configure(tightness={"nodes": 5})
    Path("file").write_text(experiment.dumps())
    assert Experiment.load("file") == experiment and experiment.tightness.host == "Maplex"


def test_an_edit_during_a_launch_reaches_none_of_its_jobs(folder):
    write("mine.py", "raise ValueError('the first')")
    experiment = folder.configure()
    job = experiment.jobs[1]
    prepare(experiment, job.graph)
    write("mine.py", "raise ValueError('the second')")
    in_fork(run_job, experiment, job, Path("launch"))
    [record] = folder.records()
    assert record["reason"].startswith("my bounds/mine.py, line 1: ValueError: the first")
    assert record["solver_digest"] == job.algorithm.digest != folder.configure().algorithms[1].digest

    experiment.record_path(job).unlink()
    (job.algorithm.plugins[0].copy_folder / "mine.py").write_text("damaged")
    with pytest.raises(OSError, match="not as the launch left it"):
        in_fork(run_job, experiment, job, Path("launch"))
    assert not folder.records()


@pytest.mark.parametrize(
    ("source", "status", "reason"),
    [
        ("import os\nos._exit(0)", "error", "ended with exit status 0"),
        ("import os, signal\nsignal.signal(11, signal.SIG_DFL)\nos.kill(os.getpid(), 11)", "error", "exit status -11"),
        ("while True:\n    pass", "error", "TimeoutError: the import was stopped"),
        ("def bound(node):\n    return node.slack[9999]", "error", "my bounds/mine.py, line 2: IndexError"),
        ("def bound(node):\n    while node.k:\n        pass\n    return 0", "timeout", ""),
    ],
)
def test_a_crash_or_an_endless_loop_is_that_runs_result(folder, monkeypatch, source, status, reason):
    if source.startswith("while"):
        monkeypatch.setitem(plugged._IMPORT_LIMITS, signal.SIGPROF, (signal.ITIMER_PROF, 0.2, "CPU seconds"))
    write("mine.py", source)
    folder.run_jobs(time_limit=0.5, graphs=["hamming6-4"], k=[2])
    records = by_name(folder)
    assert (records["Maplex"]["status"], records["Mine"]["status"]) == ("optimal", status)
    assert reason in (records["Mine"]["reason"] or "")


def test_a_plan_outlasts_a_crash(folder):
    write("mine.py", "import os\nos._exit(1)")
    experiment = passed(folder, time_limit=3600)
    lines = in_fork(plan_lines, experiment)
    assert any("1.0 core-hours on this CPU for 2 jobs" in line for line in lines), lines


def plan_lines(experiment):
    return list(plan.describe(experiment, processes=1))


@pytest.mark.slow
def test_after_a_change_of_our_source_the_trees_with_the_plugin_decide(folder):
    def pending(**changes):
        write_record(path, replace(record, solver_digest="another", **changes))
        return [job.algorithm.name for job in Launch(folder.configure()).pending]

    in_fork(plugin_steps.compile_plugins, passed(folder).algorithms[1:], Limits())
    folder.launch()
    [path] = (path for path in folder.record_files() if path.stem.startswith("Mine"))
    record = read_record(path)
    assert pending() == [] and pending(program_files=None) == []
    assert pending(tree_digest=by_name(folder)["Maplex"]["tree_digest"]) == ["Mine"]
    shutil.rmtree(".snakemake/relaxplex/.trees")
    assert pending() == []


@pytest.mark.slow
def test_on_a_cluster_only_the_sound_plugin_runs(folder, slurm):
    write("low.py", "def too_low(node):\n    return len(node.candidates) - 1")
    low = {"name": "Low", "base": "Maplex", "bound": "my bounds/low.py:too_low"}
    folder.configure(algorithms=[MINE, low], forecast=True, tightness={"nodes": 10, "seconds": 0.5})
    targets = ["results/trial/experiment.yaml", "tightness"]
    output = folder.snakemake(*folder.cluster("cluster-generic"), *targets, succeeds=False)
    assert "too_low is unsound: it gives 0" in output and "check-bound 'my bounds/low.py:too_low' --node" in output
    assert "compiling the plug-ins" in output
    assert "Left out, since a plug-in fails its check (see above): Low." in output
    assert {name: record["status"] for name, record in by_name(folder).items()} == {
        "Maplex": "optimal",
        "Mine": "optimal",
    }
    assert not any("Low" in log.read_text() for log in slurm.path.glob("*.log"))
    with open("results/trial/tightness.csv", newline="") as file:
        rows = {row["bound"]: (row["nodes"], row["reason"]) for row in csv.DictReader(file) if not row["depth"]}
    assert rows["bound"] == rows["RelaxPUB"] == ("10", "") and rows["too_low"] == ("", "fails its check")

    folder.configure(algorithms=[MINE], k=[3, 4], tightness=False)
    assert "Checking" not in folder.snakemake("--dry-run")


def test_the_example_config_is_valid(folder):
    shutil.copytree(ROOT / "examples", "examples")
    experiment = folder.configure(**yaml.safe_load(Path("examples/config.yaml").read_text()))
    for plugin in (plugin for spec in experiment.algorithms for plugin in spec.plugins):
        assert f"def {plugin.function}(" in Path(plugin.entry.partition(":")[0]).read_text()
    assert len(experiment.pairs) == 3
