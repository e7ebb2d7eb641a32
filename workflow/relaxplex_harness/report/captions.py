"""What each table and figure says about the runs behind it. A sentence that does not apply is left out."""

from collections.abc import Collection, Iterable

import pandas as pd

from relaxplex_harness.config.experiment import Experiment
from relaxplex_harness.phrases import count, some
from relaxplex_harness.records.published import PUBLISHED_HOST
from relaxplex_harness.report.collect import CHECK, INSTANCE, MISSING, Results, mixed_instances, unsound
from relaxplex_harness.report.groups import VARIANTS, host_of

_MOST_NAMED = 3


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))


def caption(experiment: Experiment, runs: pd.DataFrame) -> str:
    """The instances, the cut-off, the meaning of solved, and the runs that failed, are missing or are not ours."""
    instances, graphs = runs.drop_duplicates(INSTANCE), runs.drop_duplicates("graph")
    synthetic = f" ({graphs.synthetic.sum():,} synthetic)" if graphs.synthetic.any() else ""
    parts = [
        f"{count(len(instances), 'instance')} on {count(len(graphs), 'graph')}{synthetic};"
        f" cut-off {experiment.time_limit:g} CPU seconds."
    ]
    if small := int((runs.status == "small_optimum").sum()):
        verdict = "Not counted" if experiment.count_only_proofs else "Counted"
        parts.append(f"{verdict} as solved: {count(small, 'run')} showing only that no k-plex has 2k-1 vertices.")
    if names := unsound(runs):
        parts.append(f"UNSOUND, with every run counted as an error: {some(names)}.")
    if errors := int((runs.status == "error").sum()):
        parts.append(f"{count(errors, 'run')} ended in an error.")
    return sentences(*parts, _what_rests_on_forecasts(runs), what_is_missing(runs), _what_was_taken(runs))


def caption_of_times(experiment: Experiment, runs: pd.DataFrame) -> str:
    """For whatever shows times or depends on them, as a count of solved runs does."""
    return sentences(caption(experiment, runs), how_cpus_differ(runs), _how_clocks_differ(experiment, runs))


def caption_of_claims(results: Results) -> str:
    """The claims compare the paper's variants alone."""
    return caption_of_times(results.experiment, results.runs_of(VARIANTS))


def cpu_warning(runs: pd.DataFrame) -> str:
    """For a heading, since a picture is often read without its caption. Empty if no instance mixes CPU models."""
    names = on_another_cpu(runs)
    if not names:
        return ""
    return f"{names[0]} on a DIFFERENT CPU" if len(names) == 1 and len(names[0]) < 16 else "on DIFFERENT CPUs"


def on_another_cpu(runs: pd.DataFrame) -> list[str]:
    """The algorithms that somewhere ran on another CPU model than most did on that instance, or in a tie the first."""
    runs = runs.dropna(subset="cpu")
    runs = runs.assign(peers=runs.groupby([*INSTANCE, "cpu"]).cpu.transform("size"))
    usual = runs.sort_values("peers", ascending=False, kind="stable").groupby(INSTANCE).cpu.transform("first")
    return list(runs.algorithm[runs.cpu != usual.reindex(runs.index)].unique())


def how_cpus_differ(runs: pd.DataFrame) -> str:
    if (models := runs.cpu.nunique()) < 2:
        return ""
    if not (names := on_another_cpu(runs)):
        return f"{models} CPU models, never mixed within an instance."
    who = f"{some(names)} ran on another CPU model" if len(names) <= _MOST_NAMED else "CPU models are mixed"
    return f"On {count(len(mixed_instances(runs)), 'instance')} {who}, so those times do not compare."


def _how_clocks_differ(experiment: Experiment, runs: pd.DataFrame) -> str:
    shown = set(runs.algorithm[runs.status != MISSING])
    programs = [spec.name for spec in experiment.algorithms if spec.external and spec.name in shown]
    if not programs:
        return ""
    only = "Only the" if len(shown) > len(programs) else "The"
    return f"{only} times of {some(programs)} include starting and reading the graph."


def how_nodes_differ(experiment: Experiment, compared: Iterable[Collection[str]]) -> str:
    """Empty if each of these sets of algorithms shares a host."""
    hosts = {spec.name: host_of(spec) or spec.name for spec in experiment.algorithms}
    alike = all(len({hosts[name] for name in names}) == 1 for names in compared)
    return "" if alike else "Each host and program counts nodes in its own way. "


def _what_was_taken(runs: pd.DataFrame) -> str:
    taken = runs[runs.host == PUBLISHED_HOST]
    if taken.empty:
        return ""
    return (
        f"Taken from the published runs, on {some(taken.cpu.dropna().unique())}: {count(len(taken), 'run')} of"
        f" {some(taken.algorithm.unique())}. Node counts compare on any machine, times only on the same CPU."
    )


def what_is_missing(runs: pd.DataFrame) -> str:
    missing = runs[runs.status == MISSING]
    if missing.empty:
        return ""
    graphs = missing.graph[missing.reason == "no graph"].unique()
    reason = f"; {count(len(graphs), 'graph')} could not be had ({some(graphs)})" if len(graphs) else ""
    return f"MISSING: {len(missing):,} of {count(len(runs), 'run')}{reason}."


def _what_rests_on_forecasts(runs: pd.DataFrame) -> str:
    """The check is that of the whole experiment."""
    if not (hopeless := int((runs.status == "hopeless").sum())):
        return ""
    checks, misses = runs[CHECK].iloc[0]
    outcome = f"{misses:,} of {count(checks, 'check')} FAILED" if misses else f"{count(checks, 'check')}, none failed"
    return (
        f"{hopeless:,} of these {count(len(runs), 'run')} rest on a forecast, and count as unsolved"
        f" ({outcome if checks else 'not checked'})."
    )


def graph_label(name: str, synthetic: bool) -> str:
    return f"{name} (synthetic)" if synthetic else name
