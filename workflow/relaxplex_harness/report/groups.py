"""Which algorithms stand together in the panels and tables that follow the paper's."""

from collections.abc import Mapping

from relaxplex.variants import HOSTS, PAPER_VARIANTS
from relaxplex_harness.config.experiment import AlgorithmSpec, Experiment

VARIANTS = {variant.name: variant for variant in PAPER_VARIANTS}

Prefixes = Mapping[str, tuple[str, ...]]
"""For each host, the variants that a figure or table of the paper shows. The empty prefix is the baseline."""

PERFORMANCE = dict.fromkeys(HOSTS, ("", "RelaxGCB", "RelaxPUB"))
ABLATION = dict.fromkeys(HOSTS, ("", "Dise", "GCBPUB", "Norules", "RelaxPUB")) | {
    "Maplex": ("", "Norules", "RelaxGCB", "RelaxPUB")  # Norules-Maplex is RelaxGCB, not RelaxPUB, without the rules.
}
TABLE_1 = dict.fromkeys(HOSTS, ("RelaxPUB", ""))


def host_of(algorithm: AlgorithmSpec) -> str | None:
    """None for `auto`, for a program, and for a variant that is not the paper's."""
    variant = VARIANTS.get(algorithm.base or algorithm.name)
    return variant.host if variant else None


def by_host(experiment: Experiment, prefixes: Prefixes) -> dict[str, list[str]]:
    """For each host in use, its variants and the algorithms based on them.

    Of a host with all its variants, only those that the paper shows there and those of the experiment's pairs.
    """
    paired = {name for pair in experiment.pairs for name in pair}
    groups = {}
    for host in HOSTS:
        present = _variants_of(experiment, host)
        shown = [present[prefix] for prefix in prefixes[host] if prefix in present]
        whole = len(present) == sum(variant.host == host for variant in PAPER_VARIANTS)
        shown += [name for name in present.values() if name not in shown and (name in paired or not whole)]
        shown += [spec.name for spec in experiment.algorithms if spec.base and host_of(spec) == host]
        if shown:
            groups[host] = shown
    return groups


def without_host(experiment: Experiment) -> list[str]:
    return [spec.name for spec in experiment.algorithms if not host_of(spec)]


def in_use(experiment: Experiment, prefixes: Prefixes) -> list[list[str]]:
    """Each host's group, and then each other algorithm as a group of its own."""
    return [*by_host(experiment, prefixes).values(), *([name] for name in without_host(experiment))]


def compared_hosts(experiment: Experiment) -> list[str]:
    """Those with two of the paper's variants or more. Without any, the experiment is not about the paper."""
    return [host for host in HOSTS if len(_variants_of(experiment, host)) > 1]


def bounds_and_baselines(algorithms: list[str]) -> list[tuple[str, str]]:
    """Host by host, each variant with one of the two new bounds whose baseline is there too."""
    pairs = [(f"{prefix}-{host}", host) for host in HOSTS for prefix in ("RelaxGCB", "RelaxPUB")]
    return [pair for pair in pairs if set(pair) <= set(algorithms)]


def _variants_of(experiment: Experiment, host: str) -> dict[str, str]:
    """Their names by their prefixes."""
    names = {spec.name for spec in experiment.algorithms}
    return {variant.prefix: name for name, variant in VARIANTS.items() if name in names and variant.host == host}
