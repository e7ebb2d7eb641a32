"""The config key `tightness`: its samples, and the means that its figure shows."""

from pathlib import Path

import pytest
from click.testing import CliRunner
from pandas.testing import assert_frame_equal

from forking import in_fork
from relaxplex.graph.generators import johnson
from relaxplex.workbench.searched import SIX_BOUNDS
from relaxplex.workbench.tightness import measure_tightness, summarise
from relaxplex_harness.commands import publish
from relaxplex_harness.config.digests import note_pass
from relaxplex_harness.launching.launch import Launch
from relaxplex_harness.records.samples import Sample, Samples
from relaxplex_harness.report.markup import write_csv
from relaxplex_harness.report.tightness import banded, caption, means, read_table, tightness_table, write_figure
from relaxplex_harness.running.tightness import sample_graph


def with_bounds(folder, *entries, **changes):
    algorithms = [{"name": entry, "base": "Maplex", "bound": entry} for entry in entries]
    experiment = folder.configure(algorithms=algorithms, **changes)
    for spec in experiment.algorithms[1:]:
        note_pass(*spec.plugins)
    return experiment


def test_a_bound_that_crashes_costs_the_others_nothing_and_an_edit_leaves_no_stale_sample(folder):
    Path("good.py").write_text("def GCB(node):\n    return len(node.candidates)")
    Path("bad.py").write_text("import os\nos._exit(7)")
    entries = "bad.py:crash", "good.py:GCB"
    experiment = with_bounds(folder, *entries, k=[3], tightness={"nodes": 12, "seconds": 60})
    expected = measure_tightness(johnson(8, 2, 4), 3, "Maplex", nodes=12, seconds=60).summary()
    in_fork(sample_graph, experiment, "johnson8-2-4")
    table = tightness_table(experiment)
    whole = table[table.depth.isna()].set_index("bound")
    assert list(whole.index) == [*SIX_BOUNDS, "good.py:GCB", "crash"]
    assert list(whole.mean_gap[:6]) == pytest.approx([summary["mean_gap"] for summary in expected])
    assert whole.mean_gap["good.py:GCB"] > whole.mean_gap["GCB"] and "status 7" in whole.reason["crash"]
    assert "MISSING on 1 instance: crash" in caption(table)

    Samples(experiment).table.touch()
    Path("good.py").write_text(Path("good.py").read_text() + " + 1")
    edited = with_bounds(folder, *entries)
    assert tightness_table(edited).nodes.isna().all() and Samples(edited).graphs_left()
    Samples(edited).update_stamp("now")
    (launch := Launch(edited)).start(prepares=True, solves=False)
    launch.finish()
    assert not Samples(edited).table.exists()
    Path("good.py").write_text(Path("good.py").read_text().removesuffix(" + 1"))
    assert tightness_table(folder.configure()).equals(table)


def summary(*nodes):
    """Of nodes as (depth, weight, gap or None, nanoseconds). One is pruned if its gap is 0."""
    rows = [
        {"depth": depth, "weight": weight, "value": gap or 0, "best": None if gap is None else 0, "found": 0}
        | {"pruned": gap == 0, "nanoseconds": nanoseconds}
        for depth, weight, gap, nanoseconds in nodes
    ]
    parts = {row["depth"]: [other for other in rows if other["depth"] == row["depth"]] for row in rows}
    by_depth = [{"depth": depth, **summarise(part)} for depth, part in parts.items()]
    return {"bound": "GCB", "source": "search", **summarise(rows), "by_depth": by_depth}


def test_nodes_count_by_their_weight_and_instances_once(folder):
    experiment = folder.configure(k=[2, 3, 4], tightness=True)
    samples, [graph] = Samples(experiment), experiment.graphs
    large = summary((5, 3000, 0, 10), (6, 1000, 8, 10), (6, 4000, None, 10))
    for k, found in {2: large, 3: summary((1, 1, 4, 1000), (5, 1, 10, 1000)), 4: summary()}.items():
        samples.write(graph, k, Sample(28, 210, "a CPU", [found]))
    table = tightness_table(experiment)
    points = means(table).set_index(["by", "group"])[["instances", "mean_gap", "pruned_share", "nanoseconds"]]
    assert list(points.loc["all", ""]) == pytest.approx([2, (2 + 7) / 2, 3 / 8 / 2, 100])
    assert list(points.loc["depth", "5–6"]) == pytest.approx([2, (2 + 10) / 2, 3 / 8 / 2, 100])
    assert list(points.loc["k", "3"]) == pytest.approx([1, 7, 0, 1000])
    assert list(points.loc["kind"].index) == ["dimacs2, under 0.6"]
    for words in (
        "same 5 nodes",
        "Too hard to settle: 1 of the nodes. These have no gap",
        "1 further instance the host reached no node",
        "a CPU",
    ):
        assert words in caption(table)
    write_csv(Path("table.csv"), table)
    published = read_table(Path("table.csv"))
    assert_frame_equal(means(published), means(table))
    assert caption(published) == caption(table)
    bands = banded(table)
    assert_frame_equal(means(bands), means(table), rtol=1e-3)
    merged = bands.query("k == 2").set_index("depth").drop(columns=["last_depth", "host", "cpu"])
    assert list(bands.last_depth.dropna()) == [6, 1, 5] and list(merged.iloc[1].dropna()) == list(
        merged.iloc[0].dropna()
    )


def test_the_ablations_of_the_experiment_are_evaluated_too(folder):
    assert Samples(folder.configure(algorithms=["Norules-Maplex", "auto"], tightness=True)).bounds == [*SIX_BOUNDS]
    settings = {"host": "Maplex", "nodes": 12, "seconds": 60}
    experiment = folder.configure(algorithms=["Norules-KPLEX", "GCBPUB-kPlexS"], k=[3], tightness=settings)
    in_fork(sample_graph, experiment, "johnson8-2-4")
    values = tightness_table(experiment).query("depth.isna()").set_index("bound").mean_value
    assert list(values.index) == [*SIX_BOUNDS, "GCBPUB", "Norules"]
    assert values["GCB"] > values["GCBPUB"] and values["TISUB"] > values["Norules"]


def test_tightness_is_published_without_runs_and_leaves_them_alone(folder):
    experiment = folder.configure(k=[2], tightness=True)
    assert "run that target first" in CliRunner().invoke(publish, ["trial", "--tightness"]).output
    Samples(experiment).write(
        experiment.graphs[0], 2, Sample(28, 210, "a CPU", [summary((5, 3, 0, 10), (6, 1, 8, 10))])
    )
    write_csv(Samples(experiment).table, tightness_table(experiment))
    Path("results/measured").mkdir()
    Path("results/measured/runs.csv").touch()
    assert CliRunner().invoke(publish, ["trial", "--tightness"]).exit_code == 0
    assert list(read_table(Path("results/measured/tightness.csv")).mean_gap) == [2, 2]
    assert Path("results/measured/runs.csv").exists() and Path("figures/measured/tightness.png").exists()


def test_a_figure_without_samples_says_so(folder):
    table = tightness_table(folder.configure(tightness=True))
    write_figure(table, Path("figures"))
    assert "MISSING on 1 instance" in caption(table) and Path("figures/tightness.png").exists()
