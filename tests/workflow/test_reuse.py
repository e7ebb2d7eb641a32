"""What a record says about other cut-offs. The records are made up."""

from dataclasses import replace

import pytest

from relaxplex_harness.config import forecasts
from relaxplex_harness.launching.launch import Launch
from relaxplex_harness.records.archive import Archive
from relaxplex_harness.records.record import Record, write_record
from relaxplex_harness.report import scores
from relaxplex_harness.report.collect import collect

RUN = Record(
    benchmark="own", graph="g", k=2, algorithm="Maplex", status="optimal", size=5, upper_bound=5, time_limit=60
)
NEVER_CHECKED = {"forecast": True, "forecast_check": 1e-12}


def leave(folder, time_limit, **fields):
    experiment = folder.configure(algorithms=["Maplex"], time_limit=time_limit)
    [job] = experiment.jobs
    run = replace(RUN, time_limit=time_limit, solver_digest=job.algorithm.digest, **fields)
    write_record(experiment.record_path(job), run)


def status_at(folder, time_limit, **settings):
    experiment = folder.configure(time_limit=time_limit, **settings)
    answer = Archive(experiment).answer(experiment.jobs[0])
    assert (answer is None) == bool(Launch(experiment).pending)
    return answer and answer.record.status


@pytest.mark.parametrize(
    ("status", "seconds", "expected"),
    [
        ("optimal", 3, ["timeout", "optimal", "optimal", "optimal"]),
        ("small_optimum", 3, ["timeout", "small_optimum", "small_optimum", "small_optimum"]),
        ("timeout", 60.02, ["timeout", "timeout", "timeout", None]),
        # The wall limit ended this one after 3 CPU seconds.
        ("timeout", 3, ["timeout", None, "timeout", None]),
        ("memout", 3, ["timeout", "memout", "memout", "memout"]),
        ("error", 3, ["timeout", "error", "error", "error"]),
    ],
)
def test_a_run_answers_every_cut_off_that_it_can(folder, status, seconds, expected):
    leave(folder, 60, status=status, solve_seconds=seconds)
    assert [status_at(folder, cut_off) for cut_off in (1, 10, 60, 61)] == expected


def test_a_forecast_answers_only_while_it_is_ten_cut_offs_and_allowed(folder):
    leave(folder, 60, status="hopeless", solve_seconds=2, forecast_seconds=1000)
    expected = ["timeout", "hopeless", "hopeless", "hopeless", None]
    assert [status_at(folder, cut_off, **NEVER_CHECKED) for cut_off in (1, 10, 60, 100, 101)] == expected
    assert status_at(folder, 60, forecast_check=1) is None
    assert [status_at(folder, cut_off, forecast=False) for cut_off in (1, 10, 60)] == ["timeout", None, None]


def test_a_measurement_goes_before_a_forecast_and_a_fault(folder):
    leave(folder, 5, status="error", solve_seconds=1)
    leave(folder, 10, status="hopeless", solve_seconds=1, forecast_seconds=1e6)
    assert status_at(folder, 10, **NEVER_CHECKED) == "hopeless"
    leave(folder, 60, solve_seconds=7)
    assert status_at(folder, 10) == "optimal"


def test_a_retry_runs_a_job_whose_error_is_of_another_cut_off(folder):
    leave(folder, 5, status="error", solve_seconds=1)
    assert len(Launch(folder.configure(time_limit=9), retry=["error"]).pending) == 1


@pytest.mark.parametrize("status", ["error", "memout", "timeout"])
def test_no_fault_outlives_its_retry(folder, status):
    leave(folder, 2, status=status, solve_seconds=0.1)
    launch = Launch(folder.configure(time_limit=5), retry=[status])
    launch.start(prepares=True, solves=True)
    launch.finish()
    assert status_at(folder, 5) is None
    leave(folder, 5, solve_seconds=0.5)
    assert [status_at(folder, cut_off) for cut_off in (1, 2, 5, 9)] == ["optimal"] * 4


def test_a_measurement_goes_before_an_error_of_the_same_cut_off(folder):
    leave(folder, 2, status="error", solve_seconds=0.1)
    leave(folder, 5, solve_seconds=0.5)
    assert status_at(folder, 2) == "optimal"


def test_a_shorter_cut_off_takes_no_credit_for_a_later_find(folder):
    leave(folder, 60, solve_seconds=3, nodes=1000)
    results = collect(folder.configure(time_limit=1))
    [run] = results.runs.itertuples()
    assert (run.status, run.solved, run.time_limit, run.recorded_time_limit) == ("timeout", False, 1, 60)
    assert results.runs[["size", "upper_bound", "nodes"]].isna().all(axis=None)
    assert list(scores.best_known(results).state) == ["optimal"]


def test_checks_are_seeded_and_likelier_near_the_horizon(folder):
    def checked(seconds, seed=0):
        experiment = folder.configure(graphs=["dimacs2"], algorithms=["paper"], forecast=True, forecast_seed=seed)
        return {job.key for job in experiment.jobs if not forecasts.ends_early(experiment, job, seconds)}

    jobs = 80 * 21
    assert len(checked(199)) == jobs
    assert 0.17 < len(checked(200)) / jobs < 0.23
    assert 0.01 < len(checked(1e9)) / jobs < 0.03
    assert checked(1e9) == checked(1e9) < checked(200) != checked(200, seed=1)
