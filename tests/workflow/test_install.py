"""`relaxplex init`, from the checkout and from installed copies."""

import csv
import os
import re
import shlex
import subprocess
import sys
import tomllib
import venv
from pathlib import Path

import pytest
import yaml

from relaxplex.errors import ArgumentError
from relaxplex_harness.commands import init
from support import ROOT


def test_the_conda_environment_has_the_packages_dependencies():
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    *from_conda, from_pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    assert set(needed) <= {*from_conda, *from_pip["pip"]}


def test_a_preset_becomes_the_config(tmp_path):
    init.callback(tmp_path, "quick")
    assert (tmp_path / "config.yaml").read_text() == (ROOT / "workflow/presets/quick.yaml").read_text()
    assert os.access(tmp_path / "profiles/cluster-generic/status", os.X_OK)


def test_a_new_folder_holds_no_rules(tmp_path):
    init.callback(tmp_path, None)
    assert not list(tmp_path.rglob("*.smk"))
    assert re.findall(r"relaxplex_harness\S*", (tmp_path / "Snakefile").read_text()) == ["relaxplex_harness.template"]


def test_a_users_file_is_never_overwritten(tmp_path):
    (tmp_path / "config.yaml").write_text("name: mine\n")
    with pytest.raises(ArgumentError, match=r"config\.yaml exists"):
        init.callback(tmp_path, None)
    assert [path.name for path in tmp_path.iterdir()] == ["config.yaml"]


def test_bad_arguments_write_nothing(tmp_path):
    with pytest.raises(ArgumentError, match="did you mean 'quick'"):
        init.callback(tmp_path / "new", "quik")
    assert not (tmp_path / "new").exists()
    (tmp_path / "file").touch()
    with pytest.raises(ArgumentError, match="cannot write"):
        init.callback(tmp_path / "file", None)


def run(*command, cwd):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True, timeout=1200)
    assert done.returncode == 0, (done.stdout + done.stderr)[-6000:]
    return done.stdout + done.stderr


def install(tmp_path, requirement):
    """A new environment with the project. It borrows the dependencies, but not the editable copy, from this one."""
    home = tmp_path / "environment"
    venv.create(home, symlinks=True)
    run(sys.executable, "-m", "pip", "--python", home / "bin/python", "install", "--no-deps", requirement, cwd=tmp_path)
    [packages] = home.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(str(Path(pytest.__file__).parents[1]))
    where = run(home / "bin/python", "-c", "from relaxplex_harness import template; print(template.ROOT)", cwd=tmp_path)
    assert Path(where.strip()).is_relative_to(packages.resolve())
    run(home / "bin/relaxplex", "init", "work", "--preset", "quick", cwd=tmp_path)
    return home / "bin/python", "-m", "snakemake", "--cores", "2"


@pytest.fixture(scope="module")
def from_wheel(tmp_path_factory):
    """The folder of an installation, and its Snakemake."""
    path = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", ROOT, cwd=path)
    return path, install(path, *path.glob("relaxplex-*.whl"))


@pytest.mark.slow
@pytest.mark.xdist_group("wheel")
def test_a_wheel_runs_outside_the_checkout(from_wheel):
    path, snakemake = from_wheel
    run(*snakemake, "--config", "algorithms=[RelaxPUB-Maplex]", cwd=path / "work")
    assert ",optimal," in (path / "work/results/quick/runs.csv").read_text()
    assert "new DataTable" in (path / "work/results/quick/tables.html").read_text(encoding="utf-8")
    assert (path / "work/figures/quick/realworld.png").exists()
    merge = "-m", "relaxplex", "merge", "--published", "Maplex", "--into", "results/mine"
    assert "1,295 records copied" in run(snakemake[0], *merge, cwd=path / "work")


@pytest.mark.slow
@pytest.mark.xdist_group("wheel")
def test_the_guide_leads_from_an_empty_folder_to_the_table(from_wheel, tmp_path):
    programs = from_wheel[0] / "environment/bin"
    commands = {"python": ["python"], "relaxplex": ["relaxplex"], "snakemake": ["python", "-m", "snakemake"]}
    guide, here, outputs = (ROOT / "docs/guides/own-bound.md").read_text(), tmp_path, []
    for name, kind, text in re.findall(r"(?:Save this as\s+`(\S+)`[^`]*)?```(\w+)\n(.*?)```", guide, re.DOTALL):
        if name:
            (here / name).write_text(text)
        for program, *arguments in map(shlex.split, text.splitlines() if kind == "sh" else ()):
            if program == "cd":
                here /= arguments[0]
            elif program == "cat":
                outputs.append((here / arguments[0]).read_text())
            else:
                first, *rest = commands[program]
                outputs.append(run(programs / first, *rest, *arguments, cwd=here))

    def rows(name):
        with (here / "results/slack" / name).open(newline="") as file:
            return list(csv.DictReader(file))

    assert [run["status"] for run in rows("runs.csv")] == ["optimal"] * 15
    assert {run["algorithm"] for run in rows("runs.csv") if run["host"] == "published"} == {"RelaxPUB-KPLEX"}
    trees = {row["baseline"]: float(row["tree_ratio"]) for row in rows("comparisons.csv")}
    assert trees["RelaxPUB-KPLEX"] < 1 < trees["KPLEX"] and "| Slack-KPLEX | RelaxPUB-KPLEX |" in outputs[-1]
    assert "Checking" not in outputs[-2] and "runs done" not in outputs[-2]
    instance = [
        row for row in rows("tightness.csv") if (row["graph"], row["k"], row["depth"]) == ("johnson8-2-4", "6", "")
    ]
    gaps = {row["bound"]: float(row["mean_gap"]) for row in instance}
    assert gaps["RelaxPUB"] < gaps["by_total_slack"] < gaps["PUB"]
    assert (here / "figures/slack/tightness.png").exists()


@pytest.mark.slow
def test_a_git_url_gives_a_workflow(tmp_path):
    if not (ROOT / ".git").exists():
        pytest.skip("needs a git checkout")
    snakemake = install(tmp_path, f"git+{ROOT.as_uri()}")
    assert "rule solve:" in run(*snakemake, "--dry-run", cwd=tmp_path / "work")
