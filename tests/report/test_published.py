"""A folder of tables holds all that is needed to draw it again, and to carry on from it."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

from relaxplex.errors import ArgumentError
from relaxplex.variants import HOSTS
from relaxplex_harness.commands import merge
from relaxplex_harness.config.catalogue import catalogue
from relaxplex_harness.config.experiment import GraphSpec
from relaxplex_harness.graphs.facts import GraphFacts, write_facts
from relaxplex_harness.records.merge import merge_records
from relaxplex_harness.records.published import read_rows
from relaxplex_harness.records.record import RecordError, read_record
from relaxplex_harness.report.claims import port_speed_up
from relaxplex_harness.report.collect import collect, collect_published
from relaxplex_harness.report.write import write_tables
from support import ROOT

KELLER4 = catalogue()["keller4"].edges_sha256


def texts(folder):
    return {
        path.name: path.read_text(encoding="utf-8") for path in Path(folder).glob("[!.]*.*") if path.suffix != ".yaml"
    }


@pytest.fixture
def published(fabricate):
    def outcome(graph, k, algorithm):
        if algorithm == "auto":
            return {"solve_seconds": 7.0, "vertices": ["=a", 'b,"c"', 3]}
        return {2: 1, 3: {"status": "hopeless", "size": 8, "upper_bound": 30, "forecast_seconds": 1e9}, 4: None}[k]

    results = fabricate(
        ["keller4", GraphSpec("-x", "own", [2], path="x")], ["Maplex", "auto"], outcome, k=(2, 3, 4), forecast=True
    )
    write_tables(results, Path("published"))
    Path("published/experiment.yaml").write_text(results.experiment.dumps())
    return results.experiment


def test_tables_made_from_tables_are_the_same(published):
    write_tables(collect_published(Path("published")), Path("again"))
    assert texts("again") == texts("published")
    best = pd.read_csv("again/best_known.csv")
    assert list(map(json.loads, best.vertices)) == [["=a", 'b,"c"', 3]] * 4


def test_digits_that_runs_csv_drops_reach_no_other_table(fabricate):
    fields = {"solve_seconds": 25.13511374449, "color_percent": 66.26714988644}
    results = fabricate(["C125.9"], ["RelaxPUB-Maplex"], lambda *_: fields)
    write_tables(results, Path("published"))
    Path("published/experiment.yaml").write_text(results.experiment.dumps())
    write_tables(collect_published(Path("published")), Path("again"))
    assert texts("again") == texts("published")


def test_merging_tables_gives_back_their_runs(published):
    published.results_dir.rename("gone")
    assert merge_records([Path("published")], published.results_dir) == {"copied": 7}
    write_tables(collect(published), Path("again"))
    assert texts("again") == texts("published")


def prepare_here(graph, fingerprint):
    write_facts(graph, GraphFacts(171, 9435, 102, fingerprint, "here.clq", fingerprint != KELLER4))
    graph.prepared_path.touch()


@pytest.mark.parametrize("here", [None, KELLER4, "shuffled"], ids=["absent", "catalogue's", "shuffled"])
@pytest.mark.parametrize("there", [KELLER4, "shuffled"], ids=["catalogue's", "shuffled"])
def test_a_graph_is_described_as_merged_runs_had_it(fabricate, there, here):
    results = fabricate(["keller4"], ["Maplex"], lambda *_: {"n": 171, "m": 9435, "fingerprint": there})
    if here:
        prepare_here(results.experiment.graphs[0], here)
    write_tables(results, Path("published"))
    (row,) = read_rows(Path("published/graphs.csv"))
    assert (row["n"], row["m"], row["fingerprint"]) == ("171", "9435", there)
    assert (row["degeneracy"], row["source"]) == (("102", "here.clq") if here == there else ("", ""))
    assert row["renumbered"] == str(there != KELLER4)
    assert ("Numbered otherwise" in texts("published")["notices.txt"]) == (there != KELLER4)
    Path("published/experiment.yaml").write_text(results.experiment.dumps())
    write_tables(collect_published(Path("published")), Path("again"))
    assert texts("again") == texts("published")


def test_a_variants_published_runs_are_taken_as_baselines(tmp_path):
    done = CliRunner().invoke(merge, ["--published", "relaxpub-kplex", "--into", str(tmp_path)])
    assert done.output == "1,295 records copied, 0 already there\n"
    assert {path.name for path in tmp_path.rglob("*.json")} == {"RelaxPUB-KPLEX.json"}
    record = read_record(tmp_path / "records/1800s/keller4/k2/RelaxPUB-KPLEX.json")
    rows = read_rows(ROOT / "results/measured/table1/runs.csv")
    [row] = (row for row in rows if (row["graph"], row["k"], row["algorithm"]) == ("keller4", "2", "RelaxPUB-KPLEX"))
    assert (record.nodes, record.cpu, record.host) == (int(row["nodes"]), row["cpu"], "published")


@pytest.mark.parametrize(("name", "words"), [("auto", "run it here"), ("RelaxPUB-KPLX", "did you mean RelaxPUB-KPLEX")])
def test_only_the_papers_variants_can_be_taken(tmp_path, name, words):
    with pytest.raises(ArgumentError, match=words):
        merge.callback((), (name,), tmp_path)


def test_damaged_tables_get_a_message(published):
    Path("published/runs.csv").write_text("graph,k\nkeller4,2\n")
    with pytest.raises(RecordError, match="does not hold the tables of an experiment"):
        merge_records([Path("published")], Path("target"))


@pytest.mark.parametrize("folder", ["results/measured", "results/measured/table1"])
def test_the_committed_tables_follow_from_the_committed_runs(folder, tmp_path):
    write_tables(collect_published(ROOT / folder), tmp_path)
    committed, drawn = texts(ROOT / folder), texts(tmp_path)
    # NumPy does not promise the same resamples in every version, and tightness is measured apart from the runs.
    exact = [name for name in committed if not name.startswith(("claims", "comparisons", "tables", "tightness"))]
    assert [name for name in exact if drawn[name] != committed[name]] == []
    for name, column in (("claims.csv", "effect"), ("comparisons.csv", "time_ratio")):
        pd.testing.assert_series_equal(*(pd.read_csv(path / name)[column] for path in (tmp_path, ROOT / folder)))
    assert [name for name, text in committed.items() if "../shared" in text] == []


def test_variants_are_slowed_by_the_speed_ups_in_the_manual():
    page = re.sub(r" \(\d+\)", "", (ROOT / "docs/reference/performance.md").read_text(encoding="utf-8"))
    for host in HOSTS:
        dense, sparse = (
            " | ".join(f"{port_speed_up(prefix + host, benchmark):.1f}" for prefix in ("", "RelaxGCB-", "RelaxPUB-"))
            for benchmark in ("dimacs2", "realworld")
        )
        assert f"| {host} | dense | {dense} |\n| | sparse | {sparse} |" in page
