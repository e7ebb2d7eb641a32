"""The files of one proof. Each job keeps one zip file, with its steps and the parts that it left open.

Only `check_cover` says what they amount to. A file that is lost or damaged is simply work that is not done.
"""

import io
import json
import zipfile
import zlib
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from relaxplex.errors import WrongAnswerError
from relaxplex.graph.check import check_plex
from relaxplex.graph.sparse import Graph
from relaxplex.graph.store import load_graph
from relaxplex.proofs.steps import Step, part_id
from relaxplex_harness.config.digests import proof_digest
from relaxplex_harness.config.experiment import Experiment, GraphSpec
from relaxplex_harness.files import write_atomically
from relaxplex_harness.locks import hold
from relaxplex_harness.proving.rounds import JobTime

FORMAT_VERSION = 1
_DAMAGE = (
    FileNotFoundError,
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    LookupError,
    ValueError,
    TypeError,
    RuntimeError,
)
"""What reading a damaged file can raise. Other faults of the system must not pass for damage."""


def proof_folder(experiment: Experiment, graph: GraphSpec, k: int) -> Path:
    """Each version of the solver has its own."""
    return experiment.results_dir / "proofs" / graph.key / f"k{k}" / proof_digest()


@dataclass(frozen=True)
class Entry:
    time: JobTime
    steps: list[Step]


class Archive:
    def __init__(self, experiment: Experiment, spec: GraphSpec, k: int) -> None:
        self.spec, self.k = spec, k
        self.folder = proof_folder(experiment, spec, k)
        self._best_path = self.folder.with_name("best.json")

    @cached_property
    def graph(self) -> Graph:
        return load_graph(self.spec.prepared_path)

    def write(self, name: str, entry: Entry, parts: list[bytes]) -> None:
        contents = io.BytesIO()
        with zipfile.ZipFile(contents, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as file:
            steps = [step.to_bytes().decode() for step in entry.steps]
            job = {
                "format_version": FORMAT_VERSION,
                "solver_digest": proof_digest(),
                "time": entry.time,
                "steps": steps,
            }
            file.writestr("job.json", json.dumps(job))
            for part in parts:
                file.writestr(part_id(part), part)
        write_atomically(self._path(name), contents.getvalue())

    def read(self, name: str) -> Entry | None:
        """None unless the file is sound, and was written by this code."""
        with suppress(*_DAMAGE):
            job = json.loads(self._member(name, "job.json"))
            if (job["format_version"], job["solver_digest"]) == (FORMAT_VERSION, proof_digest()):
                return Entry(JobTime(*job["time"]), [Step.from_bytes(text.encode()) for text in job["steps"]])
        return None

    def entries(self) -> dict[str, Entry | None]:
        return {path.stem: self.read(path.stem) for path in sorted(self.folder.glob("*.zip"))}

    def part(self, name: str, identity: str) -> bytes | None:
        with suppress(*_DAMAGE):
            if part_id(part := self._member(name, identity)) == identity:
                return part
        return None

    def set_aside(self, name: str) -> Path:
        return self._path(name).replace(self._path(name).with_suffix(".unused"))

    def best(self) -> list[int]:
        """The largest k-plex that a job has found. It is checked here, so it may come from any version of the code."""
        graph = self.graph
        with suppress(*_DAMAGE, OverflowError, WrongAnswerError):
            vertices = np.array(json.loads(self._best_path.read_bytes()), np.int32).ravel()
            check_plex(graph, self.k, vertices)
            return list(vertices.tolist())
        return []

    def offer(self, plex: tuple[int, ...]) -> None:
        with hold(self._best_path.with_name("lock")):
            if len(plex) > len(self.best()):
                write_atomically(self._best_path, json.dumps(plex))

    def _path(self, name: str) -> Path:
        return self.folder / f"{name}.zip"

    def _member(self, name: str, member: str) -> bytes:
        with zipfile.ZipFile(io.BytesIO(self._path(name).read_bytes())) as file:
            if file.getinfo(member).compress_type != zipfile.ZIP_DEFLATED:
                raise zipfile.BadZipFile(member)
            return file.read(member)
