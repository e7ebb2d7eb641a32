# The names that tightness.smk uses.

from relaxplex_harness.records.samples import Samples

SAMPLES = Samples(EXPERIMENT)
TIGHTNESS_FILES = [str(path) for path in (SAMPLES.table, *SAMPLES.figures)]
if IS_MAIN and EXPERIMENT.tightness:
    SAMPLES.update_stamp(LAUNCH.directory.name)


def sample_markers(wildcards):
    if not EXPERIMENT.tightness:
        sys.exit("Error in the config: set `tightness: true` to measure it")
    LAUNCH.checks.passing(EXPERIMENT.algorithms)
    graphs = Samples(EXPERIMENT).graphs_left()
    return [f"{LAUNCH.directory}/sampled/{graph.key}" for graph in graphs]


def host_to_compile(wildcards):
    """A long search is sampled as for a forecast, and the true answers come from `auto`'s engine."""
    return ["forecasts", launched_experiment(wildcards.launch).tightness.host]


def sampling_memory_mb(wildcards, attempt):
    experiment = launched_experiment(wildcards.launch)
    graph = experiment.graph(wildcards.graph)
    return scheduling.sampling_memory_mb(experiment, graph, attempt)


def sampling_minutes(wildcards):
    experiment = launched_experiment(wildcards.launch)
    minutes = scheduling.sampling_minutes(experiment, experiment.graph(wildcards.graph))
    return min(minutes, LONGEST or minutes)
