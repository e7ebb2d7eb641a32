# The names that the other rule files use.
#
# EXPERIMENT       The `Experiment`, which knows every path.
# EXPERIMENT_FILE  That object as a file, for `Experiment.load`. It is written after the last run, and again whenever the
#                  config or a record has changed, so it is the only input that a rule needs in order to read records.
# LAUNCH_FILE      The same contents, written when Snakemake starts and removed when it ends. A local rule that must not
#                  wait for the runs takes it as a parameter, not as an input.
# PYTHON           The words that start Python with the harness: "{params.python:q} -m relaxplex_harness.<module>".
# LONGEST          The minutes of the longest allocation that the cluster allows, if the config states them.
# ENVIRONMENT      For each rule's `conda:`.
#
# Records are no rule's output, so Snakemake can never delete one. A job is in the graph of jobs only while no record
# covers it, and its output is an empty marker file in a folder that is new at each launch. The job writes that file
# itself, last of all: with `touch()`, Snakemake would write one for a job that a cluster has lost.

import sys
from functools import cache

from relaxplex.variants import VARIANTS
from relaxplex_harness import template
from relaxplex_harness.config import build
from relaxplex_harness.config.experiment import Experiment, launches_dir
from relaxplex_harness.files import write_atomically
from relaxplex_harness.graphs.facts import untouched_facts
from relaxplex_harness.launching import scheduling
from relaxplex_harness.launching.launch import Launch
from relaxplex_harness.records.staleness import UncheckedError
from relaxplex_harness.running import client
from relaxplex_harness.running.job import KillCount
from relaxplex_harness.snakemake_glue import hooks
from relaxplex_harness.snakemake_glue.internals import Internals

SNAKEMAKE = Internals(workflow)
IS_MAIN = SNAKEMAKE.is_main_process
SUBMITS = SNAKEMAKE.job_limit is not None
hooks.supervise_jobs()

try:
    EXPERIMENT = build.build_experiment(config, identify_files=IS_MAIN)
    LAUNCH = Launch(EXPERIMENT, *build.retry_and_rerun(config, EXPERIMENT))
    LONGEST = scheduling.longest_allocation(config, EXPERIMENT) if SUBMITS else None
    HAS_WORK = IS_MAIN and LAUNCH.has_work()
    for reason in LAUNCH.reasons() if HAS_WORK else ():
        logger.warning(reason)
except build.ConfigError as fault:
    sys.exit(f"Error in the config: {fault}")
except UncheckedError as fault:
    sys.exit(str(fault))

HOOKS = hooks.Hooks(LAUNCH, SNAKEMAKE)


onstart:
    HOOKS.start()


onsuccess:
    HOOKS.finish(success=True)


onerror:
    HOOKS.finish(success=False)


SNAKEMAKE.adjust_execution(globals())

EXPERIMENT_FILE = str(LAUNCH.summary_path)
LAUNCH_FILE = str(LAUNCH.experiment_path)
ENVIRONMENT = str(template.ROOT / "environment.yml")
PYTHON = hooks.python_command(SNAKEMAKE.uses_conda)

# A cluster job reads the Snakefile anew, so it learns its launch from a wildcard, and need not look for records.
MARKERS = f"{launches_dir(EXPERIMENT)}/{{launch}}"
LOGS = f"{EXPERIMENT.logs_dir}/{{launch}}"
# Inside an allocation a job has one attempt, since only the next submission can get more memory.
RETRIES = scheduling.SUBMISSIONS - 1 if IS_MAIN else 0
PREPARATION_MINUTES = min(scheduling.PREPARATION_MINUTES, LONGEST or sys.maxsize)

OUTSTANDING = []
if HAS_WORK:
    # Snakemake does not remake a file because an input is absent, only because one is newer and has changed.
    NEWEST = launches_dir(EXPERIMENT) / "newest"
    write_atomically(NEWEST, LAUNCH.directory.name)
    OUTSTANDING = [str(LAUNCH.directory / "solved"), str(NEWEST)]

if IS_MAIN and not SUBMITS:
    # Without a total, Snakemake ignores what jobs ask for. On a cluster the scheduler keeps the count.
    SNAKEMAKE.default_total("mem_mb", scheduling.machine_memory_mb())
