# The files of the report, with their places and captions in `snakemake --report`.

from pathlib import Path

import relaxplex_harness.report
from relaxplex_harness.report.outputs import TABLE_FILES, benchmark_figures

# With these as inputs, editing a plot redraws it.
REPORT_SOURCES = sorted(
    str(path) for path in Path(relaxplex_harness.report.__file__).parent.glob("*.*")
)
CAPTIONS = template.ROOT / "workflow/report"


def shown(path, category, caption):
    return report(
        str(path), category=category, caption=str(CAPTIONS / f"{caption}.rst")
    )


def report_files(tables, figures):
    captions = dict.fromkeys(benchmark_figures(EXPERIMENT).values(), "solved_per_k")
    captions |= {name: name for name in ("claims", "payoff", "ablation", "examples")}
    captions |= dict.fromkeys(("scatter_time", "scatter_nodes"), "scatter")
    files = [shown(tables / "tables.html", "1. Tables and claims", "tables")]
    files.append(str(tables / ".pictures.html"))
    for name, caption in captions.items():
        files.append(shown(figures / f"{name}.png", "2. Figures", caption))
        files += [
            shown(figures / f"{name}.{suffix}", "4. Figure files", caption)
            for suffix in ("pdf", "csv")
        ]
    for name in TABLE_FILES:
        files.append(shown(tables / name, "3. Table files", "table_file"))
    return files
