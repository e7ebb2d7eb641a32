import numpy as np
import pandas as pd
import pytest

from relaxplex.variants import PAPER_VARIANTS
from relaxplex_harness.config.experiment import GraphSpec
from relaxplex_harness.report import evidence
from relaxplex_harness.report.claims import at_cpp_speed, claims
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

    graphs = [GraphSpec(f"{name[0]}{i}", name, [2, 7, 15]) for name in ("dimacs2", "realworld") for i in range(14)]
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
