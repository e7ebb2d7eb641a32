"""Every use of Snakemake that goes beyond its rules, hooks, profiles and plugin interfaces.

pyproject.toml pins the minor version. tests/workflow/test_internals.py names each use that an upgrade breaks.
"""

import shlex
from collections.abc import Callable, Iterable
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.logging import logger
from snakemake.settings.types import DeploymentMethod
from snakemake_interface_executor_plugins.registry import ExecutorPluginRegistry

PLUGIN = "relaxplex"
"""The name of our logger and of our executor."""

Hook = Callable[..., object]


class Internals:
    """Of the `workflow` object of a Snakefile. Make it while that is read."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self.is_main_process: bool = workflow.is_main_process
        self.is_module: bool = not workflow.modifier.is_main_snakefile()
        self.job_limit: int | None = workflow.resource_settings.nodes if self.is_main_process else None
        """`--jobs`, in the process that submits to a cluster."""
        self.uses_conda = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
        self.shows_progress = PLUGIN in workflow.output_settings.log_handler_settings

    @property
    def cores(self) -> int:
        return int(self._workflow.resource_settings.cores or 1)

    def default_total(self, resource: str, total: int) -> None:
        """A profile cannot hold a total that depends on the machine."""
        self._workflow.global_resources.setdefault(resource, total)

    def group_size(self, group: str) -> int:
        """The profile's `group-components`, which Snakemake learns only after it has read the Snakefile."""
        return int(self._workflow.group_settings.group_components.get(group, 1))

    def share_group_size(self, group: str, subgroups: Iterable[str]) -> None:
        """Snakemake does this itself for the names that wildcards give, but not for those that a function gives."""
        self._workflow.parent_groupids.update(dict.fromkeys(subgroups, group))

    def outputs_to_make(self) -> list[str]:
        """The first output of each job. A hook is not told what the targets need."""
        return [str(job.output[0]) for job in self._workflow.dag.needrun_jobs() if job.output]

    def adjust_execution(self, hooks: dict[str, Any]) -> None:
        """`hooks` is the Snakefile's `globals()`, after its `onstart`, `onsuccess` and `onerror`."""
        ours = {f"_{name}": hooks[name].func for name in ("onstart", "onsuccess", "onerror")}
        execute = self._workflow.execute

        def adjusted(**arguments: Any) -> Any:
            self._lift_rate_limit()
            if not self.is_main_process:
                # One member's failure must not cost the rest of its group their turn. A cluster's job reads no profile.
                self._workflow.execution_settings.keep_going = True
            else:
                self._keep_hooks(ours)
                if arguments["executor_plugin"].name == "slurm" and not self.is_module:
                    arguments |= _our_executor(arguments["executor_settings"])
            return execute(**arguments)

        # The command line's settings arrive after the Snakefile has been read, and no hook runs in a cluster's job.
        self._workflow.execute = adjusted

    def _lift_rate_limit(self) -> None:
        """Under a limit, each finished job leaves a timer that wakes the scheduler every second, until a core is full.

        No flag turns off the default of 100 jobs a second. Any other limit is the user's, and stays.
        """
        settings = self._workflow.scheduling_settings
        if (limit := settings.max_jobs_per_timespan) and (limit.max_jobs, limit.timespan) == (100, 1):
            settings.max_jobs_per_timespan = None

    def _keep_hooks(self, ours: dict[str, Hook]) -> None:
        """Snakemake drops the hooks of a module, and those that a Snakefile declares again."""
        if self._workflow.execution_settings.no_hooks:
            raise WorkflowError("This workflow starts and ends in its hooks, so it cannot run with --no-hooks.")
        for name, hook in ours.items():
            if (theirs := getattr(self._workflow, name)) is not hook:
                setattr(self._workflow, name, _both(hook, theirs))


def _both(first: Hook, second: Hook) -> Hook:
    return lambda log: (first(log), second(log))


def _our_executor(settings: Any) -> dict[str, Any]:
    """For `executor: slurm`. That plugin waits for ever on a lost job, and fails a job that meets a full queue."""
    logger.warning(f"Submitting with the executor {PLUGIN} in place of slurm; see docs/guides/clusters.md.")
    plugin: Any = ExecutorPluginRegistry().get_plugin(PLUGIN)
    options = [f"--{name}={value}" for name in ("qos", "reservation") if (value := getattr(settings, name))]
    limit = int(settings.array_limit) if settings.array_jobs else 1
    ours = plugin.settings_cls(array_limit=limit, sbatch_options=shlex.join(options))
    return {"executor_plugin": plugin, "executor_settings": ours}
