import numpy as np
import pandas as pd
import pytest

from relaxplex.variants import PAPER_VARIANTS
from relaxplex_harness.config.build import ConfigError, build_experiment
from relaxplex_harness.config.experiment import GraphSpec
from relaxplex_harness.report import evidence
from relaxplex_harness.report.claims import BENCHMARKS, OTHER, TABLE_1, at_cpp_speed, claims
from relaxplex_harness.report.evidence import DOES_NOT_HOLD, HOLDS, TOO_LITTLE_DATA

NEVER = 999


def sized(nodes):
    return {"nodes": nodes}


@pytest.mark.parametrize(
    ("test", "outcomes", "verdict"),
    [
        (evidence.beats, [(1, 2)] * 5, HOLDS),
        (evidence.beats, [(1, 2)] * 4, TOO_LITTLE_DATA),
        (evidence.beats, [(2, 1)] * 5, DOES_NOT_HOLD),
        (evidence.beats, [(1, 1.05)] * 30, DOES_NOT_HOLD),
        (evidence.beats, [(0.001, 0.01)] * 30, TOO_LITTLE_DATA),
        (evidence.beats, [(1, NEVER)] * 5, HOLDS),
        (evidence.beats, [(1, NEVER)] * 5 + [(2, 1)] * 30, TOO_LITTLE_DATA),
        (evidence.beats, [(NEVER, 99)] + [(1, 2)] * 30, TOO_LITTLE_DATA),
        (evidence.beats, [(1, None), (1, {"status": "error"})] * 10, TOO_LITTLE_DATA),
        (evidence.complements, [(1, 2), (2, 1)] * 15, HOLDS),
        (evidence.complements, [(1, 2), (2, 1)] * 3, TOO_LITTLE_DATA),
        (evidence.complements, [(1, 2)] * 3 + [(2, 1)] * 16, TOO_LITTLE_DATA),
        (evidence.complements, [(1, 2)] * 6 + [(2, 1)] * 74, DOES_NOT_HOLD),
        (evidence.complements, [(1, 2)] * 14, TOO_LITTLE_DATA),
        (evidence.complements, [(1, 2)] * 30, DOES_NOT_HOLD),
        (evidence.hardly_beats, [(1, 1.2)] * 10, HOLDS),
        (evidence.hardly_beats, [(1, 1.2)] * 4, TOO_LITTLE_DATA),
        (evidence.hardly_beats, [(1, 1.3)] * 10, DOES_NOT_HOLD),
        (evidence.solves_what_the_other_cannot, [(1, NEVER)] * 5, HOLDS),
        (evidence.solves_what_the_other_cannot, [(1, 2)] * 30, TOO_LITTLE_DATA),
        (evidence.solves_what_the_other_cannot, [(NEVER, NEVER)] * 30, TOO_LITTLE_DATA),
        (evidence.solves_what_the_other_cannot, [(NEVER, NEVER)] * 70, DOES_NOT_HOLD),
        (evidence.has_smaller_trees, [(sized(10), sized(1000))] * 5, HOLDS),
        (evidence.has_smaller_trees, [(sized(10), sized(999))] * 5, TOO_LITTLE_DATA),
        (evidence.has_far_smaller_trees, [(sized(0), sized(1000))] * 10, HOLDS),
        (evidence.has_far_smaller_trees, [(sized(20), sized(1000))] * 10, DOES_NOT_HOLD),
    ],
)
def test_verdicts_at_their_thresholds(fabricate, test, outcomes, verdict):
    results = fabricate(map(str, range(len(outcomes))), "AB", lambda i, _, name: outcomes[int(i)]["AB".index(name)])
    assert test(results, "A", "B").verdict == verdict


def test_many_values_of_k_do_not_make_up_for_few_graphs(fabricate):
    results = fabricate("abcd", "AB", lambda _, __, name: 1 if name == "A" else 9, k=range(2, 12))
    finding = evidence.beats(results, "A", "B")
    assert (finding.verdict, finding.effect.value, finding.effect.graphs) == (TOO_LITTLE_DATA, pytest.approx(9), 4)


