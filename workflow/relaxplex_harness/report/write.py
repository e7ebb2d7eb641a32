"""Write every file of the report, from the records that an experiment has so far.

Usage: python -m relaxplex_harness.report.write EXPERIMENT_FILE TABLES_FOLDER FIGURES_FOLDER
"""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import matplotlib.style
import pandas as pd
from matplotlib.figure import Figure

from relaxplex_harness.config.experiment import Experiment
from relaxplex_harness.processes.process_tree import end_with_snakemake
from relaxplex_harness.report import audit, curves, forest, markup, payoff, scatter, scores, style, table1
from relaxplex_harness.report.claims import claims
from relaxplex_harness.report.collect import CHECK, KNOWN, Results, collect
from relaxplex_harness.report.examples import worked_examples
from relaxplex_harness.report.outputs import benchmark_figures
from relaxplex_harness.report.page import page, picture


def write_report(results: Results, tables: Path, figures: Path) -> None:
    write_figures(results, figures)
    shown = [
        name for benchmark, name in benchmark_figures(results.experiment).items() if len(results.on(benchmark).runs)
    ]
    write_tables(results, tables, [figures / f"{name}.png" for name in (*shown, "claims", "payoff", "ablation")])


def write_tables(results: Results, folder: Path, pictures: Sequence[Path] = ()) -> None:
    """The page of tables opens with the pictures."""
    folder.mkdir(parents=True, exist_ok=True)
    frames = {
        "runs": results.runs.drop(columns=KNOWN + CHECK),
        "solved": scores.solved(results),
        "par2": scores.par2(results),
        "best_known": scores.best_known(results),
        "claims": claims(results),
        "table1": table1.numbers(results),
        "table1_vs_paper": table1.beside_paper(results),
        "provenance": audit.provenance(results),
        "graphs": audit.graphs(results),
    }
    for name, frame in frames.items():
        markup.write_csv(folder / f"{name}.csv", _with_forecasts(results, name, frame))
    notices = audit.notices(results, frames["best_known"])
    table = table1.layout(results)
    texts = {
        "notices.txt": "".join(f"{notice}\n" for notice in notices),
        "tables.html": page(results, notices, frames, pictures),
        # For the front of Snakemake's report, whose own markup can only link to a picture.
        ".pictures.html": "\n".join(map(picture, pictures)),
        "table1.md": markup.to_markdown(table),
        "table1.tex": markup.to_latex(table),
        "table1_vs_paper.md": markup.to_markdown(table1.beside_paper_layout(results)),
    }
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8")


def write_figures(results: Results, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    # Starting from the defaults shuts out a user's matplotlibrc, which might hand names to TeX.
    with matplotlib.style.context(["default", style.SETTINGS]):
        for name, (figure, numbers) in _figures(results):
            style.save(figure, folder, name)
            markup.write_csv(folder / f"{name}.csv", _with_forecasts(results, name, numbers))


def _with_forecasts(results: Results, name: str, frame: pd.DataFrame) -> pd.DataFrame:
    """A CSV file has no caption, so columns say how the whole experiment rests on forecasts."""
    if not results.experiment.forecast or name in ("graphs", "examples"):
        return frame
    runs = results.runs
    return frame.assign(forecast_runs=(runs.status == "hopeless").sum(), **runs[CHECK].iloc[0])


def _figures(results: Results) -> Iterator[tuple[str, tuple[Figure, pd.DataFrame]]]:
    for benchmark, name in benchmark_figures(results.experiment).items():
        yield name, curves.solved_per_k(results, benchmark)
    yield "claims", forest.effects_of_claims(results)
    yield "payoff", payoff.by_kind_and_k(results)
    yield "ablation", curves.solved_over_time(results)
    yield "scatter_time", scatter.times(results)
    yield "scatter_nodes", scatter.nodes(results)
    yield "examples", worked_examples()


if __name__ == "__main__":
    end_with_snakemake()
    write_report(collect(Experiment.load(sys.argv[1])), Path(sys.argv[2]), Path(sys.argv[3]))
