"""The ranking of open instances, the proofs that are published, and their replay."""

import yaml
from click.testing import CliRunner

from benchmarks import best_known, nearest, replay
from benchmarks.reference import Reference
from relaxplex.graph.generators import keller
from relaxplex_harness.records.published import read_rows
from support import ROOT, shared

PROOFS = best_known.separate_proofs(best_known.IN_PARTS)
FORECASTS = read_rows(ROOT / "results/nearest_forecasts.csv")


def instances(rows):
    return {(row["graph"], int(row["k"])) for row in rows}


def test_no_source_has_a_proof_that_we_made_in_parts():
    assert PROOFS and not instances(PROOFS) & set(Reference(shared("")).sizes())


def test_the_preset_and_the_page_have_what_is_published():
    preset = yaml.safe_load((ROOT / "workflow/presets/nearest.yaml").read_text())
    assert instances(PROOFS) <= {(graph["name"], k) for graph in preset["graphs"] for k in graph["k"]}
    assert not instances(PROOFS) & instances(FORECASTS)
    page = (ROOT / "docs/reference/performance.md").read_text(encoding="utf-8")
    for row in PROOFS:
        assert f"| {row['graph']} | {row['k']} | {row['size']} | {row['proof_parts']} |" in page
    seconds = [float(row["forecast_seconds"]) for row in FORECASTS]
    near = [value for value in seconds if value < 3600]
    assert seconds == sorted(seconds)
    assert f"{len(near)} are forecast at under an hour" in page and f"{sum(near) / 3600:.0f} hours in all" in page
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
    assert CliRunner().invoke(replay.main, [str(best_known.TABLE)]).exit_code == 2
