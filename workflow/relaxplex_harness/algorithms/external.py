"""Run somebody else's solver under our limits, and check what it claims."""

import math
import os
import re
import signal
import tempfile
import zlib
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from relaxplex.errors import WrongAnswerError
from relaxplex.graph.check import check_plex
from relaxplex.graph.sparse import Graph
from relaxplex_harness.config.experiment import GraphSpec
from relaxplex_harness.config.programs import SECONDS_PER_UNIT, Program
from relaxplex_harness.files import write_atomically
from relaxplex_harness.locks import hold
from relaxplex_harness.processes.watchdog import Limits, Outcome, run_limited

_OUT_OF_MEMORY = re.compile(r"std::bad_alloc|MemoryError|Cannot allocate memory|memory allocation of \d+ bytes failed")
_UNLIMITED = 2**31 - 1
"""What a placeholder says where there is no limit."""


@dataclass(frozen=True)
class Answer:
    status: str
    """One of the statuses of a run record."""
    outcome: Outcome
    reason: str | None = None
    size: int | None = None
    upper_bound: int | None = None
    vertices: list[Any] | None = None
    """Checked, and in the graph's own labels."""
    nodes: int | None = None
    color_percent: float | None = None
    reported_seconds: float | None = None
    """By the program's own clock."""


def run_program(program: Program, graph: Graph, k: int, limits: Limits, input_path: Path | None = None) -> Answer:
    """Run it in a temporary folder. `input_path` is a file from `write_input`, to save writing it for each run."""
    with tempfile.TemporaryDirectory(prefix="relaxplex-") as name:
        folder = Path(name)
        graph_path = folder / program.input_name
        if input_path is None:
            write_input(graph, program.input_format, graph_path)
        else:
            graph_path.symlink_to(input_path.resolve(strict=True))
        command = program.arguments(
            graph=graph_path,
            folder=folder,
            k=k,
            time_limit=math.ceil(limits.cpu_seconds or limits.wall_seconds or _UNLIMITED),
            memory_limit_mb=int(limits.memory_mb or _UNLIMITED),
        )
        try:
            outcome = run_limited(command, limits, cwd=folder)
        except InterruptedError:
            raise
        except OSError as fault:
            never_ran = Outcome(127, None, 0.0, 0.0, 0.0, "", "")
            return Answer("error", never_ran, f"cannot start {command[0]}: {fault.strerror}")
        written = _end_of_file(folder / program.output_file, limits.output_bytes) if program.output_file else ""
    return _judge(_Output(program, "\n".join([outcome.stderr, outcome.stdout, written])), outcome, graph, k)


def _end_of_file(path: Path, size: int) -> str:
    if not path.is_file():
        return ""
    with path.open("rb") as file:
        file.seek(max(0, file.seek(0, os.SEEK_END) - size))
        return file.read().decode(errors="replace")


@dataclass(frozen=True)
class _Output:
    """Where a pattern matches more than once, the last match counts."""

    program: Program
    text: str

    def groups(self, name: str) -> list[str] | None:
        pattern = self.program.patterns.get(name)
        matches = list(pattern.finditer(self.text)) if pattern else []
        return [group for group in matches[-1].groups() if group is not None] if matches else None

    def says(self, name: str) -> bool:
        return self.groups(name) is not None

    def number(self, name: str) -> float | None:
        """The sum of the pattern's groups. Commas separate thousands."""
        if not (groups := self.groups(name)):
            return None
        with suppress(ValueError):
            if math.isfinite(value := sum(float(group.replace(",", "")) for group in groups)):
                return value
        raise WrongAnswerError(f"its {name} is {' '.join(groups)[:40]!r}, which is no number")

    def count(self, name: str) -> int | None:
        value = self.number(name)
        if value is not None and (value < 0 or value % 1):
            raise WrongAnswerError(f"its {name} is {value:g}, which is no count")
        return None if value is None else int(value)


def _judge(output: _Output, outcome: Outcome, graph: Graph, k: int) -> Answer:
    answer = _ending(output, outcome)
    try:
        seconds = output.number("seconds")
        answer = replace(
            answer,
            nodes=output.count("nodes"),
            color_percent=output.number("color_percent"),
            reported_seconds=None if seconds is None else seconds * SECONDS_PER_UNIT[output.program.seconds_unit],
        )
        if answer.status == "optimal":
            return _finished(answer, output, graph, k)
        return answer if answer.status == "error" else _with_claims(answer, output, graph, k)
    except WrongAnswerError as fault:
        # A program that was stopped may have been in the middle of a line, so its claims are only dropped.
        return (
            replace(answer, status="error", reason=f"wrong answer: {fault}") if answer.status == "optimal" else answer
        )


