"""Each claim of the paper's experiments section, judged first on the instances that the paper makes it of."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from relaxplex.variants import HOSTS
from relaxplex_harness.config.catalogue import PAPER_K
from relaxplex_harness.report import evidence
from relaxplex_harness.report.collect import INSTANCE, MISSING, Results
from relaxplex_harness.report.evidence import LEAST_FAMILIES, RATIOS, Effect, four_digits
from relaxplex_harness.report.groups import VARIANTS, compared_hosts
from relaxplex_harness.report.outputs import benchmark_figures
from relaxplex_harness.report.table1 import paper_numbers

BENCHMARKS, TABLE_1, OTHER = "the paper's benchmarks", "the paper's Table 1", "not the paper's"
"""The populations. A verdict on the last says nothing about the paper."""

_STAND_INS = {"": "baseline", "Dise": "baseline", "GCBPUB": "RelaxPUB", "Norules": "RelaxPUB"}
"""The ablations have no released program, so each takes the speed-up of the variant that it is made from."""


class _Claim(NamedTuple):
    name: str
    statement: str
    test: Callable[..., evidence.Finding]
    subjects: list[tuple[str, ...]]
    """The algorithms that the test takes, once for each host."""
    per_benchmark: bool = False
    population: str = BENCHMARKS


def _against(first: str, second: str, hosts: tuple[str, ...] = HOSTS) -> list[tuple[str, ...]]:
    return [(f"{first}-{host}", f"{second}-{host}" if second else host) for host in hosts]


_MAPLEX, _PARTITIONING, _OLDER_PUB = ("Maplex",), ("kPlexS", "DiseMKP", "KPLEX"), ("kPlexS", "KPLEX")
_RELAX_PUB = _against("RelaxPUB", "")

# fmt: off
_CLAIMS = [
    _Claim("relaxgcb_beats_gcb", "RelaxGCB beats GCB",
           evidence.beats, _against("RelaxGCB", "", _MAPLEX), per_benchmark=True),
    _Claim("relaxgcb_complements_pub", "RelaxGCB and the partition bounds are complementary",
           evidence.complements, _against("RelaxGCB", "", _PARTITIONING)),
    _Claim("relaxpub_improves_hosts", "RelaxPUB improves every host, on dense and on sparse graphs",
           evidence.beats, _RELAX_PUB, per_benchmark=True),
    _Claim("relaxpub_robust_in_k", "RelaxPUB keeps its lead over diverse k",
           evidence.keeps_up_at_every_k, _RELAX_PUB),
    _Claim("smaller_trees", "RelaxPUB prunes more branches",
           evidence.has_smaller_trees, _RELAX_PUB, population=TABLE_1),
    _Claim("orders_of_magnitude", "RelaxPUB shrinks trees by several orders of magnitude",
           evidence.has_far_smaller_trees, _RELAX_PUB, population=TABLE_1),
    _Claim("new_instances_solved", "RelaxPUB solves many instances that the baseline cannot",
           evidence.solves_what_the_other_cannot, _RELAX_PUB, population=TABLE_1),
    _Claim("relaxgcb_contributes", "RelaxGCB contributes a lot within RelaxPUB",
           evidence.often_colours, [pair[:1] for pair in _RELAX_PUB], population=TABLE_1),
    _Claim("gcbpub_beats_baseline", "Combining a colouring and a partition bound helps: baseline < GCBPUB",
           evidence.beats, _against("GCBPUB", "", _PARTITIONING)),
    _Claim("tisub_beats_gcb", "TISUB improves on GCB: GCBPUB < Norules",
           evidence.beats, _against("Norules", "", _MAPLEX) + _against("Norules", "GCBPUB", _PARTITIONING)),
    _Claim("rules_help", "The two rules improve on TISUB: Norules < RelaxPUB",
           evidence.beats, _against("RelaxGCB", "Norules", _MAPLEX) + _against("RelaxPUB", "Norules", _PARTITIONING)),
    _Claim("disepub_hardly_helps", "DisePUB alone hardly improves kPlexS and KPLEX",
           evidence.hardly_beats, _against("Dise", "", _OLDER_PUB)),
    _Claim("gain_is_from_relaxgcb", "The gain of RelaxPUB comes from RelaxGCB, not from DisePUB",
           evidence.beats, _against("RelaxPUB", "Dise", _OLDER_PUB)),
]
_TRENDS = [
    ("fewer_solved_as_k_grows", "Fewer instances are solved as k grows (up to 7)", "dimacs2", 1, 7, False),
    ("fewer_solved_as_k_grows", "Fewer instances are solved as k grows", "realworld", 1, math.inf, False),
    ("more_solved_at_large_k", "More instances are solved again at k = 10 and 15", "dimacs2", 7, 15, True),
]
# fmt: on
_ON_TIME = (
    evidence.beats,
    evidence.complements,
    evidence.hardly_beats,
    evidence.keeps_up_at_every_k,
    evidence.solves_what_the_other_cannot,
)
"""The tests that the speed of our port could decide."""
_COLUMNS = ["claim", "statement", "benchmark", "algorithms", "verdict", "numbers", "instances", "synthetic_instances"]
_COLUMNS += ["missing_runs", "time_limit", "measure", "needs", "threshold", "effect", "low", "high", "graphs"]
_COLUMNS += ["reading", "slowed_verdict", "slowed_effect", "slowed_low", "slowed_high"]
_COLUMNS += ["population", "families", "median", "leans_on", "least_without_one", "most_without_one"]


@lru_cache(maxsize=1)  # A table and a figure both show them.
def claims(results: Results) -> pd.DataFrame:
    """A row for each claim, host and benchmark that the paper makes it of, if the experiment has them.

    A claim's rows on the paper's population come first. If the experiment has other instances, rows on all follow.
    """
    return pd.DataFrame(_rows(results) if compared_hosts(results.experiment) else [], columns=_COLUMNS)


def _rows(results: Results) -> Iterator[dict[str, Any]]:
    populations = _populations(results)
    for claim in _CLAIMS:
        for population, benchmark, part in _parts(populations[claim.population], claim.per_benchmark):
            for subjects in (subjects for subjects in claim.subjects if set(subjects) <= set(part.algorithms)):
                finding = claim.test(part, *subjects)
                slowed = claim.test(at_cpp_speed(part, subjects), *subjects) if claim.test in _ON_TIME else None
                row = _row(claim.name, claim.statement, benchmark, part, subjects, finding)
                yield row | _slowed_columns(slowed) | {"population": population}
    for name, statement, said_of, least_k, most_k, rising in _TRENDS:
        for population, benchmark, part in _parts(populations[BENCHMARKS], per_benchmark=True):
            if benchmark == said_of and sum(least_k <= k <= most_k for k in part.runs.k.unique()) > 1:
                row = _row(name, statement, benchmark, part, (), evidence.trend_in_k(part, least_k, most_k, rising))
                yield row | _slowed_columns(None) | {"population": population}


class _Population(NamedTuple):
    name: str
    papers: Results
    """The runs on it."""
    whole: Results


def _populations(results: Results) -> dict[str, _Population]:
    runs = results.runs
    listed = runs.graph.isin([graph.name for graph in results.experiment.graphs if graph.in_catalogue])
    in_table = listed & pd.MultiIndex.from_frame(runs[INSTANCE]).isin(paper_numbers().set_index(INSTANCE).index)
    # Table 1's instances are the authors' pick, so by themselves they are no sample of the benchmarks.
    in_benchmarks = listed & runs.k.isin(PAPER_K) & (not in_table.all())
    return {
        BENCHMARKS: _Population(BENCHMARKS, replace(results, runs=runs[in_benchmarks]), results),
        TABLE_1: _Population(TABLE_1, results.table1_run or replace(results, runs=runs[in_table]), results),
    }


def _parts(population: _Population, per_benchmark: bool) -> Iterator[tuple[str, str, Results]]:
    """Each with the name of its population, and its benchmark."""
    name, papers, whole = population
    parts = [("", papers, whole)]
    if per_benchmark:
        parts = [(word, papers.on(word), whole.on(word)) for word in benchmark_figures(whole.experiment)]
    yield from ((name, word, part) for word, part, _ in parts if len(part.runs))
    yield from ((OTHER, word, every) for word, part, every in parts if len(every.instances) > len(part.instances))


def _row(
    name: str, statement: str, benchmark: str, part: Results, subjects: tuple[str, ...], finding: evidence.Finding
) -> dict[str, Any]:
    return {
        "claim": name,
        "statement": statement,
        "benchmark": benchmark,
        "algorithms": " vs ".join(subjects),
        "verdict": finding.verdict,
        "numbers": finding.numbers,
        "instances": len(finding.used),
        "synthetic_instances": int(finding.used.synthetic.sum()),
        "missing_runs": sum(int((part.of(name).status == MISSING).sum()) for name in subjects or VARIANTS),
        "time_limit": part.experiment.time_limit,
        "measure": finding.criterion.measure,
        "needs": "at most" if finding.criterion.at_most else "at least",
        "threshold": finding.criterion.threshold,
        **finding.effect.columns(),
        "graphs": finding.effect.graphs,
        "families": finding.effect.families,
        "reading": _reading(finding),
        **_beside_the_mean(finding.ratios),
    }


def _beside_the_mean(ratios: pd.Series | None) -> dict[str, Any]:
    """How far a geometric mean rests on a few instances, or on one family."""
    if ratios is None:
        return {}
    means = evidence.without_each_family(ratios)
    return {
        "median": four_digits(ratios.median()),
        "leans_on": means.idxmin() if len(means) else "",
        "least_without_one": four_digits(means.min()),
        "most_without_one": four_digits(means.max()),
    }


def _slowed_columns(finding: evidence.Finding | None) -> dict[str, Any]:
    columns = {
        "verdict": finding.verdict if finding else "",
        **(finding.effect if finding else Effect()).columns(),
    }
    return {f"slowed_{name}": value for name, value in columns.items()}


def _reading(finding: evidence.Finding) -> str:
    """Why a claim is not said to hold: no gain, a small one and too little data are different things."""
    effect, criterion = finding.effect, finding.criterion
    if finding.verdict == evidence.HOLDS:
        return ""
    if finding.verdict == evidence.TOO_LITTLE_DATA:
        if effect.families < LEAST_FAMILIES:
            return f"{effect.families} of the {LEAST_FAMILIES} families of graphs that an interval needs"
        return "faster, but solves fewer" if effect.low >= criterion.threshold else "the interval allows both"
    if criterion.at_most:
        return "the gain is larger than claimed"
    if criterion.measure not in RATIOS:
        return "a share of the size claimed is ruled out"
    if effect.high < 1:
        return "the opposite holds"
    return "a gain, but smaller than claimed" if effect.low > 1 else "no difference: the gain claimed is ruled out"


@cache
def _port_speed_ups() -> pd.DataFrame:
    return pd.read_csv(Path(__file__).with_name("speed_ups.csv"), comment="#", index_col=["host", "benchmark"])


def port_speed_up(algorithm: str, benchmark: str) -> float:
    """On other graphs than the paper's, the geometric mean of its two benchmarks."""
    variant = VARIANTS[algorithm]
    column = "RelaxGCB" if algorithm == "Norules-Maplex" else _STAND_INS.get(variant.prefix, variant.prefix)
    by_benchmark = _port_speed_ups().loc[variant.host, column]
    return by_benchmark.get(benchmark, by_benchmark.prod() ** (1 / len(by_benchmark)))


def at_cpp_speed(results: Results, algorithms: tuple[str, ...]) -> Results:
    """The runs of these variants as the authors' programs would have made them: each slowed by our port's speed-up.

    The cut-off grows by the least of their speed-ups, since no run says what happens after its own cut-off. Dividing
    by that again keeps the unit, and a run that then passes the cut-off is unsolved.
    """
    runs = results.runs_of(algorithms)
    factors: dict[tuple[str, str], float] = {}
    for benchmark in runs.benchmark.unique():
        speed_ups = {name: port_speed_up(name, benchmark) for name in algorithms}
        factors |= {(benchmark, name): value / min(speed_ups.values()) for name, value in speed_ups.items()}
    seconds = runs.solve_seconds * [factors[key] for key in zip(runs.benchmark, runs.algorithm, strict=True)]
    solved = runs.solved & (seconds <= results.experiment.time_limit)
    return replace(results, runs=runs.assign(solve_seconds=seconds, solved=solved))
