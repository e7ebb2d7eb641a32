"""Each private part of Snakemake that `launching.internals` uses. After an upgrade, a failure here names the part."""

import inspect
import re
import tomllib
from dataclasses import fields
from importlib.metadata import version

import pytest
from snakemake.dag import DAG
from snakemake.scheduling.job_scheduler import JobScheduler
from snakemake.settings import types
from snakemake.workflow import Workflow

from relaxplex_harness import template
from relaxplex_harness.snakemake_glue import internals
from support import ROOT

USES = {
    "Workflow.execute": (Workflow.execute, "executor_plugin: ExecutorPlugin,", "executor_settings:"),
    "Workflow._onstart, _onsuccess, _onerror": (Workflow.execute, "._onstart(", "._onsuccess(", "._onerror("),
    "the global onstart": (Workflow.onstart, 'self.globals["onstart"] = partial(func', "is_main_snakefile()"),
    "Workflow.parent_groupids": (
        DAG._update_group_components,
        "workflow.parent_groupids.get(",
        "group_components.get(",
    ),
    "Workflow.global_resources": (JobScheduler.__init__, "workflow.global_resources"),
    "no rate limit for None": (JobScheduler.__init__, "and self.workflow.scheduling_settings.max_jobs_per_timespan"),
    "the rate limit's timers": (JobScheduler.schedule, "_schedule_reevalutation(self.job_rate_limiter.timespan)"),
    "Workflow.is_main_process": (Workflow.is_main_process.fget, "ExecMode.DEFAULT"),
    "DAG.needrun_jobs": (DAG.needrun_jobs, "def needrun_jobs(self"),
}
SETTINGS = [
    "ResourceSettings.nodes",
    "ResourceSettings.cores",
    "GroupSettings.group_components",
    "DeploymentSettings.deployment_method",
    "OutputSettings.log_handler_settings",
    "ExecutionSettings.no_hooks",
    "ExecutionSettings.keep_going",
    "SchedulingSettings.max_jobs_per_timespan",
]


@pytest.mark.parametrize("name", USES)
def test_snakemake_still_has(name):
    function, *marks = USES[name]
    assert [mark for mark in marks if mark not in inspect.getsource(function)] == []


@pytest.mark.parametrize("name", SETTINGS)
def test_snakemake_still_has_the_setting(name):
    owner, setting = name.split(".")
    assert setting in {field.name for field in fields(getattr(types, owner))}


def test_the_slurm_plugins_settings_carry_over():
    from snakemake_executor_plugin_slurm import ExecutorSettings

    ours = internals._our_executor(ExecutorSettings(array_jobs="solve", array_limit=7, qos="long"))
    assert (ours["executor_settings"].array_limit, ours["executor_settings"].sbatch_options) == (7, "--qos=long")


@pytest.mark.parametrize("package", ["snakemake", "snakemake-executor-plugin-slurm"])
def test_only_the_tested_minor_version_is_admitted(package):
    major, minor = map(int, version(package).split(".")[:2])
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]
    assert f"{package}>={major}.{minor},<{major}.{minor + 1}" in needed


def test_nothing_else_touches_the_workflow_object():
    files = [*(template.ROOT / "workflow").rglob("*.py"), *(template.ROOT / "workflow").rglob("*.smk")]
    assert [file.name for file in files if re.search(r"workflow\.[a-z_]+\b", file.read_text())] == ["internals.py"]
