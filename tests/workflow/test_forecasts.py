"""Forecasts in an experiment."""

import csv
import re
from pathlib import Path

import pytest

from relaxplex.forecasting import lookout
from relaxplex_harness.launching.launch import Launch
from relaxplex_harness.launching.plan import describe

HARD = {"graphs": [{"name": "keller4", "k": [7]}, "johnson8-2-4"], "algorithms": ["Maplex"], "time_limit": 0.5}


@pytest.fixture
def unhurried_looks(monkeypatch):
    """So short a cut-off allows a sampling round little more CPU time than it needs, and on a slow machine less."""
    monkeypatch.setattr(lookout, "allowance", lambda _: 60)


@pytest.mark.usefixtures("unhurried_looks")
def test_turning_forecasts_off_runs_exactly_the_jobs_that_they_ended(folder):
    folder.run_jobs(**HARD, forecast=True, forecast_check=1e-12)
    solved, hopeless = folder.records()
    assert (solved["status"], solved["forecast_seconds"]) == ("optimal", None)
    assert hopeless["status"] == "hopeless" and hopeless["solve_seconds"] < 0.5 and hopeless["forecast_seconds"] >= 5
    assert len(hopeless["vertices"]) == hopeless["size"] < hopeless["upper_bound"]
    assert not Launch(folder.configure()).pending

    assert [job.graph.name for job in Launch(folder.configure(forecast=False)).pending] == ["keller4"]
    folder.run_jobs()
    assert folder.records()[0] == solved
    assert (folder.records()[1]["status"], folder.records()[1]["forecast_seconds"]) == ("timeout", None)


@pytest.mark.usefixtures("unhurried_looks")
def test_a_check_goes_on_to_the_cut_off(folder):
    folder.run_jobs(**HARD, forecast=True, forecast_check=1)
    record = folder.records()[1]
    assert record["status"] == "timeout" and record["solve_seconds"] >= 0.5 and record["forecast_seconds"] >= 5


def test_a_run_whose_look_is_cut_short_goes_on_to_the_cut_off(folder, monkeypatch):
    monkeypatch.setattr(lookout, "allowance", lambda _: 0.001)
    folder.run_jobs(**HARD, forecast=True, forecast_check=1e-12)
    record = folder.records()[1]
    assert (record["status"], record["forecast_seconds"]) == ("timeout", None)
    assert record["solve_seconds"] >= 0.5


def test_the_plan_counts_a_hopeless_run_in_full_only_without_forecasts(folder):
    def hours(**settings):
        plan = "\n".join(describe(folder.configure(**HARD | {"time_limit": 3600}, **settings), processes=1))
        return float(re.search(r"Forecast +(\S+) core-hours", plan)[1])

    assert hours(forecast=False) == pytest.approx(1, rel=0.05)
    assert 0.02 <= hours(forecast=True) < 0.1
    assert not Path("results").exists()


def test_the_plan_names_only_a_few_missing_graphs(folder):
    plan = "\n".join(describe(folder.configure(graphs=["realworld"]), processes=1))
    assert "and 136 more" in plan and len(plan) < 800


@pytest.mark.slow
def test_every_table_and_figure_says_what_rests_on_a_forecast(folder):
    folder.configure(**HARD | {"time_limit": 60})
    output = folder.snakemake("--config", "forecast=true", "forecast_check=1e-12")
    assert "1 of these 2 runs rest on a forecast" in output
    for path in [*Path("results/trial").glob("*.csv"), *Path("figures/trial").glob("*.csv")]:
        with path.open(newline="") as file:
            rows = list(csv.DictReader(file))
        assert path.stem in ("graphs", "examples") or all(row["forecast_runs"] == "1" for row in rows)
    for name in ("table1.md", "table1.tex", "tables.html"):
        assert "rest on a forecast" in Path("results/trial", name).read_text()
