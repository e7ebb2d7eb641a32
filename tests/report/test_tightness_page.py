"""docs/reference/tightness.md, against the committed tables."""

from functools import cache
from statistics import geometric_mean

import pandas as pd
import pytest
import yaml

from benchmarks import ablation, groups
from relaxplex.variants import HOSTS
from relaxplex_harness.config.build import build_experiment
from relaxplex_harness.report.tightness import means, read_table
from support import ROOT

MEASURED = ROOT / "results/measured"
PAGE = " ".join((ROOT / "docs/reference/tightness.md").read_text(encoding="utf-8").split())
BOUNDS = ["GCB", "TISUB", "RelaxGCB", "PUB", "DisePUB", "GCBPUB", "Norules", "RelaxPUB"]
STEPS = {
    "sorted DisePUB": "From the host's own bound to DisePUB with the sort",
    "colour groups": "GCB's groups, which makes GCBPUB",
    "TISUB": "TISUB, which makes Norules",
    "the rules": "The rules, which makes RelaxPUB",
    "the sort alone": "*The sort alone, in GCBPUB*",
    "TISUB, with no sort": "*TISUB, if neither side sorts*",
    "TISUB and the sort": "*TISUB and the sort together*",
}
SHARES = {
    "alone: TISUB is lower, %": "Colour groups on which TISUB is below GCB, alone",
    "offered: TISUB is lower, %": "The same of those on offer beside partition groups",
    "of those, chosen, %": "Of the latter, those that are chosen",
    "colour is chosen, %": "Rounds that choose a colour group",
    "of those, TISUB is lower, %": "Chosen colour groups on which TISUB is below GCB",
    "of those, cost below size, %": "Chosen colour groups that cost less than their size",
}


def line(*cells):
    return f"| {' | '.join(cells)} |"


@cache
def table():
    return read_table(MEASURED / "tightness.csv")


def whole():
    return table()[table().depth.isna()]


@cache
def points(k=None):
    return means(table()[table().k == k] if k else table()).set_index(["by", "group", "bound"]).sort_index()


def rows_of_bounds():
    for bound in BOUNDS:
        gaps = (f"{points().mean_gap['k', k, bound]:.1f}" for k in ("2", "4", "7", "15"))
        overall = points().loc["all", "", bound]
        yield line(bound, *gaps, f"{overall.pruned_share:.0%}", f"{round(overall.nanoseconds, -1):.0f}")


def ratios_of_trees():
    trees = pd.read_csv(MEASURED / "tightness_trees.csv").dropna().set_index(["host", "k"])
    return pd.DataFrame({step: trees[before] / trees[after] for step, (before, after) in ablation.STEPS.items()})


def rows_of_steps():
    by_host = [ratios_of_trees().loc[host] for host in ablation.HOSTS]
    for step, words in STEPS.items():
        yield line(words, *(f"{geometric_mean(part[step]):.2f} ({part[step].median():.2f})" for part in by_host))
    yield line("Instances", *(str(len(part)) for part in by_host))


def summary_of_groups(query):
    rows = pd.read_csv(MEASURED / "tightness_groups.csv").query(f"nodes > 0 and {query}")
    return groups.summary(rows.to_dict("records"))


def rows_of_groups():
    parts = [summary_of_groups(f"host == '{host}'") for host in groups.ALGORITHMS]
    yield line("Vertices that TISUB saves alone", *(f"{part['GCB'] - part['TISUB']:.1f}" for part in parts))
    yield line("The same beside partition groups", *(f"{part['GCBPUB'] - part['Norules']:.2f}" for part in parts))
    for key, words in SHARES.items():
        yield line(words, *(f"{part[key]:.{part[key] < 1:d}f}%" for part in parts))


@pytest.mark.parametrize("rows", [rows_of_bounds, rows_of_steps, rows_of_groups])
def test_the_tables(rows):
    assert " ".join(rows()) in PAGE


