"""Records once they exist: reading, retrying, merging and publishing."""

import os
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from click.testing import CliRunner

from relaxplex_harness.commands import merge, publish
from relaxplex_harness.launching.launch import Launch
from relaxplex_harness.records.record import Record, RecordError, read_record, write_record

RECORD = Record(benchmark="own", graph="g", k=2, algorithm="a", status="optimal", size=5, upper_bound=5, time_limit=9)
ERROR = replace(RECORD, status="error", size=None, upper_bound=None)


def finish(experiment, *records):
    """Leave the folder as a launch would that has made these records."""
    for job, record in zip(experiment.jobs, records, strict=True):
        write_record(experiment.record_path(job), replace(record, solver_digest=job.algorithm.digest))
    Launch(experiment).summary_path.write_text(experiment.dumps())


@pytest.mark.parametrize("text", ["", "{", "[]", '{"format_version": 1}', '{"format_version": 99}'])
def test_a_damaged_record_is_named(tmp_path, text):
    (tmp_path / "x.json").write_text(text)
    with pytest.raises(RecordError, match=r"x\.json is not a run record"):
        read_record(tmp_path / "x.json")


def test_a_launch_has_work_only_after_a_change(folder):
    experiment = folder.configure(k=[2, 3])
    finish(experiment, RECORD, RECORD)
    assert not Launch(experiment).has_work()
    fewer, more = Launch(folder.configure(k=[2])), Launch(folder.configure(k=[2, 3, 4]))
    assert fewer.has_work() and not fewer.pending
    assert [job.k for job in more.pending] == [4]
    assert len(Launch(folder.configure(k=[2, 3], time_limit=21)).pending) == 0


def test_a_copied_record_is_news_whatever_its_date(folder):
    experiment = folder.configure()
    finish(experiment, RECORD)

    def backdate_and_look():
        os.utime(experiment.record_path(experiment.jobs[0]), (0, 0))
        return Launch(experiment).has_work()

    folder.wait_until(backdate_and_look, seconds=5)


def test_a_retry_sets_aside_only_the_named_statuses_and_only_when_it_starts(folder):
    experiment = folder.configure(k=[2, 3, 4, 5])
    finish(experiment, RECORD, ERROR, replace(ERROR, status="memout"), RECORD)
    experiment.record_path(experiment.jobs[3]).write_text("damaged")
    launch = Launch(experiment, retry=["error"])
    assert [job.k for job in launch.pending] == [3, 5]
    assert len(folder.record_files()) == 4
    launch.start(prepares=True, solves=True)
    launch.finish()
    assert [record["status"] for record in folder.records()] == ["optimal", "memout"]
    assert [read_record(path).status for path in Path("logs").rglob("k3/*.json")] == ["error"]
    assert [text for text, _ in folder.record_files("set-aside").values()] == [b"damaged"]


def run_merge(here, there):
    for place, records in (("here", here), ("there", there)):
        for name, record in records.items():
            write_record(Path(place, "records/9s/g/k2", f"{name}.json"), record)
    result = CliRunner().invoke(merge, ["there", "--into", "here"])
    return result, {path.stem: read_record(path) for path in Path("here").rglob("*.json")}


def test_merging_fills_gaps_and_errors_and_keeps_the_rest(folder):
    faster = replace(RECORD, solve_seconds=0.1)
    result, merged = run_merge({"a": RECORD, "b": ERROR}, {"a": faster, "b": faster, "c": ERROR})
    assert merged == {"a": RECORD, "b": faster, "c": ERROR}
    assert result.output == "2 records copied, 1 already there\n"


def test_merging_puts_a_measurement_in_place_of_a_forecast(folder):
    hopeless, timeout = (replace(RECORD, status=status, upper_bound=9) for status in ("hopeless", "timeout"))
    _, merged = run_merge({"a": hopeless, "b": timeout, "c": ERROR}, {"a": timeout, "b": hopeless, "c": hopeless})
    assert merged == {"a": timeout, "b": timeout, "c": hopeless}


def test_merging_sets_aside_the_record_of_other_code(folder):
    newer = replace(RECORD, solver_digest="another", size=6, upper_bound=6)
    result, _ = run_merge({"a": RECORD}, {"a": newer})
    assert result.output == "1 records copied, 0 already there\n"
    assert [read_record(path) for path in sorted(Path("here").rglob("*.json"))] == [RECORD, newer]


def test_merging_refuses_to_hide_a_contradiction(folder):
    result, merged = run_merge({"b": RECORD}, {"a": RECORD, "b": replace(RECORD, size=6, upper_bound=6)})
    assert isinstance(result.exception, RecordError) and "contradicts" in str(result.exception)
    assert merged == {"b": RECORD}


def test_publishing_copies_the_tables_and_figures_of_a_checked_run(folder):
    def run_publish(*arguments):
        return CliRunner().invoke(publish, ["trial", *arguments])

    assert "has finished" in run_publish().output
    experiment = folder.configure()
    finish(experiment, RECORD)
    assert "out of date" in run_publish().output
    experiment.figures_dir.mkdir(parents=True)
    for path in ("results/trial/runs.csv", "results/trial/.runs_agree", "figures/trial/ablation.png"):
        Path(path).touch()
    assert run_publish("--part", "table1").exit_code == run_publish().exit_code == 0
    shutil.rmtree(experiment.records_dir)
    assert "jobs left" in run_publish().output
    assert {str(path) for path in Path().glob("*/measured/**/*.*")} == {
        f"{top}/measured/{part}{name}"
        for part in ("", "table1/")
        for top, name in [("results", "runs.csv"), ("results", "experiment.yaml"), ("figures", "ablation.png")]
    }


def test_a_publication_that_fails_leaves_the_old_files(folder):
    experiment = folder.configure()
    finish(experiment, RECORD)
    old = {Path("results/measured", name): "old" for name in ("runs.csv", "obsolete.csv", "tightness.csv")}
    for path, text in (old | {Path("results/trial/runs.csv"): "new", Path("results/trial/.runs_agree"): ""}).items():
        path.parent.mkdir(exist_ok=True)
        path.write_text(text)
    # The figures are missing.
    assert isinstance(CliRunner().invoke(publish, ["trial"]).exception, FileNotFoundError)
    assert {path: path.read_text() for path in Path("results/measured").iterdir()} == old
    experiment.figures_dir.mkdir()
    assert CliRunner().invoke(publish, ["trial"]).exit_code == 0
    assert Path("results/measured/runs.csv").read_text() == "new" and not Path("results/measured/obsolete.csv").exists()
    assert Path("results/measured/tightness.csv").read_text() == "old"
