"""What is known about a prepared graph."""

import json
from dataclasses import asdict, dataclass

from relaxplex_harness.describing.catalogue import catalogue
from relaxplex_harness.describing.experiment import GraphSpec
from relaxplex_harness.files import write_atomically

FORMAT_VERSION = 1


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


def is_renumbered(graph: GraphSpec, fingerprint: str) -> bool:
    known = catalogue().get(graph.name) if graph.in_catalogue else None
    return known is not None and known.edges_sha256 not in ("", fingerprint)


def write_facts(graph: GraphSpec, facts: GraphFacts) -> None:
    write_atomically(graph.facts_path, json.dumps({"format_version": FORMAT_VERSION} | asdict(facts), indent=1) + "\n")


def read_facts(graph: GraphSpec) -> GraphFacts | None:
    """None unless the graph has been prepared in this folder."""
    try:
        fields = json.loads(graph.facts_path.read_bytes())
    except (FileNotFoundError, ValueError):
        return None
    if fields.pop("format_version", None) != FORMAT_VERSION or not graph.prepared_path.exists():
        return None
    return GraphFacts(**fields)
