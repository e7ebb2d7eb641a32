"""From run records to tables, figures and verdicts. The Snakefile imports this file, so it must not load pandas."""

from relaxplex_harness.config.catalogue import BENCHMARKS
from relaxplex_harness.config.experiment import Experiment
from relaxplex_harness.files import file_name


def benchmark_figures(experiment: Experiment) -> dict[str, str]:
    """The file name of each benchmark's figure. The paper's two are always there; the prefix keeps others apart."""
    own = {name: f"benchmark-{file_name(name)}" for name in experiment.benchmarks if name not in BENCHMARKS}
    return {name: name for name in BENCHMARKS} | own
