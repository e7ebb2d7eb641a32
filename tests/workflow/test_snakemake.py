"""The workflow as a user runs it."""

import csv
import os
import re
import shutil
import signal
from pathlib import Path

import psutil
import pytest

from graph_server import GraphServer, cut, error_page, status
from support import ROOT, shared, shared_rows

pytestmark = pytest.mark.slow


def runs(name="trial"):
    with open(f"results/{name}/runs.csv", newline="") as file:
        return list(csv.DictReader(file))


def job_count(output, rule):
    found = re.search(rf"^{rule} +(\d+)$", output, re.MULTILINE)
    return int(found[1]) if found else 0


def assert_known_optima(rows):
    optima = {(row["graph"], row["k"]): row["size"] for row in shared_rows("reference/optima.csv")}
    assert {(row["graph"], row["k"], row["size"]) for row in rows} == {
        (row["graph"], row["k"], optima[row["graph"], row["k"]]) for row in rows
    }


def test_a_dry_run_lists_the_whole_grid_and_writes_nothing(folder):
    shutil.copy(ROOT / "config.yaml", "config.yaml")
    assert job_count(folder.snakemake("--dry-run", "--quiet", "rules"), "solve") == 36_792
    assert not any(Path(name).exists() for name in ("results", "resources", "figures", "logs"))


def test_a_misspelt_name_ends_without_a_traceback(folder):
    output = folder.snakemake("--config", "algorithms=[Maplx]", succeeds=False)
    assert "did you mean 'Maplex'" in output
    assert "Traceback" not in output


def test_real_files_of_both_benchmarks(folder):
    Path("smaller.yaml").write_text("graphs: [MANN_a9, ca-GrQc]\nk: [2]\ntime_limit: 60\ndownload: {offline: true}\n")
    configs = ["--configfile", "workflow/presets/local.yaml", "smaller.yaml"]
    folder.snakemake(*configs, "--config", f"graph_dirs=[{shared('graphs')}]")
    assert [row["status"] for row in runs("local")] == ["optimal"] * 42
    assert {row["benchmark"] for row in runs("local")} == {"dimacs2", "realworld"}
    assert_known_optima(runs("local"))


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_run_carries_on_and_changes_no_record(folder, stop):
    folder.configure(k=[2, 3], algorithms=[folder.program("honest", gate=folder.path / "gate")], time_limit=600)
    process = folder.start()
    folder.wait_until(lambda: folder.record_files() and Path("gate.3.pid").exists() and Path("gate.3.pid").read_text())
    finished, solver = folder.record_files(), int(Path("gate.3.pid").read_text())
    if stop == signal.SIGKILL:
        assert "already running" in folder.snakemake(succeeds=False)
        folder.snakemake("partial")
        assert Path("results/trial/partial/runs.csv").exists()

    os.killpg(process.pid, stop)
    process.wait(120)
    folder.wait_until(lambda: not psutil.pid_exists(solver))
    assert folder.record_files() == finished

    Path("gate").touch()
    assert job_count(folder.snakemake(), "solve") == 1
    assert finished.items() < folder.record_files().items()
    assert [row["status"] for row in runs()] == ["optimal", "optimal"]


def test_faults_are_results_and_edits_redo_nothing(folder):
    name = "a <b>&$(touch x); {k} 'c'"
    Path("my graph.txt").write_text("".join(f"{v} {v + 1}\n" for v in range(30)))
    programs = [folder.program(behaviour) for behaviour in ("crash", "killed", "lie")]
    folder.configure(
        graphs=[{"name": name, "path": "my graph.txt"}], algorithms=[folder.program("honest", name), *programs]
    )
    folder.snakemake()
    assert [(row["graph"], row["algorithm"], row["status"]) for row in runs()] == [
        (name, name, "optimal"),
        *((name, program["name"], "error") for program in programs),
    ]
    assert not Path("x").exists()
    finished = folder.record_files()
    assert "Nothing to be done" in folder.snakemake()
    assert job_count(folder.snakemake("--dry-run", "--config", "retry=error"), "solve") == 3

    shutil.copytree(ROOT / "workflow", "edited", ignore=shutil.ignore_patterns("relaxplex_harness"))
    rules = Path("edited/rules/solve.smk")
    rules.write_text(rules.read_text().replace("test -e", "test  -e") + "# A comment.\n")
    Path("Snakefile").write_text(Path("Snakefile").read_text().replace(": SNAKEFILE", ': "edited/Snakefile"'))
    Path("my graph.txt").touch()
    shutil.rmtree("resources")
    shutil.rmtree(".snakemake")
    folder.configure(algorithms=programs)
    assert job_count(folder.snakemake("results/trial/runs.csv"), "solve") == 0
    assert len(runs()) == 3
    assert job_count(folder.snakemake("--dry-run", "--forceall"), "solve") == 0
    assert folder.record_files() == finished


def test_runs_that_disagree_fail_the_workflow(folder):
    Path("triangle.txt").write_text("1 2\n2 3\n1 3\n")
    programs = [folder.program("honest"), folder.program("boast")]
    folder.configure(graphs=[{"name": "triangle", "path": "triangle.txt"}], algorithms=programs)
    assert "CONFLICT" in folder.snakemake(succeeds=False)
    assert len(runs()) == 2


