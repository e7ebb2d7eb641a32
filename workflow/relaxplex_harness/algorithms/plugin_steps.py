"""What is done once for each source of a plug-in, before its runs.

Usage: python -m relaxplex_harness.algorithms.plugin_steps {check|compile} EXPERIMENT_FILE [ALGORITHM...]

check    holds the algorithms' plug-ins against exhaustive search, and prints as JSON the algorithms that fail
compile  compiles their plug-ins and measures their tree digests; by default, of all that have passed
"""

import json
import os
import sys
from contextlib import suppress
from functools import partial
from typing import Any

from relaxplex.plugins.mistakes import PluginError
from relaxplex.plugins.variant import with_plugins
from relaxplex.variants import PAPER_VARIANTS
from relaxplex.workbench.soundness import check_bound
from relaxplex_harness.algorithms import builtin
from relaxplex_harness.algorithms.plugged import isolated, load_plugin, variant_of
from relaxplex_harness.algorithms.tree_digest import measure_tree
from relaxplex_harness.config.digests import code_digest, has_passed, known_tree, note_pass, save_tree
from relaxplex_harness.config.experiment import AlgorithmSpec, Experiment
from relaxplex_harness.config.plugins import PluginSpec, with_users_paths
from relaxplex_harness.files import digest
from relaxplex_harness.processes.process_tree import end_with_snakemake
from relaxplex_harness.processes.watchdog import Limits

_CPU_SECONDS, _WALL_SECONDS = 900, 3000
"""The workbench stops an endless loop much sooner. These are for whatever escapes it."""


def check_plugins(algorithms: list[AlgorithmSpec], limits: Limits) -> list[str]:
    """Algorithms that share a plug-in share its check."""
    for plugin in {(plugin.role, plugin.entry): plugin for spec in algorithms for plugin in spec.plugins}.values():
        if not has_passed(plugin):
            _check(plugin, limits)
    return [spec.name for spec in algorithms if not all(map(has_passed, spec.plugins))]


def _check(plugin: PluginSpec, limits: Limits) -> None:
    print(f"Checking {plugin.entry} against exhaustive search.", file=sys.stderr, flush=True)
    try:
        fault = isolated(partial(_fault_of, plugin), limits)
    except PluginError as error:
        fault = str(error)
    if fault:
        print(f"{plugin.entry} fails its check:\n{with_users_paths([plugin], fault)}", file=sys.stderr, flush=True)
    else:
        note_pass(plugin)


def _fault_of(plugin: PluginSpec) -> str:
    loaded: Any = load_plugin(plugin)
    # This refuses a rule that is given as a bound, and the reverse.
    with_plugins(PAPER_VARIANTS[0], **{plugin.role: loaded})
    return str(check_bound(loaded) or "")


def compile_plugins(algorithms: list[AlgorithmSpec], limits: Limits) -> None:
    for algorithm in algorithms:
        source = code_digest(algorithm)
        measures = not known_tree(algorithm.name, source)
        if measures:
            print(f"Compiling the plug-ins of {algorithm.name}.".ljust(79), file=sys.stderr, flush=True)
        builtin.load(algorithm.variant, forecasts=False)
        # A mistake that the check has missed is for the runs to record.
        with suppress(PluginError):
            if tree := isolated(partial(_compile, algorithm, measures), limits):
                save_tree(algorithm.name, source, digest([algorithm.key, algorithm.files, tree]))


def _compile(algorithm: AlgorithmSpec, measures: bool) -> str | None:
    variant = variant_of(algorithm)
    return measure_tree(variant) if measures else None


def main(step: str, experiment_file: str, *names: str) -> None:
    end_with_snakemake()
    experiment = Experiment.load(experiment_file)
    passed = [spec for spec in experiment.algorithms if spec.plugins and all(map(has_passed, spec.plugins))]
    algorithms = [spec for spec in experiment.algorithms if spec.name in names] or passed
    limits = Limits(_CPU_SECONDS, _WALL_SECONDS, max(experiment.memory_limit_mb, 2000))
    if step == "check":
        print(json.dumps(check_plugins(algorithms, limits)))
    else:
        compile_plugins(algorithms, limits)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except KeyboardInterrupt:
        os._exit(130)
