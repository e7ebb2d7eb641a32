"""The files and objects of network analysts in the reference folder."""

import json
import runpy
import shlex

import pytest

from relaxplex.cli import main
from support import shared, shared_rows


@pytest.mark.parametrize("folder", ["analysts", "tables"])
def test_every_file_gives_its_answer_or_its_error(folder, capsys):
    rows = shared_rows(f"inputs/{folder}/expected.csv")
    assert rows
    for row in rows:
        path = str(shared("inputs") / folder / row["file"])
        with pytest.raises(SystemExit) as ending:
            main(["solve", path, "-k", row["k"], "--json", *shlex.split(row["flags"])])
        out, err = capsys.readouterr()
        refusal = row["error_names"] or (row["may_refuse"] if ending.value.code else "")
        assert ending.value.code == (2 if refusal else 0), (row["file"], err)
        if refusal:
            assert refusal in err.replace(path, ""), row["file"]
            continue
        result = json.loads(out)
        assert [result[key] for key in ("n", "m", "size")] == [int(row[key]) for key in ("n", "m", "size")], row["file"]
        assert not row["vertices"] or set(map(str, result["vertices"])) == set(row["vertices"].split("|")), row["file"]


def test_every_object_gives_its_answer_or_is_refused():
    cases = runpy.run_path(str(shared("inputs/analysts/library_cases.py")))
    assert cases["CASES"]
    for name, data, *acceptable in cases["CASES"]:
        assert cases["outcome"](data) in acceptable, name


def test_every_table_in_memory_gives_its_answer_or_is_refused():
    cases = runpy.run_path(str(shared("inputs/tables/library_cases.py")))
    assert cases["CASES"]
    for case, *acceptable in cases["CASES"]:
        assert cases["outcome"](case) in acceptable, case.__name__