def test_from_an_empty_folder_through_downloads_to_the_report(folder):
    with GraphServer() as server:
        server.fail("MANN_a9", status(503), cut(100), error_page)
        server.fail("soc-karate", status(404), always=True)
        server.fail("realworld_archive", status(404), always=True)
        graphs = ["MANN_a9", "soc-dolphins", "soc-karate"]
        folder.configure(graphs=graphs, algorithms=["Maplex", "RelaxPUB-Maplex"], download=server.settings())
        assert "for 3 of the graphs" in folder.snakemake("plan")
        assert not server.requests

        output = folder.snakemake(succeeds=False)
        assert output.index("soc-karate could not be had") < output.index("1 of 6 runs done")
        ending = output.rpartition("runs done")[2]
        assert "1 of 3 graphs could not be had: soc-karate" in ending
        assert f"{server.url}/network_repository/soc/soc-karate.zip" in ending
        assert "resources/downloads" in ending
        assert "soc-karate" in Path("results/trial/notices.txt").read_text()
        finished = folder.record_files()
        assert len(finished) == 4
        folder.snakemake("--report", "report.html")

        server.recover()
        server.requests.clear()
        assert "could not be had" not in folder.snakemake()
        assert server.paths() == ["/network_repository/soc/soc-karate.zip"]

    assert finished.items() < folder.record_files().items()
    assert [row["status"] for row in runs()] == ["optimal"] * 6
    assert_known_optima(runs())
    folder.snakemake("--report", "report.html")
    assert "realworld.png" in Path("report.html").read_text()


def test_the_manuals_config_gives_its_graphs_and_jobs(folder):
    [config] = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/guides/experiments.md").read_text(), re.DOTALL)
    Path("mine.yaml").write_text(config)
    Path("data").mkdir()
    Path("data/friends.txt").write_text("ann bob\nbob cy\ncy ann\n")
    assert "could not be had" not in folder.snakemake("graphs", "--configfile", "mine.yaml")
    assert len(list(Path("resources/graphs").glob("*/facts.json"))) == 5
    assert job_count(folder.snakemake("--dry-run", "--configfile", "mine.yaml"), "solve") == 27


def test_a_launch_says_little_and_ends_with_its_folders(folder):
    folder.configure(k=list(range(2, 27)))
    output = folder.snakemake("--config", "download={offline: true}")
    assert "rule solve" not in output and len(output.splitlines()) < 60
    assert output.endswith("Tables:  results/trial/ (open tables.html)\nFigures: figures/trial/\n")
    assert "25 of 25 runs done" in output
    [log] = Path(".snakemake/log").iterdir()
    assert log.read_text().count("rule solve:") == 25


def test_a_job_leaves_no_file_but_its_record(folder):
    folder.configure(k=list(range(2, 27)), algorithms=["Maplex"])
    folder.snakemake("results/trial/experiment.yaml")
    left = [path for top in (".snakemake", "logs") for path in Path(top).rglob("*")]
    assert len(folder.records()) == 25 and len(left) < 25, left


def test_a_launch_outlasts_the_clearing_of_temporary_files(folder, tmp_path, monkeypatch):
    (temporary := tmp_path / "tmp").mkdir()
    monkeypatch.setenv("TMPDIR", str(temporary))
    folder.configure(k=[3], algorithms=[folder.program("honest", gate=folder.path / "gate")])
    process = folder.start()
    folder.wait_until(Path("gate.3.pid").exists)
    for path in temporary.iterdir():
        # The folder of a run in progress is young, and would stay.
        if not list(path.glob("graph.clq")):
            shutil.rmtree(path) if path.is_dir() else path.unlink()
    Path("gate").touch()
    assert process.wait(600) == 0, process.log.read_text()
    assert [row["status"] for row in runs()] == ["optimal"]


def test_every_graph_is_ready_before_the_first_run(folder):
    graphs = [{"name": f"g{n}", "generator": "hamming", "parameters": {"length": 4, "distance": 2}} for n in range(8)]
    folder.configure(graphs=graphs, k=[1, 2])
    output = folder.snakemake("results/trial/experiment.yaml")
    assert "8 of 8 graphs ready, 0 of 16 runs done" in output
    prepared = [path.stat().st_mtime for path in Path("resources/graphs").glob("*/facts.json")]
    assert len(prepared) == 8 and max(prepared) <= min(path.stat().st_mtime for path in folder.record_files())


def test_compiling_is_a_step_that_shows_and_that_no_run_pays_for(folder, tmp_path, monkeypatch):
    monkeypatch.setenv("RELAXPLEX_CACHE_DIR", str(cache := tmp_path / "cache"))
    folder.configure(algorithms=["Maplex", "RelaxPUB-Maplex"], k=[2, 3])
    output = folder.snakemake("results/trial/experiment.yaml")
    before, _, after = output.partition("1 of 4 runs done")
    assert "compiling the solvers" in before and ": Maplex" in before and " left" not in before
    assert f"{min(2, len(os.sched_getaffinity(0)))} of 4 parts at a time" in before and "ompil" not in after
    first_record = min(path.stat().st_mtime for path in folder.record_files())
    assert max(path.stat().st_mtime for path in cache.glob("*.nbc")) < first_record


def test_the_hooks_of_a_users_snakefile_run_beside_ours(folder):
    with open("Snakefile", "a") as file:
        file.write('\nonstart:\n    print("my start")\n\nonsuccess:\n    print("my end")\n')
    output = folder.snakemake("results/trial/experiment.yaml")
    assert "my start" in output and "my end" in output and len(folder.records()) == 1


def test_a_fault_that_every_job_meets_ends_the_launch_with_its_reason(folder):
    folder.configure(k=list(range(2, 200)))
    Path("results/trial").mkdir(parents=True)
    Path("results/trial/records").touch()
    output = folder.snakemake(succeeds=False)
    assert "Not a directory" in output and "No record yet for 198 runs" in output
    assert "Traceback" not in output and len(output.splitlines()) < 200


def test_the_scheduler_wakes_only_when_a_job_ends(folder):
    folder.configure(k=list(range(2, 14)))
    output = folder.snakemake("--verbose")
    assert output.count("rule solve:") == 12
    assert 0 < output.count("Resources before job selection") <= job_count(output, "total")
