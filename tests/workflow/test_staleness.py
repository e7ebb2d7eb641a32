"""A record belongs to the code that made it, and to the graph that it was made on."""

import csv
import json
import os
import re
import shutil
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from relaxplex.runtime import sources
from relaxplex_harness.config import digests
from relaxplex_harness.config.build import ConfigError, retry_and_rerun
from relaxplex_harness.launching.launch import Launch
from relaxplex_harness.records.record import read_record, write_record
from relaxplex_harness.report import audit, scores
from relaxplex_harness.report.collect import collect

ANSWER = "print('plex: 1 2')\n"


def program(command, name="mine", **settings):
    return {
        "name": name,
        "command": command,
        "input_format": "dimacs",
        "patterns": {"vertices": "plex:(.*)"},
    } | settings


def write(name, text):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(text)
    if text.startswith("#!"):
        Path(name).chmod(0o755)


def statuses(folder):
    return [record["status"] for record in folder.records()]


def test_an_edited_script_runs_again_and_its_old_records_return_with_it(folder):
    write("mine.py", ANSWER)
    folder.launch(algorithms=[program(f"{sys.executable} mine.py {{graph}}"), folder.program("honest")])
    first = folder.record_files()
    write("mine.py", "raise SystemExit(3)")
    assert folder.launch() == (["mine"], "The records of 1 run of mine no longer count: mine.py changed.")
    assert statuses(folder) == ["optimal", "error"]
    assert folder.launch() == ([], "")
    write("mine.py", ANSWER)
    assert folder.launch() == ([], "")
    assert folder.record_files() == first and len(folder.record_files("set-aside")) == 1


@pytest.mark.parametrize(
    ("command", "files", "settings"),
    [
        ("./run {graph}", {"run": "#!/bin/sh\necho plex: 1 2\n"}, {}),
        (
            "PYTHON main.py",
            {"main.py": "import parts.one", "parts/one.py": "from . import two", "parts/two.py": ANSWER},
            {},
        ),
        ("./run", {"run": '#!/bin/sh\nexec "$(dirname "$0")/bin/real"\n', "bin/real": "#!/bin/sh\necho plex: 1 2"}, {}),
        ("sh -c 'PYTHON HERE/mine.py {k}'", {"mine.py": ANSWER}, {}),
        ("PYTHON mine.py --settings=HERE/settings.txt", {"mine.py": ANSWER, "settings.txt": "seed 1"}, {}),
        ("PYTHON mine.py", {"mine.py": ANSWER, "tables/a/b.dat": "1"}, {"sources": ["tables"]}),
        ("PYTHON -m pack.main", {"pack/__init__.py": "", "pack/main.py": "import pack.x", "pack/x.py": ANSWER}, {}),
    ],
)
def test_every_file_of_a_program_counts_and_no_other(folder, monkeypatch, command, files, settings):
    monkeypatch.setenv("PYTHONPATH", str(folder.path))
    monkeypatch.syspath_prepend(folder.path)
    # A path within a word has no blank.
    (here := folder.path.parent / "here").symlink_to(folder.path)
    for name, text in files.items():
        write(name, text)
    folder.launch(
        algorithms=[program(command.replace("PYTHON", sys.executable).replace("HERE", str(here)), **settings)]
    )
    assert statuses(folder) == ["optimal"]
    write("plot.py", "unrelated")
    for name in files:
        os.utime(name)
    assert folder.launch()[0] == []
    for name, text in files.items():
        write(name, f"{text}\n# edited")
        assert folder.launch()[0] == ["mine"], name


def test_a_file_that_the_program_writes_is_not_part_of_it(folder):
    write("mine.py", f"import sys; print('called', file=open(sys.argv[1], 'a')); {ANSWER}")
    folder.launch(algorithms=[program([sys.executable, "mine.py", str(folder.path / "calls.txt")])], k=[1, 2])
    assert folder.launch()[0] == [] and folder.launch(k=[1, 2, 3])[0] == ["mine"]


def test_a_program_that_is_built_later_runs_then(folder):
    folder.launch(algorithms=[program("./solver")])
    write("solver", "#!/bin/sh\necho plex: 1 2\n")
    assert statuses(folder) == ["error"] and folder.launch()[0] == ["mine"] and statuses(folder) == ["optimal"]


def edit_records(folder, **changes):
    for path in folder.record_files():
        write_record(path, replace(read_record(path), **changes))


@pytest.mark.parametrize(
    ("changes", "pending"),
    [
        ({}, ["auto"]),
        ({"tree_digest": "0123456789"}, ["Maplex", "auto"]),
        ({"tree_digest": None}, ["Maplex", "auto"]),
        ({"status": "error"}, ["Maplex", "auto"]),
    ],
)
def test_a_record_of_other_source_counts_only_by_its_trees(folder, changes, pending):
    folder.launch(algorithms=["Maplex", "auto"])
    edit_records(folder, solver_digest="another", **changes)
    assert folder.launch()[0] == pending


