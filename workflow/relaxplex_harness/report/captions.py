"""What each table and figure says about the runs behind it."""

from collections.abc import Collection, Iterable

import pandas as pd

from relaxplex_harness.config.experiment import Experiment
from relaxplex_harness.phrases import count, some
from relaxplex_harness.records.published import PUBLISHED_HOST
from relaxplex_harness.report.collect import CHECK, INSTANCE, MISSING, Results, mixed_instances, unsound
from relaxplex_harness.report.groups import VARIANTS, host_of


def caption(experiment: Experiment, runs: pd.DataFrame) -> str:
    """The instances, the cut-off, the meaning of solved, what is missing, and whether the CPUs differ."""
    instances = runs.drop_duplicates(INSTANCE)
    sentences = [
        f"{count(len(instances), 'instance')} on {count(runs.graph.nunique(), 'graph')};"
        f" cut-off {experiment.time_limit:g} CPU seconds."
    ]
    if synthetic := int(instances.synthetic.sum()):
        sentences.append(f"Synthetic graphs: {synthetic:,} of the instances.")
    if small := int((runs.status == "small_optimum").sum()):
        if experiment.count_only_proofs:
            sentences.append(f"Only proved optima count as solved; small_optimum ({count(small, 'run')}) does not.")
        else:
            sentences.append(
                f"As in the paper, small_optimum (no k-plex of size 2k-1; {count(small, 'run')}) counts as solved."
            )
    if names := unsound(runs):
        sentences.append(f"UNSOUND, with every run counted as an error: {some(names)}.")
    if errors := int((runs.status == "error").sum()):
        sentences.append(f"{count(errors, 'run')} ended in an error.")
    sentences += [what_rests_on_forecasts(experiment, runs), what_is_missing(runs), _where_runs_were_made(runs)]
    return " ".join(filter(None, sentences))


def caption_of_times(experiment: Experiment, runs: pd.DataFrame) -> str:
    """For whatever shows times or depends on them, as a count of solved runs does."""
    return f"{caption(experiment, runs)} {how_clocks_differ(experiment, runs)}".rstrip()


def caption_of_claims(results: Results) -> str:
    """The claims compare the paper's variants alone."""
    return caption(results.experiment, results.runs_of(VARIANTS))


def title_of_times(title: str, runs: pd.DataFrame) -> str:
    """A picture is often read without its caption."""
    return f"{title}, on DIFFERENT CPUs" if len(mixed_instances(runs)) else title


def how_clocks_differ(experiment: Experiment, runs: pd.DataFrame) -> str:
    """Empty if these runs were all timed alike."""
    shown = set(runs.algorithm[runs.status != MISSING])
    programs = [spec.name for spec in experiment.algorithms if spec.external and spec.name in shown]
    if not programs:
        return ""
    ours = ", while that of a variant or of auto does not" if len(shown) > len(programs) else ""
    return f"The time of another program ({some(programs)}) includes its start and its reading{ours}."


def how_nodes_differ(experiment: Experiment, compared: Iterable[Collection[str]]) -> str:
    """Empty if each of these sets of algorithms shares a host."""
    hosts = {spec.name: host_of(spec) or spec.name for spec in experiment.algorithms}
    alike = all(len({hosts[name] for name in names}) == 1 for names in compared)
    return "" if alike else "Each host and program counts nodes in its own way. "


def how_cpus_differ(runs: pd.DataFrame) -> str:
    if (models := runs.cpu.nunique()) < 2:
        return ""
    mixed = len(mixed_instances(runs))
    within = f"mixed on {count(mixed, 'instance')}, whose times are not comparable"
    return f"The times come from {models} CPU models, {within if mixed else 'but all runs of an instance share one'}."


def _where_runs_were_made(runs: pd.DataFrame) -> str:
    sentences = [how_cpus_differ(runs)]
    if len(taken := runs[runs.host == PUBLISHED_HOST]):
        sentences.append(
            f"Taken from the published runs, on {some(taken.cpu.dropna().unique())}: {count(len(taken), 'run')} of"
            f" {some(taken.algorithm.unique())}."
        )
    if len(taken) or len(mixed_instances(runs)):
        sentences.append("Node counts compare on any machine; times and solved counts only on the same CPU.")
    return " ".join(filter(None, sentences))


def what_is_missing(runs: pd.DataFrame) -> str:
    missing = runs[runs.status == MISSING]
    if missing.empty:
        return "No run is missing."
    graphs = missing.graph[missing.reason == "no graph"].unique()
    reason = f"; {count(len(graphs), 'graph')} could not be had ({some(graphs)})" if len(graphs) else ""
    return f"MISSING: {len(missing):,} of {count(len(runs), 'run')}{reason}."


def what_rests_on_forecasts(experiment: Experiment, runs: pd.DataFrame) -> str:
    """Empty for an experiment without forecasts. The check is that of the whole experiment."""
    if not experiment.forecast or runs.empty:
        return ""
    hopeless = int((runs.status == "hopeless").sum())
    checks, misses = runs[CHECK].iloc[0]
    outcome = f"{misses:,} of them FINISHED" if misses else "none of them finished"
    if checks == 1:
        outcome = "it FINISHED" if misses else "it did not finish"
    check = f"{count(checks, 'such run')} went on as a check, and {outcome}" if checks else "none was drawn as a check"
    return (
        f"{hopeless:,} of these {count(len(runs), 'run')} rest on a forecast: ended early as hopeless, and counted as"
        f" unsolved. In the whole experiment {check}."
    )


def graph_label(name: str, synthetic: bool) -> str:
    return f"{name} (synthetic)" if synthetic else name
