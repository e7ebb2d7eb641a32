"""The names of the report's files. The Snakefile imports this module, so it must not load pandas."""

from relaxplex_harness.config.catalogue import BENCHMARKS
from relaxplex_harness.config.experiment import Experiment
from relaxplex_harness.files import file_name

_CSV_FILES = ("runs", "solved", "par2", "best_known", "claims", "table1", "table1_vs_paper", "provenance", "graphs")
TABLE_FILES = (*(f"{name}.csv" for name in _CSV_FILES), "table1.md", "table1.tex", "table1_vs_paper.md", "notices.txt")


def benchmark_figures(experiment: Experiment) -> dict[str, str]:
    """The file name of each benchmark's figure. The paper's two are always there; the prefix keeps others apart."""
    own = {name: f"benchmark-{file_name(name)}" for name in experiment.benchmarks if name not in BENCHMARKS}
    return {name: name for name in BENCHMARKS} | own
