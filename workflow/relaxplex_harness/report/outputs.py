"""The names of the report's files. The Snakefile imports this module, so it must not load pandas."""

from relaxplex_harness.config.catalogue import BENCHMARKS
from relaxplex_harness.config.experiment import Experiment
from relaxplex_harness.files import file_name
from relaxplex_harness.report.groups import compared_hosts

FIGURE_SUFFIXES = ("png", "pdf", "csv")
COMPARISONS = ("comparisons.csv", "comparisons.md", "comparisons.tex")
EXTRAS = ".extras"
"""Some files are written only if the runs give them contents, so no rule can promise them. This folder, beside the
tables, has copies of them for Snakemake's report."""

_CSV_FILES = ("runs", "solved", "par2", "best_known", "claims", "table1", "table1_vs_paper", "provenance", "graphs")


def table_files(experiment: Experiment) -> list[str]:
    names = [*(f"{name}.csv" for name in _CSV_FILES), "table1.md", "table1.tex", "notices.txt"]
    return [*names, *COMPARISONS] if len(experiment.algorithms) > 1 else names


def figure_names(experiment: Experiment) -> list[str]:
    """Those that the config alone decides on."""
    names = [*benchmark_figures(experiment).values(), "cactus"]
    if len(experiment.algorithms) > 1:
        names += ["profile", "scatter_time", "scatter_nodes"]
    return [*names, "ablation", "examples"] if compared_hosts(experiment) else names


def benchmark_figures(experiment: Experiment) -> dict[str, str]:
    """The file name of each benchmark's figure. The prefix keeps a researcher's words apart from other figures."""
    own = {name: f"benchmark-{file_name(name)}" for name in experiment.benchmarks if name not in BENCHMARKS}
    return {name: name for name in BENCHMARKS if name in experiment.benchmarks} | own
