"""docs/reference/public-interface.md is what the package offers."""

import inspect
import io
import pkgutil
import re
import struct
import subprocess
import sys

import pytest

import relaxplex
from relaxplex_harness.records.record import FORMAT_VERSION
from support import ROOT

PAGE = (ROOT / "docs/reference/public-interface.md").read_text(encoding="utf-8")
ARGUMENTS = {
    name: re.findall(r"`(\w+)`", cell)
    for name, cell in re.findall(r"^\| `(relaxplex\w*\.[\w.]+)` \|([^|]*)\|", PAGE, re.MULTILINE)
}


def version_written(format):
    return int(re.search(rf"^\| \[{format}\][^|]*\| (\d+) \|", PAGE, re.MULTILINE)[1])


@pytest.mark.parametrize("name", ARGUMENTS)
def test_a_name_imports_and_takes_its_documented_arguments(name):
    found = pkgutil.resolve_name(name)
    parameters = inspect.signature(found).parameters if ARGUMENTS[name] else {}
    assert [argument for argument in ARGUMENTS[name] if argument not in parameters] == []


def test_the_package_exports_exactly_the_listed_names():
    listed = [name.removeprefix("relaxplex.") for name in ARGUMENTS if re.fullmatch(r"relaxplex\.\w+", name)]
    assert sorted(listed) == sorted(relaxplex.__all__)


def test_the_command_has_exactly_the_listed_subcommands():
    usage = subprocess.check_output([sys.executable, "-m", "relaxplex", "--help"], text=True)
    offered = re.findall(r"^  (\S+)", usage.partition("Commands:\n")[2].partition("\n\n")[0], re.MULTILINE)
    assert sorted(re.findall(r"^\| `relaxplex (\S+)`", PAGE, re.MULTILINE)) == sorted(offered)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_the_listed_logger_hears_what_a_reader_drops(caplog):
    relaxplex.read_graph(io.BytesIO(b"source,target\nAnn,Bo\nBo,Bo\nBo,Cy\n"))
    assert re.search(r"The logger `(.*?)`", PAGE)[1] in {record.name for record in caplog.records}


def test_the_stored_formats_have_the_listed_versions(tmp_path):
    relaxplex.write_graph(relaxplex.Graph.from_edges([(0, 1)]), tmp_path / "edge.rpx")
    assert struct.unpack_from("<I", (tmp_path / "edge.rpx").read_bytes(), 16) == (version_written("stored graph"),)
    assert version_written("run record") == FORMAT_VERSION
    relaxplex.solve(tmp_path / "edge.rpx", 2, checkpoint=tmp_path / "checkpoint")
    assert int((tmp_path / "checkpoint").read_bytes().split()[2]) == version_written("checkpoint")
