"""Digests of a researcher's graph file and of source, and what has been found out about a source in this folder."""

import ast
import hashlib
import re
from contextlib import suppress
from functools import cache
from importlib.machinery import PathFinder
from pathlib import Path

from relaxplex.runtime.sources import PACKAGE, reached, source_of
from relaxplex.variants import find_variant
from relaxplex_harness.config.experiment import AlgorithmSpec
from relaxplex_harness.config.plugins import COPIES_DIR, PluginSpec
from relaxplex_harness.files import digest, file_name, write_atomically

_TREES_DIR = Path(".snakemake/relaxplex/.trees")


@cache
def solver_digest(algorithm: str) -> str:
    """Of all that the algorithm's search can reach. The other imports of `api` read graphs and check answers.

    Comments on lines of their own, docstrings and the names of files are left out, since they change no result.
    """
    search = reached(map(_file_of, (find_variant(algorithm).module, "relaxplex.search.supervisor")))
    return digest(sorted(map(_code_digest, [*search, _file_of("relaxplex.api")])))


def code_digest(algorithm: AlgorithmSpec) -> str:
    """The `solver_digest` of its records, unless it is a program. Our source counts as this process has it."""
    ours = solver_digest(algorithm.variant)
    if algorithm.base is None:
        return ours
    return digest([ours, module_digest("relaxplex.plugins.variant"), algorithm.key, algorithm.files])


@cache
def module_digest(module: str) -> str:
    """Of all that a module of the library can reach."""
    return digest(sorted(map(_code_digest, reached([_file_of(module)]))))


@cache
def proof_digest() -> str:
    """As `solver_digest`, of all that splits, runs and checks the parts of a proof."""
    return digest(sorted(map(_code_digest, reached([_file_of("relaxplex.proofs.parts")]))))


@cache
def graph_code_digest() -> str:
    """Of all that reads or generates a graph. It may take in more, since a change only has graphs read again."""
    files = (file for folder in ("graph", "io") for file in (PACKAGE / folder).rglob("*.py"))
    return digest(sorted(hashlib.sha256(source_of(file)).hexdigest() for file in files))


def known_tree(algorithm: str, source: str) -> str | None:
    """The tree digest of an algorithm whose `code_digest` is `source`, if it has been measured in this folder."""
    with suppress(OSError, ValueError):
        if re.fullmatch("[0-9a-f]{10}", text := _tree_path(algorithm, source).read_text()):
            return text
    return None


def save_tree(algorithm: str, source: str, tree: str) -> None:
    write_atomically(_tree_path(algorithm, source), tree)


def _tree_path(algorithm: str, source: str) -> Path:
    return _TREES_DIR / f"{file_name(algorithm)}-{source}"


def has_passed(plugin: PluginSpec) -> bool:
    """Whether this source has passed today's check. A failure is not kept, since its cause may lie elsewhere."""
    return _pass_path(plugin).exists()


def note_pass(plugin: PluginSpec) -> None:
    write_atomically(_pass_path(plugin), "")


def _pass_path(plugin: PluginSpec) -> Path:
    checked = [plugin.role, plugin.function, [*plugin.files.items()], module_digest("relaxplex.workbench.soundness")]
    return COPIES_DIR / f"{digest(checked)}.passed"


def file_version(path: str | Path, file_format: str | None) -> str:
    """A file that cannot be read has one too. It becomes a missing graph, and so does not stop the others."""
    contents = None
    with suppress(OSError), open(path, "rb") as file:
        contents = hashlib.file_digest(file, "sha256").hexdigest()
    return digest([contents, file_format])


def _file_of(module: str) -> Path:
    """Without importing it, which would load numba."""
    folder = PACKAGE.parent.joinpath(*module.split(".")[:-1])
    spec = PathFinder.find_spec(module, [str(folder)])
    assert spec and spec.origin, module
    return Path(spec.origin)


@cache
def _code_digest(file: Path) -> str:
    """By lines, since the text of a syntax tree differs between versions of Python."""
    source = source_of(file)
    lines = source.splitlines()
    blocks: list[ast.AST] = [ast.parse(source, file)]
    while blocks:
        for statement in getattr(blocks.pop(), "body", ()):
            blocks.append(statement)
            is_text = isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Constant)
            if is_text and not lines[statement.lineno - 1][: statement.col_offset].strip():
                for line in range(statement.lineno - 1, statement.end_lineno):
                    lines[line] = b""
    return digest([line.decode() for line in lines if line.strip()[:1] not in (b"", b"#")])
