import io
import sys
from types import SimpleNamespace

import pytest

from relaxplex.cli import main

FRIENDS = "Source;Target;Weight\nAnn Lee;Bo, Jr;1\nBo, Jr;Zoë;2\nZoë;Ann Lee;1\nZoë;Di;1\nDi;Ann Lee;3\nDi;$x^;1\n"


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    """Calls the command in this process, in a folder that holds friends.csv."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "friends.csv").write_text(FRIENDS, encoding="utf-8")

    def call(*arguments, stdin=""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        with pytest.raises(SystemExit) as ending:
            main(list(arguments))
        out, err = capsys.readouterr()
        return SimpleNamespace(
            code=ending.value.code, out=out, err=[x for x in err.splitlines() if "compiling" not in x]
        )

    return call
