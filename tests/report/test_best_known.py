"""The one table of best known sizes: no other contradicts it, and its separate proofs last."""

import json
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

import relaxplex
from benchmarks import best_known
from relaxplex.graph.generators import johnson
from relaxplex.io.write import write_graph
from relaxplex_harness import commands
from relaxplex_harness.records.merge import merge_records
from relaxplex_harness.records.published import SEPARATE_PROOF, read_rows
from relaxplex_harness.records.record import RecordError, read_record
from relaxplex_harness.report import redraw
from relaxplex_harness.report.write import write_tables
from support import ROOT, shared_graph


def by_instance(path):
    return {(row["graph"], int(row["k"])): row for row in read_rows(Path(path))}


BEST = by_instance(best_known.TABLE)


@pytest.mark.parametrize(
    "name", ["measured/runs.csv", "measured/table1/runs.csv", "measured/table1/best_known.csv", "nearest_forecasts.csv"]
)
def test_no_table_of_ours_knows_more_or_says_otherwise(name):
    for row in read_rows(ROOT / "results" / name):
        best = BEST[row["graph"], int(row["k"])]
        size, bound = int(best["size"]), int(best["upper_bound"])
        assert int(row["size"] or 0) <= size <= bound <= int(row["upper_bound"] or bound), row
        if "algorithm" not in row:
            assert row.get("state", row.get("status")) == best["state"], row


def test_there_is_no_other_table_of_sizes():
    assert sorted(path.name for path in ROOT.glob("results/*.csv")) == ["nearest_forecasts.csv", "nearest_times.csv"]


def test_other_solvers_sizes_are_up_to_date_and_agree():
    others = best_known.others_sizes()
    for instance, row in BEST.items():
        size, bound = (int(row[column]) if row[column] else None for column in ("others_size", "others_bound"))
        assert (size, bound) == others.get(instance, (None, None)), instance
        assert (size or 0) <= int(row["upper_bound"]) and (bound is None or int(row["size"]) <= bound), instance


def test_each_size_and_bound_is_that_of_the_run_or_proof_that_is_named():
    runs = read_rows(ROOT / "results/measured/runs.csv")
    runs = {(run["graph"], int(run["k"]), run["algorithm"]): run for run in runs}
    for instance, row in BEST.items():
        optimum = str(len(json.loads(row["proof_vertices"] or "[]")))
        for column, source in ("size", row["found_by"]), ("upper_bound", row["bounded_by"]):
            assert row[column] == (optimum if source == SEPARATE_PROOF else runs[*instance, source][column]), instance
    assert [BEST["p_hat300-1", 15][column] for column in ("size", "state")] == ["33", "optimal"]


def test_each_separate_proof_has_a_k_plex_and_is_new():
    for (name, k), row in BEST.items():
        if row["proof"]:
            relaxplex.verify(shared_graph(name), k, vertices := json.loads(row["proof_vertices"]))
            assert (row["state"], int(row["size"])) == ("optimal", len(vertices))
            assert not row["others_size"] == row["others_bound"] == row["size"]
            assert row["confirmed"] != "no" or row["proof"] == best_known.IN_PARTS


GRAPH = "johnson8-2-4"
TABLE = Path("results/measured/best_known.csv")


@pytest.fixture
def publish(fabricate, monkeypatch):
    """Publishes one run at k = 2, with these fields. Figures are not drawn."""
    monkeypatch.setattr(redraw, "write_report", lambda results, tables, _: write_tables(results, tables))

    def run(**fields):
        results = fabricate([GRAPH], ["auto"], lambda *_: fields)
        experiment = results.experiment
        write_tables(results, experiment.results_dir)
        (experiment.results_dir / "experiment.yaml").write_text(experiment.dumps())
        experiment.figures_dir.mkdir(parents=True)
        monkeypatch.setattr(commands, "_finished_experiment", lambda _: experiment)
        commands.publish.callback(experiment.name, None)
        return by_instance(TABLE)

    return run


@pytest.fixture
def enter(monkeypatch):
    monkeypatch.setattr(best_known, "TABLE", TABLE)

    def run(*proofs):
        Path("graphs").mkdir(exist_ok=True)
        write_graph(johnson(8, 2, 4), Path(f"graphs/{GRAPH}.clq"), "dimacs")
        lines = [f'{GRAPH},{k},optimal,{len(found)},3,99,1.5,abc,"{found}"' for k, found in proofs]
        head = "graph,k,status,upper_bound,parts,nodes,cpu_seconds,solver_digest,vertices"
        Path("proofs.csv").write_text("\n".join([head, *lines]))
        return CliRunner().invoke(best_known.main, ["proofs.csv", "--graph-dir", str(Path("graphs").resolve())])

    return run


def test_proofs_outlast_new_runs_and_never_pass_for_a_run(publish, enter):
    def evidence(row):
        return [row[column] for column in ("size", "found_by", "bounded_by", "state")], json.loads(row["vertices"])

    def restored():
        shutil.rmtree("again", ignore_errors=True)
        merge_records([TABLE.parent], Path("again"))
        [record] = map(read_record, Path("again").rglob("*.json"))
        return record.status, record.size, record.upper_bound, record.vertices

    stopped = {"status": "timeout", "size": 2, "upper_bound": 9, "vertices": [7, 8]}
    assert "proof" not in publish(**stopped)[GRAPH, 2]
    two, three = ([int(v) + 1 for v in relaxplex.solve(johnson(8, 2, 4), k).vertices] for k in (2, 3))
    assert enter((2, two), (3, three)).exit_code == 0
    by_proof = ["5", SEPARATE_PROOF, SEPARATE_PROOF, "optimal"], two
    assert evidence(by_instance(TABLE)[GRAPH, 2]) == by_proof
    assert restored() == ("timeout", 2, 9, None)

    made_up = [11, 12, 13, 14, 15]
    table = publish(**stopped | {"size": 5, "vertices": made_up})
    assert evidence(table[GRAPH, 2]) == (["5", "auto", SEPARATE_PROOF, "optimal"], made_up)
    assert restored() == ("timeout", 5, 9, made_up)

    table = publish(**stopped)
    assert evidence(table[GRAPH, 2]) == by_proof and evidence(table[GRAPH, 3])[1] == three

    before = {path: path.read_bytes() for path in TABLE.parent.iterdir()}
    with pytest.raises(RecordError, match=r"a size of 6 \(auto\) contradicts a bound of 5 \(separate proof\)"):
        publish(size=6, upper_bound=6)
    refused = enter((2, list(range(1, 7))))
    assert refused.exit_code == 1 and refused.output.startswith("Error: ")
    assert {path: path.read_bytes() for path in TABLE.parent.iterdir()} == before
