"""The ranking of open instances, the proofs that are published, and their replay."""

import json

import pytest
import yaml
from click.testing import CliRunner

import relaxplex
from benchmarks import nearest, replay
from benchmarks.reference import Reference
from relaxplex.graph.generators import keller
from relaxplex_harness.records.published import read_rows
from support import ROOT, shared, shared_graph

PROOFS = read_rows(nearest.PROOFS)
FORECASTS = read_rows(ROOT / "results/nearest_forecasts.csv")


def instances(rows):
    return {(row["graph"], int(row["k"])) for row in rows}


@pytest.mark.parametrize("row", PROOFS, ids=lambda row: f"{row['graph']}-{row['k']}")
def test_a_published_proof_has_a_k_plex_of_its_graph_and_was_open(row):
    key, vertices = (row["graph"], int(row["k"])), json.loads(row["vertices"])
    relaxplex.verify(shared_graph(key[0]), key[1], vertices)
    assert row["status"] == "optimal" and len(vertices) == int(row["size"]) == int(row["upper_bound"])
    reference = Reference(shared(""))
    assert key not in reference.sizes()
    for known in [*read_rows(ROOT / "results/measured/best_known.csv"), *reference.table("best_known")]:
        if (known["graph"], int(known["k"])) == key:
            assert int(known["size"]) <= len(vertices) <= int(known.get("upper_bound", len(vertices)))
            assert known.get("state") != "optimal"


def test_the_preset_and_the_page_have_what_is_published():
    preset = yaml.safe_load((ROOT / "workflow/presets/nearest.yaml").read_text())
    assert instances(PROOFS) <= {(graph["name"], k) for graph in preset["graphs"] for k in graph["k"]}
    assert not instances(PROOFS) & instances(FORECASTS)
    page = (ROOT / "docs/reference/performance.md").read_text(encoding="utf-8")
    for row in PROOFS:
        assert f"| {row['graph']} | {row['k']} | {row['size']} | {row['parts']} |" in page
    for row in FORECASTS[:20]:
        assert f"| {row['graph']} | {row['k']} | {row['size']} to {row['upper_bound']} | {row['forecast']} |" in page


def test_what_is_proved_is_not_ranked():
    found = instances(nearest.open_instances(Reference(shared(""))))
    assert instances(FORECASTS) <= found and not found & (instances(PROOFS) | {("keller4", 6), ("brock200_4", 4)})


def test_a_harder_instance_gets_a_longer_forecast(monkeypatch):
    monkeypatch.setattr(nearest, "_FIRST_JOB_SECONDS", 0.05)
    for method in (nearest.rough_seconds, nearest.closer_seconds):
        easy, hard = (method(keller(dimension), 2, [0, 1]) for dimension in (3, 5))
        assert hard > 1000 * easy


def test_a_replay_waits_for_the_longest_part_and_for_the_split(tmp_path):
    times = tmp_path / "times.csv"
    rows = ["1,part,2", "2,split,1", "2,part,4", "2,part,1", "2,part,2", "10,split,1", "10,part,1"]
    times.write_text("\n".join(["round,job,cpu_seconds", *rows]))
    output = CliRunner().invoke(replay.main, [str(times), "--cores", "2", "--costs", "3", "0", "1", "2"]).output
    # 2 + (1 + 4) + (1 + 1) seconds; and with the costs, 3 + 2 + (3 + 2) + (1 + 5 + 2) + (1 + 2 + 2).
    assert "| no costs | 3 | 10.00 | 9.00 | 55.56 |" in output and "| your costs | 3 | 10.00 | 23.00 |" in output
    assert CliRunner().invoke(replay.main, [str(nearest.PROOFS)]).exit_code == 2
