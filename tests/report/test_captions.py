import re
from pathlib import Path

import pytest

from relaxplex_harness.config.experiment import AlgorithmSpec
from relaxplex_harness.report import curves, forest, payoff, ranking, scatter, speedups
from relaxplex_harness.report.captions import caption_of_times
from relaxplex_harness.report.write import write_tables

GRAPHS, VARIANTS = ["keller4", "brock200_3"], ["Maplex", "RelaxPUB-Maplex"]
MINE = AlgorithmSpec("mine", {"command": "x"})
WITH_PROGRAMS = {"table1.md", "table1.tex", "Table 1: search trees and times", "Solved instances", "PAR2 scores"}
WITH_PROGRAMS |= {"dimacs2", "scatter_time", "cactus", "profile"}
WITH_PROGRAMS |= {"Instances", "Comparisons", "comparisons.md", "comparisons.tex"}
WITHOUT_TIMES = {"scatter_nodes", "Provenance"}
WITHOUT_PROGRAMS = {"table1_vs_paper.md", "Table 1 beside the paper's", "The paper's claims", "claims", "payoff"}
WITHOUT_PROGRAMS |= {"ablation", "speedups"}


def saying(results, words):
    """The files, the page's tables and the figures whose captions have these words."""
    write_tables(results, Path("tables"))
    texts = {path.name: path.read_text() for path in Path("tables").iterdir() if path.suffix in (".md", ".tex")}
    texts |= re.findall(r"<h2>(.*)</h2>\n<p>(.*)</p>", Path("tables/tables.html").read_text().replace("&#39;", "'"))
    figures = {
        "dimacs2": curves.solved_per_k(results, "dimacs2"),
        "ablation": curves.solved_over_time(results),
        "scatter_time": scatter.times(results),
        "scatter_nodes": scatter.nodes(results),
        "cactus": ranking.cactus(results),
        "profile": ranking.profiles(results),
        "claims": forest.effects_of_claims(results),
        "speedups": speedups.by_instance(results),
        "payoff": payoff.by_kind_and_k(results),
    }
    texts |= {name: " ".join(figure.texts[1].get_text().split()) for name, (figure, _) in figures.items()}
    return [{name for name, text in texts.items() if phrase in text} for phrase in words]


def on(cpu_of):
    return lambda graph, _, algorithm: {"cpu": cpu_of(graph, algorithm), "n": 100, "m": 1000}


def test_whatever_depends_on_times_says_how_they_differ(fabricate):
    results = fabricate(GRAPHS, [*VARIANTS, MINE], on(lambda graph, name: name if graph == "keller4" else "Maplex"))
    words = ["ran on another CPU model, so those times", "Only the times of mine include starting and reading"]
    assert saying(results, words) == [WITH_PROGRAMS | WITHOUT_PROGRAMS, WITH_PROGRAMS]


def test_a_caption_speaks_only_of_the_runs_that_it_shows(fabricate):
    results = fabricate(GRAPHS, [*VARIANTS, MINE], on(lambda _, name: "old" if name == "mine" else "new"))
    assert saying(results, ["CPU model", "On 2 instances mine ran on another"]) == [WITH_PROGRAMS] * 2


def test_every_caption_names_published_runs_even_on_the_same_cpu(fabricate):
    fields = {"cpu": "ours", "n": 100, "m": 1000}
    results = fabricate(
        GRAPHS, VARIANTS, lambda _, __, name: fields | {"host": "published" if name == "Maplex" else "pc"}
    )
    words = "published runs, on ours: 2 runs of Maplex. Node counts compare on any machine, times only"
    assert saying(results, [words]) == [WITH_PROGRAMS | WITHOUT_PROGRAMS | WITHOUT_TIMES]


@pytest.mark.parametrize(
    ("algorithms", "outcome", "text"),
    [
        (VARIANTS, on(lambda *_: "one"), ""),
        ([*VARIANTS, MINE], lambda _, __, name: None if name == "mine" else 1, "MISSING: 2 of 6 runs."),
        (
            VARIANTS,
            on(lambda graph, _: graph),
            "2 CPU models, never mixed within an instance.",
        ),
        ([MINE], on(lambda *_: "one"), "The times of mine include starting and reading the graph."),
        (
            ["auto", *VARIANTS],
            on(lambda graph, name: "new" if name == "auto" or graph == "keller4" else "old"),
            "On 1 instance auto ran on another CPU model, so those times do not compare.",
        ),
    ],
)
def test_no_more_is_said_than_applies(fabricate, algorithms, outcome, text):
    results = fabricate(GRAPHS, algorithms, outcome, forecast=True)
    expected = f"2 instances on 2 graphs; cut-off 100 CPU seconds. {text}".strip()
    assert caption_of_times(results.experiment, results.runs) == expected
