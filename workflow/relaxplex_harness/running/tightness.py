"""The job that samples one graph's nodes at each k, and evaluates every bound on them.

Usage: python -m relaxplex_harness.running.tightness LAUNCH_FILE GRAPH
"""

import os
import sys
from dataclasses import replace
from functools import partial
from typing import Any

from relaxplex.forecasting import lookout
from relaxplex.graph.generators import hamming
from relaxplex.graph.sparse import Graph
from relaxplex.graph.store import load_graph
from relaxplex.plugins.mistakes import PluginError
from relaxplex.workbench.tightness import measure_tightness
from relaxplex_harness.algorithms.plugged import KilledError, isolated, load_plugin
from relaxplex_harness.config.experiment import Experiment, TightnessSettings
from relaxplex_harness.config.plugins import PluginSpec, with_users_paths
from relaxplex_harness.graphs.facts import untouched_facts
from relaxplex_harness.graphs.prepare import prepare
from relaxplex_harness.machine import cpu_model
from relaxplex_harness.processes.process_tree import end_with_snakemake
from relaxplex_harness.processes.watchdog import Limits
from relaxplex_harness.records.samples import Sample, Samples


def sample_graph(experiment: Experiment, key: str) -> None:
    spec, samples, settings = experiment.graph(key), Samples(experiment), experiment.tightness
    assert settings
    if not (untouched_facts(spec) or prepare(experiment, spec)):
        return
    # The forks then need not load our kernels.
    lookout.load_kernels(settings.host)
    measure_tightness(hamming(4, 2), 2, settings.host, nodes=1)
    graph = load_graph(spec.prepared_path)
    for k in spec.k:
        if samples.read(spec, k) is None:
            samples.write(spec, k, _sample(experiment, samples, graph, k))


def _sample(experiment: Experiment, samples: Samples, graph: Graph, k: int) -> Sample:
    """All bounds get the same nodes. If that fails, the plug-ins are tried singly, and those that fail are left out."""
    settings = experiment.tightness
    assert settings
    limits = Limits(settings.cpu_limit, settings.wall_limit, experiment.memory_limit_mb)
    empty = Sample(graph.n, graph.m, cpu_model())

    def attempt(plugins: dict[str, PluginSpec]) -> Sample:
        names = [name for name in samples.bounds if name in plugins or name not in samples.plugins]
        try:
            summaries = isolated(
                partial(_summaries, graph, k, settings, samples.ablations, [*plugins.values()]), limits
            )
        except PluginError as fault:
            if isinstance(fault, KilledError) and not plugins:
                raise InterruptedError("the process was killed") from None
            return replace(empty, faults=dict.fromkeys(names, with_users_paths([*plugins.values()], str(fault))))
        return replace(empty, summaries=[row | {"bound": name} for name, row in zip(names, summaries, strict=True)])

    sample = attempt(samples.plugins)
    if not sample.faults or not samples.plugins:
        return sample
    singly = {name: attempt({name: plugin}).faults.get(name) for name, plugin in samples.plugins.items()}
    faults = {name: fault for name, fault in singly.items() if fault}
    sample = attempt({name: plugin for name, plugin in samples.plugins.items() if name not in faults})
    return replace(sample, faults=sample.faults | faults)


def _summaries(
    graph: Graph, k: int, settings: TightnessSettings, ablations: list[str], plugins: list[PluginSpec]
) -> list[dict[str, Any]]:
    further = [*ablations, *map(load_plugin, plugins)]
    return measure_tightness(graph, k, settings.host, further, settings.nodes, settings.seconds).summary()


def main(launch_file: str, graph: str) -> None:
    end_with_snakemake()
    try:
        sample_graph(Experiment.load(launch_file), graph)
    except KeyboardInterrupt:
        os._exit(130)
    except OSError as fault:
        sys.exit(f"The nodes of {graph} were not sampled: {fault}")


if __name__ == "__main__":
    main(*sys.argv[1:])
