"""The page's table of all instances. Every cell is made into text here; instances.js finds, sorts and shows them."""

import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import pandas as pd

from relaxplex_harness.phrases import count
from relaxplex_harness.records.published import PUBLISHED_HOST
from relaxplex_harness.report.captions import caption_of_times, graph_label
from relaxplex_harness.report.collect import INSTANCE, Results
from relaxplex_harness.report.embedding import packed
from relaxplex_harness.report.markup import number, whole
from relaxplex_harness.report.table1 import UNSOLVED_MARKS

_MARKS = UNSOLVED_MARKS | {"memout": "mem", "error": "err"}
_MEANINGS = {
    "-": "- is unsolved",
    "(-)": "(-) is unsolved by a forecast",
    "†": "† shows only that no k-plex has 2k-1 vertices",
    "?": "? is not run",
    "mem": "mem is out of memory",
    "err": "err is an error",
}
_SAID_ELSEWHERE = ["benchmark", "graph", "k", "synthetic", "size", "found_by", "upper_bound", "bounded_by", "state"]
_SAID_ELSEWHERE += ["missing_runs", "time_limit", "vertices", "proof_vertices"]
"""Any other column of `best_known` is evidence on the instance, and is listed under its own name."""


@dataclass(frozen=True)
class Instances:
    legend: str
    caption: str
    algorithms: list[str]
    cells: str
    """Packed JSON, by columns. Those of the runs go through the algorithms for each instance in turn."""


def instances(results: Results, best_known: pd.DataFrame, graphs: pd.DataFrame) -> Instances:
    """A row for each of `best_known`, which may know of instances that the experiment has not run."""
    best = best_known.join(graphs.set_index("graph")[["n", "m"]], on="graph")
    jobs = best[INSTANCE].merge(pd.DataFrame({"algorithm": results.algorithms}), how="cross")
    runs = jobs.merge(results.runs, on=[*INSTANCE, "algorithm"], how="left")
    titles = {name: results.title(name) for name in best.benchmark.unique()}
    evidence = best_known.drop(columns=_SAID_ELSEWHERE, errors="ignore")
    cells: dict[str, Any] = {
        "algorithms": results.algorithms,
        "instances": {
            **{name: _texts(best[name]) for name in ("graph", "k", "benchmark", "state", "found_by", "bounded_by")},
            **{name: _texts(best[name], whole) for name in ("n", "m", "size", "upper_bound")},
            "label": list(map(graph_label, best.graph, best.synthetic)),
            "title": _texts(best.benchmark.map(titles)),
            "vertices": _texts(best.vertices, _readable),
        },
        "evidence": {name: _texts(column, _fact) for name, column in evidence.items()},
        "runs": _runs(runs),
    }
    times = set(cells["runs"]["time"])
    shown = times | {"†" for time in times if "†" in time} | {time.rstrip("†") for time in times}
    legend = "; ".join(["Times are CPU seconds", *(text for mark, text in _MEANINGS.items() if mark in shown)])
    caption = f"Size and bound are the best known. {caption_of_times(results.experiment, results.runs)}"
    if unrun := len(best) - len(results.instances):
        caption += f" The table also has {count(unrun, 'instance')} on which the experiment has no run."
    text = json.dumps(cells, separators=(",", ":"))
    return Instances(f"Click a row for its runs and k-plex. {legend}.", caption, results.algorithms, packed(text))


def _runs(runs: pd.DataFrame) -> dict[str, list[Any]]:
    solved = runs.solved.eq(True)
    seconds = pd.Series(_texts(runs.solve_seconds, number), dtype=object)
    # Without its zero, <0.001 makes its column no wider than any other time does.
    marked = seconds.str.replace("<0.", "<.") + runs.status.map({"small_optimum": "†"}).fillna("")
    taken = (runs.host == PUBLISHED_HOST).map({True: "From the published runs.", False: ""})
    return {
        **{name: _texts(runs[name]) for name in ("status", "cpu")},
        **{name: _texts(runs[name], whole) for name in ("nodes", "size", "upper_bound")},
        "solved": solved.astype(int).tolist(),
        "seconds": seconds.tolist(),
        "time": _texts(marked.where(solved, runs.status.map(_MARKS))),
        "forecast": _texts(runs.forecast_seconds, _forecast),
        "note": [" ".join(filter(None, texts)) for texts in zip(taken, _texts(runs.reason), strict=True)],
    }


def _texts(values: pd.Series, text_of: Callable[[Any], str] = str) -> list[str]:
    return ["" if absent else text_of(value) for value, absent in zip(values, values.isna(), strict=True)]


def _readable(vertices: str) -> str:
    """The list stays text in the browser, whose numbers would round a label above 2**53."""
    return json.dumps(json.loads(vertices), ensure_ascii=False)


def _forecast(seconds: float) -> str:
    return number(seconds, 3) if seconds < 1e6 else "∞" if math.isinf(seconds) else f"{seconds:.1e}"


def _fact(value: Any) -> str:
    if not isinstance(value, float):
        return str(value)
    return whole(value) if value.is_integer() else number(value)
