"""One HTML page with every table, and nothing to fetch. Its layout is page.html."""

import base64
from collections.abc import Sequence
from pathlib import Path

import jinja2
import pandas as pd
from markupsafe import Markup

from relaxplex_harness.report import comparisons, table1
from relaxplex_harness.report.audit import Notice
from relaxplex_harness.report.captions import caption, caption_of_claims, caption_of_times
from relaxplex_harness.report.collect import Results, mixed_instances
from relaxplex_harness.report.embedding import datatables
from relaxplex_harness.report.evidence import NOISE_RATIO, RATIOS, TOO_LITTLE_DATA
from relaxplex_harness.report.instances import instances
from relaxplex_harness.report.markup import Bold, Table, number, whole, with_interval

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True, trim_blocks=True, keep_trailing_newline=True
)
_TEMPLATES.tests["bold"] = lambda text: isinstance(text, Bold)


def page(results: Results, notices: list[Notice], frames: dict[str, pd.DataFrame], pictures: Sequence[Path]) -> str:
    """`frames` holds the contents of the CSV files by their names. The experiment's own pairs follow the instances."""
    about, timed = caption(results.experiment, results.runs), caption_of_times(results.experiment, results.runs)
    tables = [comparisons.layout(results, frames["comparisons"])] if "comparisons" in frames else []
    tables += [_solved(results, frames["solved"], timed), _par2(results, frames["par2"], timed), table1.layout(results)]
    if len(frames["table1_vs_paper"]):
        tables.append(table1.beside_paper_layout(results))
    if len(frames["claims"]):
        place = len(tables) if results.experiment.pairs else 0
        tables.insert(place, _claims(results, frames["claims"], caption_of_claims(results)))
    tables += [
        _plain("Provenance", f"The builds and machines that the records name. {about}", frames["provenance"], (4, 5)),
        _plain("Graphs", "Each graph as its runs had it.", frames["graphs"], (3, 4, 5)),
    ]
    template = _TEMPLATES.get_template("page.html")
    return template.render(
        name=results.experiment.name,
        notices=notices,
        instances=instances(results, frames["best_known"], frames["graphs"]),
        library=datatables(),
        pictures={path.stem: picture(path) for path in pictures},
        tables=tables,
    )


def picture(path: Path) -> Markup:
    image = Markup('<img style="max-width: 100%" alt="The figure {}" src="data:image/png;base64,{}">')
    return image.format(path.stem, base64.b64encode(path.read_bytes()).decode())


def _claims(results: Results, claims: pd.DataFrame, about: str) -> Table:
    rows = [
        [
            row.statement,
            row.algorithms,
            ", ".join(filter(None, [results.title(row.benchmark), row.population, f"at {row.time_limit:g} s"])),
            row.verdict if row.verdict == TOO_LITTLE_DATA else Bold(row.verdict),
            with_interval(row.effect, row.low, row.high, "" if row.measure in RATIOS else "%"),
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
        "A verdict is about these instances, this cut-off and this implementation. An instance is discriminating if"
        " only one side solves it, or both do and one needs a measurable time. The speed-up is the geometric mean over"
        " those, with twice the cut-off for an unsolved run. Intervals are at 95%, from resampling whole families."
        f" {about}"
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
    brackets = "In brackets, the runs that have no record. " if solved.missing.any() else ""
    return Table("Solved instances", brackets + about, columns, rows)


def _par2(results: Results, par2: pd.DataFrame, about: str) -> Table:
    columns, rows = [("", "Algorithm")], [[name] for name in results.algorithms]
    one_cpu = mixed_instances(results.runs).empty
    for benchmark, scores in par2.groupby("benchmark", sort=False):
        heading = results.title(benchmark) or "All"
        columns += [(heading, "PAR2"), (heading, f"solved of {scores.instances.max():,}")]
        for row, score in zip(rows, scores.itertuples(), strict=True):
            text = number(score.par2_seconds)
            least = one_cpu and (scores.par2_seconds <= NOISE_RATIO * score.par2_seconds).sum() == 1
            row += [Bold(text) if least else text, whole(score.solved)]
    text = (
        "The mean time in seconds, with twice the cut-off for an unsolved run, over the instances on which every"
        f" algorithm has run.{' A clear lead is in bold.' if one_cpu else ''} {about}"
    )
    return Table("PAR2 scores", text, columns, rows)


def _plain(title: str, text: str, frame: pd.DataFrame, numeric: tuple[int, ...]) -> Table:
    rows = [
        [whole(value) if i in numeric or pd.isna(value) else str(value) for i, value in enumerate(row)]
        for row in frame.itertuples(index=False)
    ]
    text_columns = tuple(i for i in range(frame.shape[1]) if i not in numeric)
    return Table(title, text, [("", name.replace("_", " ")) for name in frame.columns], rows, text_columns)