def test_the_report_says_when_all_records_are_older_than_the_code_until_a_rerun(folder):
    def is_said():
        results = collect(folder.configure())
        return any("Maplex are older" in notice.text for notice in audit.notices(results, scores.best_known(results)))

    folder.launch(algorithms=["Maplex", folder.program("honest")], time_limit=5)
    assert not is_said()
    path = next(path for path in folder.record_files() if path.stem == "Maplex")
    write_record(path, replace(read_record(path), solver_digest="slower"))
    assert is_said() and folder.launch(time_limit=9)[0] == []
    assert folder.launch(rerun="ma*") == (
        ["Maplex"],
        "The records of 1 run of Maplex no longer count: a rerun was asked for.",
    )
    assert not is_said() and not path.exists()
    assert folder.launch(rerun=["honest", "paper"])[0] == ["Maplex", "honest"]
    assert len(folder.record_files("set-aside")) == 3 and len(folder.records()) == 2

    experiment = folder.configure(time_limit=5)
    undone = replace(experiment, algorithms=[replace(experiment.algorithms[0], digest="slower")])
    assert Launch(undone).index.covering(undone.jobs[0]).record.solver_digest == "slower"


def test_a_rerun_that_was_stopped_carries_on_without_the_setting(folder):
    folder.launch(k=[2, 3])
    launch = Launch(folder.configure(), rerun=["honest"])
    launch.start(prepares=True, solves=True)
    launch.finish()
    assert folder.launch()[0] == ["honest"] * 2
    with pytest.raises(ConfigError, match="did you mean 'honest'"):
        retry_and_rerun({"rerun": "honst"}, launch.experiment)


def test_a_graph_that_an_earlier_reader_misread_is_read_and_run_again(folder):
    write("a.txt", "1 2\n2 3\n")
    write("b.txt", "1 2\n2 3\n3 4\n")
    folder.launch(graphs=[{"name": name, "path": f"{name}.txt"} for name in "ab"])
    a, b = folder.configure().graphs
    for path in (a.facts_path, b.facts_path):
        path.write_text(json.dumps(json.loads(path.read_text()) | {"made_by": "an earlier reader"}))
    [misread] = (path for path in folder.record_files() if b.key in path.parts)
    write_record(misread, replace(read_record(misread), fingerprint="of another graph"))
    pending, reason = folder.launch()
    assert pending == ["honest"] and "the same graph of b.txt" in reason


def test_a_source_digest_follows_the_code_that_the_algorithm_reaches(monkeypatch):
    def changed_by(name, edit):
        def edited(file):
            return edit(file.read_bytes()) if file == sources.PACKAGE / name else file.read_bytes()

        with monkeypatch.context() as patch:
            patch.setattr(digests, "source_of", edited)
            patch.setattr(digests, "_code_digest", digests._code_digest.__wrapped__)
            after = {name: digests.solver_digest.__wrapped__(name) for name in names}
        return [name for name in names if after[name] != digests.solver_digest(name)]

    names = ["auto", "Maplex", "KPLEX"]
    assert changed_by("bounds/covering.py", lambda text: text + b"X = 1\n") == ["Maplex", "KPLEX"]
    assert changed_by("search/hosts/maplex.py", lambda text: text + b"X = 1\n") == ["Maplex"]
    assert changed_by("search/run.py", lambda text: text.replace(b'"""', b'"""More. ', 1) + b"\n# More.\n") == []


@pytest.mark.slow
def test_an_edited_bound_runs_the_variants_whose_trees_it_changes(folder, tmp_path, monkeypatch):
    def made():
        with open("results/trial/runs.csv", newline="") as file:
            return {row["algorithm"]: row["solver_digest"] for row in csv.DictReader(file)}

    package = shutil.copytree(sources.PACKAGE, tmp_path / "checkout/relaxplex")
    monkeypatch.setenv("PYTHONPATH", str(package.parent))
    folder.configure(
        algorithms=["Maplex", "RelaxPUB-Maplex", folder.program("honest", "other")], k=[5], graphs=["c-fat200-1"]
    )
    folder.snakemake("results/trial/runs.csv")
    first, records = made(), folder.record_files()

    covering = package / "bounds/covering.py"
    original = covering.read_text()
    covering.write_text(original.replace("(memo_cost >= cost) > 0", "(memo_cost < cost) > 0"))
    output = folder.snakemake("results/trial/runs.csv")
    assert re.search("1 run of RelaxPUB-Maplex no longer count: .* search trees", output)
    assert [name for name, digest in made().items() if digest != first[name]] == ["RelaxPUB-Maplex"]

    covering.write_text(original)
    assert "runs done" not in folder.snakemake("results/trial/runs.csv")
    assert made() == first and folder.record_files() == records
