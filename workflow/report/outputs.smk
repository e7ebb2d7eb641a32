# The files of the report, with their places and captions in `snakemake --report`.

from pathlib import Path

import relaxplex_harness.report
from relaxplex_harness.report import outputs as report_outputs

# With these as inputs, editing a plot redraws it.
REPORT_SOURCES = sorted(
    str(path) for path in Path(relaxplex_harness.report.__file__).parent.glob("*.*")
)
CAPTIONS = template.ROOT / "workflow/report"


FIGURE_CATEGORIES = {
    "png": "2. Figures",
    "pdf": "4. Figure files",
    "csv": "4. Figure files",
}


def shown(path, category, caption, **settings):
    caption = str(CAPTIONS / f"{caption}.rst")
    return report(path, category=category, caption=caption, **settings)


def category_of_extra(wildcards):
    return FIGURE_CATEGORIES.get(wildcards.suffix, "3. Table files")


def report_files(tables, figures):
    benchmarks = report_outputs.benchmark_figures(EXPERIMENT).values()
    captions = dict.fromkeys(benchmarks, "solved_per_k")
    captions |= dict.fromkeys(("scatter_time", "scatter_nodes"), "scatter")
    files = [shown(f"{tables}/tables.html", "1. Tables and claims", "tables")]
    files.append(f"{tables}/.pictures.html")
    for name in report_outputs.figure_names(EXPERIMENT):
        files += [
            shown(f"{figures}/{name}.{suffix}", category, captions.get(name, name))
            for suffix, category in FIGURE_CATEGORIES.items()
        ]
    for name in report_outputs.table_files(EXPERIMENT):
        files.append(shown(f"{tables}/{name}", "3. Table files", "table_file"))
    extras = directory(f"{tables}/{report_outputs.EXTRAS}")
    patterns = ["{stem,\\w+}.{suffix}"]
    return [*files, shown(extras, category_of_extra, "extras", patterns=patterns)]
