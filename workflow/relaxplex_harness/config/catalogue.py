"""Facts about the 219 graphs of the paper's two benchmarks."""

import csv
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path

BENCHMARKS = ("dimacs2", "realworld")
PAPER_K = (2, 3, 4, 5, 6, 7, 10, 15)
_GENERATED_NAME = re.compile(r"(hamming|johnson|c-fat|keller)(\d+(?:-\d+)*)")


@dataclass(frozen=True)
class Entry:
    benchmark: str
    name: str
    paper_name: str
    """Its spelling in the paper's Table 1; empty if it is not there."""
    n: int
    m: int
    n_nonisolated: int
    degeneracy: int
    edges_sha256: str
    """The fingerprint of a known copy; empty if we had none."""
    upstream_url: str
    numbering: str
    """`upstream` if the known copy numbers its vertices as the original does, else `unknown`; empty without a copy."""
    copied_from: str
    """Where the known copy came from on GitHub, as REPO@COMMIT:PATH; empty if it was derived from other data."""
    family: str
    """Shared by the graphs of one generator, or of one collection of like data; empty for a graph on its own."""

    @property
    def upstream_sha256(self) -> str:
        """The fingerprint that a download should have. If none is known it is empty, and no file is renumbered."""
        return self.edges_sha256 if self.numbering == "upstream" else ""

    @property
    def definition(self) -> tuple[str, list[int]] | None:
        """The generator that makes it, and its arguments. A DIMACS name is its family followed by its parameters."""
        match = _GENERATED_NAME.fullmatch(self.name)
        return (match[1].replace("-", "_"), list(map(int, match[2].split("-")))) if match else None


@cache
def catalogue() -> dict[str, Entry]:
    """Every graph by its name."""
    with Path(__file__).with_suffix(".csv").open(encoding="utf-8", newline="") as file:
        return {row["name"]: _entry(row) for row in csv.DictReader(file)}


def _entry(row: dict[str, str]) -> Entry:
    counts = {key: int(row[key]) for key in ("n", "m", "n_nonisolated", "degeneracy")}
    return Entry(**(row | counts))  # type: ignore[arg-type]