# Downloads queue for a few connections per host, and must not hold every core while they wait. A login node is shared.
SNAKEMAKE.default_total("preparations", 2 if SUBMITS else 6)


wildcard_constraints:
    launch="[^/]+",
    graph="[^/]+",
    k=r"\d+",
    algorithm="[^/]+",


@cache
def launched_experiment(launch):
    """A cluster job goes by the config as it was at the launch."""
    if IS_MAIN:
        return EXPERIMENT
    return Experiment.load(launches_dir(EXPERIMENT) / launch / "experiment.json")


def graph_memory_mb(wildcards, attempt):
    graph = launched_experiment(wildcards.launch).graph(wildcards.graph)
    return scheduling.graph_memory_mb(graph) * 2 ** ((attempt - 1) // 2)


@cache
def is_converted_elsewhere(key):
    """On a cluster, a large graph is read by a job of its own, unless it is stored and checked."""
    graph = EXPERIMENT.graph(key)
    return SUBMITS and scheduling.is_heavy(graph) and untouched_facts(graph) is None


def conversion_marker(wildcards):
    if SUBMITS and is_converted_elsewhere(wildcards.graph):
        return f"{LAUNCH.directory}/converted/{wildcards.graph}"
    return []


def preparation_markers(wildcards):
    """A conversion on a cluster disturbs no run, and may wait long in the queue, so only its download counts."""
    steps = {True: "downloaded", False: "graphs"}
    markers = [
        f"{LAUNCH.directory}/{steps[is_converted_elsewhere(graph.key)]}/{graph.key}"
        for graph in LAUNCH.graphs
    ]
    if any(job.algorithm.plugins for job in LAUNCH.runnable):
        markers.append(f"{LAUNCH.directory}/compiled_plugins")
    return markers + [f"{LAUNCH.directory}/compiled"] * bool(LAUNCH.solvers)


def algorithms_to_compile(wildcards):
    experiment = launched_experiment(wildcards.launch)
    ours = [spec.name for spec in experiment.algorithms if spec.name in VARIANTS]
    mode = "forecasts" if experiment.forecast else "plain"
    return [mode, *(LAUNCH.solvers if IS_MAIN else ours)]


def is_last_attempt(wildcards, attempt):
    return int(attempt > RETRIES)


def job_memory_mb(wildcards, attempt):
    experiment = launched_experiment(wildcards.launch)
    job = experiment.job(wildcards.graph, int(wildcards.k), wildcards.algorithm)
    kills = KillCount(LAUNCH.directory, job).count if attempt > 1 else 0
    return scheduling.next_memory_mb(experiment, job.graph, attempt, kills)


@cache
def group_slots():
    """Not at the top, since Snakemake learns the profile's groups only after it has read this file."""
    if not SUBMITS:
        return {}
    most_runs = SNAKEMAKE.group_size(scheduling.GROUP)
    found = scheduling.group_slots(
        EXPERIMENT, LAUNCH.runnable, most_runs, SNAKEMAKE.job_limit, LONGEST
    )
    SNAKEMAKE.share_group_size(
        scheduling.GROUP, {slot.group for slot in found.values()}
    )
    return found


def group_slot(wildcards):
    return group_slots().get(f"{wildcards.graph}/k{wildcards.k}/{wildcards.algorithm}")


def ready_marker(wildcards):
    """A group waits for any member's input, and Snakemake would walk all the graphs' jobs for each that has it."""
    slot = group_slot(wildcards)
    waits = IS_MAIN and (slot is None or slot.is_first)
    return f"{LAUNCH.directory}/ready" if waits else []


def job_group(wildcards):
    slot = group_slot(wildcards)
    return slot and slot.group if IS_MAIN else scheduling.GROUP


def job_minutes(wildcards):
    slot = group_slot(wildcards)
    return slot.minutes if slot else scheduling.job_minutes(EXPERIMENT)


def pending_markers(wildcards):
    return [f"{LAUNCH.directory}/solve/{job.key}" for job in LAUNCH.runnable]