def test_the_sample_is_the_presets_and_no_bound_is_unsound():
    preset = build_experiment(yaml.safe_load(groups.PRESET.read_text()), identify_files=False)
    wanted = [(graph.name, k, bound) for graph in preset.graphs for k in graph.k for bound in BOUNDS]
    assert sorted(zip(whole().graph, whole().k, whole().bound, strict=True)) == sorted(wanted)
    assert set(whole().host) == {preset.tightness.host} and whole().reason.isna().all() and not whole().unsound.any()
    sampled = whole().query("bound == 'GCB' and nodes > 0")
    sources, unsettled = sampled.source.value_counts(), sampled.groupby("k").unsettled_share.mean()
    assert f"same {sampled.nodes.sum():,.0f} search nodes, from {len(sampled)} instances" in PAGE
    assert (
        "search on {search} instances, a thinned tree on {walk}, and only its start on {start}".format(**sources)
        in PAGE
    )
    assert f"{unsettled[2]:.0%} of the weight at k = 2, and {unsettled[15]:.0%} at k = 15" in PAGE


def test_where_the_gain_comes_from():
    def fall(by, group):
        before, after = (points(2).mean_gap[by, group, bound] for bound in ("DisePUB", "RelaxPUB"))
        return f"{before:.2g} to {after:.1f}"

    assert f"DisePUB's {fall('depth', '2')}, and at depths 10 to 14 from {fall('depth', '10–14')}" in PAGE
    assert f"{fall('kind', 'dimacs2, 0.8 or more')} at a density of 0.8 or more" in PAGE
    assert f"{fall('kind', 'realworld, under 0.6')} on Real-world" in PAGE
    for measure in "mean_gap", "mean_value":
        by_k = whole().pivot_table(measure, "k", "bound")
        assert set(by_k.idxmin(axis=1)) == {"RelaxPUB"} and (by_k.DisePUB - by_k.RelaxPUB)[[4, 7, 15]].max() < 1
    by_depth = points().mean_gap["depth"].unstack().loc[list("1234")]
    assert (by_depth.GCBPUB - by_depth.Norules).abs().max() < 0.05
    at_2 = summary_of_groups("host == 'GCBPUB-DiseMKP' and k == 2")
    first, second = (at_2["Norules"] - at_2[rule] for rule in ("Rule 1", "Rule 2"))
    assert f"by {first:.1f} vertices, and Rule 2 by {second:.2f}" in PAGE
    by_k = ratios_of_trees().groupby("k").agg(geometric_mean)
    assert "gains {:.1f} at k = 2 and {:.1f} at k = 15".format(*by_k["sorted DisePUB"][[2, 15]]) in PAGE
    assert f"gain {by_k['the rules'][2]:.1f} at k = 2, and {by_k['the rules'].loc[4:].max():.1f} at most" in PAGE


def test_the_costs_and_the_published_trees():
    call = points().nanoseconds["all", ""]
    assert f"takes {call.RelaxPUB / call.DisePUB:.1f} times as long as one of DisePUB" in PAGE
    assert f"{call.RelaxPUB / call.GCB:.1f} times as long as one of GCB" in PAGE
    runs = pd.read_csv(MEASURED / "runs.csv", low_memory=False).set_index(["algorithm", "graph", "k"]).sort_index()
    long = runs.query("solve_seconds >= 1 and nodes >= 100_000").set_index("cpu", append=True)
    per_node = long.solve_seconds / long.nodes
    ratios = [(per_node[f"RelaxPUB-{host}"] / per_node[host]).dropna() for host in HOSTS]
    assert line("Median", *(f"{ratio.median():.1f}" for ratio in ratios)) in PAGE
    assert line("Instances", *(str(len(ratio)) for ratio in ratios)) in PAGE
    assert f"nodes take {(per_node['Norules-DiseMKP'] / per_node['GCBPUB-DiseMKP']).median():.2f} times" in PAGE
    nodes = runs[runs.solved].nodes.unstack("algorithm")
    pairs = [nodes[[f"GCBPUB-{host}", f"Norules-{host}"]].dropna().to_numpy() for host in ablation.HOSTS]
    gains = [geometric_mean(a / b for a, b in pair if max(a, b) >= 1000) for pair in pairs]
    assert "{:.2f} times smaller in kPlexS, {:.2f} in DiseMKP and {:.2f} in KPLEX".format(*gains) in PAGE
