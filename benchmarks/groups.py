"""Which groups does Algorithm 4 choose on sampled nodes, and what do TISUB and each rule add to it?

The algorithm runs here as the paper prints it, to its end, and shares no code with the hosts' covering loop.
"""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

import click
import numpy as np
import yaml

from benchmarks import options
from benchmarks.reference import Reference, load
from benchmarks.table import Row, grouped, measure_all, print_markdown
from relaxplex.plugins.node import Node, VertexSet
from relaxplex.variants import find_variant
from relaxplex.workbench.sample import sample_nodes
from relaxplex_harness.config.build import build_experiment

PRESET = Path(__file__).parents[1] / "workflow/presets/measured-tightness.yaml"
ALGORITHMS = ("GCBPUB-DiseMKP", "DiseMKP", "RelaxPUB-KPLEX")
NODES, SAMPLING_SECONDS = 30, 0.4


class Steps(NamedTuple):
    """The parts of RelaxPUB that are switched on."""

    colour: bool = True
    partition: bool = True
    tisub: bool = True
    rule_1: bool = False
    rule_2: bool = False


BOUNDS = {
    "GCB": Steps(partition=False, tisub=False),
    "TISUB": Steps(partition=False),
    "DisePUB": Steps(colour=False),
    "GCBPUB": Steps(tisub=False),
    "Norules": Steps(),
    "Rule 1": Steps(rule_1=True),
    "Rule 2": Steps(rule_2=True),
    "RelaxPUB": Steps(rule_1=True, rule_2=True),
}


class Group(NamedTuple):
    vertices: int
    cost: int

    def beats(self, other: "Group") -> bool:
        size, other_size = self.vertices.bit_count(), other.vertices.bit_count()
        return (size * other.cost, size) > (other_size * self.cost, other_size) or not other.vertices


class SortedNode:
    """Its candidates are numbered in the order in which the hosts colour them, ties apart. A set is a number's bits."""

    def __init__(self, node: Node) -> None:
        count = len(node.candidates)
        misses = count - node.adjacency[:count, :count].sum(1)
        order = np.argsort(misses / (node.slack[:count] - 1 + 1e-8), kind="stable")
        vertices = np.concatenate([order, node.members])
        self.k, self.order = node.k, order
        self.rows = [VertexSet.of(row).bits for row in node.adjacency[vertices][:, order]]
        self.slack: list[int] = node.slack[vertices].tolist()
        self.members = [u for u in range(count, len(vertices)) if self.slack[u]]

    def rounds(self, steps: Steps) -> Iterator[tuple[Group, Group]]:
        """The colour group on offer, and the group that is chosen. With no colouring, one vertex is on offer."""
        pool = (1 << len(self.order)) - 1
        while pool:
            colour = self._colour_group(pool, steps) if steps.colour else Group(pool & -pool, 1)
            partition = self._partition_group(pool) if steps.partition else Group(0, 0)
            chosen = colour if colour.beats(partition) else partition
            yield colour, chosen
            pool &= ~chosen.vertices

    def _colour_group(self, pool: int, steps: Steps) -> Group:
        free, group = pool, 0
        while free:
            group |= (lowest := free & -free)
            free &= ~(lowest | self.rows[lowest.bit_length() - 1])
        slacks = sorted((self.slack[v] if steps.tisub else self.k for v in _listed(group)), reverse=True)
        cost = sum(slack >= i for i, slack in enumerate(slacks, 1))
        if steps.rule_1:
            loose_or_conflicting = sum(1 << v for v in _listed(group) if self.slack[v] > cost)
            for v in _listed(pool & ~group):
                if (wider := loose_or_conflicting | 1 << v | self.rows[v] & group).bit_count() <= cost:
                    group, loose_or_conflicting = group | 1 << v, wider
        if steps.rule_2:
            for v in _listed(pool & ~group):
                if self.slack[v] < cost and (self.rows[v] & group).bit_count() <= cost - self.slack[v]:
                    group |= 1 << v
        return Group(group, cost)

    def _partition_group(self, pool: int) -> Group:
        best = Group(0, 0)
        for u in self.members:
            missed = pool & ~self.rows[u]
            if missed and (group := Group(missed, min(missed.bit_count(), self.slack[u]))).beats(best):
                best = group
        return best

    def tisub_is_lower(self, colour: Group) -> bool:
        return colour.cost < min(colour.vertices.bit_count(), self.k)


