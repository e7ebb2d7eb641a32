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

from relaxplex_harness import template
from relaxplex_harness.config.config import build_experiment, retry_and_rerun
from relaxplex_harness.config.experiment import Experiment, launches_dir
from relaxplex_harness.config.validation import ConfigError
from relaxplex_harness.files import write_atomically
from relaxplex_harness.graphs.facts import untouched_facts
from relaxplex_harness.launching import demand, groups, interpreter, session
from relaxplex_harness.launching.internals import Internals
from relaxplex_harness.launching.launch import Launch
from relaxplex_harness.records.staleness import UncheckedError
from relaxplex_harness.running import client
from relaxplex_harness.running.strikes import Strikes

SNAKEMAKE = Internals(workflow)
IS_MAIN = SNAKEMAKE.is_main_process
SUBMITS = SNAKEMAKE.slots is not None
session.own_jobs()

try:
    EXPERIMENT = build_experiment(config, identify_files=IS_MAIN)
    LAUNCH = Launch(EXPERIMENT, *retry_and_rerun(config, EXPERIMENT))
    LONGEST = demand.longest_allocation(config, EXPERIMENT) if SUBMITS else None
    HAS_WORK = IS_MAIN and LAUNCH.has_work()
    for reason in LAUNCH.reasons() if HAS_WORK else ():
        logger.warning(reason)
except ConfigError as fault:
    sys.exit(f"Error in the config: {fault}")
except UncheckedError as fault:
    sys.exit(str(fault))

SESSION = session.Session(LAUNCH, SNAKEMAKE)


onstart:
    SESSION.start()


onsuccess:
    SESSION.finish(success=True)


onerror:
    SESSION.finish(success=False)


SNAKEMAKE.adjust_execution(globals())

EXPERIMENT_FILE = str(LAUNCH.summary_path)
LAUNCH_FILE = str(LAUNCH.experiment_path)
ENVIRONMENT = str(template.ROOT / "environment.yml")
PYTHON = interpreter.command(SNAKEMAKE.uses_conda)

# A cluster job reads the Snakefile anew, so it learns its launch from a wildcard, and need not look for records.
TICKETS = f"{launches_dir(EXPERIMENT)}/{{launch}}"
LOGS = f"{EXPERIMENT.logs_dir}/{{launch}}"
# Inside an allocation a job has one attempt, since only the next submission can get more memory.
RETRIES = demand.SUBMISSIONS - 1 if IS_MAIN else 0
PREPARATION_MINUTES = min(demand.PREPARATION_MINUTES, LONGEST or sys.maxsize)

OUTSTANDING = []
if HAS_WORK:
    # Snakemake does not remake a file because an input is absent, only because one is newer and has changed.
    NEWEST = launches_dir(EXPERIMENT) / "newest"
    write_atomically(NEWEST, LAUNCH.directory.name)
    OUTSTANDING = [str(LAUNCH.directory / "solved"), str(NEWEST)]

if IS_MAIN and not SUBMITS:
    # Without a total, Snakemake ignores what jobs ask for. On a cluster the scheduler keeps the count.
    SNAKEMAKE.default_total("mem_mb", demand.machine_memory_mb())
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
    return demand.graph_memory_mb(graph) * 2 ** ((attempt - 1) // 2)


@cache
def is_converted_elsewhere(key):
    """On a cluster, a large graph is read by a job of its own, unless it is stored and checked."""
    graph = EXPERIMENT.graph(key)
    return SUBMITS and demand.is_heavy(graph) and untouched_facts(graph) is None


def conversion_ticket(wildcards):
    if SUBMITS and is_converted_elsewhere(wildcards.graph):
        return f"{LAUNCH.directory}/converted/{wildcards.graph}"
    return []


def preparation_tickets(wildcards):
    """A conversion on a cluster disturbs no run, and may wait long in the queue, so only its download counts."""
    steps = {True: "downloaded", False: "graphs"}
    tickets = [
        f"{LAUNCH.directory}/{steps[is_converted_elsewhere(graph.key)]}/{graph.key}"
        for graph in LAUNCH.graphs
    ]
    return tickets + [f"{LAUNCH.directory}/compiled"] * bool(LAUNCH.solvers)


def algorithms_to_compile(wildcards):
    experiment = launched_experiment(wildcards.launch)
    ours = [spec.name for spec in experiment.algorithms if not spec.external]
    mode = "forecasts" if experiment.forecast else "plain"
    return [mode, *(LAUNCH.solvers if IS_MAIN else ours)]


def is_last_attempt(wildcards, attempt):
    return int(attempt > RETRIES)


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
    most_runs = SNAKEMAKE.group_size(groups.GROUP)
    found = groups.seats(
        EXPERIMENT, LAUNCH.pending, most_runs, SNAKEMAKE.slots, LONGEST
    )
    SNAKEMAKE.share_group_size(groups.GROUP, (seat.group for seat in found.values()))
    return found


def seat(wildcards):
    return seats().get(f"{wildcards.graph}/k{wildcards.k}/{wildcards.algorithm}")


def ready_ticket(wildcards):
    """A group waits for any member's input, and Snakemake would walk all the graphs' jobs for each that has it."""
    waits = IS_MAIN and (seat(wildcards) is None or seat(wildcards).is_first)
    return f"{LAUNCH.directory}/ready" if waits else []


def job_group(wildcards):
    if not IS_MAIN:
        return groups.GROUP
    return seat(wildcards) and seat(wildcards).group


def job_minutes(wildcards):
    return (
        seat(wildcards).minutes if seat(wildcards) else demand.job_minutes(EXPERIMENT)
    )


def pending_tickets(wildcards):
    return [f"{LAUNCH.directory}/solve/{job.key}" for job in LAUNCH.pending]
