"""The workflow as a part of another, and in an environment of conda's."""

import os
import sys
from pathlib import Path

import pytest
import yaml

from relaxplex_harness.template import SNAKEFILE
from support import ROOT

HOST = """
configfile: "config.yaml"

module kplex:
    snakefile: {snakefile!r}
    config: config

use rule * from kplex as kplex_*

rule mine:
    default_target: True
    input: "results/trial/runs.csv"
    output: "lines.txt"
    shell: "wc -l < {{input}} > {{output}}"

onstart:
    print("the host's own handler")
"""

MOCK_CONDA = """#!/bin/sh
case "$*" in
*--version*) echo conda 99.0.0 ;;
*"config --get"*) echo '{{"get": {{"channel_priority": "strict"}}}}' ;;
info*) echo '{{"conda_prefix": "{base}", "platform": "linux-64", "root_prefix": "{base}"}}' ;;
*create*) while [ "$1" != --prefix ]; do shift; done; mkdir -p "$2" ;;
esac
"""


@pytest.mark.slow
def test_another_workflow_takes_it_as_a_module(folder):
    Path("Snakefile").write_text(HOST.format(snakefile=SNAKEFILE))
    Path("profiles").rename("unused")
    folder.configure(k=[2, 3])
    assert "the host's own handler" in folder.snakemake()
    assert Path("lines.txt").read_text().strip() == "3"
    assert [record["status"] for record in folder.records()] == ["optimal"] * 2


@pytest.mark.slow
def test_with_conda_every_job_runs_the_environments_python(folder, tmp_path, monkeypatch):
    base = tmp_path / "conda"
    scripts = {
        "bin/conda": MOCK_CONDA.format(base=base),
        "bin/activate": f'export PATH="{base}/environment:$PATH"\n',
        "environment/python": f'#!/bin/sh\necho "$@" >> "{base}/calls"\nexec "{sys.executable}" "$@"\n',
    }
    for name, text in scripts.items():
        (base / name).parent.mkdir(parents=True, exist_ok=True)
        (base / name).write_text(text)
        (base / name).chmod(0o755)
    monkeypatch.setenv("PATH", f"{base}/bin:{os.environ['PATH']}")
    folder.snakemake("--sdm", "conda", "--conda-prefix", str(tmp_path / "environments"))
    calls = (base / "calls").read_text()
    assert all(step in calls for step in ("graphs.prepare", "client.py", "relaxplex_harness.report"))


def test_the_workflow_catalogue_finds_its_files():
    assert yaml.safe_load((ROOT / ".snakemake-workflow-catalog.yml").read_text())["usage"]["report"]
    assert (ROOT / "config/config.yaml").read_text() == (ROOT / "config.yaml").read_text()
    assert (ROOT / "config/README.md").exists() and Path(SNAKEFILE).samefile(ROOT / "workflow/Snakefile")