@pytest.mark.parametrize("graphs", [6, 30])
def test_intervals_cover_the_truth_when_the_instances_of_a_graph_go_together(graphs):
    random = np.random.default_rng(graphs)
    index = pd.MultiIndex.from_product([range(graphs), range(8)], names=["graph", "k"])
    covered = 0
    for _ in range(200):
        noise = random.normal(size=graphs).repeat(8) + random.normal(scale=0.3, size=len(index))
        effect = evidence.geometric_mean(pd.Series(3 * np.exp(noise), index))
        covered += effect.low <= 3 <= effect.high
    assert 180 <= covered <= 198


@pytest.mark.parametrize("sizes", [[8] * 5, [30, 14, 12, 6, 4, 3, 2, 2, 1, 1], [20, 3, 2, 1, 1]], ids=str)
@pytest.mark.parametrize("skewed", [False, True])
def test_intervals_mostly_cover_the_truth_with_few_and_unequal_families(sizes, skewed):
    random, family = np.random.default_rng(0), np.repeat(range(len(sizes)), sizes)
    index = pd.MultiIndex.from_arrays([range(len(family)), [f"f{i}" for i in family]], names=["graph", "family"])
    covered = 0
    for _ in range(200):
        effects = random.exponential(size=len(sizes)) - 1 if skewed else random.normal(size=len(sizes))
        noise = effects[family] + random.normal(scale=0.5, size=len(index))
        effect = evidence.geometric_mean(pd.Series(3 * np.exp(noise), index))
        covered += effect.low <= 3 <= effect.high
    assert 165 <= covered <= 198


def configured(graphs):
    config = {"name": "x", "graphs": graphs, "k": [2], "time_limit": 1, "algorithms": ["auto"]}
    return build_experiment(config, identify_files=False).graphs


@pytest.mark.parametrize(
    ("graphs", "families"),
    [
        (["brock*"], 1),
        (["san*", "socfb-MIT", "socfb-CMU", "socfb-OR", "soc-karate"], 5),
        ([{"name": f"brock{i}", "path": "x"} for i in range(6)], 6),
        ([{"name": str(i), "path": "x", "family": f"f{i % 2}"} for i in range(6)], 2),
        (["brock200_1", {"name": "brock", "path": "x"}], 2),
    ],
)
def test_a_family_is_stated_and_counts_as_one_sample(fabricate, graphs, families):
    results = fabricate(configured(graphs), "AB", lambda _, __, name: 1 if name == "A" else 9)
    finding = evidence.beats(results, "A", "B")
    assert (finding.effect.families, finding.verdict) == (families, HOLDS if families >= 5 else TOO_LITTLE_DATA)


def test_a_benchmark_graph_keeps_the_catalogues_family():
    with pytest.raises(ConfigError, match="has a family, so it needs a path or a generator"):
        configured([{"name": "keller4", "family": "mine"}])


def test_a_mean_that_leans_on_one_family_shows_it(fabricate):
    gains = {"san1000": 64, "san200_0.7_1": 64, "keller5": 1, "C250.9": 4, "MANN_a9": 2}
    results = fabricate(gains, ["RelaxGCB-Maplex", "Maplex"], lambda graph, _, name: gains[graph] ** (name == "Maplex"))
    row = claims(results).iloc[0]
    assert row[["effect", "median", "leans_on", "least_without_one"]].tolist() == [8, 4, "san", 2]
    assert row.most_without_one == pytest.approx(2 ** (15 / 4), rel=1e-3)


def test_a_claim_is_judged_first_on_the_papers_population(fabricate):
    def outcome(graph, k, name):
        return sized(1000 * (400 if (graph, k, name) == ("keller4", 2, "KPLEX") else 1))

    def rows(graphs, claim):
        table = claims(fabricate(graphs, ["RelaxPUB-KPLEX", "KPLEX"], outcome))
        return table[table.claim == claim][["population", "instances", "effect"]].to_numpy().tolist()

    # Of these, Table 1 has only k = 2, and the paper never takes k = 8.
    assert rows([GraphSpec("keller4", "dimacs2", [2, 3])], "orders_of_magnitude") == [[TABLE_1, 1, 400], [OTHER, 2, 20]]
    for k, expected in ([2], [[OTHER, 1, 1]]), ([2, 3, 8], [[BENCHMARKS, 2, 1], [OTHER, 3, 1]]):
        assert rows([GraphSpec("keller4", "dimacs2", k)], "relaxpub_improves_hosts") == expected
    assert rows([GraphSpec("keller4", "dimacs2", [3])], "relaxpub_improves_hosts") == [[BENCHMARKS, 1, 1]]
    assert rows([GraphSpec("mine", "dimacs2", [2], path="x")], "smaller_trees") == [[OTHER, 1, 1]]


