"""Write every file of the report, from the records that an experiment has so far.

Usage: python -m relaxplex_harness.report.write EXPERIMENT_FILE TABLES_FOLDER FIGURES_FOLDER
"""

import shutil
import sys
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import matplotlib.style
import pandas as pd
from matplotlib.figure import Figure

from relaxplex_harness.config.catalogue import BENCHMARKS
from relaxplex_harness.config.experiment import Experiment
from relaxplex_harness.processes.process_tree import end_with_snakemake
from relaxplex_harness.report import (
    audit,
    comparisons,
    curves,
    forest,
    markup,
    outputs,
    payoff,
    ranking,
    scatter,
    scores,
    speedups,
    style,
    table1,
)
from relaxplex_harness.report.claims import claims
from relaxplex_harness.report.collect import CHECK, KNOWN, Results, collect
from relaxplex_harness.report.examples import worked_examples
from relaxplex_harness.report.page import page, picture

Drawing = Callable[[Results], tuple[Figure, pd.DataFrame] | None]
"""It gives a figure and its numbers, or None if the runs have nothing to show."""

_FIGURES: dict[str, Drawing] = {
    "cactus": ranking.cactus,
    "profile": ranking.profiles,
    "scatter_time": scatter.times,
    "scatter_nodes": scatter.nodes,
    "ablation": curves.solved_over_time,
    "examples": lambda _: worked_examples(),
}
_EXTRA_FIGURES: dict[str, Drawing] = {
    "speedups": speedups.by_instance,
    "claims": forest.effects_of_claims,
    "payoff": payoff.by_kind_and_k,
}
_BESIDE_PAPER = "table1_vs_paper.md"


def write_report(results: Results, tables: Path, figures: Path) -> None:
    drawn = write_figures(results, figures)
    # A rule of its own has drawn it, unless this report is a partial one.
    if results.experiment.tightness and (figures / "tightness.png").exists():
        drawn.append("tightness")
    benchmarks, ranks = outputs.benchmark_figures(results.experiment).values(), ("cactus", "profile")
    if results.experiment.pairs:
        shown = [
            "speedups",
            "scatter_time",
            "scatter_nodes",
            *ranks,
            "tightness",
            "payoff",
            *benchmarks,
            "claims",
            "ablation",
        ]
    else:
        shown = ["speedups", *benchmarks, "claims", "payoff", "ablation", *ranks, "tightness"]
    write_tables(results, tables, [figures / f"{name}.png" for name in shown if name in drawn])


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
    for name in (*outputs.COMPARISONS, _BESIDE_PAPER):
        (folder / name).unlink(missing_ok=True)
    if len(results.algorithms) > 1:
        frames["comparisons"] = comparisons.numbers(results)
    for name, frame in frames.items():
        write_numbers(results, folder, name, frame)
    notices = audit.notices(results, frames["best_known"])
    texts = {
        "notices.txt": "".join(f"{notice}\n" for notice in notices),
        "tables.html": page(results, notices, frames, pictures),
        # For the front of Snakemake's report, whose own markup can only link to a picture.
        ".pictures.html": "\n".join(map(picture, pictures)),
        "table1.md": markup.to_markdown(table1.layout(results)),
        "table1.tex": table1.latex(results),
    }
    if len(frames["table1_vs_paper"]):
        texts[_BESIDE_PAPER] = markup.to_markdown(table1.beside_paper_layout(results))
    if "comparisons" in frames:
        table = comparisons.layout(results, frames["comparisons"])
        texts |= {"comparisons.md": markup.to_markdown(table), "comparisons.tex": comparisons.latex(table)}
    for name, text in texts.items():
        (folder / name).write_text(text, encoding="utf-8")


def write_figures(results: Results, folder: Path) -> list[str]:
    """Returns their names. A figure of an earlier config or of earlier runs is not left among them."""
    folder.mkdir(parents=True, exist_ok=True)
    for name in (*BENCHMARKS, "benchmark-*", *_FIGURES, *_EXTRA_FIGURES):
        for path in _files_of(folder, name):
            path.unlink()
    benchmarks = outputs.benchmark_figures(results.experiment)
    known = _FIGURES | {name: partial(curves.solved_per_k, benchmark=word) for word, name in benchmarks.items()}
    drawings = {name: known[name] for name in outputs.figure_names(results.experiment)} | _EXTRA_FIGURES
    names = []
    # Starting from the defaults shuts out a user's matplotlibrc, which might hand names to TeX.
    with matplotlib.style.context(["default", style.SETTINGS]):
        for name, draw in drawings.items():
            if drawn := draw(results):
                style.save(drawn[0], folder, name)
                write_numbers(results, folder, name, drawn[1])
                names.append(name)
    return names


def _files_of(folder: Path, figure: str) -> list[Path]:
    return [path for suffix in outputs.FIGURE_SUFFIXES for path in folder.glob(f"{figure}.{suffix}")]


def write_numbers(results: Results, folder: Path, name: str, frame: pd.DataFrame) -> Path:
    """A CSV file has no caption, so columns say how the whole experiment rests on forecasts."""
    if results.experiment.forecast and name not in ("graphs", "examples"):
        runs = results.runs
        frame = frame.assign(forecast_runs=(runs.status == "hopeless").sum(), **runs[CHECK].iloc[0])
    markup.write_csv(path := folder / f"{name}.csv", frame)
    return path


def _copy_extras(tables: Path, figures: Path) -> None:
    (tables / outputs.EXTRAS).mkdir(exist_ok=True)
    for path in (*tables.glob(_BESIDE_PAPER), *(path for name in _EXTRA_FIGURES for path in _files_of(figures, name))):
        shutil.copy(path, tables / outputs.EXTRAS)


if __name__ == "__main__":
    end_with_snakemake()
    folders = Path(sys.argv[2]), Path(sys.argv[3])
    write_report(collect(Experiment.load(sys.argv[1])), *folders)
    _copy_extras(*folders)
