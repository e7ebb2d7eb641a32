"""The report's rules under real Snakemake. The records are put in place first, so no solver runs."""

import base64
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from snakemake.assets import Assets

from relaxplex_harness.config.build import build_experiment
from support import ROOT

pytestmark = pytest.mark.slow

CONFIG = {"name": "test", "graphs": ["keller4"], "k": [2, 3], "time_limit": 100}
CONFIG["algorithms"] = ["Maplex", "RelaxPUB-Maplex", "auto"]


def snakemake(*arguments):
    command = [sys.executable, "-m", "snakemake", *arguments, "--snakefile", ROOT / "Snakefile", "--cores", "1"]
    return subprocess.run([*command, "--directory", "."], capture_output=True, text=True)


@pytest.fixture
def experiment(write_records):
    Path("config.yaml").write_text(json.dumps(CONFIG))
    shutil.copytree(ROOT / "profiles/default", "profiles/default")
    return build_experiment(CONFIG)


def test_disagreement_fails_the_workflow_keeps_the_tables_and_heads_the_report(experiment, write_records):
    outcomes = {(2, "auto"): {"size": 11}, (3, "auto"): {"status": "error", "reason": "</script> {{ 1 }}"}}
    write_records(experiment, lambda _, k, name: outcomes.get((k, name), {"n": 171, "m": 9435}))
    run = snakemake()
    assert run.returncode != 0
    assert "CONFLICT: Runs disagree on keller4 at k = 2" in run.stderr
    assert Path("figures/test/dimacs2.pdf").exists()

    # Snakemake would download a script that its package lacks.
    assert all((Assets.base_path() / name).is_file() for name in Assets.spec)
    run = snakemake("--report", "report.html")
    assert run.returncode == 0, run.stderr
    page = Path("report.html").read_text(encoding="utf-8")
    assert not re.search(r"<(script|link)\b[^>\n]*\b(src|href)=.http", page)
    front = json.loads(re.search(r"var workflow_desc = (.*);", page)[1])
    assert front.index("Runs disagree") < front.index("&lt;/script&gt; {{ 1 }}") < front.index("cut-off 100")
    pictures = list(map(base64.b64decode, re.findall('src="data:image/png;base64,([^"]*)', front)))
    shown = ("speedups", "dimacs2", "claims", "payoff", "ablation", "cactus", "profile")
    assert pictures == [Path(f"figures/test/{name}.png").read_bytes() for name in shown]
    assert "system-message" not in page
    written = {*Path("results/test").glob("[!.]*.*"), *Path("figures/test").iterdir()}
    listed = set(map(Path, json.loads(re.search(r"var results = ({.*});", page)[1])))
    assert {path.name for path in written} - {path.name for path in listed} == {"experiment.yaml"}


def test_a_partial_report_runs_no_job_and_is_always_fresh(experiment, write_records):
    for missing, outcome in ((5, lambda _, k, name: 1 if (k, name) == (2, "auto") else None), (0, lambda *_: 1)):
        write_records(experiment, outcome)
        run = snakemake("partial")
        assert run.returncode == 0, run.stderr
        assert Path("results/test/partial/runs.csv").read_text().count(",missing,") == missing
    assert not Path("results/test/runs.csv").exists()