def _ending(output: _Output, outcome: Outcome) -> Answer:
    """How the run ended, before any look at what it claims."""
    if outcome.exceeded:
        status = "memout" if outcome.exceeded == "memory" else "timeout"
        return Answer(status, outcome, f"passed the {outcome.exceeded} limit")
    if output.says("memout") or (outcome.returncode and _OUT_OF_MEMORY.search(outcome.stderr)):
        return Answer("memout", outcome, "the program ran out of memory")
    if output.says("timeout"):
        return Answer("timeout", outcome)
    if outcome.returncode:
        code = outcome.returncode
        cause = f"exit code {code}" if code > 0 else f"signal {-code} ({signal.strsignal(-code)})"
        return Answer("error", outcome, f"ended with {cause}: {(outcome.stderr or outcome.stdout).strip()[-500:]}")
    if "optimal" in output.program.patterns and not output.says("optimal"):
        return Answer("error", outcome, "ended without saying that its answer is optimal")
    return Answer("optimal", outcome)


def _finished(answer: Answer, output: _Output, graph: Graph, k: int) -> Answer:
    small = 2 * k - 2
    claimed = output.count("size")
    if output.program.skips_small_optima and claimed is not None and claimed <= small:
        # Such programs print a size that they do not hold, so only a witness counts.
        answer = replace(answer, size=None)
        with suppress(WrongAnswerError):
            if (vertices := _witness(output, graph, k)) is not None:
                answer = replace(answer, size=len(vertices), vertices=vertices)
    else:
        answer = _with_claims(answer, output, graph, k)
        if answer.size is None:
            raise WrongAnswerError(f"its output has no size; it ends {output.text.strip()[-200:]!r}")
    if output.program.skips_small_optima and (answer.size or 0) < min(small, graph.n):
        return replace(answer, status="small_optimum", upper_bound=min(small, graph.n))
    if (answer.size or 0) < min(k, graph.n):
        raise WrongAnswerError(f"it calls size {answer.size} optimal, but any {min(k, graph.n)} vertices are a k-plex")
    if answer.upper_bound not in (None, answer.size):
        raise WrongAnswerError(f"it ended with size {answer.size} but upper bound {answer.upper_bound}")
    return replace(answer, upper_bound=answer.size)


def _with_claims(answer: Answer, output: _Output, graph: Graph, k: int) -> Answer:
    size, upper_bound, vertices = output.count("size"), output.count("upper_bound"), _witness(output, graph, k)
    if vertices is not None:
        if size not in (None, len(vertices)):
            raise WrongAnswerError(f"it claims size {size} but lists {len(vertices)} vertices")
        size = len(vertices)
    elif size is not None and "vertices" in output.program.patterns:
        raise WrongAnswerError(f"it claims size {size} but lists no vertices")
    if size is not None and np.count_nonzero(np.diff(graph.offsets) >= size - k) < size:
        raise WrongAnswerError(f"it claims size {size}, but too few vertices have the degree for that")
    if size is not None and upper_bound is not None and upper_bound < size:
        raise WrongAnswerError(f"its upper bound {upper_bound} is below its size {size}")
    return replace(answer, size=size, upper_bound=upper_bound, vertices=vertices)


def _witness(output: _Output, graph: Graph, k: int) -> list[Any] | None:
    if (groups := output.groups("vertices")) is None:
        return None
    ids = [int(word[:20]) - output.program.first_vertex for word in re.findall(r"-?\d+", " ".join(groups))]
    if not all(0 <= v < graph.n for v in ids):
        raise WrongAnswerError("a vertex is not in the graph")
    vertices = np.sort(np.array(ids, np.int32))
    check_plex(graph, k, vertices)
    return graph.labels_of(vertices)


def write_input(graph: Graph, input_format: str, path: Path) -> None:
    """Numbered in its own order, without its labels."""
    from relaxplex.io.write import write_graph  # It loads numba, which a run on a ready file can do without.

    write_graph(Graph(graph.offsets, graph.neighbours), path, input_format)


def input_file(spec: GraphSpec, graph: Graph, input_format: str) -> Path:
    """Written once for all runs, and checked for each, since a program can write to it."""
    path = spec.prepared_path.with_name(f"input.{input_format}")
    note = path.with_name(f"{path.name}.crc32")
    with hold(path.with_name("input.lock"), input_format):
        with suppress(FileNotFoundError):
            if note.read_bytes() == _checksum(path).encode():
                return path
        write_input(graph, input_format, path)
        write_atomically(note, _checksum(path))
    return path


def _checksum(path: Path) -> str:
    checksum = 0
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            checksum = zlib.crc32(block, checksum)
    return f"{checksum:08x}"
