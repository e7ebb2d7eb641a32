"""A damaged stored graph is made again, and is no solver's fault."""

import faulthandler
import json
import sys
from pathlib import Path

import pytest

from relaxplex_harness.graphs.facts import file_state
from relaxplex_harness.graphs.prepare import prepare
from relaxplex_harness.running.job import run_job
from relaxplex_harness.running.limits import resume_clock

DAMAGES = {
    "cut": lambda contents: contents[: len(contents) // 2],
    "zeroed": lambda contents: contents[:512] + bytes(512) + contents[1024:],
    "wild": lambda contents: contents[:512] + b"\x7f" * 512 + contents[1024:],
    "empty": lambda contents: b"",
}


def stored(folder, **config):
    experiment = folder.configure(**{"algorithms": ["Maplex"], "k": [3]} | config)
    prepare(experiment, graph := experiment.graphs[0])
    return experiment, graph, graph.prepared_path.read_bytes()


def outcomes(folder):
    return [(record["status"], record["size"]) for record in folder.records()]


@pytest.mark.parametrize("damage", DAMAGES)
@pytest.mark.parametrize("file", ["graph.stored", "facts.json"])
def test_a_launch_repairs_a_graph(folder, damage, file):
    experiment, graph, sound = stored(folder)
    path = graph.prepared_path.with_name(file)
    path.write_bytes(DAMAGES[damage](path.read_bytes()))
    assert prepare(experiment, graph).m == 210 and graph.prepared_path.read_bytes() == sound


@pytest.mark.parametrize("damage", DAMAGES)
def test_damage_during_a_launch_is_repaired_by_the_next_run(folder, damage):
    experiment, graph, sound = stored(folder)
    graph.prepared_path.write_bytes(DAMAGES[damage](sound))
    run_job(experiment, experiment.jobs[0], folder.path)
    assert outcomes(folder) == [("optimal", 8)] and graph.prepared_path.read_bytes() == sound


def test_damage_that_leaves_no_trace_in_the_files_dates_is_found_before_the_solver_is_blamed(folder, monkeypatch):
    # The solver crashes, and pytest's handler would print that.
    monkeypatch.setattr(
        "relaxplex_harness.running.solver.resume_clock", lambda: (faulthandler.disable(), resume_clock())
    )
    experiment, graph, sound = stored(folder)
    graph.prepared_path.write_bytes(DAMAGES["wild"](sound))
    graph.facts_path.write_text(json.dumps(json.loads(graph.facts_path.read_text()) | {"checked": file_state(graph)}))
    run_job(experiment, experiment.jobs[0], folder.path)
    assert outcomes(folder) == [("optimal", 8)]


def test_a_damaged_graph_that_cannot_be_had_again_is_missing_and_no_error(folder):
    Path("mine.txt").write_text("1 2\n2 3\n3 4\n")
    experiment, graph, _ = stored(folder, graphs=[{"name": "mine", "path": "mine.txt"}])
    graph.prepared_path.write_bytes(b"")
    Path("mine.txt").write_text("1 2\n")
    run_job(experiment, experiment.jobs[0], folder.path)
    assert not folder.records() and "has changed since the launch" in experiment.missing_graphs()["mine"]


def test_a_program_that_spoils_its_input_spoils_no_other_run(folder):
    script = "import sys; n = len(open(sys.argv[1]).readlines()); open(sys.argv[1], 'w'); print(n, 'nodes; plex: 1 2')"
    patterns = {"vertices": "plex:(.*)", "nodes": r"(\d+) nodes"}
    spoiler = folder.program("spoiler") | {"command": [sys.executable, "-c", script, "{graph}"], "patterns": patterns}
    folder.run_jobs(algorithms=[spoiler], k=[1, 2])
    assert [record["nodes"] for record in folder.records()] == [211, 211]


@pytest.mark.slow
def test_the_workflow_repairs_what_the_target_graphs_stored(folder):
    folder.configure(graphs=["johnson8-2-4", "hamming6-4"], algorithms=["Maplex"], k=[3])
    folder.snakemake("graphs")
    for path, damage in zip(sorted(Path("resources").glob("graphs/*/graph.stored")), ("cut", "zeroed"), strict=True):
        path.write_bytes(DAMAGES[damage](path.read_bytes()))
    folder.snakemake("all_runs")
    assert outcomes(folder) == [("optimal", 8), ("optimal", 8)]
