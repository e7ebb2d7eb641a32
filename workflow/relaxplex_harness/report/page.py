"""One HTML page with every table, and nothing to fetch."""

import base64
import html
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from relaxplex_harness.report import table1
from relaxplex_harness.report.audit import Notice
from relaxplex_harness.report.captions import caption, caption_of_claims, caption_of_times, graph_label
from relaxplex_harness.report.collect import Results
from relaxplex_harness.report.evidence import RATIOS, TOO_LITTLE_DATA
from relaxplex_harness.report.markup import Bold, Table, number, to_html, whole


def page(
    results: Results, notices: list[Notice], frames: dict[str, pd.DataFrame], pictures: Sequence[Path] = ()
) -> str:
    """`frames` holds the contents of the CSV files by their names."""
    about, timed = caption(results.experiment, results.runs), caption_of_times(results.experiment, results.runs)
    tables = [
        _claims(results, frames["claims"], caption_of_claims(results)),
        _solved(results, frames["solved"], timed),
        _par2(results, frames["par2"], timed),
        table1.layout(results),
        table1.beside_paper_layout(results),
        _best_known(frames["best_known"], about),
        _plain("Provenance", f"The builds and machines that the records name. {about}", frames["provenance"], (4, 5)),
        _plain("Graphs", "Each graph as its runs had it.", frames["graphs"], (3, 4, 5)),
    ]
    title = html.escape(f"Results of the experiment {results.experiment.name}")
    style = Path(__file__).with_suffix(".css").read_text(encoding="utf-8")
    # Buttons, because a link within the page fails where the Snakemake report shows it under a data: address.
    button = "<button onclick=\"document.querySelectorAll('h2')[{}].scrollIntoView()\">{}</button>"
    contents = " ".join(button.format(i, html.escape(table.title)) for i, table in enumerate(tables))
    return "\n".join(
        [
            f'<!doctype html>\n<html lang="en">\n<meta charset="utf-8">\n<title>{title}</title>',
            f'<meta name="viewport" content="width=device-width">\n<style>\n{style}</style>\n<h1>{title}</h1>',
            *(f"<p class='notice {notice.level.lower()}'>{html.escape(str(notice))}</p>" for notice in notices),
            f"<nav>{contents}</nav>",
            *map(picture, pictures),
            *map(to_html, tables),
            "</html>\n",
        ]
    )


def picture(path: Path) -> str:
    data = base64.b64encode(path.read_bytes()).decode()
    return f'<img style="max-width: 100%" alt="The figure {html.escape(path.stem)}" src="data:image/png;base64,{data}">'


def _effect(value: float, low: float, high: float, measure: str) -> str:
    def shown(x: float) -> str:
        return f"{x:,.0f}" if x >= 100 or measure not in RATIOS else f"{x:.3g}"

    if pd.isna(value):
        return ""
    unit = "" if measure in RATIOS else "%"
    return shown(value) + unit + ("" if pd.isna(low) else f" ({shown(low)} to {shown(high)})").replace(" ", "\xa0")


def _claims(results: Results, claims: pd.DataFrame, about: str) -> Table:
    rows = [
        [
            row.statement,
            row.algorithms,
            results.title(row.benchmark) or "All",
            row.verdict if row.verdict == TOO_LITTLE_DATA else Bold(row.verdict),
            _effect(row.effect, row.low, row.high, row.measure),
            f"{row.measure} of {row.needs} {row.threshold:g}{'' if row.measure in RATIOS else '%'}",
            "the same" if row.slowed_verdict == row.verdict else Bold(row.slowed_verdict),
            "; ".join(filter(None, [row.reading, row.numbers])),
            *map(whole, (row.instances, row.synthetic_instances, row.missing_runs)),
        ]
        for row in claims.itertuples()
    ]
    names = ["Claim", "Algorithms", "Graphs", "Verdict", "Effect", "Needs", "At C++ speed", "Our numbers"]
    names += ["Instances", "Synthetic", "Missing runs"]
    text = (
        "A verdict is about these instances, this cut-off and this implementation. An instance is telling if only one"
        " side solves it, or both do and one needs a measurable time. The speed-up is the geometric mean over those,"
        f" with twice the cut-off for an unsolved run. Intervals are at 95%, from resampling whole graphs. {about}"
    )
    return Table("The paper's claims", text, [("", name) for name in names], rows, text_columns=tuple(range(8)))


def _solved(results: Results, solved: pd.DataFrame, about: str) -> Table:
    cells = solved.set_index(["benchmark", "k", "algorithm"]).to_dict("index")
    places = [
        (benchmark, k)
        for benchmark in results.experiment.benchmarks
        for k in sorted(solved.k[solved.benchmark == benchmark].unique())
    ]
    rows = [["Instances", *(whole(cells[*place, results.algorithms[0]]["instances"]) for place in places)]]
    for algorithm in results.algorithms:
        counts = (cells[*place, algorithm] for place in places)
        rows.append([algorithm, *(f"{n['solved']} ({n['missing']}?)".removesuffix(" (0?)") for n in counts)])
    columns = [("", "Algorithm"), *((results.title(benchmark), f"k = {k}") for benchmark, k in places)]
    return Table("Solved instances", f"In brackets, the runs that have no record. {about}", columns, rows)


def _par2(results: Results, par2: pd.DataFrame, about: str) -> Table:
    columns, rows = [("", "Algorithm")], [[name] for name in results.algorithms]
    for benchmark, scores in par2.groupby("benchmark", sort=False):
        heading = results.title(benchmark) or "All"
        columns += [(heading, "PAR2"), (heading, f"solved of {scores.instances.iloc[0]:,}")]
        for row, score in zip(rows, scores.itertuples(), strict=True):
            text = number(score.par2_seconds)
            row += [Bold(text) if score.par2_seconds == scores.par2_seconds.min() else text, whole(score.solved)]
    text = (
        "The mean time in seconds, with twice the cut-off for an unsolved run, over the instances on which every"
        f" algorithm has run. The least is in bold. {about}"
    )
    return Table("PAR2 scores", text, columns, rows)


def _best_known(best_known: pd.DataFrame, about: str) -> Table:
    rows = [
        [
            graph_label(row.graph, row.synthetic),
            *map(whole, (row.k, row.size, row.upper_bound)),
            Bold(row.state) if row.state == "conflict" else row.state,
            row.found_by,
            row.bounded_by,
            whole(row.missing_runs),
        ]
        for row in best_known.fillna({"found_by": "", "bounded_by": ""}).itertuples()
    ]
    names = ["Graph", "k", "Size", "Upper bound", "State", "Found by", "Bounded by", "Missing runs"]
    text = f"The largest k-plex and the least upper bound from any run of this experiment. {about}"
    return Table("Best known sizes", text, [("", name) for name in names], rows, text_columns=(0, 4, 5, 6))


def _plain(title: str, text: str, frame: pd.DataFrame, numeric: tuple[int, ...]) -> Table:
    rows = [
        [whole(value) if i in numeric or pd.isna(value) else str(value) for i, value in enumerate(row)]
        for row in frame.itertuples(index=False)
    ]
    text_columns = tuple(i for i in range(frame.shape[1]) if i not in numeric)
    return Table(title, text, [("", name.replace("_", " ")) for name in frame.columns], rows, text_columns)
