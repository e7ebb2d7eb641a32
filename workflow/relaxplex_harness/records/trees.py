"""The tree digest of each version of a variant's source: a digest of its node counts on some small instances."""

import re
from contextlib import suppress
from pathlib import Path

from relaxplex_harness.files import file_name, write_atomically
from relaxplex_harness.records.record import Record

_FOLDER = Path(".snakemake/relaxplex/.trees")
_FIRST_SOURCES = ("f2b99e6910", "4e6e94421d", None)
"""The `solver_digest` in records of versions 1 and 2, which have no tree digest. A killed run left none."""
FIRST_TREES = {
    "Maplex": "bf199e463c",
    "RelaxGCB-Maplex": "48ac1ce7f0",
    "RelaxPUB-Maplex": "75377a781e",
    "Norules-Maplex": "ab742ddd2c",
    "kPlexS": "fc9dd89d87",
    "RelaxGCB-kPlexS": "8423cb6b73",
    "RelaxPUB-kPlexS": "027e09804b",
    "Norules-kPlexS": "ce45da3632",
    "GCBPUB-kPlexS": "d35b6fa37d",
    "Dise-kPlexS": "18e8fe591b",
    "DiseMKP": "34dbeefa0e",
    "RelaxGCB-DiseMKP": "711edf8e9a",
    "RelaxPUB-DiseMKP": "b4626ffec6",
    "Norules-DiseMKP": "d7db88df92",
    "GCBPUB-DiseMKP": "2b0b7e66b9",
    "KPLEX": "2563bb46be",
    "RelaxGCB-KPLEX": "a6c5876030",
    "RelaxPUB-KPLEX": "bc0319c4d5",
    "Norules-KPLEX": "36f5d7c67a",
    "GCBPUB-KPLEX": "27bd61701d",
    "Dise-KPLEX": "1fdce01496",
}
"""The tree digests of both those sources."""


def tree_of(record: Record) -> str | None:
    if record.tree_digest is None and record.solver_digest in _FIRST_SOURCES:
        return FIRST_TREES.get(record.algorithm)
    return record.tree_digest


def known_tree(algorithm: str, solver_digest: str) -> str | None:
    """None unless it has been measured in this folder."""
    with suppress(OSError, ValueError):
        if re.fullmatch("[0-9a-f]{10}", text := _path(algorithm, solver_digest).read_text()):
            return text
    return None


def note_tree(algorithm: str, solver_digest: str, tree: str) -> None:
    write_atomically(_path(algorithm, solver_digest), tree)


def _path(algorithm: str, solver_digest: str) -> Path:
    return _FOLDER / f"{file_name(algorithm)}-{solver_digest}"
