"""Imports run one way, as docs/architecture.md says."""

import re

from support import ROOT

LAYERS = "runtime bitset interpreter graph reduce bounds search api precompile forecasting cli".split()  # noqa: SIM905
PACKAGE = ROOT / "solver/relaxplex"


def rank(name):
    return LAYERS.index(name) if name in LAYERS else -1


def test_no_module_imports_from_a_later_layer():
    upward = [
        (str(file.relative_to(PACKAGE)), imported)
        for file in PACKAGE.rglob("*.py")
        if file.parent != PACKAGE or not file.name.startswith("__")
        for imported in re.findall(r"^\s*(?:from|import) relaxplex\.(\w+)", file.read_text(), re.MULTILINE)
        if rank(imported) > rank(file.relative_to(PACKAGE).parts[0].removesuffix(".py"))
    ]
    assert upward == []


def test_only_the_command_knows_of_the_harness():
    users = {file.parent.name for file in PACKAGE.rglob("*.py") if "relaxplex_harness" in file.read_text()}
    assert users == {"cli"}
