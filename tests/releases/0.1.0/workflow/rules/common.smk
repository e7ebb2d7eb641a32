# The names that the other rule files use.
#
# EXPERIMENT       The `relaxplex_harness.experiment.Experiment`, which knows every path.
# EXPERIMENT_FILE  That object as a file, for `Experiment.load`. It is written after the last run, and again whenever the
#                  config or a record has changed, so it is the only input that a rule needs in order to read records.
# LAUNCH_FILE      The same contents, written when Snakemake starts and removed when it ends. A local rule that must not
#                  wait for the runs takes it as a parameter, not as an input.
# PYTHON           The interpreter that has the harness: "{params.python:q} -m relaxplex_harness.<module>".
# ENVIRONMENT      For each rule's `conda:`.
#
# Records are no rule's output, so Snakemake can never delete one. A job is in the graph of jobs only while its record is
# absent, and its output is an empty ticket in a folder that is new at each launch.

import sys
from functools import cache
from pathlib import Path
from tempfile import NamedTemporaryFile

from snakemake.exceptions import WorkflowError

from relaxplex_harness import demand
from relaxplex_harness.config import build_experiment
from relaxplex_harness.experiment import Experiment
from relaxplex_harness.launch import AlreadyRunningError, Launch, launches_dir
from relaxplex_harness.validation import ConfigError

try:
    EXPERIMENT = build_experiment(config, identify_files=workflow.is_main_process)
except ConfigError as fault:
    sys.exit(f"Error in the config: {fault}")

LAUNCH = Launch(EXPERIMENT, retry=config.get("retry", ()))
EXPERIMENT_FILE = str(LAUNCH.summary_path)
LAUNCH_FILE = str(LAUNCH.experiment_path)
PYTHON = sys.executable
ENVIRONMENT = str(Path(workflow.basedir, "environment.yml"))

# A cluster job reads the Snakefile anew, so it learns its launch from a wildcard, and need not look for records.
TICKETS = f"{launches_dir(EXPERIMENT)}/{{launch}}"
LOGS = f"{EXPERIMENT.logs_dir}/{{launch}}"

OUTSTANDING = []
if workflow.is_main_process and LAUNCH.has_work():
    # Snakemake does not remake a file because an input is absent, only because one is newer. This one always is.
    NOW = NamedTemporaryFile(prefix="relaxplex-")
    OUTSTANDING = [str(LAUNCH.directory / "solved"), NOW.name]

# Without a total, Snakemake ignores what jobs ask for. On a cluster, which has `nodes`, the scheduler keeps the count.
if workflow.is_main_process and workflow.resource_settings.nodes is None:
    workflow.global_resources.setdefault("mem_mb", demand.machine_memory_mb())
# Downloads queue for a few connections per host, and must not hold every core while they wait.
workflow.global_resources.setdefault("preparations", 6)


wildcard_constraints:
    launch="[^/]+",
    graph="[^/]+",
    k=r"\d+",
    algorithm="[^/]+",


@cache
def launched_experiment(launch):
    """A cluster job goes by the config as it was at the launch."""
    if workflow.is_main_process:
        return EXPERIMENT
    return Experiment.load(launches_dir(EXPERIMENT) / launch / "experiment.json")


def experiment_and_graph(wildcards):
    experiment = launched_experiment(wildcards.launch)
    return experiment, experiment.graph(wildcards.graph)


def graph_memory_mb(wildcards):
    return demand.graph_memory_mb(EXPERIMENT.graph(wildcards.graph))


def job_memory_mb(wildcards, attempt):
    return demand.job_memory_mb(*experiment_and_graph(wildcards), attempt)


def job_group(wildcards):
    return "short" if demand.is_short(*experiment_and_graph(wildcards)) else None


def pending_tickets(wildcards):
    return [
        f"{LAUNCH.directory}/solve/{job.graph.key}/k{job.k}/{job.algorithm.key}"
        for job in LAUNCH.pending
    ]


def drop_default_rate_limit():
    """Under a limit, each finished job leaves a timer that wakes the scheduler every second, until that fills a core.

    No flag turns off the default of 100 jobs a second. Any other limit is the user's, and stays.
    """
    limiter = workflow.scheduler.job_rate_limiter
    if limiter and (limiter.max_jobs, limiter.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


def start_launch():
    rule_names = {job.rule.name for job in workflow.dag.needrun_jobs()}
    try:
        LAUNCH.start("prepare_graph" in rule_names, "all_runs" in rule_names)
    except AlreadyRunningError as fault:
        raise WorkflowError(str(fault)) from None


def finish_launch():
    if notice := LAUNCH.finish():
        logger.warning(notice)
