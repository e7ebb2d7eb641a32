# The names that the other rule files use.
#
# EXPERIMENT       The `Experiment`, which knows every path.
# EXPERIMENT_FILE  That object as a file, for `Experiment.load`. It is written after the last run, and again whenever the
#                  config or a record has changed, so it is the only input that a rule needs in order to read records.
# LAUNCH_FILE      The same contents, written when Snakemake starts and removed when it ends. A local rule that must not
#                  wait for the runs takes it as a parameter, not as an input.
# PYTHON           The words that start Python with the harness: "{params.python:q} -m relaxplex_harness.<module>".
# ENVIRONMENT      For each rule's `conda:`.
#
# Records are no rule's output, so Snakemake can never delete one. A job is in the graph of jobs only while no record
# answers it, and its output is an empty ticket in a folder that is new at each launch. The job writes its ticket itself,
# last of all: with `touch()`, Snakemake would write one for a job that a cluster has lost.

import sys
from functools import cache
from pathlib import Path
from tempfile import NamedTemporaryFile

from relaxplex_harness import template
from relaxplex_harness.describing.config import build_experiment
from relaxplex_harness.describing.experiment import Experiment, launches_dir
from relaxplex_harness.describing.validation import ConfigError
from relaxplex_harness.graphs.facts import read_facts
from relaxplex_harness.launching import demand, groups, interpreter, session
from relaxplex_harness.launching.launch import Launch
from relaxplex_harness.running import client
from relaxplex_harness.running.strikes import Strikes

try:
    EXPERIMENT = build_experiment(config, identify_files=workflow.is_main_process)
except ConfigError as fault:
    sys.exit(f"Error in the config: {fault}")

LAUNCH = Launch(EXPERIMENT, retry=config.get("retry", ()))
session.attach(workflow, LAUNCH)

EXPERIMENT_FILE = str(LAUNCH.summary_path)
LAUNCH_FILE = str(LAUNCH.experiment_path)
ENVIRONMENT = str(template.ROOT / "environment.yml")
PYTHON = interpreter.command(workflow)

# A cluster job reads the Snakefile anew, so it learns its launch from a wildcard, and need not look for records.
TICKETS = f"{launches_dir(EXPERIMENT)}/{{launch}}"
LOGS = f"{EXPERIMENT.logs_dir}/{{launch}}"
SUBMITS = workflow.is_main_process and workflow.resource_settings.nodes is not None
# Inside an allocation a job has one attempt, since only the next submission can get more memory.
RETRIES = demand.SUBMISSIONS - 1 if workflow.is_main_process else 0

OUTSTANDING = []
if workflow.is_main_process and LAUNCH.has_work():
    # Snakemake does not remake a file because an input is absent, only because one is newer. This one always is.
    NOW = NamedTemporaryFile(prefix="relaxplex-")
    OUTSTANDING = [str(LAUNCH.directory / "solved"), NOW.name]

if workflow.is_main_process and not SUBMITS:
    # Without a total, Snakemake ignores what jobs ask for. On a cluster the scheduler keeps the count.
    workflow.global_resources.setdefault("mem_mb", demand.machine_memory_mb())
# Downloads queue for a few connections per host, and must not hold every core while they wait. A login node is shared.
workflow.global_resources.setdefault("preparations", 2 if SUBMITS else 6)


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


def graph_memory_mb(wildcards, attempt):
    graph = launched_experiment(wildcards.launch).graph(wildcards.graph)
    return demand.graph_memory_mb(graph) * 2 ** ((attempt - 1) // 2)


def converted_elsewhere(wildcards):
    graph = launched_experiment(wildcards.launch).graph(wildcards.graph)
    if SUBMITS and demand.is_heavy(graph) and read_facts(graph) is None:
        return f"{LAUNCH.directory}/converted/{graph.key}"
    return []


def job_memory_mb(wildcards, attempt):
    experiment = launched_experiment(wildcards.launch)
    job = experiment.job(wildcards.graph, int(wildcards.k), wildcards.algorithm)
    strikes = Strikes(LAUNCH.directory, job).count if attempt > 1 else 0
    return demand.next_memory_mb(experiment, job.graph, attempt, strikes)


@cache
def seats():
    """Not at the top, since Snakemake learns the profile's groups only after it has read this file."""
    if not SUBMITS:
        return {}
    most_runs = workflow.group_settings.group_components.get(groups.GROUP, 1)
    slots = workflow.resource_settings.nodes
    found = groups.seats(EXPERIMENT, LAUNCH.pending, most_runs, slots)
    for place in found.values():
        workflow.parent_groupids[place.group] = groups.GROUP
    return found


def seat(wildcards):
    return seats().get(f"{wildcards.graph}/k{wildcards.k}/{wildcards.algorithm}")


def job_group(wildcards):
    if not workflow.is_main_process:
        return groups.GROUP
    return seat(wildcards) and seat(wildcards).group


def job_minutes(wildcards):
    return (
        seat(wildcards).minutes if seat(wildcards) else demand.job_minutes(EXPERIMENT)
    )


def pending_tickets(wildcards):
    return [f"{LAUNCH.directory}/solve/{job.key}" for job in LAUNCH.pending]
