"""Find, generate or download one graph, and store it for the jobs.

Usage: python -m relaxplex_harness.graphs.prepare LAUNCH_FILE GRAPH [all|download|convert]

A cluster takes a large graph in two steps: `download` on the login node reads nothing, and `convert` is submitted.
"""

import io
import os
import sys
from contextlib import redirect_stderr, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from relaxplex.errors import FileError, RelaxplexError
from relaxplex.graph import generators
from relaxplex.graph.sparse import Graph
from relaxplex.graph.store import load_graph, save_graph
from relaxplex.reduce.summary import Summary, summarise
from relaxplex_harness.config.catalogue import catalogue
from relaxplex_harness.config.digests import file_version
from relaxplex_harness.config.experiment import DOWNLOADS_DIR, LAUNCH_VARIABLE, Experiment, GraphSpec
from relaxplex_harness.files import write_atomically
from relaxplex_harness.graphs.download.fetch import GraphUnavailable, download_unread, fetch_graph
from relaxplex_harness.graphs.download.sources import find_local
from relaxplex_harness.graphs.facts import GraphFacts, file_state, is_renumbered, is_sound, read_facts, write_facts
from relaxplex_harness.locks import hold
from relaxplex_harness.processes.process_tree import end_with_snakemake


def prepare(experiment: Experiment, spec: GraphSpec, can_grow: bool = False) -> GraphFacts | None:
    """Leaves a sound stored graph, or returns None and leaves the experiment's note on why it is missing.

    With `can_grow`, a lack of memory is raised instead, since the next attempt will have more.
    """
    try:
        return _store(experiment, spec)
    except (GraphUnavailable, MemoryError) as fault:
        if isinstance(fault, MemoryError) and can_grow:
            raise
        note = fault if isinstance(fault, GraphUnavailable) else f"{spec.name} does not fit in memory: {fault}"
        write_atomically(experiment.missing_path(spec), f"{note}\n")
        return None


def facts_of(experiment: Experiment, spec: GraphSpec) -> GraphFacts | None:
    """As `prepare`, but it leaves the results alone."""
    with suppress(GraphUnavailable, MemoryError):
        return _store(experiment, spec)
    return None


def graph_at_hand(experiment: Experiment, spec: GraphSpec) -> Graph:
    """Without a download, and without storing it. Raises GraphUnavailable."""
    if (facts := read_facts(spec)) and is_sound(spec, facts):
        return load_graph(spec.prepared_path)
    with redirect_stderr(io.StringIO()):
        return _obtain(experiment, spec, experiment.download | {"offline": True})[0]


def _store(experiment: Experiment, spec: GraphSpec) -> GraphFacts:
    with hold(spec.prepared_path.parents[1] / "graphs.lock", spec.key):
        if known := read_facts(spec):
            # The state is taken first, so that damage during the check shows later.
            facts = replace(known, checked=file_state(spec))
            if is_sound(spec, facts):
                if facts != known:
                    write_facts(spec, facts)
                return facts
            print(f"{spec.prepared_path} is damaged, and is made again.", file=sys.stderr, flush=True)
        spec.facts_path.unlink(missing_ok=True)
        graph, summary, source = _obtain(experiment, spec, experiment.download)
        # Copies made for external programs from an earlier graph of this name must not outlive it.
        for stale in spec.prepared_path.parent.glob("input.*"):
            stale.unlink()
        spec.prepared_path.parent.mkdir(exist_ok=True)
        save_graph(graph, spec.prepared_path)
        facts = GraphFacts(
            n=graph.n,
            m=graph.m,
            degeneracy=summary.degeneracy,
            fingerprint=summary.fingerprint,
            source=source,
            renumbered=is_renumbered(spec, summary.fingerprint),
            made_by=spec.made_by,
            checked=file_state(spec),
        )
        write_facts(spec, facts)
        return facts


def _obtain(experiment: Experiment, spec: GraphSpec, download: dict[str, Any]) -> tuple[Graph, Summary, str]:
    if not spec.in_catalogue:
        return _own_graph(spec)
    entry, folders = catalogue()[spec.name], experiment.graph_dirs
    if entry.definition and not find_local(spec.name, folders):
        graph = getattr(generators, entry.definition[0])(*entry.definition[1])
        graph = Graph(graph.offsets, graph.neighbours, range(1, graph.n + 1))  # Numbered as in the published file.
        if (summary := summarise(graph)).fingerprint == entry.edges_sha256:
            return graph, summary, "generated from its definition"
    fetched = fetch_graph(entry, folders, download, DOWNLOADS_DIR)
    return fetched.graph, fetched.summary, fetched.source


def _own_graph(spec: GraphSpec) -> tuple[Graph, Summary, str]:
    try:
        if spec.path is not None:
            from relaxplex.io.read import read_graph  # A generated graph need not wait for the readers.

            graph, source = read_graph(spec.path, spec.format), spec.path
            if file_version(spec.path, spec.format) != spec.version:
                raise FileError(f"{spec.path} has changed since the launch began")
        else:
            arguments = ", ".join(f"{name}={value}" for name, value in spec.parameters.items())
            source = f"synthetic: {spec.generator}({arguments})"
            graph = getattr(generators, str(spec.generator))(**spec.parameters)
    except MemoryError:
        raise
    except (RelaxplexError, OSError, TypeError) as fault:
        raise GraphUnavailable(f"{spec.name} could not be had: {fault}") from None
    return graph, summarise(graph), source


def main(launch_file: str, graph: str, step: str = "all") -> None:
    end_with_snakemake()
    os.environ[LAUNCH_VARIABLE] = Path(launch_file).parent.name
    experiment = Experiment.load(launch_file)
    spec = experiment.graph(graph)
    try:
        if step != "download":
            prepare(experiment, spec, can_grow=step == "convert")
        elif spec.in_catalogue and not catalogue()[spec.name].definition:
            download_unread(catalogue()[spec.name], experiment.graph_dirs, experiment.download, DOWNLOADS_DIR)
    except (OSError, MemoryError) as fault:
        sys.exit(f"{spec.name} could not be prepared: {fault or 'out of memory'}")


if __name__ == "__main__":
    main(*sys.argv[1:])
