"""What is known about a stored graph."""

import json
import os
from dataclasses import asdict, dataclass, replace

from relaxplex.errors import FileError, GraphFormatError
from relaxplex_harness.config.catalogue import catalogue
from relaxplex_harness.config.experiment import GraphSpec
from relaxplex_harness.files import write_atomically

FORMAT_VERSION = 2
"""Version 1 has neither `made_by` nor `checked`."""


@dataclass(frozen=True)
class GraphFacts:
    n: int
    m: int
    degeneracy: int
    fingerprint: str
    source: str
    """The file, the address or the generator that gave it."""
    renumbered: bool
    """Its fingerprint differs from the catalogue's, so search trees may differ from published ones."""
    made_by: str | None = None
    """For a researcher's graph, a digest of the reader or the generator."""
    checked: list[int] | None = None
    """The `file_state` in which all its bytes were last found sound."""


def is_renumbered(graph: GraphSpec, fingerprint: str) -> bool:
    known = catalogue().get(graph.name) if graph.in_catalogue else None
    return known is not None and known.upstream_sha256 not in ("", fingerprint)


def write_facts(graph: GraphSpec, facts: GraphFacts) -> None:
    write_atomically(graph.facts_path, json.dumps({"format_version": FORMAT_VERSION} | asdict(facts), indent=1) + "\n")


def read_facts(graph: GraphSpec) -> GraphFacts | None:
    """None unless the graph is stored in this folder as the experiment's code would make it."""
    try:
        fields = dict(json.loads(graph.facts_path.read_bytes()))
        version, facts = fields.pop("format_version", None), GraphFacts(**fields)
    except (FileNotFoundError, ValueError, TypeError):
        return None
    is_current = version in (1, FORMAT_VERSION) and graph.made_by in (None, facts.made_by)
    if not is_current or not graph.prepared_path.exists():
        return None
    # The catalogue may have learnt more since.
    return replace(facts, renumbered=is_renumbered(graph, facts.fingerprint))


def untouched_facts(graph: GraphSpec) -> GraphFacts | None:
    """None too if the file has been written to since it was checked. This costs the same at any size."""
    facts = read_facts(graph)
    return facts if facts and facts.checked == file_state(graph) else None


def is_sound(spec: GraphSpec, facts: GraphFacts) -> bool:
    """Reads every byte of the stored graph."""
    # It loads NumPy, which the Snakefile can do without.
    from relaxplex.graph.store import load_graph

    try:
        graph = load_graph(spec.prepared_path, verify=True)
    except (GraphFormatError, FileError):
        return False
    return (graph.n, graph.m) == (facts.n, facts.m)


def file_state(graph: GraphSpec) -> list[int]:
    """Unlike the modification time, the time of change cannot be set back."""
    status = os.stat(graph.prepared_path)
    return [status.st_size, status.st_ctime_ns]
