"""Made-up records. None of these numbers is a measurement."""

import json

import pytest

from relaxplex_harness.config.experiment import AlgorithmSpec, Experiment, GraphSpec
from relaxplex_harness.records.record import Record
from relaxplex_harness.report.collect import collect


def _write_records(experiment, outcome):
    """`outcome(graph, k, algorithm)` gives the seconds of a solved run, or fields of its record, or None for none."""
    for job in experiment.jobs:
        fields = outcome(job.graph.name, job.k, job.algorithm.name)
        if fields is None:
            continue
        if not isinstance(fields, dict):
            fields = {"solve_seconds": fields}
            if fields["solve_seconds"] > experiment.time_limit:
                fields = {"status": "timeout", "size": 9, "upper_bound": 20, "solve_seconds": experiment.time_limit}
        usual = {"status": "optimal", "size": 10, "upper_bound": 10, "nodes": 5000, "solve_seconds": 1.0}
        identity = {"benchmark": "", "graph": job.graph.name, "k": job.k, "algorithm": job.algorithm.name}
        identity["solver_digest"] = job.algorithm.digest
        record = Record(**identity | usual | fields, time_limit=experiment.time_limit)
        path = experiment.record_path(job)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(vars(record)))


@pytest.fixture
def write_records(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return _write_records


@pytest.fixture
def fabricate(write_records):
    """Results with a cut-off of 100 s. Graphs and algorithms are names or specs."""
    experiments = []

    def make(graphs, algorithms, outcome, k=(2,), **settings):
        graphs = [GraphSpec(graph, "dimacs2", list(k)) if isinstance(graph, str) else graph for graph in graphs]
        algorithms = [AlgorithmSpec(name) if isinstance(name, str) else name for name in algorithms]
        experiments.append(Experiment(f"test{len(experiments)}", graphs, algorithms, 100, 200, 1000, **settings))
        write_records(experiments[-1], outcome)
        return collect(experiments[-1])

    return make
