"""The committed runs, against their presets, the graphs and the known answers."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd
import pytest
import yaml

from relaxplex.graph.check import check_plex
from relaxplex_harness.config.build import build_experiment
from relaxplex_harness.config.experiment import Experiment
from support import ROOT, shared_graph, shared_rows

MEASURED = ROOT / "results/measured"
PRESETS = {".": "measured-grid", "table1": "measured-table1"}
each_part = pytest.mark.parametrize("part", PRESETS, ids=PRESETS.get)


@cache
def table(part, name):
    return pd.read_csv(MEASURED / part / f"{name}.csv", low_memory=False)


@each_part
def test_the_runs_are_those_of_the_preset(part):
    config = yaml.safe_load((ROOT / f"workflow/presets/{PRESETS[part]}.yaml").read_text())
    preset = build_experiment(config, identify_files=False)
    runs = table(part, "runs")
    published = Experiment.load(MEASURED / part / "experiment.yaml")
    # Its digests are those of the code that published it, which may have changed since.
    assert replace(published, algorithms=[replace(spec, digest=None) for spec in published.algorithms]) == preset
    assert list(zip(runs.graph, runs.k, runs.algorithm, strict=True)) == [
        (job.graph.name, job.k, job.algorithm.name) for job in preset.jobs
    ]
    assert set(runs.recorded_time_limit) == {preset.time_limit}


@each_part
def test_no_run_failed_or_was_wrongly_forecast(part):
    runs = table(part, "runs")
    assert set(runs.status) <= {"optimal", "small_optimum", "timeout", "hopeless"}
    assert not (runs.solved & runs.forecast_seconds.notna()).any()


@each_part
def test_the_variants_runs_of_an_instance_share_a_cpu_model(part):
    assert set(table(part, "runs").query("algorithm != 'auto'").groupby(["graph", "k"]).cpu.nunique()) == {1}


def test_the_runs_of_auto_are_of_one_cpu_model_and_of_the_code_that_published_them():
    runs = table(".", "runs").query("algorithm == 'auto'")
    digests = {spec.name: spec.digest for spec in Experiment.load(MEASURED / "experiment.yaml").algorithms}
    assert runs.cpu.nunique() == 1 and set(runs.solver_digest) == {digests["auto"]}


@each_part
def test_every_graph_is_the_catalogues_copy_and_has_its_source(part):
    graphs = table(part, "graphs")
    assert graphs.drop(columns="family").notna().all(axis=None)
    assert not graphs.source.str.startswith("/").any()
    known = {row["name"]: row["edges_sha256"] for row in shared_rows("graphs/catalogue.csv")}
    for rows in (graphs, table(part, "runs")):
        assert list(rows.graph[rows.fingerprint != rows.graph.map(known)]) == []


@each_part
def test_no_run_is_at_odds_with_another_or_with_a_known_answer(part):
    best = table(part, "best_known")
    least = {(row.graph, row.k): row.size for row in best.itertuples()}
    most = {(row.graph, row.k): row.upper_bound for row in best.itertuples()}
    for name in ("optima", "published_optima", "best_known"):
        for row in shared_rows(f"reference/{name}.csv"):
            if (instance := (row["graph"], int(row["k"]))) not in least:
                continue
            if row.get("meaning") != "none_larger":
                least[instance] = max(least[instance], int(row["size"]))
            # The DiseMKP release sometimes stops short, so a size from it alone is only a lower bound.
            if name != "best_known" and row.get("source") != "disemkp-log":
                most[instance] = min(most[instance], int(row["size"]))
    assert [instance for instance in least if least[instance] > most[instance]] == []


@each_part
def test_every_instance_has_a_k_plex_of_its_size(part):
    for name, rows in table(part, "best_known").groupby("graph"):
        graph = shared_graph.__wrapped__(name)
        for row in rows.itertuples():
            members = np.flatnonzero(np.isin(graph.labels, json.loads(row.vertices)))
            assert len(members) == row.size
            check_plex(graph, row.k, members)


def test_the_results_stay_small():
    assert sum(path.stat().st_size for path in MEASURED.rglob("[!.]*")) < 20_000_000
