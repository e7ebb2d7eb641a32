"""Which algorithms stand beside which."""

from collections.abc import Mapping

from relaxplex.variants import HOSTS, PAPER_VARIANTS

VARIANTS = {variant.name: variant for variant in PAPER_VARIANTS}

Prefixes = Mapping[str, tuple[str, ...]]
"""For each host, the variants that a figure or table of the paper shows. The empty prefix is the baseline."""

PERFORMANCE = dict.fromkeys(HOSTS, ("", "RelaxGCB", "RelaxPUB"))
ABLATION = dict.fromkeys(HOSTS, ("", "Dise", "GCBPUB", "Norules", "RelaxPUB")) | {
    "Maplex": ("", "Norules", "RelaxGCB", "RelaxPUB")  # Norules-Maplex is RelaxGCB, not RelaxPUB, without the rules.
}
TABLE_1 = dict.fromkeys(HOSTS, ("RelaxPUB", ""))


def by_host(algorithms: list[str], prefixes: Prefixes) -> dict[str, list[str]]:
    """For each host in use, the variants that the paper shows; or all of its variants, if that is no comparison."""
    groups = {}
    for host in HOSTS:
        present = {
            VARIANTS[name].prefix: name for name in VARIANTS if name in algorithms and VARIANTS[name].host == host
        }
        shown = [present[prefix] for prefix in prefixes[host] if prefix in present]
        if present:
            groups[host] = shown if len(shown) > 1 else list(present.values())
    return groups


def bounds_and_baselines(algorithms: list[str]) -> list[tuple[str, str]]:
    """Host by host, each variant with one of the two new bounds whose baseline is there too."""
    pairs = [(f"{prefix}-{host}", host) for host in HOSTS for prefix in ("RelaxGCB", "RelaxPUB")]
    return [pair for pair in pairs if set(pair) <= set(algorithms)]


def other_algorithms(algorithms: list[str]) -> list[str]:
    """`auto` and external programs: those that belong to no host."""
    return [name for name in algorithms if name not in VARIANTS]
