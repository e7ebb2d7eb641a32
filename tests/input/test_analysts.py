"""The files and objects of network analysts in the reference folder."""

import json
import runpy
import shlex

import pytest

from relaxplex.cli import main
from support import shared, shared_rows


def test_every_file_gives_its_answer_or_its_error(capsys):
    rows = shared_rows("inputs/analysts/expected.csv")
    assert rows
    for row in rows:
        path = str(shared("inputs/analysts") / row["file"])
        with pytest.raises(SystemExit) as ending:
            main(["solve", path, "-k", row["k"], "--json", *shlex.split(row["flags"])])
        out, err = capsys.readouterr()
        assert ending.value.code == (2 if row["error_names"] else 0), (row["file"], err)
        if row["error_names"]:
            assert row["error_names"] in err.replace(path, ""), row["file"]
            continue
        result = json.loads(out)
        assert [result[key] for key in ("n", "m", "size")] == [int(row[key]) for key in ("n", "m", "size")], row["file"]
        assert not row["vertices"] or set(map(str, result["vertices"])) == set(row["vertices"].split("|")), row["file"]


def test_every_object_gives_its_answer_or_is_refused():
    cases = runpy.run_path(str(shared("inputs/analysts/library_cases.py")))
    assert cases["CASES"]
    for name, data, *acceptable in cases["CASES"]:
        assert cases["outcome"](data) in acceptable, name