def _listed(bits: int) -> Iterator[int]:
    while bits:
        yield (bits & -bits).bit_length() - 1
        bits &= bits - 1


def counts(node: SortedNode) -> Counter[str]:
    """Each bound's value, less |S|; and the rounds of Norules and of TISUB alone, by what happens in them."""
    rounds = {name: list(node.rounds(steps)) for name, steps in BOUNDS.items()}
    found = Counter({name: sum(chosen.cost for _, chosen in rounds[name]) for name in BOUNDS})
    for colour, chosen in rounds["Norules"]:
        taken, lower = chosen is colour, node.tisub_is_lower(colour)
        found.update(rounds=1, lower=lower, taken=taken, taken_lower=taken and lower)
        found.update(taken_saving=taken and colour.cost < colour.vertices.bit_count())
    found.update(alone_rounds=len(rounds["TISUB"]))
    found.update(alone_lower=sum(node.tisub_is_lower(colour) for colour, _ in rounds["TISUB"]))
    return found


def measure(task: tuple[str, int, str], reference: Reference) -> Row:
    """Weighted means over the nodes."""
    graph, k, algorithm = task
    sample = sample_nodes(load(reference.path(graph)), k, find_variant(algorithm), NODES, SAMPLING_SECONDS, 0)
    found = [counts(SortedNode(node.unpack())) for node in sample.nodes]
    keys = [*BOUNDS, "rounds", "lower", "taken", "taken_lower", "taken_saving", "alone_rounds", "alone_lower"]
    means = {key: round(fmean([node[key] for node in found], sample.weights), 4) if found else None for key in keys}
    facts = {"graph": graph, "k": k, "host": algorithm, "source": str(sample.source)}
    return facts | {"nodes": len(found)} | means


def summary(rows: list[Row]) -> Row:
    """Each instance counts once. A share of rounds is a ratio of sums in which it also does."""

    def percent(part: str, whole: str, rounds: str = "rounds") -> float | None:
        total = sum(row[whole] / row[rounds] for row in rows)
        return 100 * sum(row[part] / row[rounds] for row in rows) / total if total else None

    return {
        "instances": len(rows),
        **{name: fmean(row[name] for row in rows) for name in BOUNDS},
        "alone: TISUB is lower, %": percent("alone_lower", "alone_rounds", "alone_rounds"),
        "offered: TISUB is lower, %": percent("lower", "rounds"),
        "of those, chosen, %": percent("taken_lower", "lower"),
        "colour is chosen, %": percent("taken", "rounds"),
        "of those, TISUB is lower, %": percent("taken_lower", "taken"),
        "of those, cost below size, %": percent("taken_saving", "taken"),
    }


@click.command(context_settings=options.SETTINGS, help=__doc__)
@click.option("-a", "hosts", type=options.variant_name, multiple=True, default=ALGORITHMS, help="Whose nodes.")
@options.graphs
@options.k_values
@options.csv_path
@options.reference
def main(
    hosts: tuple[str, ...],
    graphs: tuple[str, ...],
    k_values: tuple[int, ...],
    csv_path: Path | None,
    reference: Reference,
) -> None:
    if "auto" in hosts:
        raise click.UsageError("auto uses none of these bounds; name one of the paper's variants")
    specs = build_experiment(yaml.safe_load(PRESET.read_text(encoding="utf-8")), identify_files=False).graphs
    held = reference.at_hand({spec.name for spec in specs if options.wanted(spec.name, graphs)}, PRESET.name)
    instances = [(spec.name, k) for spec in specs if spec.name in held for k in spec.k]
    tasks = [(graph, k, host) for graph, k in instances if options.wanted(k, k_values) for host in hosts]
    columns = {"graph": -18, "k": 3, "host": -16, "source": 6} | dict.fromkeys(BOUNDS, 8)
    rows = measure_all(partial(measure, reference=reference), tasks, columns, csv_path, 1)
    for (host,), of_host in grouped((row for row in rows if row["nodes"]), "host").items():
        parts = {k: part for (k,), part in grouped(of_host, "k").items()} | {"all": of_host}
        lines = ({"k": k} | summary(part) for k, part in parts.items())
        print_markdown(f"Mean values, and shares of the rounds, on the nodes of {host}", lines)


if __name__ == "__main__":
    main()
