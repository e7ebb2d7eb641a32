"""The files that make up a researcher's program, and their digests."""

import glob
import hashlib
import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

from relaxplex.runtime.sources import imported_files
from relaxplex_harness.config.programs import Program
from relaxplex_harness.files import digest

Digests = dict[str, str | None]
"""By the name that the config gives each file. None marks one that the program writes itself, such as a log."""

_INTERPRETER = re.compile(r"(python|pypy|java|julia|node|perl|ruby|Rscript|[a-z]{0,2}sh|env|nice|taskset|time)[\d.]*")
"""Machines that run one script differ in their builds of these."""
_CODE_SUFFIXES = (".py", ".sh", ".jar", ".class", ".jl", ".js", ".pl", ".rb", ".R", ".so")
_PATH = re.compile(r"[\w~./+-]+")
_COMMENT = re.compile(r"(?:^|\s)#.*", re.MULTILINE)


def program_files(program: Program) -> Digests:
    """The digest of a script covers the scripts, programs and local modules that it names."""
    found = {name: _with_callees(path) for name, path in _named_files(program)}
    for pattern in program.sources:
        matches = map(Path, glob.glob(os.path.expanduser(pattern), recursive=True))
        found[pattern] = {file for path in matches for file in _files_below(path)}
    digests = {name: _joint_digest(list(filter(None, map(_file_digest, files)))) for name, files in found.items()}
    return {name: value for name, value in digests.items() if value}


def without_outputs(program: Program, before: Digests) -> Digests:
    """After a run. A file that is no code, and has changed during the run, is taken for the program's output."""
    after = program_files(program)
    data = {name for name, path in _named_files(program) if not _is_code(path)}
    return before | {name: None for name in data if before.get(name) != after.get(name)}


def changed_files(then: Digests, now: Digests) -> list[str]:
    return [name for name in then | now if then.get(name, "") not in (None, now.get(name))]


def program_digest(files: Digests) -> str | None:
    return _joint_digest(list(filter(None, files.values())))


def _named_files(program: Program) -> Iterator[tuple[str, Path]]:
    words = [word.replace("{{", "{").replace("}}", "}") for word in program.command]
    if program.executable and not _INTERPRETER.fullmatch(program.executable.name):
        yield words[0], program.executable
    for before, word in pairwise(words):
        # A word may also be an option with a value, or a line for a shell.
        whole = os.path.isfile(os.path.expanduser(word))
        for name in [word] if whole else _PATH.findall(word):
            if os.path.isfile(path := os.path.expanduser(name)) and not _INTERPRETER.fullmatch(Path(path).name):
                yield name, Path(path)
        if before == "-m":
            yield from ((word, path) for path in _module_file(word))


def _module_file(module: str) -> list[Path]:
    stems = (Path(folder, *module.split(".")) for folder in sys.path)
    files = (Path(f"{stem}{ending}") for stem in stems for ending in ("/__main__.py", ".py"))
    return [file for file in files if os.path.isfile(file)][:1]


def _is_code(path: Path) -> bool:
    return os.path.isfile(path) and (path.suffix in _CODE_SUFFIXES or os.access(path, os.X_OK))


def _with_callees(start: Path) -> set[Path]:
    start = start.resolve()
    root = start.parent
    while (root / "__init__.py").exists() and root != root.parent:
        root = root.parent
    found, pending = {start}, [start]
    while pending:
        fresh = {path.resolve() for path in _callees(pending.pop(), {start.parent, root})} - found
        found |= fresh
        pending += fresh
    return found


def _callees(script: Path, roots: set[Path]) -> Iterator[Path]:
    with suppress(OSError, SyntaxError, ValueError), script.open("rb") as file:
        if (start := file.read(2)) != b"#!" and script.suffix not in (".py", ".sh"):
            return
        source = start + file.read()
        text = _COMMENT.sub("", source.decode(errors="replace"))
        for name in set(_PATH.findall(text)):
            # The second form is that of "$(dirname "$0")/solver".
            for path in (Path(os.path.expanduser(name)), script.parent / name.lstrip("/")):
                if _is_code(path) and not _INTERPRETER.fullmatch(path.name):
                    yield path
        for path in (path for root in roots for path in imported_files(script, source, root)):
            yield path
            yield from filter(os.path.isfile, [path.with_name("__init__.py")])


def _files_below(path: Path) -> list[Path]:
    """`glob` leaves out hidden files, such as those of git."""
    names = glob.glob(f"{glob.escape(str(path))}/**", recursive=True) if path.is_dir() else [str(path)]
    return [file for file in map(Path, names) if file.is_file() and "__pycache__" not in file.parts]


def _file_digest(path: Path) -> str | None:
    """An empty file counts as absent."""
    with suppress(OSError), path.open("rb") as file:
        if os.fstat(file.fileno()).st_size:
            return hashlib.file_digest(file, "sha256").hexdigest()[:10]
    return None


def _joint_digest(digests: list[str]) -> str | None:
    """That of a single file is its own, which is what records of version 2 hold."""
    return digest(sorted(digests)) if len(digests) > 1 else next(iter(digests), None)
