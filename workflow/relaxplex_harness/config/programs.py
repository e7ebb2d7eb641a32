"""A researcher's program: how it is called, how its output is read, and which files make it up."""

import glob
import hashlib
import os
import re
import shlex
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from itertools import pairwise
from pathlib import Path
from string import Formatter
from typing import Any, NamedTuple

from relaxplex.runtime.sources import imported_files
from relaxplex_harness.files import digest

Digests = dict[str, str | None]
"""By the name that the config gives each file. None marks one that the program writes itself, such as a log."""

_INTERPRETER = re.compile(r"(python|pypy|java|julia|node|perl|ruby|Rscript|[a-z]{0,2}sh|env|nice|taskset|time)[\d.]*")
"""Machines that run one script differ in their builds of these."""
_CODE_SUFFIXES = (".py", ".sh", ".jar", ".class", ".jl", ".js", ".pl", ".rb", ".R", ".so")
_PATH = re.compile(r"[\w~./+-]+")
_COMMENT = re.compile(r"(?:^|\s)#.*", re.MULTILINE)


class InputFormat(NamedTuple):
    file_name: str
    first_vertex: int


INPUT_FORMATS = {
    "dimacs": InputFormat("graph.clq", 1),
    "matrixmarket": InputFormat("graph.mtx", 1),
    "edgelist": InputFormat("graph.txt", 0),
    "edgelist-n-m": InputFormat("edges.txt", 0),
    "kplexs-bin": InputFormat("graph.bin", 0),
}
PLACEHOLDERS = ("graph", "folder", "k", "time_limit", "memory_limit_mb")
VALUE_PATTERNS = ("size", "vertices", "upper_bound", "nodes", "color_percent", "seconds")
STATUS_PATTERNS = ("optimal", "timeout", "memout")
SECONDS_PER_UNIT = {"s": 1.0, "ms": 1e-3, "us": 1e-6}

_FILE_NAME = {"type": "string", "pattern": r"^\w[\w.-]*$"}
SCHEMA: dict[str, Any] = {
    "type": "object",
    "additionalProperties": False,
    "required": ["command", "input_format", "patterns"],
    "properties": {
        "command": {"type": ["string", "array"], "items": {"type": ["string", "number"]}},
        "input_format": {"enum": list(INPUT_FORMATS)},
        "input_name": _FILE_NAME,
        "output_file": _FILE_NAME,
        "first_vertex": {"enum": [0, 1]},
        "seconds_unit": {"enum": list(SECONDS_PER_UNIT)},
        "skips_small_optima": {"type": "boolean"},
        "sources": {"type": "array", "items": {"type": "string", "minLength": 1}},
        "patterns": {
            "type": "object",
            "additionalProperties": False,
            "properties": {name: {"type": "string"} for name in VALUE_PATTERNS + STATUS_PATTERNS},
        },
    },
}


@dataclass(frozen=True)
class Program:
    """The fields are the keys of SCHEMA, which docs/reference/program-entries.md explains."""

    command: list[str]
    input_format: str
    patterns: dict[str, re.Pattern[str]]
    input_name: str
    first_vertex: int
    output_file: str | None = None
    seconds_unit: str = "s"
    skips_small_optima: bool = False
    sources: Sequence[str] = ()

    @classmethod
    def from_config(cls, entry: dict[str, Any]) -> "Program":
        """Raises ValueError for what is wrong with an entry that fits SCHEMA."""
        input_name, first_vertex = INPUT_FORMATS[entry["input_format"]]
        fields: dict[str, Any] = {"input_name": input_name, "first_vertex": first_vertex, **entry}
        fields.update(command=_words(entry["command"]), patterns=_patterns(entry["patterns"]))
        return cls(**fields)

    @property
    def executable(self) -> Path | None:
        found = shutil.which(_anchored(self.command[0].format_map(dict.fromkeys(PLACEHOLDERS, ""))))
        return Path(found).absolute() if found else None

    def arguments(self, **values: object) -> list[str]:
        """The command, filled in word by word: no shell sees it, and a value never splits into two words."""
        return [word.format(**values) if _placeholders(word) else _anchored(word.format()) for word in self.command]


def _anchored(word: str) -> str:
    """A program runs in a folder of its own, so a word that names a file here becomes its full path."""
    path = os.path.expanduser(word)
    return os.path.abspath(path) if os.path.isfile(path) else word


def _placeholders(word: str) -> list[str]:
    return [name for _, name, _, _ in Formatter().parse(word) if name is not None]


def _words(command: str | list[Any]) -> list[str]:
    try:
        words = shlex.split(command) if isinstance(command, str) else [str(word) for word in command]
        names = [name for word in words for name in _placeholders(word)]
    except ValueError as fault:
        raise ValueError(f"cannot read the command {command!r}: {fault}") from None
    if not words:
        raise ValueError("the command is empty")
    for name in names:
        if name not in PLACEHOLDERS:
            nearest = get_close_matches(name, PLACEHOLDERS, n=1) or PLACEHOLDERS
            choices = " or ".join(f"{{{known}}}" for known in nearest)
            raise ValueError(f"the command has {{{name}}}; did you mean {choices}? Write a plain brace twice")
    return words


def _patterns(sources: dict[str, str]) -> dict[str, re.Pattern[str]]:
    if not {"size", "vertices"} & sources.keys():
        raise ValueError("the patterns need `size`, `vertices` or both")
    patterns = {}
    for name, source in sources.items():
        try:
            patterns[name] = re.compile(source, re.MULTILINE)
        except re.error as fault:
            raise ValueError(f"the pattern for {name} is not a regular expression: {fault}") from None
        if name in VALUE_PATTERNS and not patterns[name].groups:
            raise ValueError(f"the pattern for {name} needs a group in brackets around the value")
    return patterns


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
    data = {name for name, path in _named_files(program) if not _is_code(path)}
    if not data:
        return before
    after = program_files(program)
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