@pytest.mark.parametrize("size", [7, 8])
def test_the_median_is_the_usual_one(size):
    values = pd.Series(np.random.default_rng(0).random(size), pd.Index(range(size), name="graph"))
    assert evidence.median(values).value == values.median()


@pytest.mark.parametrize(
    ("seconds", "reading"),
    [
        (0.5, "the opposite holds"),
        (1, "no difference: the gain claimed is ruled out"),
        (1.05, "a gain, but smaller than claimed"),
    ],
)
def test_no_difference_is_told_from_a_loss_and_from_a_small_gain(fabricate, seconds, reading):
    table = claims(
        fabricate("abcde", ["RelaxGCB-Maplex", "Maplex"], lambda _, __, name: seconds if name == "Maplex" else 1)
    )
    assert (table.verdict[0], table.reading[0]) == (DOES_NOT_HOLD, reading)


def test_a_lead_that_is_due_to_our_port_goes_when_variants_are_slowed(fabricate):
    pair = ("RelaxPUB-kPlexS", "kPlexS")
    results = fabricate(
        "abcdef", pair, lambda graph, _, name: (60 if graph == "f" else 1) * (1.5 if name == "kPlexS" else 1)
    )
    row = claims(results).query("claim == 'relaxpub_improves_hosts' and effect > 0").iloc[0]
    assert (row.verdict, row.effect, row.slowed_verdict) == (HOLDS, 1.5, DOES_NOT_HOLD)
    slowed = at_cpp_speed(results, pair)
    assert slowed.of("kPlexS").par2.tolist() == [1.5] * 5 + [90]
    assert slowed.of("RelaxPUB-kPlexS").par2.tolist() == pytest.approx([27.1 / 12.3] * 5 + [200])


def ordered_world(fabricate, strengths, nodes):
    """A variant solves the graphs below its strength; k makes them harder, and on DIMACS easier again from 10."""

    def outcome(graph, k, algorithm):
        prefix = algorithm.rpartition("-")[0]
        level = int(graph[1:]) + {2: 0, 7: 2, 15: 0 if graph[0] == "d" else 4}[k]
        if level >= strengths[prefix]:
            return NEVER
        return {"solve_seconds": 2 ** (level - strengths[prefix]) * 99, "nodes": nodes[prefix], "color_percent": 60}

    benchmarks = ("dimacs2", "realworld")
    graphs = [GraphSpec(f"{name[0]}{i}", name, [2, 7, 15], path="x") for name in benchmarks for i in range(14)]
    return claims(fabricate(graphs, [variant.name for variant in PAPER_VARIANTS], outcome))


def test_the_claims_hold_where_the_paper_is_right_and_fail_where_it_is_wrong(fabricate):
    strengths = {"": 4, "Dise": 4, "GCBPUB": 6, "Norules": 8, "RelaxGCB": 10, "RelaxPUB": 12}
    right = ordered_world(fabricate, strengths, dict.fromkeys(strengths, 1000) | {"": 10**6})
    assert set(right.claim[right.verdict != HOLDS]) == {"relaxgcb_complements_pub"}  # RelaxGCB never loses here.

    reverse = {prefix: 16 - strength for prefix, strength in strengths.items()}
    wrong = ordered_world(fabricate, reverse, dict.fromkeys(strengths, 10**6) | {"": 1000})
    unmoved = {"relaxgcb_contributes", "disepub_hardly_helps", "fewer_solved_as_k_grows", "more_solved_at_large_k"}
    assert set(wrong.claim[wrong.verdict != DOES_NOT_HOLD]) == unmoved


def test_only_the_claims_that_the_experiment_bears_on_have_a_row(fabricate):
    assert claims(fabricate(["g"], ["auto", "RelaxPUB-KPLEX"], lambda *_: 1, k=(2, 3))).empty
    table = claims(fabricate(["g"], ["auto", "Dise-KPLEX", "KPLEX"], lambda *_: 1, k=(2, 3)))
    assert table[["claim", "benchmark", "algorithms"]].to_numpy().tolist() == [
        ["disepub_hardly_helps", "", "Dise-KPLEX vs KPLEX"],
        ["fewer_solved_as_k_grows", "dimacs2", ""],
    ]
