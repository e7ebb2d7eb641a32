"""Find, generate or download one graph, and store it for the jobs.

Usage: python -m relaxplex_harness.graphs.prepare LAUNCH_FILE GRAPH
"""

import sys

from relaxplex.errors import RelaxplexError
from relaxplex.graph.read import read_graph
from relaxplex.graph.sparse import Graph
from relaxplex.graph.store import save_graph
from relaxplex.summary import Summary, summarise
from relaxplex_harness.describing import generated
from relaxplex_harness.describing.catalogue import catalogue
from relaxplex_harness.describing.experiment import DOWNLOADS_DIR, Experiment, GraphSpec
from relaxplex_harness.files import write_atomically
from relaxplex_harness.graphs.download import GraphUnavailable, fetch_graph
from relaxplex_harness.graphs.download.local import find_local
from relaxplex_harness.graphs.facts import GraphFacts, read_facts, write_facts
from relaxplex_harness.locks import hold


def prepare(experiment: Experiment, spec: GraphSpec) -> None:
    """Leaves the stored graph with its facts, or the experiment's note on why it is missing."""
    with hold(spec.prepared_path.parents[1] / "graphs.lock", spec.key):
        if read_facts(spec) is not None:
            return
        try:
            graph, summary, source = _benchmark_graph(experiment, spec) if spec.in_catalogue else _own_graph(spec)
        except GraphUnavailable as fault:
            write_atomically(experiment.missing_path(spec), f"{fault}\n")
            return
        known = catalogue()[spec.name].edges_sha256 if spec.in_catalogue else ""
        renumbered = known not in ("", summary.fingerprint)
        # Copies made for external programs from an earlier graph of this name must not outlive it.
        for stale in spec.prepared_path.parent.glob("input.*"):
            stale.unlink()
        spec.prepared_path.parent.mkdir(exist_ok=True)
        save_graph(graph, spec.prepared_path)
        write_facts(spec, GraphFacts(graph.n, graph.m, summary.degeneracy, summary.fingerprint, source, renumbered))


def _benchmark_graph(experiment: Experiment, spec: GraphSpec) -> tuple[Graph, Summary, str]:
    entry, folders = catalogue()[spec.name], experiment.graph_dirs
    if generated.is_defined(spec.name) and not find_local(spec.name, folders):
        graph = generated.from_definition(spec.name)
        if (summary := summarise(graph)).fingerprint == entry.edges_sha256:
            return graph, summary, "generated from its definition"
    fetched = fetch_graph(entry, folders, experiment.download, DOWNLOADS_DIR)
    return fetched.graph, fetched.summary, fetched.source


def _own_graph(spec: GraphSpec) -> tuple[Graph, Summary, str]:
    try:
        if spec.path is not None:
            graph, source = read_graph(spec.path, spec.format), spec.path
        else:
            arguments = ", ".join(f"{name}={value}" for name, value in spec.parameters.items())
            source = f"synthetic: {spec.generator}({arguments})"
            graph = generated.GENERATORS[str(spec.generator)](**spec.parameters)
    except (RelaxplexError, OSError, TypeError) as fault:
        raise GraphUnavailable(f"{spec.name} could not be had: {fault}") from None
    return graph, summarise(graph), source


def main(launch_file: str, graph: str) -> None:
    experiment = Experiment.load(launch_file)
    prepare(experiment, experiment.graph(graph))


if __name__ == "__main__":
    main(*sys.argv[1:])
